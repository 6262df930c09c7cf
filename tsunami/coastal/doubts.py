"""Warnings for the ways in which a forecast can look calmer than the sea will be."""

from collections.abc import Iterator

import numpy as np

from tsunami.coastal.cells import cells_at
from tsunami.coastal.greens import Landfall
from tsunami.earthquake import Earthquake, PartialEarthquake
from tsunami.forecast import PolygonForecast
from tsunami.runs.model import Grid
from tsunami.sphere import distance_km, format_position

_BUILD_UP_S = 2 * 3600  # the highest wave is often not the first
_SHORT_RUN_S = 8 * 3600  # the Caribbean Sea rings for hours, and reflections can raise a level
_SAME_SOURCE_KM = 500


def listed(names: list[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def about_coverage(polygons: tuple[PolygonForecast, ...]) -> Iterator[str]:
    if names := [p.name for p in polygons if p.is_thinly_calm]:
        yield f"The level rests on under half the coast, and the rest has no forecast, in: {listed(names)}."


def about_source(in_file: PartialEarthquake, earthquake: Earthquake) -> Iterator[str]:
    if in_file.latitude is None or in_file.longitude is None:
        return
    away_km = distance_km(in_file.latitude, in_file.longitude, earthquake.latitude, earthquake.longitude)
    if away_km > _SAME_SOURCE_KM:
        position = format_position(in_file.latitude, in_file.longitude)
        yield f"The run is for a source at {position}, {away_km:,.0f} km from this event's."


def about_size(grid: Grid, earthquake: Earthquake) -> Iterator[str]:
    """Metres labelled as centimetres give a wave far too small for its earthquake."""
    if earthquake.magnitude is None or earthquake.magnitude < 7.5 or (earthquake.depth_km or 0) >= 100:
        return
    if cells_at(grid, np.array([earthquake.latitude]), np.array([earthquake.longitude]))[0] < 0:
        return
    highest_m = float(np.nanmax(grid.amax_m))
    # 1 cm at magnitude 7.5 and ten times that a unit up: about a twentieth of what a thrust fault lifts.
    if highest_m < 0.01 * 10 ** (earthquake.magnitude - 7.5):
        yield (
            f"The highest wave in the run is {highest_m:.2g} m, very small for magnitude "
            f"{earthquake.magnitude:.1f}. Check the file's units before relying on it."
        )


def about_length(
    grid: Grid, landfall: Landfall, polygons: tuple[PolygonForecast, ...], duration_s: float | None
) -> Iterator[str]:
    def names(points: np.ndarray) -> list[str]:
        return [polygons[index].name for index in np.unique(landfall.values.polygon[points]) if index >= 0]

    if duration_s and duration_s < _SHORT_RUN_S:
        yield f"The run simulates only {duration_s / 3600:.3g} h. Later waves may be higher on any coast."
    if unreached := names(landfall.unreached):
        yield f"The wave has not yet reached some points, which have no forecast, in: {listed(unreached)}."
    end_s = duration_s or (grid.arrival_s is not None and float(np.nanmax(grid.arrival_s)))
    if not end_s:
        return
    forecast = ~np.isnan(landfall.values.coastal_m)
    if late := names(forecast & (landfall.arrival_s > end_s - _BUILD_UP_S)):
        yield (f"The run may end within 2 h of the first wave, and miss the highest, in: {listed(late)}.")
    timed = set(names(~np.isnan(landfall.arrival_s)))
    if duration_s is None and (untimed := [name for name in names(forecast) if name not in timed]):
        yield (
            f"The run records no arrival, because the wave is too small or the run too short "
            f"(its last arrival is after {end_s / 3600:.1f} h), in: {listed(untimed)}."
        )
