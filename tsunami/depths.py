"""Water depths at any resolution, from the bundled GEBCO cut."""

import io
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tsunami.domains import ATLANTIC

DATA = Path(__file__).parent / "data" / "depths"
BUNDLED_NAME = "GEBCO 2025 at 6′"
SHALLOWEST_M = 1.0


@dataclass(frozen=True, eq=False)
class DepthGrid:
    """Depths on ascending axes, indexed [latitude, longitude]: positive down, 0 on land."""

    name: str
    longitude: NDArray[np.float64]
    latitude: NDArray[np.float64]
    depth_m: NDArray[np.int16]

    def sample(self, longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> NDArray[np.float32]:
        """Bilinear depths at the crossings of two axes. NaN outside the grid."""
        column, east = _bracket(self.longitude, longitude)
        row, north = _bracket(self.latitude, latitude)
        first = row.min()
        band = self.depth_m[first : row.max() + 2]
        along = band[:, column] * (1 - east) + band[:, column + 1] * east
        depth_m = along[row - first]
        depth_m *= 1 - north[:, None]
        depth_m += along[row - first + 1] * north[:, None]
        return depth_m


def _bracket(
    axis: NDArray[np.float64], values: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float32]]:
    """The node before each value, and the share of the way to the next: NaN off the axis."""
    position = np.interp(values, axis, np.arange(len(axis)), left=np.nan, right=np.nan)
    before = np.minimum(np.nan_to_num(position).astype(np.intp), len(axis) - 2)
    return before, (position - before).astype(np.float32)


def unpack(packed: bytes, name: str) -> DepthGrid:
    """The reverse of `depth_files.pack`."""
    with np.load(io.BytesIO(packed)) as arrays:
        depth_m = np.cumsum(arrays["steps_m"], axis=1, dtype=np.int16)
        return DepthGrid(name, arrays["longitude"], arrays["latitude"], depth_m)


@cache
def bundled_grid() -> DepthGrid:
    return unpack((DATA / "gebco.npz").read_bytes(), BUNDLED_NAME)


@cache
def _land_bits() -> NDArray[np.uint8]:
    with np.load(DATA / "land.npz") as cut:
        return cut["bits"]


def on_land(longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Which crossings of two axes are on land, by the real coastline to the nearest 1′."""
    bits = _land_bits()
    row = np.rint((latitude - ATLANTIC.south) * 60).astype(np.intp).clip(0, len(bits) - 1)
    column = np.rint((longitude - ATLANTIC.west) * 60).astype(np.intp).clip(0, 8 * bits.shape[1] - 1)
    return bits[row][:, column >> 3] & (128 >> (column & 7)).astype(np.uint8) != 0


def bundled_depths(longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> NDArray[np.float32]:
    """Depths in metres on these axes, as [latitude, longitude]. NaN on land or outside the Atlantic cut.

    The coast is the real one, since points 6′ apart miss small islands and close straits.
    """
    depth_m = bundled_grid().sample(longitude, latitude)
    np.maximum(depth_m, SHALLOWEST_M, out=depth_m)
    depth_m[on_land(longitude, latitude)] = np.nan
    return depth_m


def open_sea(depth_m: NDArray[np.float32]) -> NDArray[np.bool_]:
    """The largest connected body of water."""
    from scipy import ndimage  # slow to load, and every page loads this module

    bodies, _ = ndimage.label(~np.isnan(depth_m))
    return bodies == np.bincount(bodies.ravel())[1:].argmax() + 1


def depths_with(
    finer: DepthGrid, longitude: NDArray[np.float64], latitude: NDArray[np.float64]
) -> NDArray[np.float32]:
    """The depths and coast of an administrator's grid where it has any, and the bundled ones elsewhere."""
    sea = replace(finer, depth_m=np.sign(finer.depth_m)).sample(longitude, latitude)
    depth_m = np.maximum(finer.sample(longitude, latitude), SHALLOWEST_M)
    depth_m[sea < 0.5] = np.nan
    return np.where(np.isnan(sea), bundled_depths(longitude, latitude), depth_m)
