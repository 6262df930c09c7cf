"""Knows a returning person with one small query, since every open page asks again every few seconds."""

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from time import monotonic
from typing import Any

from django.contrib import auth
from django.contrib.sessions.models import Session
from django.db import connection
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from focalpoints.models import User

_MOST_REMEMBERED = 5000
# The poll gives no more than a number and an event's title, so it may go this long on the last check.
_PULSE_TRUSTS_S = 10
_COVERS = User.territories.through._meta.db_table
# PostgreSQL changes a row's xmin with every update. So a sign-out, a new password or role, or a change of
# territories shows at the very next request, however it was made.
_VERSIONS = f"""
    SELECT s.xmin::text, u.xmin::text, u.ctid::text,
        array(SELECT territory_id FROM {_COVERS} WHERE user_id = u.id ORDER BY 1)::text
    FROM {Session._meta.db_table} s, {User._meta.db_table} u
    WHERE s.session_key = %s AND s.expire_date > now() AND u.id = %s
"""


@dataclass
class _Known:
    versions: Any
    user: User
    checked: float


class RememberedUser:
    """Takes the place of Django's authentication middleware, and leaves every judgement to Django."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response
        self.known: dict[str, _Known] = {}
        self.pulse = reverse("live")

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        request.user = SimpleLazyObject(lambda: self._user(request))  # type: ignore[assignment]
        return self.get_response(request)

    def _user(self, request: HttpRequest) -> Any:
        key = request.session.session_key
        if key is None or request.method != "GET":
            return auth.get_user(request)
        if held := self.known.get(key):
            if request.path == self.pulse and monotonic() < held.checked + _PULSE_TRUSTS_S:
                return held.user
            if held.versions == _versions(key, held.user.pk):
                held.checked = monotonic()
                return copy(held.user)
        # The versions are read first, so that a change in between makes the entry stale and not wrong.
        versions = _versions(key, request.session.get(auth.SESSION_KEY))
        user = auth.get_user(request)
        if versions and isinstance(user, User):
            prefetch_related_objects([user], "territories")
            if len(self.known) >= _MOST_REMEMBERED:
                self.known.clear()
            self.known[key] = _Known(versions, copy(user), monotonic())
        return user


def _versions(session_key: str, user: Any) -> Any:
    with connection.cursor() as cursor:
        cursor.execute(_VERSIONS, [session_key, user])
        return cursor.fetchone()
