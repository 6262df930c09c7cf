from focalpoints.models import notices, responses
from focalpoints.models.accounts import ApiToken, Role, User

__all__ = ["ApiToken", "Role", "User", "notices", "responses"]
