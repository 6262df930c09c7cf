"""Who is told. docs/notices.md gives the rules in words."""

from tsunami.levels import Level, highest
from tsunami.outlook.changes import Change
from tsunami.outlook.model import TerritoryOutlook


def should_tell(
    now: TerritoryOutlook,
    before: TerritoryOutlook | None,
    heard: TerritoryOutlook | None,
    threshold: Level,
    *,
    new_message: bool,
    threat_anywhere: bool,
) -> bool:
    """`before` is the event's previous state, and `heard` the last one that this person was told."""
    if before is not None and Change(before, now).raised:
        return True
    if heard is not None and _state(heard) != _state(now):
        return True
    if heard is not None and not new_message and not Change(heard, now).amplitude_changed:
        return False
    hazard = highest([now.level, *([now.higher.level] if now.higher else [])])
    if Level.POTENTIAL in (now.level, hazard) or threshold == Level.NO_THREAT:
        return True  # a potential threat may prove to be of any height
    if hazard.is_threat:
        return hazard.rank >= threshold.rank
    return now.look == Level.NO_FORECAST and threat_anywhere and heard is None


def _state(territory: TerritoryOutlook) -> tuple[object, ...]:
    return territory.level, territory.look, territory.passed, territory.higher and territory.higher.level
