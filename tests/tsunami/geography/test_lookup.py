import pytest

from tsunami.geography.bundled import LANGUAGES, bundled_geography, territory_label
from tsunami.geography.lookup import find_territory


def test_every_shipped_name_finds_its_own_territory():
    geography = bundled_geography()
    names = [(point.region, point.territory) for point in geography.arrival_points]
    names += [(polygon.name.replace(" ", "_"), polygon.territory) for polygon in geography.polygons]
    names += [(territory_label(name, language), name) for name in geography.labels for language in LANGUAGES]
    assert [(name, find_territory(name)) for name, _ in names] == names


def test_names_cut_to_a_column_are_found():
    for name in bundled_geography().labels:
        for width in range(11, len(name) + 1):
            assert find_territory(name[:width]) == name, name[:width]


@pytest.mark.parametrize(
    ("written", "territory"),
    [
        ("St. Kitts & Nevis", "SAINT KITTS AND NEVIS"),
        ("Ste Lucie", "SAINT LUCIA"),
        ("The Bahamas", "BAHAMAS"),
        ("  trinidad\u00a0y tobago ", "TRINIDAD AND TOBAGO"),
        ("Turks & Caicos", "TURKS AND CAICOS ISLANDS"),
        ("U.S. Virgin Islands", "PUERTO RICO AND VIRGIN ISLANDS"),
        ("GUADE LOUPE", "GUADELOUPE"),
        ("St Vincent and the Gren", "SAINT VINCENT AND THE GRENADINES"),
        ("Dominica", "DOMINICA"),
        ("Dominican", "DOMINICAN REPUBLIC"),
        ("St Martin", "SAINT MARTIN"),
        ("St Maarten", "SINT MAARTEN"),
        ("Guyana", "GUYANA"),
        ("Guyane", "FRENCH GUYANE"),
        ("Grenada", "GRENADA"),
        ("Barbuda", "ANTIGUA AND BARBUDA"),
    ],
)
def test_names_as_people_write_them(written, territory):
    assert find_territory(written) == territory


@pytest.mark.parametrize(
    "written",
    [
        "",
        "and",
        "Islands",
        "Saint",
        "Guam",
        "El Salvador",
        "French Polynesia",
        "United States",
        "Gulf of Mexico",
        "Caribbean Coast of",
    ],
)
def test_unknown_or_ambiguous_names_are_not_guessed(written):
    assert find_territory(written) is None
