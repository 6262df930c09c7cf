"""What a text message says, whoever sent it and in whatever layout."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum

from tsunami.earthquake import PartialEarthquake
from tsunami.forecast import Arrival
from tsunami.levels import Level
from tsunami.sources import Source


class Kind(StrEnum):
    THREAT = "threat"
    INFORMATION = "information"
    DUMMY = "dummy"  # opens an exercise or tests communications, and has no earthquake


@dataclass(frozen=True)
class Observation:
    """A gauge reading."""

    gauge: str
    latitude: float | None
    longitude: float | None
    time: datetime | None
    amplitude_m: float | None  # None where the message shows asterisks
    measure: str = ""  # C for a crest, T for a trough, H for half the range
    period_min: float | None = None
    region: str = ""
    deep_ocean: bool = False


@dataclass(frozen=True)
class Message:
    format: str
    source: Source
    kind: Kind
    text: str  # decoded, and taken out of any wrapper
    number: int | None = None
    issued: datetime | None = None
    earthquake: PartialEarthquake = field(default_factory=PartialEarthquake)
    threats: dict[str, Level] = field(default_factory=dict)  # territories in capitals, as named
    others: Level = Level.NO_FORECAST  # what it says of every territory that it does not name
    arrivals: tuple[Arrival, ...] = ()
    observations: tuple[Observation, ...] = ()
    test: bool = False
    final: bool = False
    truncated: bool = False
    pacific: bool = False
    warnings: tuple[str, ...] = ()
