"""The family of earthquake files: USGS GeoJSON, QuakeML and Global CMT ndk."""

import re
from pathlib import Path

from tsunami import limits
from tsunami.documents import ReadOptions
from tsunami.earthquakes.model import EarthquakeFile
from tsunami.earthquakes.ndk import HYPOCENTRE, read_ndk
from tsunami.earthquakes.quakeml import read_quakeml
from tsunami.earthquakes.usgs import read_usgs
from tsunami.errors import InputError
from tsunami.safe_xml import root_name
from tsunami.text import decode, opening


def _format_of(path: Path) -> str:
    if root_name(path).lower() == "quakeml":
        return "quakeml"
    start = opening(path)
    if start.lstrip().startswith("{"):
        return "usgs" if re.search(r'"mag"\s*:', start) and re.search(r'"(time|magType)"\s*:', start) else ""
    return "ndk" if HYPOCENTRE.search(start) else ""


def recognises(path: Path, options: ReadOptions) -> bool:
    return bool(_format_of(path))


def read(path: Path, options: ReadOptions) -> EarthquakeFile:
    match _format_of(path):
        case "quakeml":
            return read_quakeml(path)
        case "usgs":
            return read_usgs(decode(limits.read_bytes(path)))
        case "ndk":
            return read_ndk(decode(limits.read_bytes(path)))
    raise InputError("It is not an earthquake file: send USGS GeoJSON, QuakeML or a Global CMT ndk record.")
