"""Finding PTWC's name for a territory, however it is spelled."""

from functools import cache

from tsunami.geography.bundled import LANGUAGES
from tsunami.geography.files import read_rows
from tsunami.names import name_key

_SAINT = {"ST", "STE", "SAINTE", "SINT"}
# Words that writers and narrow columns drop at will.
_FILLERS = {"AND", "N", "Y", "E", "ET", "THE", "LA", "LAS", "LE", "LES", "LOS"}
_ISLANDS = {"IS", "ISL", "ISLAND", "ISLANDS", "ISLAS", "ILES"}
# Columns are wider than this, and a shorter start may be a whole name elsewhere: Guam, San Juan.
_SHORTEST_CUT_NAME = 9


def find_territory(name: str) -> str | None:
    """The territory meant by a name in English, Spanish or French, a region's or polygon's name, or a name
    cut to a column's width. None if it is unknown or could be either of two.

    A name says nothing of the ocean: `MEXICO` in a Pacific message is not this territory.
    """
    written, essential = name_key(name), _essential_words(name)
    spellings, by_essential_words = _spellings()
    if essential in by_essential_words:
        return by_essential_words[essential]
    if len(written) < _SHORTEST_CUT_NAME:
        return None
    found = {territory for spelling, territory in spellings.items() if spelling.startswith(written)}
    if not found and len(essential) >= _SHORTEST_CUT_NAME:
        found = {territory for words, territory in by_essential_words.items() if words.startswith(essential)}
    return found.pop() if len(found) == 1 else None


def _essential_words(name: str) -> str:
    """Run together, since a line may wrap in the middle of a word."""
    words = ("SAINT" if word in _SAINT else word for word in name_key(name).split())
    return "".join(word for word in words if word not in _FILLERS and word not in _ISLANDS)


@cache
def _spellings() -> tuple[dict[str, str], dict[str, str]]:
    known = {row["region"]: row["territory"] for row in read_rows("arrival_points")}
    for row in read_rows("polygons"):
        known |= dict.fromkeys([row["polygon"], *row["also_called"].split(";")], row["territory"])
    for row in read_rows("territories"):
        labels = [row[language] for language in LANGUAGES]
        known |= dict.fromkeys([row["name"], *labels, *row["also_called"].split(";")], row["name"])
    del known[""]
    return (
        {name_key(name): territory for name, territory in known.items()},
        {_essential_words(name): territory for name, territory in known.items()}
        | {name_key(name).replace(" ", ""): territory for name, territory in known.items()},
    )
