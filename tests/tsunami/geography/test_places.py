import pytest

from tsunami.geography.bundled import bundled_geography
from tsunami.geography.places import nearest_towns, region_name


def test_a_citys_shore_bears_its_name():
    assert nearest_towns([18.46, 19.80], [-69.89, -70.69], "DOMINICAN REPUBLIC") == [
        "Santo Domingo",
        "Puerto Plata",
    ]


def test_a_town_across_the_border_is_never_chosen():
    philipsburg = [18.025], [-63.045]
    assert nearest_towns(*philipsburg, "SINT MAARTEN") == ["Philipsburg"]
    assert nearest_towns(*philipsburg, "SAINT BARTHELEMY") == ["Gustavia"]


def test_an_added_territory_takes_the_nearest_town_of_any():
    assert nearest_towns([18.025], [-63.045], "GREAT BAY") == ["Philipsburg"]


def test_a_position_far_from_every_town_gets_no_name():
    assert nearest_towns([23.7], [-80.4], "BAHAMAS") == [""]
    assert nearest_towns([], [], "BAHAMAS") == []


def test_most_of_every_polygons_coast_has_a_town():
    geography = bundled_geography()
    points = geography.coastal_points
    for index, polygon in enumerate(geography.polygons):
        own = points.polygon == index
        towns = nearest_towns(points.latitude[own], points.longitude[own], polygon.territory)
        assert towns.count("") <= 0.15 * len(towns), polygon.name


@pytest.mark.parametrize(
    ("latitude", "longitude", "name"),
    [
        (19.25, -66.5, "Puerto Rico Region"),
        (19.25, 293.5, "Puerto Rico Region"),
        (16.96, -60.69, "Leeward Islands"),
        (9.37, -82.54, "Panama-Costa Rica Border Region"),
        (36.0, -10.75, "Azores-Cape St. Vincent Ridge"),
        (-58.4, -25.3, "South Sandwich Islands Region"),
        (10.6, -63.5, "Near Coast of Venezuela"),
        (-90, 180, "Antarctica"),
    ],
)
def test_seismic_regions_are_named_in_normal_case(latitude, longitude, name):
    assert region_name(latitude, longitude) == name
