"""Reads any supported file, going by its content."""

from pathlib import Path

from tsunami import mail
from tsunami.documents import Document, ReadOptions
from tsunami.earthquakes import readers as earthquakes
from tsunami.errors import InputError
from tsunami.features import readers as features
from tsunami.messages import readers as messages
from tsunami.observations import readers as observations
from tsunami.runs import readers as runs

# An e-mail may hold any of the others, and any table or KMZ with positions would pass for a point set.
_FAMILIES = (mail, messages, runs, earthquakes, observations, features)


def read_file(path: Path, options: ReadOptions) -> Document:
    check_is_file(path)
    if not path.stat().st_size:
        raise InputError("The file is empty.")
    for family in _FAMILIES:
        if family.recognises(path, options):
            return family.read(path, options)
    raise InputError(
        "The file is in no known format: it is not a model run, statistics table, tsunami message, "
        "e-mail, earthquake file, table of gauge readings, or set of polygons or points."
    )


def check_is_file(path: Path) -> None:
    if not path.is_file():
        raise InputError("It is a folder, not a file." if path.is_dir() else "There is no such file.")
