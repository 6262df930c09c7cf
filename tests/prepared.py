"""A migrated database with the reference geography, made once and kept until what it is made from changes."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from importlib.metadata import distributions
from pathlib import Path

from ptwcweb.services.postgres import program

ROOT = Path(__file__).resolve().parents[1]
_CACHE = ROOT / ".database_cache"
_MADE_FROM = [
    "*/migrations/*.py",
    "polygons/reference.py",
    "polygons/models.py",
    "tsunami/geography/**/*",
    "tsunami/data/**/*",
    "ptwcweb/settings.py",
    "ptwcweb/services/postgres.py",
]
_MAKE = """
from polygons.reference import load_reference
from ptwcweb.preparation import migrate
from ptwcweb.services.supervisor import database_running
with database_running():
    migrate(print)
    load_reference()
"""


def plain_environment():
    """Ours without whatever could lead a test to a developer's own deployment."""
    theirs = ("PTWCWEB_", "AWS_", "DJANGO_", "DATABASE_URL", "REDIS_URL", "SMTP_URL")
    return {name: value for name, value in os.environ.items() if not name.startswith(theirs)}


@contextmanager
def _cache_locked():
    _CACHE.mkdir(mode=0o700, exist_ok=True)
    with (_CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def copy_static_files(source=_CACHE, target=_CACHE):
    """Compressing them is half of a first start. `up` collects them again if they are out of date."""
    with _cache_locked():
        if (source / "static.sha256").exists():
            (target / "static.sha256").unlink(missing_ok=True)
            shutil.rmtree(target / "static", ignore_errors=True)
            shutil.copytree(source / "static", target / "static")
            shutil.copy(source / "static.sha256", target)


def copy_database_to(home):
    with _cache_locked():
        made, marker, fingerprint = _CACHE / "home", _CACHE / "made-from", _fingerprint()
        if not marker.exists() or marker.read_text() != fingerprint:
            marker.unlink(missing_ok=True)
            shutil.rmtree(made, ignore_errors=True)
            command = [sys.executable, ROOT / "manage.py", "shell", "--no-imports", "-c", _MAKE]
            subprocess.run(command, env=plain_environment() | {"PTWCWEB_HOME": str(made)}, check=True)
            marker.write_text(fingerprint)
        Path(home).mkdir(mode=0o700, parents=True, exist_ok=True)
        subprocess.run(["cp", "-a", made / "postgres", home], check=True)


def _fingerprint():
    installed = sorted(package._path.name for package in distributions())
    digest = hashlib.sha256(repr([program("postgres"), os.geteuid(), installed]).encode())
    for path in sorted(path for pattern in _MADE_FROM for path in ROOT.glob(pattern)):
        if path.is_file() and path.suffix != ".pyc":
            digest.update(path.read_bytes())
    return digest.hexdigest()
