"""The one permission check.

Every route states its rule where it is declared, as `{"access": RULE}`. A rule is a role, `public`,
`text-messages` (public where the setting says so), or `link` (a network link's token in the address).
A route that states none is closed to everyone.
"""

from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils.deprecation import MiddlewareMixin

from focalpoints.models import ApiToken, Role, User

_READING = ("GET", "HEAD", "OPTIONS")


def allows(request: HttpRequest, rule: str | None) -> bool:
    if rule == "text-messages":
        rule = "public" if settings.PTWCWEB_PUBLIC_MESSAGES else Role.FOCAL_POINT
    if rule == "public":
        return True
    return rule in Role.values and isinstance(request.user, User) and request.user.holds(str(rule))


class PermissionCheck(MiddlewareMixin):
    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Any, kwargs: dict[str, Any]
    ) -> HttpResponseBase | None:
        rule = kwargs.pop("access", None)
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        for_program = request.path.startswith("/api/") or scheme.lower() == "bearer"
        if scheme.lower() == "bearer" or rule == "link":
            token = ApiToken.find(
                request.GET.get("token", "") if rule == "link" else secret.strip(), for_link=rule == "link"
            )
            rule = Role.FOCAL_POINT if rule == "link" else rule
            if token is None:
                return _refuse(401, "The token is unknown or has been revoked.")
            if request.method not in _READING and (token.read_only or not request.path.startswith("/api/")):
                return _refuse(403, "This token may only read here.")
            request.user = token.user
            request._dont_enforce_csrf_checks = True  # type: ignore[attr-defined]
        if allows(request, rule):
            return None
        if not request.user.is_authenticated:
            # A form that a script sends would take the way to the sign-in page for success.
            if for_program or (request.method not in _READING and "X-Live" in request.headers):
                return _refuse(401, "Sign in, or send a bearer token.")
            return redirect_to_login(request.get_full_path())
        if for_program:
            return _refuse(403, "Your role does not allow this.")
        raise PermissionDenied


def _refuse(status: int, detail: str) -> JsonResponse:
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    return JsonResponse({"detail": detail}, status=status, headers=headers)
