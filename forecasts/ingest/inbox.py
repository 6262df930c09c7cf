"""Takes files from the inbox folder once they are whole."""

import fcntl
import logging
import os
import signal
import time
from contextlib import ExitStack
from pathlib import Path

from django.conf import settings
from django.core.files import File

from forecasts.ingest.accept import accept
from forecasts.ingest.options import IngestOptions
from forecasts.models import Upload
from tsunami.errors import InputError

logger = logging.getLogger(__name__)

QUIET_S = 2
# Where the system cannot say whether a writer has the file open: another user's file, or a network folder.
UNSURE_QUIET_S = 15
# Files copied in one go settle at slightly different times. One waits this long for the rest.
GATHER_S = 4
_UNFINISHED = (".part", ".partial", ".filepart", ".tmp", ".crdownload", ".download", ".swp", "~")


def waiting_files() -> list[Path]:
    """Links are left alone, since one could point at any file that the server can read."""
    settings.PTWCWEB_INBOX.mkdir(parents=True, exist_ok=True)
    return sorted(
        Path(entry.path)
        for entry in os.scandir(settings.PTWCWEB_INBOX)
        if entry.is_file(follow_symlinks=False)
        and not entry.name.startswith((".", "~$"))
        and not entry.name.lower().endswith(_UNFINISHED)
    )


def collect() -> None:
    """Accept the files that have settled as one batch, and remove them: their originals are stored."""
    settled_s = {}
    for path in waiting_files():
        try:
            settled_s[path] = _settled_for_s(path)
        except FileNotFoundError:
            continue
        except PermissionError:
            _set_aside(path, "The server may not read it.")
    unsettled_stems = {_stem(path) for path, seconds in settled_s.items() if seconds < 0}
    ready = [
        path for path, seconds in settled_s.items() if seconds >= 0 and _stem(path) not in unsettled_stems
    ]
    others_settling = any(-QUIET_S <= seconds < 0 for seconds in settled_s.values())
    if not ready or (others_settling and max(settled_s[path] for path in ready) < GATHER_S):
        return
    try:
        _take(ready)
    except InputError:
        for path in ready:
            try:
                _take([path])
            except InputError as error:
                _set_aside(path, str(error))


def _take(paths: list[Path]) -> None:
    before = [_version(path) for path in paths]
    with ExitStack() as stack:
        descriptors = (os.open(path, os.O_RDONLY | os.O_NOFOLLOW) for path in paths)
        files = [
            File(stack.enter_context(os.fdopen(descriptor, "rb")), name=path.name)
            for path, descriptor in zip(paths, descriptors, strict=True)
        ]
        for file, (size, _) in zip(files, before, strict=True):
            file.size = size
        accept(files, IngestOptions(), channel=Upload.Channel.INBOX)
    for path, version in zip(paths, before, strict=True):
        if _version(path) == version:
            path.unlink()


def _set_aside(path: Path, reason: str) -> None:
    logger.error("Moved %s to the inbox's refused folder. %s", path.name, reason)
    folder = path.parent / "refused"
    folder.mkdir(exist_ok=True)
    path.rename(folder / f"{time.strftime('%Y%m%dT%H%M%S', time.gmtime())}-{path.name[-200:]}")


def _settled_for_s(path: Path) -> float:
    """How long the file has counted as whole. Negative while it does not."""
    writing = _open_for_writing(path)
    if writing:
        return -float("inf")
    status = path.stat()
    # A copy may set the modification time to anything, but cannot set the change time.
    quiet_s = time.time() - status.st_ctime
    return quiet_s - (UNSURE_QUIET_S if writing is None or not status.st_size else QUIET_S)


def _open_for_writing(path: Path) -> bool | None:
    """Linux grants a read lease only while nobody has the file open for writing."""
    if not hasattr(fcntl, "F_SETLEASE"):
        return None
    with path.open("rb") as file:
        try:
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)  # the default signal would end this process
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        except BlockingIOError:
            return True
        except OSError:
            return None
    return False


def _version(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_ctime_ns


def _stem(path: Path) -> str:
    return path.name.partition(".")[0]
