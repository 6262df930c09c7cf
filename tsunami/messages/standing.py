"""Where one centre's messages about an event stand, whatever order they came in."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from tsunami.earthquake import PartialEarthquake
from tsunami.forecast import Arrival
from tsunami.levels import Level, highest
from tsunami.messages.model import Kind, Message, Observation, place_key
from tsunami.names import name_key
from tsunami.sources import Source

_EARLIEST = datetime.min.replace(tzinfo=UTC)
_LAST = datetime.max.replace(tzinfo=UTC)


@dataclass(frozen=True)
class Standing:
    latest: Message
    threats: dict[str, Level]
    others: Level  # the level of every territory not in `threats`
    arrivals: tuple[Arrival, ...]  # each place's newest time, kept after later messages drop it
    ended: bool
    missing_numbers: tuple[int, ...]
    earthquake: PartialEarthquake = field(default_factory=PartialEarthquake)  # as last revised
    observations: tuple[Observation, ...] = ()  # each gauge's newest reading
    peak: dict[str, Level] = field(default_factory=dict)  # the highest threat that each ever had

    def level(self, territory: str) -> Level:
        return self.threats.get(territory, self.others)


def standing(messages: Iterable[Message]) -> Standing:
    """Replay at least one message in the order of issue. Dummy and Pacific messages change nothing."""
    every = in_order(messages)
    sequence = [m for m in every if m.kind != Kind.DUMMY and not m.pacific]
    threats: dict[str, Level] = {}
    peak: dict[str, Level] = {}
    others, ended = Level.NO_FORECAST, False
    for message in sequence:
        if message.final and message.may_lower:
            # CATAC clears the coasts that it names, and speaks for no others.
            regional = message.source == Source.CATAC
            threats, others = (dict(message.threats), message.others) if regional else ({}, Level.NO_THREAT)
            ended = True
            continue
        threats, others = _after(message, threats, others, ended)
        named = {name: level for name, level in threats.items() if level.is_threat}
        peak |= {name: highest([level, peak.get(name, level)]) for name, level in named.items()}
        ended = ended and not named and not message.evaluating

    earthquake = PartialEarthquake()
    for message in sequence or every:
        if message.earthquake != PartialEarthquake():
            earthquake = message.earthquake.filled_from(earthquake)
    numbers = {m.number for m in sequence if m.number is not None}
    return Standing(
        latest=(sequence or every)[-1],
        threats=dict(sorted(threats.items())),
        others=others,
        arrivals=_arrivals(sequence),
        ended=ended,
        missing_numbers=tuple(n for n in range(1, max(numbers, default=0)) if n not in numbers),
        earthquake=earthquake,
        observations=_observations(sequence),
        peak=dict(sorted(peak.items())),
    )


def in_order(messages: Iterable[Message]) -> list[Message]:
    """Oldest first. Numbers decide within a series, so a resent or corrected message keeps its place."""
    every = list(messages)
    placed = [m for m in every if m.number is not None or m.issued is not None]
    ordered = sorted(placed, key=lambda m: (_place_in_time(m, placed), m.number or 0, _version(m)))
    # A message that has lost its heading may be the newest, but cannot outlast a final message.
    end = next((i for i, m in enumerate(ordered) if m.final and m.number == ordered[-1].number), len(ordered))
    unplaced = sorted((m for m in every if m.number is None and m.issued is None), key=_version)
    return ordered[:end] + unplaced + ordered[end:]


def _place_in_time(message: Message, every: list[Message]) -> datetime:
    """When it was first issued: no later than any copy of it, or any higher number of its series."""
    if message.number is None:
        return message.issued or _LAST
    series = [m for m in every if (m.kind, m.pacific) == (message.kind, message.pacific)]
    times = [
        m.issued for m in series if (m.number or 0) >= message.number and m.issued and not m.retransmission
    ]
    # A statement known only from its retransmission must not cancel the threat messages before that.
    return min(times, default=_EARLIEST if message.kind == Kind.INFORMATION else _LAST)


def _version(message: Message) -> tuple[object, ...]:
    """Of one message's copies the last counts: the newest, the corrected, the whole, the more hazardous."""
    hazard = sum(level.rank for level in message.threats.values() if level.is_threat)
    first_issued = _EARLIEST if message.retransmission else message.issued or _EARLIEST
    return (
        message.kind == Kind.THREAT,
        message.format != "cap",  # PTWC's CAP says less than its text, and is sent a little later
        first_issued,
        message.correction,
        message.may_lower,
        hazard,
        len(message.arrivals) + len(message.observations),
        message.text,
    )


def _after(
    message: Message, threats: dict[str, Level], others: Level, ended: bool
) -> tuple[dict[str, Level], Level]:
    """The levels once `message` is added to them."""
    standing_threats = {name: level for name, level in threats.items() if level.is_threat}
    if not message.may_lower:
        raised = {
            name: highest([level, threats.get(name, level)])
            for name, level in message.threats.items()
            if level.is_threat
        }
        # What was lost of a new threat message may name anyone, so an earlier all-clear no longer holds.
        alarm = bool(raised) or message.evaluating or (message.kind == Kind.THREAT and not ended)
        if alarm and not standing_threats:
            return raised, Level.NO_FORECAST
        return threats | raised, others
    if message.others != Level.NO_FORECAST:
        return dict(message.threats), message.others
    if not message.threats:
        reopened = message.evaluating or (message.kind == Kind.THREAT and not ended and not standing_threats)
        return (standing_threats, Level.NO_FORECAST) if reopened else (threats, others)
    if set(message.threats.values()) == {Level.POTENTIAL}:
        # A revised first message replaces the earlier list, but not a forecast of amplitudes.
        forecast = {name: level for name, level in standing_threats.items() if level.is_forecast}
        return message.threats | forecast, Level.NO_FORECAST
    return standing_threats | message.threats, Level.NO_FORECAST


def _arrivals(sequence: list[Message]) -> tuple[Arrival, ...]:
    newest: dict[tuple[str, str], Arrival] = {}
    for message in sequence:
        for arrival in message.arrivals:
            key = place_key(arrival)
            if arrival.time is not None or key not in newest:
                newest[key] = arrival
    return tuple(sorted(newest.values(), key=lambda arrival: (arrival.time or _LAST, arrival.place)))


def _observations(sequence: list[Message]) -> tuple[Observation, ...]:
    newest: dict[str, Observation] = {}
    for message in sequence:
        # Oldest first, as one table can list a gauge twice.
        for reading in sorted(message.observations, key=lambda reading: reading.time or _EARLIEST):
            newest[f"{name_key(reading.gauge)} {name_key(reading.region)}"] = reading
    return tuple(sorted(newest.values(), key=lambda reading: (reading.time or _LAST, reading.gauge)))
