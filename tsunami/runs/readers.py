"""The family of run files: which reader a file goes to, by its content."""

from collections.abc import Callable
from pathlib import Path

from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.runs.atoms import read_atoms
from tsunami.runs.companions import ATOMS_FORECAST, Role, head_of, role_of, text_head
from tsunami.runs.geotiff import is_tiff
from tsunami.runs.layouts import read_netcdf
from tsunami.runs.model import RunFile
from tsunami.runs.netcdf import is_netcdf
from tsunami.runs.points import is_point_kml, is_point_table, read_point_kml, read_point_table
from tsunami.runs.rasters import read_easywave, read_geotiff
from tsunami.runs.sheets import is_statistics_sheet, read_statistics_sheet
from tsunami.runs.surfer import is_surfer
from tsunami.runs.table import is_table, read_table
from tsunami.safe_xml import root_name

Reader = Callable[[Path, ReadOptions], RunFile]


def recognises(path: Path, options: ReadOptions) -> bool:
    """True also for a companion, which `read` refuses with advice. A station list is left to the sets."""
    return _reader(path, options) is not None or role_of(path, options.name) in (Role.FAULT, Role.EVENT)


def read(path: Path, options: ReadOptions) -> RunFile:
    if not head_of(path).strip():
        raise InputError("The file is empty.")
    reader = _reader(path, options)
    # An operator who names the amplitude knows better than a guess from the file's looks.
    may_accompany = reader is None or (
        reader in (read_netcdf, read_easywave, read_geotiff) and not options.variable
    )
    if may_accompany and (role := role_of(path, options.name)):
        raise role.refusal()
    if reader is None:
        raise InputError("The file is not a forecast in any known format.")
    return reader(path, options)


def _reader(path: Path, options: ReadOptions) -> Reader | None:
    head = head_of(path)
    if is_netcdf(head):
        return read_netcdf
    if is_surfer(head):
        return read_easywave
    if is_tiff(head):
        return read_geotiff
    if root_name(path) == ATOMS_FORECAST:
        return read_atoms
    if is_table(text_head(path)):
        return read_table
    if is_point_kml(path, options):
        return read_point_kml
    if is_point_table(path, options):
        return read_point_table
    return read_statistics_sheet if is_statistics_sheet(path) else None
