"""A territory's page is rendered once for many people, with blanks for the little that is each one's own."""

import gzip
import time
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.contrib.messages.storage.cookie import CookieStorage
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CsrfViewMiddleware, get_token
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.html import escape
from django.utils.safestring import SafeString

from focalpoints.models import User
from focalpoints.notices.receipts import News

# Users' text reaches a page with every "<" escaped, so none of it can pass for a blank.
_NEWS, _NAME, _TOKEN, _NONCE, _NOW = (
    SafeString(f"<?{blank}?>") for blank in ("news", "name", "token", "nonce", "now")
)
_csrf = CsrfViewMiddleware(lambda _request: HttpResponse())


def can_be_filled(request: HttpRequest) -> bool:
    """Not a whole page that has a note to show, or a CSRF cookie to set."""
    if "gzip" not in request.META.get("HTTP_ACCEPT_ENCODING", ""):
        return False
    if "HTTP_X_LIVE" in request.META:
        return True
    if CookieStorage.cookie_name in request.COOKIES or settings.CSRF_COOKIE_NAME not in request.COOKIES:
        return False
    _csrf.process_request(request)
    return not request.META.get("CSRF_COOKIE_NEEDS_UPDATE")


@dataclass(frozen=True)
class Blanks:
    territory_slug: str
    language: str
    whole_page: bool

    def context(self, user: User) -> dict[str, Any]:
        """The template gets a stand-in for the person, so that it cannot show anything else of theirs."""
        return {
            "user": User(username=_NAME, role=user.role, units=user.units),
            "csrf_token": self._token,
            "blanks": {"news": _NEWS, "nonce": _NONCE, "now": _NOW},
        }

    def fill(self, request: Any, draft: bytes) -> bytes:
        """The person's own page, compressed. `request.news` is what they were shown."""
        # The page gives only the minute, so those who acknowledged in the same one get the same words.
        news = tuple((each, at and at.replace(second=0, microsecond=0)) for each, at in request.news)
        words = _news_words(self, news, tuple(each.made_at for each, _ in news))
        if not self.whole_page:
            return _refresh(draft, words)
        own = {
            _NEWS: words,
            _NAME: escape(request.user.get_username()),
            _TOKEN: get_token(request),
            _NONCE: request.csp_nonce,
            _NOW: str(int(time.time())),
        }
        return _compressed(draft, own)

    @property
    def _token(self) -> str:
        """The script adds the token to a refresh's forms."""
        return _TOKEN if self.whole_page else "NOTPROVIDED"


@lru_cache(maxsize=512)
def _news_words(blanks: Blanks, news: News, _made_at: object) -> str:
    """The times are in the key because a restored or emptied database uses ids again."""
    context = {"news": news, "territory": {"slug": blanks.territory_slug}, "csrf_token": blanks._token}
    with translation.override(blanks.language):
        return render_to_string("notices/acknowledge.html", context)


@lru_cache(maxsize=256)
def _refresh(draft: bytes, news_words: str) -> bytes:
    return _compressed(draft, {_NEWS: news_words})


def _compressed(page: bytes, own: dict[SafeString, str]) -> bytes:
    for blank, value in own.items():
        page = page.replace(blank.encode(), value.encode())
    return gzip.compress(page, 3)
