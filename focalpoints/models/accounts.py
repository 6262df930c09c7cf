import hashlib
import secrets

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """Each role may do all that the one before it may."""

    FOCAL_POINT = "focal-point", _("Focal point")
    OPERATOR = "operator", _("Operator")
    ADMINISTRATOR = "administrator", _("Administrator")


class User(AbstractUser):
    class Units(models.TextChoices):
        METRES = "m", _("Metres")
        FEET = "ft", _("Feet")

    role = models.CharField(max_length=20, choices=Role, default=Role.FOCAL_POINT)
    territories = models.ManyToManyField("polygons.Territory", blank=True, related_name="people")
    language = models.CharField(max_length=2, blank=True)  # empty follows the browser
    units = models.CharField(max_length=2, choices=Units, default=Units.METRES)

    def holds(self, role: str) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def is_operator(self) -> bool:
        return self.holds(Role.OPERATOR)

    @property
    def is_administrator(self) -> bool:
        return self.holds(Role.ADMINISTRATOR)


class ApiToken(models.Model):
    """Only the hash is stored. A token is random enough that a fast hash protects it."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True)

    @classmethod
    def issue(cls, user: User, name: str, *, read_only: bool) -> str:
        secret = secrets.token_urlsafe(32)
        cls.objects.create(user=user, name=name, read_only=read_only, digest=_digest(secret))
        return secret

    @classmethod
    def find(cls, secret: str) -> "ApiToken | None":
        tokens = cls.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
        return tokens.filter(digest=_digest(secret)).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
