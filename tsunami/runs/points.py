"""Ready coastal amplitudes at points: a CSV, TSV or xlsx table, or KML placemarks."""

import html
import math
import re
import string
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely

from tsunami import limits
from tsunami.archives import is_archive, read_archive
from tsunami.coordinates import check_position, parse_number
from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.markup import Placemark, is_kml, read_kml
from tsunami.names import name_key
from tsunami.runs.grids import Remarks, length_factor
from tsunami.runs.metadata import run_from_attributes
from tsunami.runs.model import HIGHEST_PLAUSIBLE_M, PointValues, RunFile
from tsunami.runs.sheets import ABOUT_COLUMNS, run_from_sheet
from tsunami.runs.units import metres_per
from tsunami.sources import Source
from tsunami.tabular import LATITUDE, LONGITUDE, Column, match_columns, read_table, table_columns
from tsunami.text import decode

_FIGURES = ("coastal_m", "offshore_m", "deep_m", "depth_m", "distance_km")
_BLANKS = {"", "NAN", "NA", "N A", "NULL", "NONE", "NO FORECAST", "NO DATA", "ND", "N D"}
_DOUBTFUL_M = 40
_BALLOON_LINE = re.compile(r"^\s*([^\W\d][^:=\t\n]{0,60}?)\s*[:=\t][\s:=]*(\S[^\t\n]*?)\s*$", re.M)


def _lengths(key: str, names: str) -> Column:
    endings = ("", "m", "cm", "mm", "ft", "meters", "metres", "feet")
    return Column(key, tuple(f"{name} {ending}" for name in names.split(",") for ending in endings))


_COASTAL = _lengths(
    "coastal_m",
    "coastal,coastal amplitude,coastal amp,coastal forecast,coastal height,a coast,forecast amplitude,"
    "amplitud costera,altura costera,amplitude cotiere,hauteur cotiere",
)
# A gauge reading has these headings too. A bare `height` is more often that of the ground.
_PLAIN = _lengths("plain", "amplitude,amplitud,amp,max amplitude,wave height,max height,tsunami height")
# Part of every heading above, less the phrases that name sets and their polygons.
_AMPLITUDE_HINT = "coast(?!al.points| of)|amp|height|altura|hauteur"
_OF_READINGS = Column(
    "reading",
    ("gauge", "gage", "gauge name", "mareografo", "maregraphe", "time", "time utc", "hora", "heure"),
)
_OTHERS = (
    _lengths(
        "offshore_m", "offshore,offshore amplitude,offshore amp,amplitud mar adentro,amplitude au large"
    ),
    _lengths("deep_m", "deep"),
    _lengths("depth_m", "depth,depth offshore,offshore depth,water depth,profundidad,profondeur"),
    Column("distance_km"),
    Column("polygon", ("region name", "poligono", "polygone")),
    Column("units", ("unit", "unidad", "unidades", "unite")),
)


def _amplitude(options: ReadOptions) -> Column:
    return Column("coastal_m", (options.variable,) if options.variable else _COASTAL.aliases + _PLAIN.aliases)


def is_point_table(path: Path, options: ReadOptions) -> bool:
    named = (_amplitude(options),) if options.variable else (_COASTAL, _PLAIN, _OF_READINGS)
    found = table_columns(path, (LATITUDE, LONGITUDE, *named))
    return "coastal_m" in found or ("plain" in found and "reading" not in found)


def read_point_table(path: Path, options: ReadOptions) -> RunFile:
    amplitude = replace(_amplitude(options), required=True)
    table = read_table(path, (LATITUDE, LONGITUDE, amplitude, *_OTHERS, *ABOUT_COLUMNS))
    run = run_from_sheet(f"coastal-{table.format}", table)
    remarks = Remarks(warnings=list(table.warnings))
    records = []
    for row in table.rows:
        position = row.position()
        try:
            records.append((*position, *_figures(row.cells, table.mapping, row.decimal, options, remarks)))
        except InputError as error:
            raise row.error(str(error)) from None
    return _with_points(run, records, [row.text("polygon") for row in table.rows], remarks)


def is_point_kml(path: Path, options: ReadOptions) -> bool:
    if not is_kml(path):
        return False
    hint = re.compile(re.escape(options.variable) or _AMPLITUDE_HINT, re.I)
    try:
        files = read_archive(path, (".kml",)).values() if is_archive(path) else [limits.read_bytes(path)]
        # Most KML is a set of polygons, which need not be parsed to tell.
        if not any("Point>" in text and hint.search(text) for text in map(decode, files)):
            return False
        return any(_fields(placemark, options) for placemark in read_kml(path).placemarks)
    except InputError:
        return False


def read_point_kml(path: Path, options: ReadOptions) -> RunFile:
    kml = read_kml(path)
    run = run_from_attributes(f"coastal-{kml.format}", {key.lower(): text for key, text in kml.data.items()})
    remarks = Remarks(warnings=list(kml.warnings))
    records, polygons = [], []
    for placemark in kml.placemarks:
        cells, headings = _fields(placemark, options) or ({}, {})
        # Our own KMZ keeps its points without a forecast, and gives them no amplitude.
        ours = any(folder.startswith("Coastal points") for folder in placemark.folders)
        if not isinstance(placemark.geometry, shapely.Point) or not (cells or ours):
            continue
        longitude, latitude = shapely.get_coordinates(placemark.geometry)[0].tolist()
        longitude -= 360 * (longitude > 180)
        try:
            check_position(latitude, longitude)
            records.append((latitude, longitude, *_figures(cells, headings, "", options, remarks)))
        except InputError as error:
            raise InputError(f"Placemark {placemark.number} ({placemark.name[:60]}): {error}") from None
        polygons.append(cells.get("polygon", ""))
    # Our own export of PTWC's figures names PTWC, and is still not PTWC's file.
    source = Source.UPLOADED if run.source.is_official else run.source
    return _with_points(replace(run, source=source), records, polygons, remarks)


def _fields(placemark: Placemark, options: ReadOptions) -> tuple[dict[str, str], dict[str, str]] | None:
    """A point's cells and their headings, from its data or else its balloon, if it has an amplitude."""
    if not isinstance(placemark.geometry, shapely.Point):
        return None
    columns = (_amplitude(options), *_OTHERS)
    for fields in (placemark.data, None):
        said = _balloon(placemark.description) if fields is None else fields
        headings = _matched(tuple(said), columns)
        if "coastal_m" in headings:
            return {key: said[heading] for key, heading in headings.items()}, headings
    return None


@lru_cache(maxsize=64)
def _matched(headings: tuple[str, ...], columns: tuple[Column, ...]) -> dict[str, str]:
    """Cached, as thousands of placemarks share their headings."""
    return match_columns(headings, columns)


def _balloon(description: str) -> dict[str, str]:
    """`Name: value` lines, or the rows of a table of two columns."""
    text = re.sub(r"</t[dh]>\s*<t[dh][^<>]*>", "\t", description[:5000], flags=re.I)
    text = re.sub(r"</?(br|p|tr|div|li)\b[^<>]*>", "\n", text, flags=re.I)
    return dict(_BALLOON_LINE.findall(html.unescape(re.sub(r"<[^<>]*>", "", text)).replace("\xa0", " ")))


def _figures(
    cells: Mapping[str, str],
    headings: Mapping[str, str],
    decimal: str,
    options: ReadOptions,
    remarks: Remarks,
) -> list[float]:
    figures = []
    for key in _FIGURES:
        text = cells.get(key, "").strip()
        if not text or (not text[0].isdigit() and "*" not in text and name_key(text) in _BLANKS):
            figures.append(math.nan)
            continue
        number = text.rstrip(string.ascii_letters)
        value = parse_number(number or text, decimal)
        if key != "distance_km":
            amplitude = key != "depth_m"
            units = text[len(number) :] or _units_in(headings[key]) or cells.get("units", "") * amplitude
            # Only the amplitude that sets the level is worth a warning for having no units.
            if key == "coastal_m" or units or (amplitude and options.units):
                by = length_factor(headings[key], units, options.units * amplitude, remarks)
                value = math.nan if abs(value) in (999, 9999, 99999) and amplitude else round(value * by, 9)
        if key == "coastal_m" and (-99 < value < 0 or value > HIGHEST_PLAUSIBLE_M):
            raise InputError(f"A coastal amplitude of {value:g} m is implausible. Check its sign and units.")
        figures.append(abs(value) if key == "depth_m" else value if value >= 0 else math.nan)
    return figures


@lru_cache(maxsize=64)
def _units_in(heading: str) -> str:
    """`cm` for `Amplitude (cm)` or `amplitude_cm`."""
    if bracketed := re.search(r"[(\[]([^()\[\]]+)[)\]]", heading):
        return bracketed[1]
    last = name_key(heading).rpartition(" ")[2]
    return last.lower() if metres_per(last) else ""


def _with_points(
    run: RunFile, records: Sequence[tuple[float, ...]], polygons: Sequence[str], remarks: Remarks
) -> RunFile:
    if not records:
        raise InputError("The file has headings but no points.")
    limits.POINTS.check(len(records))
    latitude, longitude, coastal_m, offshore_m, deep_m, depth_m, distance_km = np.array(records).T.copy()
    if not (coastal_m > 0).any():
        raise InputError("Every coastal amplitude in the file is zero or blank, so it holds no forecast.")
    if np.nanmax(coastal_m) > _DOUBTFUL_M:
        remarks.warnings.append(f"Coastal amplitudes reach {np.nanmax(coastal_m):.0f} m. Check the units.")
    points = PointValues(
        longitude, latitude, coastal_m, offshore_m, deep_m, depth_m, distance_km, tuple(polygons)
    )
    return replace(run, points=points, warnings=tuple(dict.fromkeys(remarks.warnings)))
