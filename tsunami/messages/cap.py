"""CAP alerts: PTWC's, and our own, which carry the whole text message."""

import base64
import re
from dataclasses import replace
from xml.etree.ElementTree import Element

from tsunami.earthquake import PartialEarthquake
from tsunami.errors import InputError
from tsunami.levels import Level
from tsunami.messages.heading import check_product, faces_pacific
from tsunami.messages.model import Kind, Message
from tsunami.messages.plain import flat, folded, not_understood
from tsunami.messages.ptwc import read_ptwc
from tsunami.messages.threats import read_threats
from tsunami.sources import Source
from tsunami.sphere import KM_PER_MILE
from tsunami.text import decode
from tsunami.times import parse_time

_NUMBER = r"-?\d{1,3}(?:\.\d+)?"


def read_cap(alert: Element) -> Message:
    test = _text(alert, "status").upper() != "ACTUAL"
    for resource in alert.iterfind("info/resource"):
        if _text(resource, "mimeType").startswith("text/plain") and _text(resource, "derefUri"):
            try:
                enclosed = read_ptwc(decode(base64.b64decode(_text(resource, "derefUri"))))
            except ValueError:
                raise InputError("The text message inside this CAP alert is not valid base64.") from None
            return replace(enclosed, format="cap", test=test or enclosed.test)

    info = alert.find("info")
    if info is None or "TSUNAMI" not in f"{_text(info, 'event')} {_text(info, 'headline')}".upper():
        raise InputError("This CAP alert is not about a tsunami.")
    office, identifier = _text(info, "senderName"), _text(alert, "identifier").upper()
    if not identifier.startswith("PHEB") and "PACIFIC TSUNAMI WARNING CENTER" not in office.upper():
        raise InputError(f"This CAP alert is from {office or _text(alert, 'sender')}, not from PTWC.")
    product = re.search(r"/([A-Z]{4}\d\d)[/.]", _text(info, "web").upper())
    if product:
        check_product(product[1], "PHEB")

    warnings: list[str] = []
    earthquake = _earthquake(info, warnings)
    pacific = product[1].startswith("WEPA") if product else faces_pacific(earthquake)
    headline = _text(info, "headline").upper()
    passages = ["headline", "description", "instruction"]
    text = "\n\n".join(_text(each, tag) for each in alert.iterfind("info") for tag in passages)
    threats = read_threats(folded(text), cut_off=False, pacific=pacific, whole_section=False)
    label = f"{headline} {_text(info, 'event').upper()}"
    statement = not threats.named and not re.search("THREAT|WATCH|WARNING", label)
    statement &= "INFORMATION" in label and not (product and product[1] in ("WECA41", "WEPA40"))
    final = not statement and bool(re.search(r"\bFINAL\b|CANCELLATION", label))
    # CAP leaves out the sentence that tells "no threat" from "still under evaluation".
    evaluating = statement and (earthquake.magnitude or 0) >= 7.9 and (earthquake.depth_km or 0) < 100
    if not (statement or final or threats.named):
        warnings.append("This CAP alert names no coasts. Add the text message, which does.")
    doubtful = threats.doubtful or bool(threats.unknown)
    clear = final or (statement and not evaluating) or (threats.all_clear and not doubtful)
    number = re.match(r"PHEB-(\d{1,3})-", identifier)
    return Message(
        format="cap",
        source=Source.PTWC,
        kind=Kind.DUMMY
        if test and earthquake.origin_time is None
        else Kind.INFORMATION
        if statement
        else Kind.THREAT,
        text=text,
        number=int(number[1]) if number else None,
        issued=parse_time(_text(alert, "sent")),
        earthquake=earthquake,
        threats={} if pacific else threats.named,
        others=Level.NO_THREAT if clear and not pacific else Level.NO_FORECAST,
        test=test or bool(re.search(r"\bTEST ?\.\.\.|\.\.\. ?TEST\b", headline)),
        final=final,
        pacific=pacific,
        warnings=tuple(warnings + threats.warnings),
        centre="PHEB",
        office=office,
        headline=headline,
        evaluating=evaluating,
        doubtful=doubtful,
        pacific_threats=threats.named if pacific else {},
    )


def _text(element: Element, path: str) -> str:
    return flat(element.findtext(path) or "")


def _earthquake(info: Element, warnings: list[str]) -> PartialEarthquake:
    values = {_text(p, "valueName").upper(): _text(p, "value").upper() for p in info.iterfind("parameter")}

    def find(name: str, pattern: str) -> re.Match[str] | None:
        found = re.match(pattern, values.get(name, ""))
        if name in values and not found:
            warnings.append(not_understood(f"{name} {values[name]}"))
        return found

    position = find("EVENTLATLON", rf"({_NUMBER}) ?, ?({_NUMBER})")
    magnitude = find("EVENTPRELIMINARYMAGNITUDE", _NUMBER)
    depth = find("EVENTDEPTH", rf"({_NUMBER}) ?(MI)?")
    return PartialEarthquake(
        origin_time=parse_time(values["EVENTORIGINTIME"]) if "EVENTORIGINTIME" in values else None,
        latitude=float(position[1]) if position else None,
        longitude=float(position[2]) if position else None,
        depth_km=round(float(depth[1]) * (KM_PER_MILE if depth[2] else 1), 1) if depth else None,
        magnitude=float(magnitude[0]) if magnitude else None,
        location=values.get("EVENTLOCATIONNAME", "")[:120],
    )
