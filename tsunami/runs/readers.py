"""The family of run files: which reader a file goes to, by its content."""

from collections.abc import Callable
from pathlib import Path

from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.runs.companions import Role, head_of, role_of, text_head
from tsunami.runs.geotiff import is_tiff
from tsunami.runs.layouts import read_netcdf
from tsunami.runs.model import RunFile
from tsunami.runs.netcdf import is_netcdf
from tsunami.runs.rasters import read_easywave, read_geotiff
from tsunami.runs.surfer import is_surfer
from tsunami.runs.table import is_table, read_table

Reader = Callable[[Path, ReadOptions], RunFile]


def recognises(path: Path, options: ReadOptions) -> bool:
    """True also for a companion, which `read` refuses with advice. A station list is left to the sets."""
    return _reader(path) is not None or role_of(path, options.name) in (Role.FAULT, Role.EVENT)


def read(path: Path, options: ReadOptions) -> RunFile:
    if not head_of(path).strip():
        raise InputError("The file is empty.")
    reader = _reader(path)
    if reader is None or not options.variable:
        role = role_of(path, options.name)
        if role is not None and (reader is None or role is not Role.STATIONS):
            raise role.refusal()
    if reader is None:
        raise InputError("The file is not a forecast in any known format.")
    return reader(path, options)


def _reader(path: Path) -> Reader | None:
    head = head_of(path)
    if is_netcdf(head):
        return read_netcdf
    if is_surfer(head):
        return read_easywave
    if is_tiff(head):
        return read_geotiff
    text = text_head(path)
    if is_table(text):
        return read_table
    return None
