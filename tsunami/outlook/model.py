"""An event's state at one moment, territory by territory."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from tsunami.forecast import Arrival
from tsunami.levels import Level, highest
from tsunami.sources import Source

MESSAGE_INTERVAL = timedelta(hours=1)


@dataclass(frozen=True)
class Origin:
    """The message or run that a figure comes from. Exactly one of the two ids is set."""

    source: Source
    issued: datetime
    number: int | None = None
    message: int | None = None
    run: int | None = None
    cut_off: bool = False  # the message is
    doubtful: bool = False  # part of the message was not understood
    promises_next: bool = False  # a threat message that is not the final one, or a statement under evaluation


@dataclass(frozen=True)
class Figure:
    """One source's word on a territory or polygon."""

    origin: Origin
    level: Level
    amplitude_m: float | None = None
    partial: bool = False  # some of the territory's polygons have no forecast


@dataclass(frozen=True)
class SourcedArrival:
    arrival: Arrival
    source: Source
    estimated: bool = False  # from the built-in travel-time solver


@dataclass(frozen=True)
class Area:
    """What heads the page for a territory or polygon."""

    level: Level = Level.NO_FORECAST
    heading: Figure | None = None  # once the threat has passed, this keeps the level that stood
    passed: bool = False

    @property
    def amplitude_m(self) -> float | None:
        return None if self.heading is None or self.passed else self.heading.amplitude_m

    @property
    def partial(self) -> bool:
        return self.heading is not None and self.heading.partial and not self.passed

    @property
    def look(self) -> Level:
        """The level whose colour it wears. A coast that is calm only where forecast must not look calm."""
        return Level.NO_FORECAST if self.partial and self.level == Level.NO_THREAT else self.level

    @property
    def urgency(self) -> tuple[int, int, float]:
        """Sorts threats first, from the highest, and puts the unknown before the calm."""
        unknown = self.look == Level.NO_FORECAST
        group = 0 if self.level.is_threat else 1 if self.passed else 2 if unknown else 3
        return group, -self.level.rank, -(self.amplitude_m or 0)


@dataclass(frozen=True)
class PolygonOutlook(Area):
    territory: str = ""


@dataclass(frozen=True)
class TerritoryOutlook(Area):
    figures: tuple[Figure, ...] = ()  # every source's, side by side
    higher: Figure | None = None  # a source that does not head the page shows a higher hazard
    first_arrival: SourcedArrival | None = None


@dataclass(frozen=True)
class Outlook:
    territories: dict[str, TerritoryOutlook]
    polygons: dict[str, PolygonOutlook]
    arrivals: tuple[SourcedArrival, ...]  # earliest first
    origins: tuple[Origin, ...]
    ended: bool

    @property
    def level(self) -> Level:
        return highest(territory.level for territory in self.territories.values())

    @property
    def overall(self) -> TerritoryOutlook:
        """The region as if it were one territory, so that it looks calm only if all of it is."""
        territories = list(self.territories.values())
        first = min((t for t in territories if t.heading), key=lambda t: t.urgency, default=None)
        unknown = any(t.look == Level.NO_FORECAST for t in territories)
        higher = [t.higher for t in territories if t.higher and t.higher.level.rank > self.level.rank]
        return TerritoryOutlook(
            self.level,
            replace(first.heading, partial=unknown) if first and first.heading else None,
            higher=max(higher, key=lambda figure: figure.level.rank, default=None),
        )

    @property
    def threatened(self) -> list[str]:
        return [name for name, territory in self.territories.items() if territory.level.is_threat]

    @property
    def may_threaten(self) -> bool:
        """Some coast is threatened, or a message that could name one was cut off or not understood."""
        unread = any(each.promises_next and (each.cut_off or each.doubtful) for each in self.origins)
        return bool(self.threatened) or (unread and not self.ended)

    @property
    def is_pressing(self) -> bool:
        """It threatens a coast, or may yet do so."""
        return self.may_threaten or self.next_message_due is not None

    @property
    def latest_message(self) -> Origin | None:
        """That of the leading centre."""
        return next((origin for origin in self.origins if origin.message is not None), None)

    @property
    def next_message_due(self) -> datetime | None:
        latest = self.latest_message
        return (
            latest.issued + MESSAGE_INTERVAL if latest and latest.promises_next and not self.ended else None
        )
