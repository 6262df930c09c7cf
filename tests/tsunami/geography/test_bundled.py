import itertools
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import shapely

from tsunami.geography.bundled import bundled_geography, territory_label, zone_of
from tsunami.geography.coast import distance_to_coast_km, points_along_coast
from tsunami.sphere import distance_km

GEOGRAPHY = bundled_geography()
POINTS = GEOGRAPHY.coastal_points
ALL_OUTLINES = shapely.union_all([polygon.outline for polygon in GEOGRAPHY.polygons])


def polygons_at(latitude, longitude):
    return [each for each in GEOGRAPHY.polygons if shapely.contains_xy(each.outline, longitude, latitude)]


def test_ships_ptwcs_territories_polygons_and_arrival_points():
    assert [len(GEOGRAPHY.territories), len(GEOGRAPHY.polygons), len(GEOGRAPHY.arrival_points)] == [
        42,
        53,
        100,
    ]
    assert {polygon.territory for polygon in GEOGRAPHY.polygons} == set(GEOGRAPHY.labels)
    assert {point.territory for point in GEOGRAPHY.arrival_points} == set(GEOGRAPHY.labels)
    assert GEOGRAPHY.approximate


def test_polygons_keep_their_older_names():
    assert {polygon.name: polygon.also_called for polygon in GEOGRAPHY.polygons if polygon.also_called} == {
        "Gulf Coast of Cuba": ("Gulf of Mexico Coast of Cuba",),
        "French Guyane": ("French Guiana",),
    }


@pytest.mark.parametrize("polygon", GEOGRAPHY.polygons, ids=lambda polygon: polygon.name)
def test_outline_is_one_plain_valid_shape_large_enough_to_tap(polygon):
    (part,) = polygon.outline.geoms
    assert part.is_valid
    assert not part.interiors
    assert len(part.exterior.coords) < 100
    assert shapely.maximum_inscribed_circle(part).length > 0.07


def test_outlines_do_not_overlap_and_neighbours_share_their_edges():
    outlines = [polygon.outline for polygon in GEOGRAPHY.polygons]
    assert all(a.intersection(b).area == 0 for a, b in itertools.combinations(outlines, 2))
    assert shapely.coverage_is_valid(outlines, gap_width=0.001)
    assert not any(part.interiors for part in ALL_OUTLINES.geoms)


@pytest.mark.parametrize(
    "corners",
    [
        [
            (-100, 17.5),
            (-94, 17),
            (-86, 13.5),
            (-83, 9),
            (-81, 8.4),
            (-79.3, 9.15),
            (-77.6, 8.2),
            (-77, 6),
            (-100, 0),
        ],
        [(-98, 25.99), (-97, 25.99), (-82, 24.2), (-80.2, 24.7), (-79.8, 25.5), (-79.8, 31), (-98, 31)],
    ],
    ids=["Pacific", "United States"],
)
def test_outlines_hold_no_coast_outside_the_warning_system(corners):
    shore = points_along_coast(shapely.Polygon(corners), spacing_arcmin=1)
    assert len(shore) > 1000
    assert not shapely.intersects_xy(ALL_OUTLINES, shore).any()


@pytest.mark.parametrize(
    ("town", "latitude", "longitude", "name"),
    [
        ("Havana", 23.14, -82.36, "Gulf Coast of Cuba"),
        ("Caibarién", 22.52, -79.47, "Atlantic Coast of Cuba"),
        ("Baracoa", 20.35, -74.50, "Atlantic Coast of Cuba"),
        ("Guantánamo Bay", 19.90, -75.15, "Caribbean Coast of Cuba"),
        ("Batabanó", 22.69, -82.29, "Caribbean Coast of Cuba"),
        ("Port-de-Paix", 19.94, -72.83, "Atlantic Coast of Haiti"),
        ("Fort-Liberté", 19.67, -71.84, "Atlantic Coast of Haiti"),
        ("Gonaïves", 19.45, -72.69, "Gulf of Gonave Coast of Haiti"),
        ("Miragoâne", 18.45, -73.09, "Gulf of Gonave Coast of Haiti"),
        ("Jérémie", 18.65, -74.12, "Gulf of Gonave Coast of Haiti"),
        ("Les Cayes", 18.19, -73.75, "Caribbean Coast of Haiti"),
        ("Monte Cristi", 19.85, -71.65, "Atlantic Coast of Dominican Republic"),
        ("Samaná", 19.20, -69.33, "Atlantic Coast of Dominican Republic"),
        ("La Romana", 18.42, -68.97, "Caribbean Coast of Dominican Republic"),
        ("Pedernales", 18.02, -71.73, "Caribbean Coast of Dominican Republic"),
        ("Punto Fijo", 11.70, -70.21, "Western Coast of Venezuela"),
        ("La Guaira", 10.60, -66.93, "Central Coast of Venezuela"),
        ("Carúpano", 10.67, -63.25, "Central Coast of Venezuela"),
        ("Güiria", 10.58, -62.30, "Atlantic Coast of Venezuela"),
        ("Ciudad Madero", 22.28, -97.81, "Tamaulipas Mexico"),
        ("Coatzacoalcos", 18.15, -94.43, "Veracruz Mexico"),
        ("Paraíso", 18.40, -93.21, "Tabasco and Campeche Mexico"),
        ("Campeche", 19.85, -90.53, "Tabasco and Campeche Mexico"),
        ("Celestún", 20.86, -90.40, "Yucatan Mexico"),
        ("Holbox", 21.52, -87.38, "Quintana Roo Mexico"),
        ("Chetumal", 18.51, -88.30, "Quintana Roo Mexico"),
        ("Corozal", 18.39, -88.39, "Belize"),
        ("Lívingston", 15.83, -88.75, "Caribbean Coast of Guatemala"),
        ("Roatán", 16.32, -86.54, "Caribbean Coast of Honduras"),
        ("Corn Island", 12.17, -83.05, "Caribbean Coast of Nicaragua"),
        ("Marigot", 18.07, -63.08, "Saint Martin"),
        ("Philipsburg", 18.03, -63.05, "Sint Maarten"),
        ("Petite Martinique", 12.52, -61.385, "Grenada"),
        ("Union Island", 12.60, -61.43, "Saint Vincent and the Grenadines"),
        ("Chacachacare", 10.69, -61.755, "Trinidad and Tobago"),
        ("Cay Sal", 23.70, -80.39, "Bahamas"),
        ("Mona", 18.09, -67.89, "Puerto Rico and Virgin Islands"),
    ],
)
def test_coasts_are_split_where_the_names_say(town, latitude, longitude, name):
    assert [polygon.name for polygon in polygons_at(latitude, longitude)] == [name]


def test_every_arrival_point_but_two_lies_in_a_polygon_of_its_territory():
    found = {
        point: [polygon.territory for polygon in polygons_at(point.latitude, point.longitude)]
        for point in GEOGRAPHY.arrival_points
    }
    strays = {point.place: inside for point, inside in found.items() if inside != [point.territory]}
    assert strays == {"FORTALEZA": [], "SAO LUIS": []}


def test_san_andres_and_providencia_stay_swapped_as_published_with_a_note():
    noted = {point.place: point.latitude for point in GEOGRAPHY.arrival_points if point.note}
    assert noted == {"SAN ANDRES": 13.38, "PROVIDENCIA": 12.59}


def test_every_polygon_holds_its_own_coastal_points():
    assert POINTS.polygon.min() == 0
    for index, polygon in enumerate(GEOGRAPHY.polygons):
        own = POINTS.polygon == index
        assert own.sum() >= 4, polygon.name
        assert shapely.contains_xy(polygon.outline, POINTS.longitude[own], POINTS.latitude[own]).all()


def test_coastal_points_lie_on_the_shore_and_are_about_as_many_as_ptwcs():
    assert len(POINTS) == pytest.approx(7332, rel=0.1)
    assert distance_to_coast_km(POINTS.latitude, POINTS.longitude).max() < 2.5


def test_even_the_smallest_inhabited_islands_have_coastal_points():
    islands = {"Saba": (17.63, -63.24), "Statia": (17.49, -62.97), "Mustique": (12.88, -61.18)}
    for name, position in islands.items():
        assert distance_km(*position, POINTS.latitude, POINTS.longitude).min() < 4, name


def test_no_coastal_point_lies_in_a_lake_lagoon_or_river():
    waters = {
        "Lake Maracaibo": (10.65, -71.58),
        "Laguna Madre": (25.2, -97.65),
        "Laguna de Términos": (18.5, -91.55),
        "Essequibo": (6.7, -58.57),
        "Gatun Lake": (9.18, -79.85),
    }
    for name, position in waters.items():
        assert distance_km(*position, POINTS.latitude, POINTS.longitude).min() > 12, name


def test_cached_points_cannot_be_changed_by_one_caller_for_all():
    with pytest.raises(ValueError, match="read-only"):
        np.negative(POINTS.longitude, out=POINTS.longitude)


@pytest.mark.parametrize(
    ("language", "label"),
    [("en", "Cayman Islands"), ("es-MX", "Islas Caimán"), ("fr", "Îles Caïmans"), ("nl", "Cayman Islands")],
)
def test_labels_come_in_three_languages(language, label):
    assert territory_label("CAYMAN ISLANDS", language) == label


def test_an_unknown_territory_keeps_its_name():
    assert territory_label("NAVASSA", "fr") == "NAVASSA"


def test_every_zone_is_an_iana_zone():
    zones = {territory.time_zone for territory in GEOGRAPHY.territories}
    zones |= {zone_of(point.territory, point.latitude, point.longitude) for point in GEOGRAPHY.arrival_points}
    assert {ZoneInfo(zone).key for zone in zones} == zones


@pytest.mark.parametrize(
    ("territory", "latitude", "longitude", "zone"),
    [
        ("MEXICO", 20.516, -86.955, "America/Cancun"),
        ("MEXICO", 19.201, -96.116, "America/Mexico_City"),
        ("MEXICO", 25.972, -97.141, "America/Matamoros"),
        ("BAHAMAS", 23.7, -80.4, "America/Nassau"),
        ("NAVASSA", 0, -30, "UTC"),
    ],
)
def test_zone_follows_the_place_within_a_territory(territory, latitude, longitude, zone):
    assert zone_of(territory, latitude, longitude) == zone
