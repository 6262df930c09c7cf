"""The one typed run that every run reader returns."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from tsunami.earthquake import PartialEarthquake
from tsunami.sources import Source


@dataclass(frozen=True, eq=False)
class Grid:
    """Fields on a regular grid, indexed [latitude, longitude]. NaN is land or no data."""

    longitude: NDArray[np.float64]  # ascending, -180 to 180
    latitude: NDArray[np.float64]  # ascending
    amax_m: NDArray[np.float32]
    depth_m: NDArray[np.float32] | None = None  # positive down
    arrival_s: NDArray[np.float32] | None = None  # since the origin time


@dataclass(frozen=True)
class PolygonStatistics:
    """One row of the statistics table, in metres. None is a figure that the source does not give."""

    polygon: str
    coastal_max: float | None = None
    coastal_mean: float | None = None
    coastal_median: float | None = None
    coastal_std: float | None = None
    offshore_max: float | None = None
    offshore_mean: float | None = None
    offshore_median: float | None = None
    offshore_std: float | None = None
    points: int = 0


@dataclass(frozen=True, eq=False)
class RunFile:
    """A forecast as its file gives it: a grid, values at points, or a statistics table."""

    format: str
    earthquake: PartialEarthquake = field(default_factory=PartialEarthquake)
    grid: Grid | None = None
    table: tuple[PolygonStatistics, ...] | None = None
    source: Source = Source.UPLOADED
    run_id: str = ""
    issued: datetime | None = None  # when the run was made, where the file says
    exercise: bool = False
    notes: tuple[str, ...] = ()  # how it was made, for every reader of the forecast
    warnings: tuple[str, ...] = ()  # what was doubtful in the file
