"""Runs that are one bare grid of maxima: easyWave's, or a GeoTIFF band."""

import re
from dataclasses import replace
from pathlib import Path

from tsunami.documents import ReadOptions
from tsunami.earthquake import PartialEarthquake
from tsunami.errors import InputError
from tsunami.runs.bathymetry import companion_depths
from tsunami.runs.companions import Role, companion, text_head
from tsunami.runs.geotiff import band_named, open_geotiff, read_band
from tsunami.runs.grids import CREST_ONLY, Remarks, checked_grid, length_factor
from tsunami.runs.layers import Layer, blank_fills
from tsunami.runs.metadata import run_from_attributes
from tsunami.runs.model import RunFile
from tsunami.runs.surfer import read_surfer

_NUMBER = r"\s+([-+]?\d+\.?\d*)"


def read_easywave(path: Path, options: ReadOptions) -> RunFile:
    remarks = Remarks(notes=[CREST_ONLY])
    amax = read_surfer(path)
    if (options.name or path.name).lower().endswith(".ssh"):
        raise InputError(
            "The grid is the sea surface at one moment, not a forecast. Send the run's .2D.sshmax grid."
        )
    amax = replace(
        amax, values=blank_fills(amax.values) * length_factor("sshmax", "m", options.units, remarks)
    )
    grid = checked_grid(amax, companion_depths(options, amax, remarks), _times(options, amax), remarks)
    return RunFile(
        format="easywave",
        earthquake=_fault(options, remarks),
        grid=grid,
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
    )


def _times(options: ReadOptions, amax: Layer) -> Layer | None:
    path = companion(options, Role.TIMES)
    if path is None:
        return None
    try:
        minutes = read_surfer(path)
    except InputError as error:
        raise InputError(f"{path.name}, sent as arrival times, cannot be used. {error}") from error
    if minutes.values.shape != amax.values.shape:
        raise InputError(f"{path.name} covers another area than the amplitudes, so it is from another run.")
    return replace(minutes, values=minutes.values * 60)


def _fault(options: ReadOptions, remarks: Remarks) -> PartialEarthquake:
    """easyWave's fault file has no time, and a magnitude only where the fault was given by one."""
    path = companion(options, Role.FAULT)
    if path is None:
        return PartialEarthquake()
    text = re.sub(r"[;#].*", "", text_head(path))
    places = re.findall("-location" + 3 * _NUMBER, text)
    if len(places) != 1:
        remarks.warnings.append(f"{path.name} has {len(places)} faults, so it gives no one epicentre.")
        return PartialEarthquake()
    longitude, latitude, depth_km = map(float, places[0])
    magnitude = re.search("-mw" + _NUMBER, text)
    return PartialEarthquake(
        latitude=latitude,
        longitude=longitude,
        depth_km=depth_km,
        magnitude=float(magnitude[1]) if magnitude else None,
    )


def read_geotiff(path: Path, options: ReadOptions) -> RunFile:
    remarks = Remarks()
    with open_geotiff(path) as image:
        band = band_named(image, options.variable or "1")
        declared = image.units[band - 1] or ""
        if not options.variable or not (options.units or declared):
            raise InputError(
                "A GeoTIFF does not say what it holds. If it is a forecast, name its amplitude band "
                f"(1 to {image.count}) as the variable, and its units: m, cm, mm or ft."
            )
        run = run_from_attributes("geotiff", {key.lower(): value for key, value in image.tags().items()})
        amax = read_band(image, band)
    factor = length_factor(f"band {band}", declared, options.units, remarks)
    amax = replace(amax, values=blank_fills(amax.values) * factor)
    grid = checked_grid(amax, companion_depths(options, amax, remarks), None, remarks)
    return replace(run, grid=grid, notes=(*run.notes, *remarks.notes), warnings=tuple(remarks.warnings))
