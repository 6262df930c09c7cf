"""Files that only accompany a run, and which of those on disk belong to it."""

import re
from enum import StrEnum
from pathlib import Path

import numpy as np

from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.limits import read_start
from tsunami.runs.geotiff import is_tiff
from tsunami.runs.netcdf import find, is_netcdf, open_netcdf
from tsunami.runs.surfer import is_surfer, read_surfer
from tsunami.runs.variables import AMPLITUDES, DEPTHS, ELEVATIONS, PLAIN_GRIDS
from tsunami.safe_xml import root_name
from tsunami.tabular import LATITUDE, LONGITUDE, Column, table_columns
from tsunami.text import opening

ATOMS_FORECAST = "atomsTsunamiForecastData"
STATION_COLUMNS = (
    LATITUDE,
    LONGITUDE,
    Column("code", ("station id", "codigo"), required=True),
    Column("name", ("place", "nombre", "nom")),
    Column("region", ("territory",)),
    Column("class"),
)

_HEAD_BYTES = 16_384
_NAMED_FOR_DEPTHS = re.compile(r"bath|batim|depth|gebco|etopo|topo|elev", re.I)


class Role(StrEnum):
    """The value says what the file is."""

    BATHYMETRY = "bathymetry"
    TIMES = "an easyWave grid of arrival times"
    FAULT = "an easyWave fault file"
    EVENT = "an ATOMS event file"
    STATIONS = "a list of ATOMS stations"

    def refusal(self) -> InputError:
        run = {
            Role.BATHYMETRY: "the run whose depths it gives",
            Role.TIMES: "the run's .2D.sshmax grid",
            Role.FAULT: "the run's .2D.sshmax grid",
        }.get(self, "the ATOMS forecast XML")
        return InputError(f"The file is {self.value}, not a forecast. Send it together with {run}.")


def head_of(path: Path) -> bytes:
    return read_start(path, _HEAD_BYTES)


def text_head(path: Path) -> str:
    return opening(path, _HEAD_BYTES)


def role_of(path: Path, name: str = "") -> Role | None:
    """What a file accompanies a run as, if anything. `name` is its name as sent, where that differs."""
    name = (name or path.name).lower()
    head = head_of(path)
    try:
        if is_netcdf(head):
            return _netcdf_role(path, name)
        if is_surfer(head):
            return _surfer_role(path, name)
    except InputError:
        # Damaged. Its name may still group it with its run, which then reports the damage.
        return Role.BATHYMETRY if _NAMED_FOR_DEPTHS.search(name) else None
    if is_tiff(head):
        return Role.BATHYMETRY if _NAMED_FOR_DEPTHS.search(name) else None
    if root_name(path) == "atomsEventData":
        return Role.EVENT
    if re.search(r"^[ \t]*(-[a-z]+\s[^\n]*)?-location\s+-?\d", text_head(path), re.M):
        return Role.FAULT
    # `class` is NOAA's own column. Any other list of coded points is first of all a point set.
    return Role.STATIONS if "class" in table_columns(path, STATION_COLUMNS) else None


def _netcdf_role(path: Path, name: str) -> Role | None:
    with open_netcdf(path) as dataset:
        grids = {key.lower() for key, variable in dataset.variables.items() if variable.ndim >= 2}
        if find(dataset, *AMPLITUDES) is not None:
            return None
    depths = {*DEPTHS, *ELEVATIONS, *(PLAIN_GRIDS if _NAMED_FOR_DEPTHS.search(name) else ())}
    # Any further grid could be an amplitude that the operator will name. `tid` is GEBCO's data source.
    return Role.BATHYMETRY if grids & depths and grids <= depths | {"lon", "lat", "tid"} else None


def _surfer_role(path: Path, name: str) -> Role | None:
    if name.endswith(".time"):
        return Role.TIMES
    if name.endswith(".sshmax"):
        return None
    values = read_surfer(path).values
    if (values < -50).any() or _NAMED_FOR_DEPTHS.search(name):
        return Role.BATHYMETRY
    # easyWave marks a cell that the wave never reached with -1 s, in minutes.
    return Role.TIMES if np.isclose(values, -1 / 60).any() and (values > 1).any() else None


def is_companion(path: Path) -> bool:
    """Whether the file only accompanies a run. A station list is also a point set in its own right."""
    return role_of(path) is not None


def companion(options: ReadOptions, role: Role) -> Path | None:
    """The file that was sent with the run in this role."""
    found = [path for path in options.companions if role_of(path) is role]
    if role is Role.TIMES and len(found) > 1:
        found = [path for path in found if path.stem == Path(options.name).stem] or found
    if len(found) > 1:
        names = " and ".join(path.name for path in found)
        raise InputError(f"{names} are each {role.value}. Send only the one that belongs to this run.")
    return found[0] if found else None


def sibling_companions(path: Path) -> list[Path]:
    """The files beside a run that clearly belong to it. Where two could, neither does."""
    head = head_of(path)
    if is_surfer(head) and not is_companion(path):
        times = [file for file in [path.with_suffix(".time")] if file.is_file()]
        # The inputs carry no run's name, so they are this run's only where it is the only one.
        others = [file for file in path.parent.glob("*.sshmax") if file.name != path.name]
        faults = [] if others else _only(path, "*.inp", Role.FAULT)
        return times + _only(path, "*.grd", Role.BATHYMETRY) + faults
    if root_name(path) == ATOMS_FORECAST:
        event = re.search(r"EventID>\s*([^<]+?)\s*<", text_head(path))
        return _only(path, "*.xml", Role.EVENT, f">{event[1]}<" if event else "") + _only(
            path, "*.[tc]sv", Role.STATIONS
        )
    return []


def _only(run: Path, pattern: str, role: Role, holding: str = "") -> list[Path]:
    files = [file for file in run.parent.glob(pattern) if file.is_file() and not file.is_symlink()]
    found = [file for file in files if role_of(file) is role and (not holding or holding in text_head(file))]
    return found if len(found) == 1 else []
