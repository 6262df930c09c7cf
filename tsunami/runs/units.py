"""Units of length and time, as files spell them."""

from functools import lru_cache

from tsunami.levels import METRES_PER_FOOT
from tsunami.names import name_key


def _spellings(factors: dict[str, float]) -> dict[str, float]:
    return {word + end: by for words, by in factors.items() for word in words.split() for end in ("", "S")}


_METRES = _spellings(
    {
        "M METER METRE METRO": 1,
        "CM CENTIMETER CENTIMETRE CENTIMETRO": 0.01,
        "MM MILLIMETER MILLIMETRE MILIMETRO": 0.001,
        "KM KILOMETER KILOMETRE": 1000,
        "FT FOOT FEET PIE PIED": METRES_PER_FOOT,
    }
)
_SECONDS = _spellings({"S SEC SECOND": 1, "MIN MINUTE": 60, "H HR HOUR": 3600, "D DAY": 86400})


@lru_cache(maxsize=64)  # asked for each cell of a table
def metres_per(units: str) -> float | None:
    """The factor to metres for `cm` or `Meters above MSL`, or None where it is no length (`m/s`)."""
    words = name_key(units).split()
    if not words or "/" in units or "S" in words or "PER" in words:
        return None
    return _METRES.get(words[0])


def seconds_per(units: str) -> float | None:
    """The factor to seconds for `min` or `hours since origin`, or None where it is no time."""
    words = name_key(units).split()
    return _SECONDS.get(words[0]) if words else None
