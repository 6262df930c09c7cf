"""Where one centre's messages about an event stand, whatever order they came in."""

from dataclasses import dataclass

from tsunami.forecast import Arrival
from tsunami.levels import Level
from tsunami.messages.model import Message


@dataclass(frozen=True)
class Standing:
    latest: Message
    threats: dict[str, Level]
    others: Level  # the level of every territory not in `threats`
    arrivals: tuple[Arrival, ...]  # each place's newest time, kept after later messages drop it
    ended: bool
    missing_numbers: tuple[int, ...]
