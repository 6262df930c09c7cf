"""The shipped exercise scenarios, from the CARIBE WAVE handbooks of UNESCO/IOC and PTWC."""

import csv
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import cache
from pathlib import Path

from tsunami.earthquake import Earthquake
from tsunami.earthquakes.faults import Fault
from tsunami.errors import InputError
from tsunami.times import parse_time


@dataclass(frozen=True)
class Scenario:
    slug: str
    name: str
    earthquake: Earthquake
    faults: tuple[Fault, ...]

    def at(self, origin_time: datetime) -> "Scenario":
        """The same earthquake at another time."""
        return replace(self, earthquake=replace(self.earthquake, origin_time=origin_time))


@cache
def scenarios() -> tuple[Scenario, ...]:
    with (Path(__file__).parent / "data" / "scenarios.csv").open(encoding="utf-8", newline="") as file:
        return tuple(_scenario(row) for row in csv.DictReader(file))


def _scenario(row: dict[str, str]) -> Scenario:
    fault = Fault(**{field.name: float(row[field.name]) for field in fields(Fault)})
    earthquake = Earthquake(
        origin_time=parse_time(row["origin_time"]),
        latitude=fault.latitude,
        longitude=fault.longitude,
        depth_km=fault.depth_km,
        magnitude=float(row["magnitude"]),
        location=row["name"].partition(", ")[2],
    )
    return Scenario(row["slug"], row["name"], earthquake, (fault,))


def find_scenario(slug: str) -> Scenario:
    for scenario in scenarios():
        if scenario.slug == slug.strip().lower():
            return scenario
    raise InputError(f"There is no scenario {slug!r}. Choose from {', '.join(s.slug for s in scenarios())}.")
