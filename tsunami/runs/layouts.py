"""Runs in NetCDF: the RIFT layout, Tsunami-HySEA, JAGURS, MOST, and any variable that the operator names."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.runs.bathymetry import companion_depths, own_depths
from tsunami.runs.grids import CREST_ONLY, Remarks, checked_grid, length_factor
from tsunami.runs.layers import Layer, blank_fills
from tsunami.runs.metadata import run_from_attributes
from tsunami.runs.model import RunFile
from tsunami.runs.netcdf import Field, attribute, attributes, find, gridded_names, open_netcdf, unpack
from tsunami.runs.units import seconds_per
from tsunami.runs.variables import AMPLITUDES, ARRIVALS, DEPTHS, ELEVATIONS
from tsunami.times import parse_time

_FIRST_MOTION_M = 0.001  # in a time series, the wave has arrived once the surface moves this much
_LONGEST_FRAME_S = 300  # sparser frames miss the crests of a 10-minute wave


def read_netcdf(path: Path, options: ReadOptions) -> RunFile:
    remarks = Remarks()
    with open_netcdf(path) as dataset:
        layout = _layout(dataset, options)
        run = run_from_attributes(layout, attributes(dataset))
        arrival = _arrivals(dataset, layout, run.earthquake.origin_time, remarks)
        if layout == "rift-netcdf":
            amax = _rift_amax(dataset, options, remarks)
        else:
            field = Field(dataset, find(dataset, options.variable.strip() or "max_height", "ha"))
            factor = _factor(field, layout, options, remarks)
            if field.steps > 1 and field.name.lower() != "max_height":
                amax, first_motion, duration_s = _reduced(field, factor, run.earthquake.origin_time, remarks)
                arrival = arrival or first_motion
                # A model that broke off still states the length that it was asked for.
                lengths_s = filter(None, (run.duration_s, duration_s))
                run = replace(run, duration_s=min(lengths_s, default=None))
            elif layout == "most":
                raise InputError("The MOST file holds a single time step, which is not a forecast.")
            else:
                amax = _maxima(field, factor)
                remarks.notes.append(
                    f"Amplitudes are the file's {field.name!r}." if options.variable else CREST_ONLY
                )
        # Some models call the sea surface `elevation`.
        names = [name for name in (*DEPTHS, *ELEVATIONS) if name != options.variable.strip().lower()]
        depth = own_depths(dataset, amax, remarks, names)
    grid = checked_grid(amax, depth or companion_depths(options, amax, remarks), arrival, remarks)
    return replace(run, grid=grid, notes=(*run.notes, *remarks.notes), warnings=tuple(remarks.warnings))


def _layout(dataset: Any, options: ReadOptions) -> str:
    held = ", ".join(gridded_names(dataset)[:30]) or "no grids"
    if options.variable:
        if find(dataset, options.variable.strip()) is None:
            raise InputError(f"The file has no grid named {options.variable!r}. It holds: {held}.")
        return "netcdf"
    known = find(dataset, *AMPLITUDES)
    if known is None:
        raise InputError(
            f"The NetCDF file is not a forecast in a known layout: it has no z2p and z2t, amax, max_height "
            f"or HA. It holds: {held}. If one of those is the amplitude, name that variable and its units."
        )
    if known.name.lower() == "max_height":
        hysea = (
            "grid_lon" in dataset.variables or find(dataset, "arrival_times", "original_bathy") is not None
        )
        return "hysea" if hysea else "jagurs"
    return "most" if known.name.lower() == "ha" else "rift-netcdf"


def _factor(field: Field, layout: str, options: ReadOptions, remarks: Remarks) -> float:
    if layout in ("netcdf", "most") and not (field.units or options.units):
        raise InputError(f"The file does not give the units of {field.name!r}. Name them: m, cm, mm or ft.")
    return length_factor(field.name, field.units, options.units, remarks)


def _maxima(field: Field, factor: float, *, absolute: bool = False) -> Layer:
    """A field of maxima in metres. Some models write them again at each output time."""
    highest = None
    for step in range(field.steps):
        values = blank_fills(field.frame(step))
        if absolute:
            np.abs(values, out=values)
        highest = values if highest is None else np.fmax(highest, values)
    layer = field.layer(np.asarray(highest))
    np.multiply(layer.values, factor, out=layer.values)
    return layer


def _rift_amax(dataset: Any, options: ReadOptions, remarks: Remarks) -> Layer:
    def read(name: str) -> Layer:
        field = Field(dataset, find(dataset, name))
        return _maxima(field, _factor(field, "rift-netcdf", options, remarks), absolute=name != "amax")

    has = {name for name in ("z2p", "z2t", "amax") if find(dataset, name) is not None}
    if "amax" in has and not has >= {"z2p", "z2t"}:
        return read("amax")
    if "z2p" not in has:
        raise InputError("The file has troughs (z2t) but no crests (z2p), so it is not a whole forecast.")
    crest = read("z2p")
    trough_m = read("z2t").on(crest) if "z2t" in has else None
    if trough_m is None or not (trough_m > 0).any():
        # The mean with troughs that were never written would halve every amplitude.
        remarks.warnings.append("The file's troughs (z2t) are missing or all zero, so crests stand alone.")
        return crest
    if not (crest.values > 0).any():
        raise InputError("The file's crests (z2p) are all zero or no-data, so it is not a whole forecast.")
    trough_m += crest.values
    trough_m /= 2
    return replace(crest, values=trough_m)


def _reduced(
    field: Field, factor: float, origin: datetime | None, remarks: Remarks
) -> tuple[Layer, Layer | None, float | None]:
    """Amax, first arrivals and the duration of a time series, read one frame at a time."""
    times_s = _frame_times(field, origin, remarks)
    crest = trough = start = blank_fills(field.frame(0)) * factor
    first = np.full(start.shape, np.nan, np.float32)
    written = 1
    for step in range(1, field.steps):
        surface = blank_fills(field.frame(step)) * factor
        if np.isnan(surface).all():
            continue
        written = step + 1
        crest, trough = np.fmax(crest, surface), np.fmin(trough, surface)
        if times_s is not None:
            first[np.isnan(first) & (np.abs(surface - start) >= _FIRST_MOTION_M)] = times_s[step - 1]
    if written == 1:
        raise InputError(f"{field.name!r} has values only at its first time step, which is not a forecast.")
    if (trough < 0).any():
        amax = (np.maximum(crest, 0) - np.minimum(trough, 0)) / 2
        remarks.notes.append(f"Amplitudes were reduced from {written} frames of {field.name!r}.")
    else:
        amax = crest
        remarks.notes.append(CREST_ONLY)
    if times_s is not None:
        times_s = times_s[:written][np.isfinite(times_s[:written])]
    if times_s is None or len(times_s) < 2:
        return field.layer(amax), None, None
    if (gap_s := float(np.diff(times_s).max())) > _LONGEST_FRAME_S:
        remarks.warnings.append(
            f"The frames are up to {gap_s / 60:.0f} minutes apart, so the highest wave may fall between them."
        )
    return field.layer(amax), field.layer(first), float(times_s[-1])


def _frame_times(field: Field, origin: datetime | None, remarks: Remarks) -> NDArray[np.float64] | None:
    if field.time_variable is None or field.time_variable.shape != (field.steps,):
        return None
    clock = _clock(attribute(field.time_variable, "units"), origin, remarks)
    return None if clock is None else unpack(field.time_variable, dtype=np.float64) * clock[0] + clock[1]


def _clock(units: str, origin: datetime | None, remarks: Remarks) -> tuple[float, float] | None:
    """The factor and offset that turn times in these units into seconds since the origin."""
    factor = seconds_per(units)
    if factor is None:
        return None
    since = units.lower().partition("since")[2].strip()
    if not since[:4].isdigit():
        return factor, 0
    if origin is None:
        remarks.warnings.append(
            f"The file gives no origin time, and its times count from {since[:40].upper()}. "
            "They are wrong unless that is when the earthquake began."
        )
        return factor, 0
    try:
        return factor, (parse_time(since if ":" in since else f"{since} 00:00") - origin).total_seconds()
    except InputError:
        return None


def _arrivals(dataset: Any, layout: str, origin: datetime | None, remarks: Remarks) -> Layer | None:
    variable = find(dataset, *ARRIVALS)
    if variable is None:
        return None
    field = Field(dataset, variable)
    clock = _clock(field.units or ("s" if layout in ("hysea", "jagurs") else ""), origin, remarks)
    if clock is None:
        # Minutes taken for hours would promise time that nobody has.
        remarks.warnings.append(
            f"The arrival times were left out: their units are {field.units or 'not given'}, not s, min or h."
        )
        return None
    factor, offset = clock
    if not offset:
        layer = field.last()
        return replace(layer, values=layer.values * factor)
    # Times since a distant epoch need every digit of a double.
    seconds = field.frame(field.steps - 1, dtype=np.float64) * factor + offset
    return field.layer(np.where(np.abs(seconds) < 1e9, seconds, np.nan).astype(np.float32))
