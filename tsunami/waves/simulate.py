"""From a scenario to a run in the RIFT layout."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import NDArray

from tsunami.basins import on_atlantic_side
from tsunami.depths import BUNDLED_NAME, DepthGrid, bundled_depths, depths_with, open_sea
from tsunami.domains import Domain, domain_for
from tsunami.errors import InputError
from tsunami.scenarios import Scenario
from tsunami.sphere import format_position
from tsunami.waves.propagation import propagate
from tsunami.waves.sea import discretise
from tsunami.waves.uplift import initial_surface_m

SOURCE = "ptwcweb built-in model: an estimate on coarse public depths, and not PTWC's forecast"
MOST_CELLS = 45_000_000  # the Caribbean at 30″, which takes about 4 GB
MOST_HOURS = 48
_LEAST_UPLIFT_M = 1e-4
_FILL = np.float32(-9999)


@dataclass(frozen=True)
class Setup:
    domain: Domain
    resolution_arcmin: float
    hours: float


@dataclass(frozen=True, eq=False)
class Simulation:
    """The grids are indexed [latitude, longitude], and are NaN on land."""

    scenario: Scenario
    longitude: NDArray[np.float64]
    latitude: NDArray[np.float64]
    depth_m: NDArray[np.float32]
    crest_m: NDArray[np.float32]
    trough_m: NDArray[np.float32]
    duration_s: float
    notes: tuple[str, ...]


def set_up(
    scenario: Scenario,
    domain: Domain | None = None,
    resolution_arcmin: float | None = None,
    hours: float | None = None,
) -> Setup:
    """Fill in the defaults, and refuse what cannot be run."""
    places = [(each.latitude, each.longitude) for each in (scenario.earthquake, *scenario.faults)]
    domain = domain or max(
        (domain_for(*place) for place in places), key=lambda found: found.east - found.west
    )
    for place in places:
        if not domain.holds(*place):
            raise InputError(f"{format_position(*place)} is outside the {domain.name} domain.")
    resolution_arcmin = domain.resolution_arcmin if resolution_arcmin is None else resolution_arcmin
    hours = domain.hours if hours is None else hours
    if not 0.5 <= resolution_arcmin <= 20:
        raise InputError(f"The resolution is {resolution_arcmin:g}′. Choose from 0.5′ to 20′.")
    if not 0 < hours <= MOST_HOURS:
        raise InputError(f"The run would last {hours:g} hours. Choose more than 0 and at most {MOST_HOURS}.")
    cells = math.prod(map(len, domain.axes(resolution_arcmin)))
    if cells > MOST_CELLS:
        raise InputError(
            f"The {domain.name} at {resolution_arcmin:g}′ has {cells:,} cells, over the limit of {MOST_CELLS:,}."
        )
    return Setup(domain, resolution_arcmin, hours)


def simulate(
    scenario: Scenario,
    setup: Setup | None = None,
    *,
    finer: DepthGrid | None = None,
    threads: int = 2,
    progress: Callable[[float], None] | None = None,
) -> Simulation:
    """`finer` replaces the bundled depths where it has any. `progress` is told the share done."""
    setup = setup or set_up(scenario)
    earthquake = scenario.earthquake
    longitude, latitude = setup.domain.axes(setup.resolution_arcmin)
    depth_m = depths_with(finer, longitude, latitude) if finer else bundled_depths(longitude, latitude)
    # Water that the grid cuts off from the ocean would read as calm when it is only unknown.
    depth_m[~open_sea(depth_m)] = np.nan
    surface_m = initial_surface_m(scenario.faults, longitude, latitude, depth_m)
    if not np.abs(surface_m).max() > _LEAST_UPLIFT_M:
        where = (
            "is on land" if on_atlantic_side(earthquake.latitude, earthquake.longitude) else "is not in it"
        )
        raise InputError(
            f"The earthquake does not move the Atlantic's floor: it {where}, too small or too deep."
        )
    sea = discretise(longitude, latitude, depth_m, (earthquake.latitude, earthquake.longitude))
    waves = propagate(
        sea, surface_m, math.ceil(setup.hours * 3600 / sea.step_s), threads=threads, progress=progress
    )
    waves.crest_m[~sea.wet] = waves.trough_m[~sea.wet] = np.nan
    faults = scenario.faults
    notes = (
        *scenario.notes,
        f"Fault: {faults[0]}."
        if len(faults) == 1
        else f"The source is {len(faults)} faults that slip together.",
        f"Linear shallow water over the {setup.domain.name} at {setup.resolution_arcmin:g}′ for {setup.hours:g} h.",
        f"Depths are from {f'{finer.name}, and beyond it ' if finer else ''}{BUNDLED_NAME}.",
    )
    return Simulation(
        scenario, longitude, latitude, depth_m, waves.crest_m, waves.trough_m, setup.hours * 3600, notes
    )


def write_run(simulation: Simulation, path: Path, *, exercise: bool) -> None:
    earthquake = simulation.scenario.earthquake
    attributes = earthquake.describe() | {
        "Conventions": "CF-1.8",
        "title": simulation.scenario.name or None,
        "source": SOURCE,
        "comment": "\n".join(simulation.notes),
        "run_id": datetime.now(UTC).strftime("%Y%m%d%H%M%S"),
        "location": earthquake.location or None,
        "exercise": str(exercise).lower(),
        "duration_s": simulation.duration_s,
    }
    fields = (
        ("z2p", "largest crest", simulation.crest_m),
        ("z2t", "largest trough, as an absolute value", simulation.trough_m),
        ("depth", "water depth, positive down", simulation.depth_m),
    )
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts({name: value for name, value in attributes.items() if value is not None})
        axes = (("lat", "degrees_north", simulation.latitude), ("lon", "degrees_east", simulation.longitude))
        for name, units, axis in axes:
            dataset.createDimension(name, len(axis))
            dataset.createVariable(name, "f8", (name,)).units = units
            dataset[name][:] = axis
        for name, meaning, values in fields:
            variable = dataset.createVariable(
                name, "f4", ("lat", "lon"), fill_value=_FILL, compression="zlib", complevel=1
            )
            variable.setncatts({"units": "m", "long_name": meaning})
            variable.set_auto_mask(False)
            variable[:] = _rounded(np.where(np.isnan(values), _FILL, values))


def _rounded(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """To 15 bits of mantissa. The rest is noise, which is slow to compress and doubles the file."""
    return ((values.view(np.uint32) + 0x80) & np.uint32(0xFFFFFF00)).view(np.float32)
