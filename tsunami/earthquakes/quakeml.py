"""QuakeML 1.2."""

from pathlib import Path
from xml.etree.ElementTree import Element

from tsunami.earthquake import PartialEarthquake
from tsunami.earthquakes.faults import Plane
from tsunami.earthquakes.model import EarthquakeFile, check_one, place_name
from tsunami.errors import InputError
from tsunami.safe_xml import parse_xml
from tsunami.times import parse_time


def read_quakeml(path: Path) -> EarthquakeFile:
    events = parse_xml(path).findall(".//event")
    check_one(events)
    event = events[0]
    origins = _preferred_first(event, "origin", "preferredOriginID")
    if not origins:
        raise InputError("The QuakeML event has no origin.")
    centroids = [origin for origin in origins if _text(origin, "type") == "centroid"]
    hypocentre = next((origin for origin in origins if origin not in centroids), origins[0])
    magnitudes = _preferred_first(event, "magnitude", "preferredMagnitudeID")
    regions = [d for d in event.findall("description") if _text(d, "type") != "earthquake name"]
    region = _text((regions or event.findall("description") or [event])[0], "text")
    size_and_name = PartialEarthquake(
        magnitude=_number(magnitudes[0], "mag") if magnitudes else None,
        location=place_name(region),
    )
    mechanisms = _preferred_first(event, "focalMechanism", "preferredFocalMechanismID")
    planes = next((found for mechanism in mechanisms if (found := mechanism.findall("nodalPlanes/*"))), [])
    return EarthquakeFile(
        "quakeml",
        _origin(hypocentre).filled_from(size_and_name).complete(),
        planes=tuple(
            Plane(*(_required(plane, angle) for angle in ("strike", "dip", "rake"))) for plane in planes
        ),
        centroid=_origin(centroids[0]) if centroids else None,
    )


def _preferred_first(event: Element, tag: str, pointer: str) -> list[Element]:
    return sorted(event.findall(tag), key=lambda element: element.get("publicID") != _text(event, pointer))


def _origin(origin: Element) -> PartialEarthquake:
    depth_m = _number(origin, "depth")
    return PartialEarthquake(
        parse_time(_text(origin, "time/value")),
        _required(origin, "latitude"),
        _required(origin, "longitude"),
        None if depth_m is None else depth_m / 1000,
    )


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _number(element: Element, name: str) -> float | None:
    text = _text(element, f"{name}/value")
    try:
        return float(text) if text else None
    except ValueError:
        raise InputError(f"The QuakeML's {name} is {text[:40]!r}, which is not a number.") from None


def _required(element: Element, name: str) -> float:
    value = _number(element, name)
    if value is None:
        raise InputError(f"The QuakeML's {element.tag} has no {name}.")
    return value
