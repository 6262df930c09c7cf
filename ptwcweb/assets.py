"""Where scripts, styles and the basemap are served from."""

from typing import Any

from whitenoise.storage import CompressedManifestStaticFilesStorage


class Assets(CompressedManifestStaticFilesStorage):
    """Keeps each address, since working out a page's sixteen takes as long as rendering its tables."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._addresses: dict[tuple[str | None, bool, str], str] = {}

    def url(self, name: str | None, force: bool = False) -> str:
        key = name, force, self.manifest_hash
        if key not in self._addresses:
            self._addresses[key] = super().url(name, force)
        return self._addresses[key]
