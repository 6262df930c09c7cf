"""A whole page is rendered once for many people, with blanks for the little that is each one's own."""

import gzip
import time
from typing import Any

from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CsrfViewMiddleware, get_token
from django.utils.html import escape
from django.utils.safestring import SafeString

from focalpoints.models import User

# Users' text reaches a page with every "<" escaped, so none of it can pass for a blank.
_NAME, _TOKEN, _NONCE, _NOW = (SafeString(f"<?{blank}?>") for blank in ("name", "token", "nonce", "now"))
_csrf = CsrfViewMiddleware(lambda _request: HttpResponse())


def context_with_blanks(user: User) -> dict[str, Any]:
    """The template gets a stand-in for the person, so that it cannot show anything else of theirs."""
    stand_in = User(username=_NAME, role=user.role, units=user.units)
    return {"user": stand_in, "csrf_token": _TOKEN, "blanks": {"nonce": _NONCE, "now": _NOW}}


def can_be_filled(request: HttpRequest) -> bool:
    """Not if there is a note to show, or a CSRF cookie to set."""
    if CookieStorage.cookie_name in request.COOKIES or settings.CSRF_COOKIE_NAME not in request.COOKIES:
        return False
    _csrf.process_request(request)
    return not request.META.get("CSRF_COOKIE_NEEDS_UPDATE")


def filled(request: HttpRequest, page: bytes) -> bytes:
    """The person's own page, compressed."""
    own = {
        _NAME: escape(request.user.get_username()),
        _TOKEN: get_token(request),
        _NONCE: request.csp_nonce,  # type: ignore[attr-defined]
        _NOW: str(int(time.time())),
    }
    for blank, value in own.items():
        page = page.replace(blank.encode(), value.encode())
    return gzip.compress(page, 4)
