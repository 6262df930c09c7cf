"""Readings gathered by gauge, and whether the sea has settled."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from tsunami.levels import THREAT_M
from tsunami.messages.model import Observation
from tsunami.names import name_key

# Messages cut gauge names to this many characters or more, and round positions to a tenth of a degree.
_CUT_NAME = 19
_SAME_PLACE_DEGREES = 0.11
_NO_TIME = datetime.min.replace(tzinfo=UTC)
RECENT = timedelta(hours=2)


@dataclass(frozen=True)
class Gauge:
    readings: tuple[Observation, ...]  # oldest first

    @property
    def latest(self) -> Observation:
        return self.readings[-1]

    @property
    def peak(self) -> Observation:
        """The highest reading. Asterisks count as highest: they stand for a figure too wide to print."""
        return max(self.readings, key=lambda r: float("inf") if r.amplitude_m is None else r.amplitude_m)


def by_gauge(observations: Iterable[Observation]) -> list[Gauge]:
    """Gather readings by name and place. Of two for one minute, the one given later is the correction."""
    named: dict[str, list[dict[datetime, Observation]]] = {}
    for reading in observations:
        namesakes = named.setdefault(name_key(reading.gauge)[:_CUT_NAME].strip(), [])
        gauge = next((g for g in namesakes if _same_place(next(iter(g.values())), reading)), None)
        if gauge is None:
            namesakes.append(gauge := {})
        gauge[(reading.time or _NO_TIME).replace(second=0, microsecond=0)] = reading
    return [Gauge(tuple(g[time] for time in sorted(g))) for namesakes in named.values() for g in namesakes]


def have_settled(gauges: Sequence[Gauge], now: datetime) -> bool:
    """Whether every coastal gauge last read under 0.3 m, and at least one of them lately.

    A gauge that fell silent above 0.3 m has not settled: the wave may have destroyed it.
    """
    latest = [gauge.latest for gauge in gauges if not gauge.latest.deep_ocean]
    low = all(r.amplitude_m is not None and r.amplitude_m < THREAT_M for r in latest)
    return low and any(r.time is not None and now - r.time <= RECENT for r in latest)


def _same_place(a: Observation, b: Observation) -> bool:
    if a.latitude is None or a.longitude is None or b.latitude is None or b.longitude is None:
        return True
    return max(abs(a.latitude - b.latitude), abs(a.longitude - b.longitude)) <= _SAME_PLACE_DEGREES
