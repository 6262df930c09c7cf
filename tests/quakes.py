"""One made-up earthquake in each file format, and a small grid of depths."""

import json

import netCDF4
import numpy as np

from tsunami.depths import bundled_grid

NDK = """\
PDEW 2023/05/04 06:07:08.5  19.40  -66.90  25.0 6.9 7.8 PUERTO RICO REGION
C202305040607A   B:100  250  50 S:100  250  50 M:100  250 150 CMT: 1 TRIHD: 20.0
CENTROID:     21.0 0.1  19.30 0.00  -66.50 0.01  18.0  0.2 FREE S-20230601000000
28  0.810 0.010 -0.810 0.010  0.000 0.010 -0.960 0.010  0.000 0.010  0.000 0.010
V10   1.259 65 180   0.000  0  90  -1.259 25   0   1.259 270 70   90  90 20   90
"""

QUAKEML = """<?xml version="1.0" encoding="UTF-8"?>
<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" xmlns:q="http://quakeml.org/xmlns/quakeml/1.2">
<eventParameters><event>
  <preferredOriginID>centroid</preferredOriginID><preferredMagnitudeID>mw</preferredMagnitudeID>
  <description><text>PUERTO RICO REGION</text><type>Flinn-Engdahl region</type></description>
  <origin publicID="centroid"><time><value>2023-05-04T06:07:29.5Z</value></time><type>centroid</type>
    <latitude><value>19.3</value></latitude><longitude><value>-66.5</value></longitude>
    <depth><value>18000</value></depth></origin>
  <origin publicID="first"><time><value>2023-05-04T06:07:08.5Z</value></time>
    <latitude><value>19.4</value></latitude><longitude><value>-66.9</value></longitude>
    <depth><value>25000</value></depth></origin>
  <magnitude publicID="mb"><mag><value>6.9</value></mag></magnitude>
  <magnitude publicID="mw"><mag><value>8.0</value></mag></magnitude>
  <focalMechanism><nodalPlanes>
    <nodalPlane1><strike><value>270</value></strike><dip><value>70</value></dip>
      <rake><value>90</value></rake></nodalPlane1>
    <nodalPlane2><strike><value>90</value></strike><dip><value>20</value></dip>
      <rake><value>90</value></rake></nodalPlane2>
  </nodalPlanes></focalMechanism>
</event></eventParameters></q:quakeml>
"""


def usgs(**changes):
    solution = {"derived-latitude": "19.3", "derived-longitude": "-66.5", "derived-depth": "18"}
    for number, angles in ((1, (270, 70, 90)), (2, (90, 20, 90))):
        for name, angle in zip(("strike", "dip", "rake"), angles, strict=True):
            solution[f"nodal-plane-{number}-{name}"] = str(angle)
    tensors = [
        {"preferredWeight": 1, "properties": {}},
        {"preferredWeight": 300, "status": "DELETE", "properties": {}},
        {"preferredWeight": 200, "properties": solution},
    ]
    properties = {
        "mag": 8.0,
        "place": "Puerto Rico Region",
        "time": 1683180428500,
        "url": "https://earthquake.usgs.gov/earthquakes/eventpage/xx0001",
        "alert": "orange",
        "products": {"moment-tensor": tensors, "shakemap": [{"preferredWeight": 1}]},
    }
    geometry = {"type": "Point", "coordinates": [-66.9, 19.4, 25]}
    return json.dumps({"type": "Feature", "properties": properties | changes, "geometry": geometry})


def finer_grid(path, *, name="elevation", factor=1.0, spacing_arcmin=2, west=-70, south=16):
    """Heights north-east of Hispaniola as GEBCO writes them, with a made-up island at 20.5°N 65.5°W."""
    offsets = np.arange(0, 6, spacing_arcmin / 60)
    heights = -bundled_grid().sample(-70 + offsets, 16 + offsets) * factor
    heights[np.hypot(offsets[:, None] - 4.5, offsets - 4.5) < 0.3] = 50
    with netCDF4.Dataset(path, "w") as dataset:
        for axis, start, units in (("lat", south, "degrees_north"), ("lon", west, "degrees_east")):
            dataset.createDimension(axis, len(offsets))
            dataset.createVariable(axis, "f8", (axis,)).units = units
            dataset[axis][:] = start + offsets
        dataset.createVariable(name, "f4", ("lat", "lon")).units = "m"
        dataset[name][:] = heights
    return path
