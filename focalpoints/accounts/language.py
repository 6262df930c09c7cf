from collections.abc import Callable

from django.http import HttpRequest, HttpResponseBase
from django.utils import translation


class OwnLanguage:
    """A person's chosen language stands over their browser's."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
        return self.get_response(request)
