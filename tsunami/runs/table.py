"""The statistics table: reading PTWC's, and writing ours in the same columns."""

import re
import textwrap
from dataclasses import astuple
from datetime import UTC, datetime
from pathlib import Path

from tsunami.documents import ReadOptions
from tsunami.earthquake import Cause, PartialEarthquake
from tsunami.errors import InputError
from tsunami.forecast import Forecast
from tsunami.levels import Level, format_amplitude
from tsunami.names import name_key
from tsunami.runs.metadata import time_of_run_id
from tsunami.runs.model import HIGHEST_PLAUSIBLE_M, PolygonStatistics, RunFile
from tsunami.sources import Source
from tsunami.text import decode

_OUR_TITLE = "PTWCWEB FORECAST STATISTICS BY POLYGON"
_OUR_END = "End of table."
_EXERCISE = "EXERCISE - NOT A REAL EVENT"
_LARGEST_BYTES = 5_000_000
_WIDTHS = (9, 7, 7, 7, 11, 7, 7, 7)

_HEADER = re.compile(r"Region[_ ]Name\W+Maximum\W+Mean", re.I)
_THEIR_EXERCISE = re.compile(r"\b(EXERCISE|TEST|CARIBE WAVE)\b")
_FIGURE = re.compile(r"\d+[.,]?\d*|[.,]\d+|\*+|-")
_PART_OF_A_ROW = re.compile(r"(^|\s)\d+[.,]\d+(\s\S*\d|$)|\w \*{3,}( \d|$)")
_STUB = re.compile(r"[^\W\d]\w*(\s+\d+\.?)?")  # a row's name, or the start of it
_ORIGIN = re.compile(r"Origin:\s*(\d\d?)/(\d\d?)/(\d{4})\s+(\d\d?):(\d\d)(?::(\d\d))?", re.I)
_DECIMAL = r"(\d+(?:[.,]\d+)?)"
_POSITION = re.compile(rf"Coordinates:\s*{_DECIMAL}[°\s]*([NS])[\s,]*{_DECIMAL}[°\s]*([EW])", re.I)


def is_table(text: str) -> bool:
    """True also for a table that is cut off above its columns, so that it is refused as one."""
    start = text.lstrip().upper().startswith(("PTWC TABLE OF FORECAST", "EARTHQUAKE - ORIGIN:", _OUR_TITLE))
    return start or bool(_HEADER.search(text))


def read_table(path: Path, options: ReadOptions) -> RunFile:
    if path.stat().st_size > _LARGEST_BYTES:
        raise InputError("The file is over 5 MB, too large to be a statistics table.")
    return parse_table(decode(path.read_bytes()))


def parse_table(text: str) -> RunFile:
    header = _HEADER.search(text)
    if header is None:
        raise InputError("The statistics table is cut off before its columns begin. Send it again.")
    preamble = " ".join(text[: header.start()].split())
    body = text[header.end() :].partition("\n")[2]
    ours = _OUR_TITLE in preamble.upper()
    if ours:
        body, end, _ = body.partition("\n" + _OUR_END)
        if not end:
            raise InputError("The statistics table is cut off: its last line is missing. Send it again.")
        body += "\n"
    if re.search(r"Forec\s*ast\s*\(\s*(f|c)", preamble, re.I):
        raise InputError("The statistics table is not in meters, as PTWC's is.")
    rows = _rows(body, first_line=text.count("\n", 0, header.end()) + 2)
    run_id = re.search(r"RUN ID:? (\S+)", preamble, re.I)
    issued = re.search(r"Issued: (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d) UTC", preamble)
    return RunFile(
        format="statistics-table",
        earthquake=_earthquake(preamble),
        table=rows,
        source=_source(preamble, ours),
        run_id=run_id[1][:100] if run_id else "",
        issued=time_of_run_id(re.sub(r"\D", "", issued[1]) if issued else run_id[1] if run_id else ""),
        exercise=_EXERCISE in preamble if ours else bool(_THEIR_EXERCISE.search(preamble)),
        warnings=tuple(
            f"The maximum for {row.polygon} is too wide for its column (asterisks), and is taken as over 3 m."
            for row in rows
            if row.coastal_max is None
        ),
    )


def _source(preamble: str, ours: bool) -> Source:
    if ours:
        return Source.BUILT_IN if f"Source: {Source.BUILT_IN.label}." in preamble else Source.UPLOADED
    key = name_key(preamble)
    theirs = "PTWC TABLE OF FORECAST STATISTICS" in key or ("INFORMATION ONLY" in key and "UNESCO IOC" in key)
    return Source.PTWC if theirs else Source.UPLOADED


def _earthquake(preamble: str) -> PartialEarthquake:
    def number(text: str) -> float:
        return float(text.replace(",", "."))

    origin_time = None
    if origin := _ORIGIN.search(preamble):
        month, day, year, hour, minute, second = (int(part or 0) for part in origin.groups())
        try:
            origin_time = datetime(year, month, day, hour, minute, second, tzinfo=UTC)
        except ValueError:
            raise InputError(f"The table's {origin[0]!r} is not a time as month/day/year.") from None
    place = _POSITION.search(preamble)
    depth = re.search(rf"Depth:\s*{_DECIMAL}\s*km", preamble, re.I)
    magnitude = re.search(rf"Magnitude:\s*{_DECIMAL}", preamble, re.I)
    return PartialEarthquake(
        origin_time=origin_time,
        latitude=number(place[1]) * (1 if place[2] in "Nn" else -1) if place else None,
        longitude=number(place[3]) * (1 if place[4] in "Ee" else -1) if place else None,
        depth_km=number(depth[1]) if depth else None,
        magnitude=number(magnitude[1]) if magnitude else None,
        cause=next((c for c in Cause if f"{c.title()} - Origin" in preamble), Cause.EARTHQUAKE),
    )


def _rows(body: str, first_line: int) -> tuple[PolygonStatistics, ...]:
    rows: list[PolygonStatistics] = []
    lines = [(number, line) for number, line in enumerate(body.split("\n"), first_line) if line.strip()]
    last_line = lines[-1][0] if lines else 0
    lines.reverse()
    while lines:
        number, line = lines.pop()
        name, figures = _split(line)
        # Mail programs fold long lines.
        while name and len(figures) < 9 and lines and not (rest := _split(lines[-1][1]))[0]:
            figures += rest[1]
            number = lines.pop()[0]
        # Neighbouring overflows run together into one string of asterisks.
        merged = any(len(figure) > 7 and "*" in figure for figure in figures) and figures[-1].isdigit()
        unended = number == last_line and not body.endswith("\n")
        if name and (len(figures) == 9 or (merged and len(figures) < 9)):
            rows.append(_row(name, figures, number))
        elif _PART_OF_A_ROW.search(" ".join([name, *figures])) or (unended and _STUB.fullmatch(line.strip())):
            cause = "is cut off in" if number == last_line else "is damaged at"
            raise InputError(
                f"The statistics table {cause} line {number}, which does not have a name and nine figures: "
                f"{' '.join(line.split())[:80]!r}. Send it again."
            )
    if rows and rows[-1].level.is_threat and _ends_short(body):
        raise InputError(f"The statistics table is cut off at {rows[-1].polygon}. Send it again.")
    return checked_rows(rows)


def _split(line: str) -> tuple[str, list[str]]:
    """A line's name, and the figures that end it."""
    words = re.sub(r"(\*+)", r" \1 ", re.sub(r'[;"]', " ", line.lstrip("> "))).split()
    figures: list[str] = []
    while words and len(figures) < 9 and _FIGURE.fullmatch(words[-1]):
        figures.insert(0, words.pop())
    return " ".join(words).replace("_", " "), figures


def _ends_short(body: str) -> bool:
    """Whether a table in fixed columns stops partway along a line."""
    *whole, last = body.split("\n")
    return len(whole) > 2 and len(set(map(len, whole))) == 1 and 0 < len(last) < len(whole[0])


def _row(name: str, figures: list[str], line: int) -> PolygonStatistics:
    values = [None if figure[0] in "*-" else float(figure.replace(",", ".")) for figure in figures]
    if figures[0] == "-" or not re.fullmatch(r"\d+|\*+", figures[-1]):
        raise InputError(f"Line {line} of the statistics table, for {name}, has a figure out of its column.")
    if len(values) < 9:
        values = [values[0], *[None] * 7, values[-1]]
    a, b, c, d, e, f, g, h, points = values
    return PolygonStatistics(name, a, b, c, d, e, f, g, h, points=int(points or 1))


def checked_rows(rows: list[PolygonStatistics]) -> tuple[PolygonStatistics, ...]:
    if not rows:
        raise InputError("The statistics table is cut off or empty: it has no rows.")
    if all(row.coastal_max == 0 for row in rows):
        raise InputError("Every amplitude in the statistics table is zero, so it holds no forecast.")
    seen: dict[str, PolygonStatistics] = {}
    for row in rows:
        if row.coastal_max is not None and not 0 <= row.coastal_max <= HIGHEST_PLAUSIBLE_M:
            raise InputError(f"The table gives {row.polygon} {row.coastal_max:g} m, which is implausible.")
        # The margin allows for each figure's own rounding.
        if row.coastal_max is not None and (row.coastal_mean or 0) > row.coastal_max * 1.1 + 0.011:
            raise InputError(f"The table gives {row.polygon} a mean above its maximum, so it is damaged.")
        if seen.setdefault(name_key(row.polygon), row) != row:
            raise InputError(f"The table lists {row.polygon} twice, with different figures.")
    return tuple(seen.values())


def write_table(forecast: Forecast) -> str:
    """PTWC's columns under our own heading. `parse_table` reads it back."""
    rows = sorted(
        (polygon.statistics for polygon in forecast.polygons if polygon.level.is_forecast),
        key=lambda row: -(HIGHEST_PLAUSIBLE_M if row.coastal_max is None else row.coastal_max),
    )
    width = max(37, *(len(row.polygon) for row in rows))
    titles = ("Maximum", "Mean", "Median", "STD") * 2
    lines = [
        *_heading(forecast),
        f"{'':{width}}{'Coastal Forecast (meters)':>30}{'Offshore Forecast (meters)':>32}{'Total':>9}",
        _line("Region_Name", titles, "Points", width),
        *(_line("_".join(row.polygon.split()), _figures(row), str(row.points), width) for row in rows),
        _OUR_END,
    ]
    missing = [polygon.name for polygon in forecast.polygons if polygon.level is Level.NO_FORECAST]
    partial = [p.name for p in forecast.polygons if p.level.is_forecast and p.points_without_forecast]
    for remark in (
        *([f"No forecast, so a threat is not ruled out: {', '.join(missing)}."] if missing else []),
        *([f"Some coastal points have no forecast in: {', '.join(partial)}."] if partial else []),
        *forecast.warnings,
        *forecast.notes,
        *([_EXERCISE] if forecast.exercise else []),
    ):
        lines += ["", textwrap.fill(remark, 108)]
    return "\n".join(lines) + "\n"


def _heading(forecast: Forecast) -> list[str]:
    quake = forecast.earthquake
    source = (
        f"{quake.cause.title()} - Origin: {quake.origin_time.astimezone(UTC):%m/%d/%Y %H:%M:%S} UTC  "
        f"Coordinates: {abs(quake.latitude):g}{'N' if quake.latitude >= 0 else 'S'}  "
        f"{abs(quake.longitude):g}{'E' if quake.longitude >= 0 else 'W'}"
        + ("" if quake.depth_km is None else f"  Depth: {quake.depth_km:03.0f}km")
        + ("" if quake.magnitude is None else f"  Magnitude: {quake.magnitude:.1f}")
    )
    advice = (
        "For designated national staff, who alone decide on alerts. Amplitudes are above the tide, and are "
        "not flood depths. They can be off by a factor of two: too high on small islands and behind reefs, "
        "and too low in harbours that resonate."
    )
    return [
        _OUR_TITLE + (f" - RUN ID {'_'.join(forecast.run_id.split())}" if forecast.run_id else ""),
        *([_EXERCISE] if forecast.exercise else []),
        "",
        source,
        f"Source: {forecast.source.label}. {forecast.source.caveat}",
        f"Issued: {forecast.issued.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC",
        "",
        textwrap.fill(advice, 108),
        "",
    ]


def _figures(row: PolygonStatistics) -> tuple[str, ...]:
    figures = ["-" if value is None else format_amplitude(value) for value in astuple(row)[1:9]]
    return ("*****" if row.coastal_max is None else figures[0], *figures[1:])


def _line(name: str, cells: tuple[str, ...], points: str, width: int) -> str:
    columns = "".join(f"{cell:>{size}}" for cell, size in zip(cells, _WIDTHS, strict=True))
    return f"{name:>{width}}{columns}{points:>9}"
