"""Any message as a CAP 1.2 alert."""

import base64
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tsunami.bulletins.summary import headline, summary
from tsunami.levels import LEVELS, Level
from tsunami.messages.model import Kind, Message

NAMESPACE = "urn:oasis:names:tc:emergency:cap:1.2"
# Twice the hourly interval, so that a message that is a little late leaves no gap that looks like calm.
_THREAT_LASTS = timedelta(hours=2)
_OTHERS_LAST = timedelta(hours=1)
# responseType, urgency, severity, certainty. "Assess" leaves the choice of action to national authorities.
_GRADES = {
    Level.EXTREME: ("Assess", "Immediate", "Extreme", "Likely"),
    Level.HIGH: ("Assess", "Immediate", "Severe", "Likely"),
    Level.LOW: ("Assess", "Immediate", "Moderate", "Likely"),
    Level.POTENTIAL: ("Assess", "Immediate", "Unknown", "Possible"),
    Level.NO_THREAT: ("None", "Unknown", "Minor", "Unlikely"),
    Level.NO_FORECAST: ("Monitor", "Unknown", "Unknown", "Unknown"),
}
_PASSED = ("Monitor", "Past", "Minor", "Unlikely")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Alert:
    """A message with what CAP needs and a text message may lack."""

    message: Message
    sent: datetime

    @property
    def identifier(self) -> str:
        digest = hashlib.sha256(self.message.text.encode()).hexdigest()[:12]
        return f"{self.message.source}-{self.sent:%Y%m%dT%H%M}-{self.message.number or 0}-{digest}"


def write_cap(
    alert: Alert, sender: str, *, sender_name: str = "", replaces: Sequence[Alert] = (), web: str = ""
) -> bytes:
    """`sender` is this deployment's host name. `replaces` are its earlier alerts of the event."""
    message, sender = alert.message, re.sub(r"[\s,<&]+", "-", sender)
    root = Element("alert", xmlns=NAMESPACE)
    add_children(
        root,
        identifier=alert.identifier,
        sender=sender,
        sent=_time(alert.sent),
        status="Exercise" if message.test else "Actual",
        msgType="Update" if replaces else "Alert",
        source=message.source.label,
        scope="Public",
        note="EXERCISE. This is not a real event." if message.test else "",
        references=" ".join(f"{sender},{old.identifier},{_time(old.sent)}" for old in replaces),
    )
    for index, (level, territories) in enumerate(_groups(message)):
        info = SubElement(root, "info")
        _describe(info, alert, level, sender_name or message.source.label, web)
        for name, value in _parameters(message, level, territories).items():
            add_children(SubElement(info, "parameter"), valueName=name, value=value)
        if index == 0:
            add_children(
                SubElement(info, "resource"),
                resourceDesc="The text message",
                mimeType="text/plain",
                derefUri=base64.b64encode(message.text.encode()).decode(),
            )
        for territory in territories or ["Caribbean and adjacent regions"]:
            add_children(SubElement(info, "area"), areaDesc=territory)
    return serialised(root)


def add_children(parent: Element, **texts: str) -> None:
    """One child for each text that is not empty."""
    for tag, text in texts.items():
        if text:
            SubElement(parent, tag).text = _NOT_XML.sub("", text)


def serialised(root: Element) -> bytes:
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _groups(message: Message) -> list[tuple[Level, list[str]]]:
    """The territories at each level, highest first, or else the whole region."""
    named = [(level, [t for t, its in message.threats.items() if its is level]) for level in reversed(LEVELS)]
    groups = [(level, sorted(territories)) for level, territories in named if territories]
    return groups or [(message.others if message.may_lower else Level.NO_FORECAST, [])]


def _describe(info: Element, alert: Alert, level: Level, sender_name: str, web: str) -> None:
    message = alert.message
    passed = message.final and message.may_lower and message.kind is Kind.THREAT and not level.is_threat
    response, urgency, severity, certainty = _PASSED if passed else _GRADES[level]
    ongoing = message.kind is Kind.THREAT and not passed
    graded = level in message.threats.values()
    add_children(
        info,
        language="en-US",
        category="Geo",
        event="Tsunami Threat" if message.kind is Kind.THREAT else "Tsunami Information",
        responseType=response,
        urgency=urgency,
        severity=severity,
        certainty=certainty,
        expires=_time(alert.sent + (_THREAT_LASTS if ongoing else _OTHERS_LAST)),
        senderName=sender_name,
        headline=f"{headline(message)}. {level.words}" if graded else headline(message),
        description=summary(message),
        instruction="EXERCISE. Take no real action."
        if message.test
        else "National authorities decide on alerts. Follow their instructions.",
        web=web,
    )


def _parameters(message: Message, level: Level, territories: list[str]) -> dict[str, str]:
    """The earthquake under the names that PTWC's own CAP uses, then this group's level and first arrivals."""
    quake = message.earthquake
    located = quake.latitude is not None and quake.longitude is not None
    parameters = {
        "EventLocationName": quake.location,
        "EventPreliminaryMagnitude": "" if quake.magnitude is None else f"{quake.magnitude:.1f}",
        "EventOriginTime": "" if quake.origin_time is None else _time(quake.origin_time),
        "EventDepth": "" if quake.depth_km is None else f"{quake.depth_km:g} kilometers",
        "EventLatLon": f"{quake.latitude:.3f},{quake.longitude:.3f} 0.000" if located else "",
        "MessageNumber": str(message.number or ""),
        "ThreatLevel": level.value if territories else "",
    }
    for territory in territories:
        times = [a.time for a in message.arrivals if a.territory == territory and a.time is not None]
        if times:
            parameters[f"EarliestListedArrival {territory}"] = _time(min(times))
    return {name: value for name, value in parameters.items() if value}


def _time(time: datetime) -> str:
    """CAP forbids `Z`, and writes UTC as `-00:00`."""
    return time.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%S-00:00")
