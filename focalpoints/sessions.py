"""Knows a returning person with one small query, since every open page asks again every few seconds."""

from collections.abc import Callable, Hashable, Iterable
from copy import copy
from dataclasses import dataclass
from typing import Any

from django.contrib import auth
from django.contrib.sessions.models import Session
from django.db import connection
from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponseBase
from django.utils.functional import SimpleLazyObject

from focalpoints.models import User
from forecasts.models.events import viewpoint
from forecasts.offers import rehearsal

_MOST_REMEMBERED = 5000
_COVERS = User.territories.through._meta.db_table
# PostgreSQL changes a row's xmin with every update. So a sign-out, a new password or role, or a change of
# territories shows at the very next request, however it was made.
_VERSIONS = f"""
    SELECT s.session_key, s.xmin::text, u.xmin::text, u.ctid::text,
        array(SELECT territory_id FROM {_COVERS} WHERE user_id = u.id ORDER BY 1)::text
    FROM unnest(%s::text[], %s::bigint[]) asked(session_key, user_id)
    JOIN {Session._meta.db_table} s ON s.session_key = asked.session_key AND s.expire_date > now()
    JOIN {User._meta.db_table} u ON u.id = asked.user_id
"""


@dataclass
class _Known:
    versions: Any
    user: User
    viewpoint: Hashable


_known: dict[str, _Known] = {}


def recognise(session_keys: Iterable[str]) -> dict[str, tuple[User, Hashable]]:
    """The people, with their viewpoints, whom Django has accepted before and for whom nothing has changed."""
    held = {key: known for key in session_keys if (known := _known.get(key))}
    versions = _versions({key: known.user.pk for key, known in held.items()}) if held else {}
    return {
        key: (known.user, known.viewpoint)
        for key, known in held.items()
        if known.versions == versions.get(key)
    }


class RememberedUser:
    """Takes the place of Django's authentication middleware, and leaves every judgement to Django."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        request.user = SimpleLazyObject(lambda: self._user(request))  # type: ignore[assignment]
        return self.get_response(request)

    def _user(self, request: HttpRequest) -> Any:
        if given := rehearsal(request):
            return copy(given.user)
        key = request.session.session_key
        if key is None:
            return auth.get_user(request)
        if same := recognise([key]):
            return copy(same[key][0])
        # The versions are read first, so that a change in between makes the entry stale and not wrong.
        versions = _versions({key: request.session.get(auth.SESSION_KEY)}).get(key)
        user = auth.get_user(request)
        if versions and isinstance(user, User):
            prefetch_related_objects([user], "territories")
            if len(_known) >= _MOST_REMEMBERED:
                _known.clear()
            _known[key] = _Known(versions, copy(user), viewpoint(user))
        return user


def _versions(users: dict[str, Any]) -> dict[str, Any]:
    with connection.cursor() as cursor:
        cursor.execute(_VERSIONS, [list(users), list(users.values())])
        return {row[0]: row for row in cursor.fetchall()}
