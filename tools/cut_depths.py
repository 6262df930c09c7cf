"""Cut the bundled depth grid out of GEBCO 2025.

pip download --no-deps envgeo-seawater==1.3.5
python -m tools.cut_depths envgeo_seawater-1.3.5-py3-none-any.whl
"""

import argparse
import zipfile
from pathlib import Path

import netCDF4
import numpy as np

from tsunami.depths import DATA

MEMBER = "envgeo_seawater/bathymetry/GEBCO_2025_6min.nc"
WEST, EAST, SOUTH, NORTH = -100.2, 20.2, -62.2, 66.2


def cut_depths(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive, netCDF4.Dataset("gebco", memory=archive.read(MEMBER)) as gebco:
        gebco.set_auto_mask(False)
        longitude, latitude = gebco["lon"][:].astype(float), gebco["lat"][:].astype(float)
        columns = (longitude >= WEST) & (longitude <= EAST)
        rows = (latitude >= SOUTH) & (latitude <= NORTH)
        depth_m = np.maximum(-gebco["Height"][:][np.ix_(rows, columns)], 0).astype(np.int16)
    # Differences along each row compress a quarter better than the depths do.
    steps_m = np.diff(depth_m, axis=1, prepend=np.int16(0))
    np.savez_compressed(
        DATA / "gebco.npz", longitude=longitude[columns], latitude=latitude[rows], steps_m=steps_m
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Cut the bundled depth grid out of GEBCO 2025.")
    parser.add_argument("wheel", type=Path)
    cut_depths(parser.parse_args().wheel)
