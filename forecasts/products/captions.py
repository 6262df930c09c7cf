"""What every product says of its earthquake, its source and its limits."""

import textwrap
from datetime import UTC, datetime
from typing import Any

from tsunami.earthquake import Cause, Earthquake
from tsunami.forecast import Forecast, PolygonForecast
from tsunami.levels import format_amplitude
from tsunami.sphere import format_position
from tsunami.times import iso

EXERCISE = "EXERCISE"
APPROXIMATE = "Polygon outlines are approximate."
LIMITS = (
    "Amplitudes are above the tide, are not flood depths, and can be off by a factor of two. "
    "They are overstated on small islands and behind reefs, and understated in resonant harbours."
)
AUTHORITY = "National authorities alone decide on alerts."
UNKNOWN_THREAT = "No forecast does not mean no threat."

_REASONS = {
    "outside": "It lies outside the area that the run covers.",
    "out-of-reach": "No model cell that is deep enough lies within reach.",
    "not-reached": "The run ends before the wave gets there.",
    "not-listed": "The source does not list it.",
}


def utc(time: datetime) -> str:
    return time.astimezone(UTC).strftime("%Y-%m-%d %H:%M UTC")


def metres(amplitude_m: float) -> str:
    return f"{format_amplitude(amplitude_m)} m"


def marked(title: str, forecast: Forecast) -> str:
    return f"{EXERCISE}: {title}" if forecast.exercise else title


def earthquake_line(earthquake: Earthquake) -> str:
    size = "" if earthquake.magnitude is None else f"M{earthquake.magnitude:.1f} "
    cause = "volcanic source" if earthquake.cause is Cause.VOLCANO else earthquake.cause.value
    parts = (
        size + cause if size else cause.capitalize(),
        textwrap.shorten(earthquake.location, 60, placeholder="…"),  # leaves room for the time and place
        utc(earthquake.origin_time),
        format_position(earthquake.latitude, earthquake.longitude, 2),
        "" if earthquake.depth_km is None else f"{earthquake.depth_km:.0f} km deep",
    )
    return " · ".join(filter(None, parts))


def source_line(forecast: Forecast) -> str:
    run = f"Run {forecast.run_id}" if forecast.run_id else ""
    return " · ".join(
        filter(None, (f"Source: {forecast.source.label}", f"Issued {utc(forecast.issued)}", run))
    )


def small_print(forecast: Forecast) -> list[str]:
    """The caveat, the run's own notes and the limits, for products that have room for them all."""
    outlines = [APPROXIMATE] if forecast.geography.approximate else []
    return [forecast.source.caveat, *forecast.notes, *outlines, LIMITS, UNKNOWN_THREAT, AUTHORITY]


def gap(polygon: PolygonForecast) -> str:
    """Why a polygon, or part of one, has no forecast. Empty where all of it has one."""
    if polygon.level.is_forecast:
        missing = polygon.points_without_forecast
        return f"No forecast for {missing} of its coastal points." if missing else ""
    return f"{_REASONS.get(polygon.reason, '')} {UNKNOWN_THREAT}".strip()


def provenance(forecast: Forecast) -> dict[str, Any]:
    """The same for programs."""
    return {
        "source": forecast.source.label,
        "caveat": forecast.source.caveat,
        "exercise": forecast.exercise,
        "issued": iso(forecast.issued),
        "run_id": forecast.run_id or None,
        "earthquake": forecast.earthquake.describe() | {"location": forecast.earthquake.location or None},
    }
