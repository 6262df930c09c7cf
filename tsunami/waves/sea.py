"""The linear shallow-water equations on the sphere, as coefficients on a staggered grid."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from tsunami.domains import cell_sizes_m
from tsunami.sphere import GRAVITY_M_S2

_SHARE_OF_STABLE_STEP = 0.99


@dataclass(frozen=True, eq=False)
class Sea:
    """What one time step does. The grids are indexed [latitude, longitude].

    In a step, the flow through a face gains its coefficient times the difference in level across it, and each cell's
    level changes by the flows through its faces. A coast is a face whose coefficient is 0.
    """

    step_s: float
    wet: NDArray[np.bool_]
    east: NDArray[np.float32]  # of the face between a cell and the next in its row
    north: NDArray[np.float32]  # of the face between a cell and the next in its column
    narrowing: NDArray[np.float32]  # 1 / cos(latitude): north-south flow counts for more in a narrower cell
    outflow: NDArray[np.float32]  # the share of an edge cell's level that leaves the domain in half a step


@dataclass(frozen=True, eq=False)
class Waves:
    crest_m: NDArray[np.float32]  # the highest level that each cell reached
    trough_m: NDArray[np.float32]  # the lowest, as a positive figure
    surface_m: NDArray[np.float32]  # the level at the end


def discretise(
    longitude: NDArray[np.float64],
    latitude: NDArray[np.float64],
    depth_m: NDArray[np.float32],
    source: tuple[float, float],
) -> Sea:
    """`depth_m` is NaN on land. `source` is the latitude and longitude that the waves will come from."""
    dx_m, dy_m = cell_sizes_m(longitude, latitude)
    face_cos = np.cos(np.radians(latitude[1:] + latitude[:-1]) / 2)
    narrowing = (1 / np.cos(np.radians(latitude))).astype(np.float32)
    east, north = np.zeros_like(depth_m), np.zeros_like(depth_m)
    # fmax turns the NaN beside land into 0.
    east[:, :-1] = (
        np.fmax(depth_m[:, 1:] + depth_m[:, :-1], 0) * np.float32(GRAVITY_M_S2 / 2 / dx_m**2)[:, None]
    )
    north[:-1] = (
        np.fmax(depth_m[1:] + depth_m[:-1], 0) * np.float32(GRAVITY_M_S2 / 2 * face_cos / dy_m**2)[:, None]
    )
    # Leapfrog is stable while no cell's four coefficients add up to more than 2.
    total = east[1:, 1:] + east[1:, :-1] + (north[1:, 1:] + north[:-1, 1:]) * narrowing[1:, None]
    step_s = _SHARE_OF_STABLE_STEP * math.sqrt(2 / float(total.max()))
    east *= step_s**2
    north *= step_s**2
    outflow = _outflow(longitude, latitude, depth_m, source, step_s)
    return Sea(step_s, ~np.isnan(depth_m), east, north, narrowing, outflow)


def _outflow(
    longitude: NDArray[np.float64],
    latitude: NDArray[np.float64],
    depth_m: NDArray[np.float32],
    source: tuple[float, float],
    step_s: float,
) -> NDArray[np.float32]:
    """A wave that meets the edge at an angle carries out speed × level × cos(angle), and the edge lets out just that.

    The angle is taken from the source. Waves from elsewhere are partly reflected, but never amplified.
    """
    dx_m, dy_m = cell_sizes_m(longitude, latitude)
    outflow = np.zeros_like(depth_m)
    lat, lon = np.broadcast_arrays(latitude[:, None], longitude)
    for edge, meridian in ((np.s_[:, 0], True), (np.s_[:, -1], True), (np.s_[0], False), (np.s_[-1], False)):
        north, east = lat[edge] - source[0], (lon[edge] - source[1]) * np.cos(np.radians(lat[edge]))
        square_on = np.abs(east if meridian else north) / (np.hypot(north, east) + 1e-9)
        speed = np.sqrt(GRAVITY_M_S2 * np.nan_to_num(depth_m[edge]))
        outflow[edge] += speed * np.maximum(square_on, 0.5) * step_s / 2 / (dx_m if meridian else dy_m)
    return outflow
