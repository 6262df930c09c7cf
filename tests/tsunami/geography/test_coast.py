import numpy as np
import pytest
import shapely

from tsunami.errors import InputError
from tsunami.geography.coast import borders, distance_to_coast_km, is_land, land, points_along_coast
from tsunami.sphere import distance_km

BARBADOS = shapely.box(-60, 12.8, -59.2, 13.6)


@pytest.mark.parametrize("detail", ["coarse", "medium", "fine"])
def test_land_is_valid_clipped_and_keeps_small_islands(detail):
    bounds = (-70, 9, -59, 33)
    shapes = land(bounds, detail)
    assert shapes.is_valid
    assert shapely.box(*bounds).covers(shapes)
    assert shapely.contains_xy(shapes, [-63.24, -59.55, -66], [17.635, 13.15, 9.5]).all()
    assert shapes.intersects(shapely.box(-65, 32, -64.5, 32.5))


def test_detail_follows_the_width_of_the_map():
    saba, atlantic = (-63.3, 17.6, -63.2, 17.7), (-100, -60, 20, 70)
    assert land(saba) == land(saba, "fine") != land(saba, "medium")
    assert land(atlantic) == land(atlantic, "coarse")


def test_open_ocean_has_no_land_or_borders():
    assert land((-45, 20, -40, 25)).is_empty
    assert borders((-45, 20, -40, 25)).is_empty


def test_hispaniolas_border_runs_from_coast_to_coast():
    assert borders((-75, 17, -68, 21)).bounds == pytest.approx((-72, 18.04, -71.63, 19.7), abs=0.05)


@pytest.mark.parametrize(
    ("place", "latitude", "longitude", "on_land", "km"),
    [
        ("Madrid", 40.42, -3.70, True, 305),
        ("Marrakesh", 31.63, -8.0, True, 135),
        ("Bogotá", 4.71, -74.07, True, 345),
        ("Manaus, on the Amazon", -3.1, -60.0, True, 1000),
        ("Lake Nicaragua", 11.6, -85.4, True, 64),
        ("Puerto Rico Trench", 19.25, -66.5, False, 85),
        ("the same, east of Greenwich", 19.25, 293.5, False, 85),
    ],
)
def test_epicentres_are_placed_on_land_or_sea_with_their_distance(place, latitude, longitude, on_land, km):
    assert is_land(latitude, longitude) == on_land
    assert distance_to_coast_km(latitude, longitude) == pytest.approx(km, rel=0.1)


def test_arrays_keep_their_shape():
    longitude, latitude = np.meshgrid([-75, -71, -68], [15, 19])
    assert is_land(latitude, longitude).tolist() == [[False] * 3, [False, True, False]]
    assert distance_to_coast_km(latitude, longitude).shape == (2, 3)


@pytest.mark.parametrize("spacing_arcmin", [0.5, 2, 5])
def test_points_are_evenly_spaced_round_an_island(spacing_arcmin):
    lon, lat = points_along_coast(BARBADOS, spacing_arcmin).T
    apart_km = distance_km(lat[:, None], lon[:, None], lat, lon)
    np.fill_diagonal(apart_km, np.inf)
    spacing_km = 1.853 * spacing_arcmin
    assert spacing_km <= apart_km.min() < apart_km.min(axis=0).max() < 1.2 * spacing_km
    assert len(lon) == pytest.approx(88 / spacing_km, rel=0.25)


def test_points_can_be_put_on_coasts_beyond_the_caribbean():
    portugal = shapely.box(-10, 37, -8, 42)
    points = points_along_coast(portugal, 10)
    assert 30 <= len(points) <= 45
    assert shapely.contains_xy(portugal, points).all()


def test_an_area_with_no_coast_has_no_points():
    assert points_along_coast(shapely.box(-45, 20, -40, 25), 2).shape == (0, 2)


def test_an_outline_that_crosses_itself_is_read_as_its_lobes():
    bow_tie = shapely.Polygon([(-60, 12.8), (-59.2, 13.6), (-59.2, 12.8), (-60, 13.6)])
    assert 0 < len(points_along_coast(bow_tie, 2)) < len(points_along_coast(BARBADOS, 2))


@pytest.mark.parametrize("spacing_arcmin", [0, -2, float("nan"), 1e6])
def test_an_impossible_spacing_is_refused(spacing_arcmin):
    with pytest.raises(InputError, match="spacing must be"):
        points_along_coast(BARBADOS, spacing_arcmin)


def test_too_many_points_are_refused_before_they_are_made():
    with pytest.raises(InputError, match="wider spacing"):
        points_along_coast(shapely.box(-100, 0, -50, 35), 0.1)
