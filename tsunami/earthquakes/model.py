"""What an earthquake file says."""

from collections.abc import Sized
from dataclasses import asdict, dataclass
from typing import Any

from tsunami.earthquake import Earthquake, PartialEarthquake
from tsunami.earthquakes.faults import Plane
from tsunami.errors import InputError
from tsunami.text import one_line


@dataclass(frozen=True)
class EarthquakeFile:
    format: str
    earthquake: Earthquake  # at the hypocentre, where the rupture began
    planes: tuple[Plane, ...] = ()  # one is the fault, and the seismograms do not say which
    centroid: PartialEarthquake | None = None  # the middle of the rupture
    pager: str = ""  # USGS's alert for losses from the shaking: green, yellow, orange or red
    shakemap_url: str = ""
    warnings: tuple[str, ...] = ()

    def describe(self) -> dict[str, Any]:
        return {
            "format": self.format,
            "warnings": list(self.warnings),
            "earthquake": self.earthquake.describe(),
            "location": self.earthquake.location or None,
            "centroid": self.centroid and self.centroid.describe(),
            "nodal_planes": [asdict(plane) for plane in self.planes],
            "pager": self.pager or None,
            "shakemap_url": self.shakemap_url or None,
        }


def check_one(earthquakes: Sized) -> None:
    if len(earthquakes) != 1:
        raise InputError(f"The file holds {len(earthquakes)} earthquakes. Save one on its own.")


def place_name(text: str) -> str:
    """On one line, with no control characters, and not in capitals."""
    name = one_line(text)[:200]
    return name.title() if name.isupper() else name
