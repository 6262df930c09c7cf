"""The main job: a run goes in, and a focal point gets the map and the KMZ."""

import csv
import zipfile

import pytest
from playwright.sync_api import expect

from tests.runs import write_spreading_run, write_uniform_run
from tsunami.geography.bundled import bundled_geography
from tsunami.levels import Level

EXPORTED = {
    *("polygons.png", "coastal.png", "energy.png", "travel-time.png", "map.html", "coastal.kmz"),
    *("statistics.txt", "statistics.csv", "polygons.geojson", "points.csv"),
}


@pytest.fixture(scope="module")
def exported(stack, tmp_path_factory):
    folder = tmp_path_factory.mktemp("forecast")
    write_spreading_run(folder / "run.nc", spacing_arcmin=4)
    stack.command("ingest", folder / "run.nc", "--export", folder / "out")
    return folder / "out"


def test_the_command_exports_every_product(exported):
    assert {path.name for path in exported.iterdir()} >= EXPORTED
    with (exported / "statistics.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == 53


def test_a_focal_point_sees_the_polygons_clicks_a_point_and_downloads_the_kmz(exported, new_page, axe):
    page = new_page("focal-point")
    page.get_by_role("link", name="Events").click()
    axe(page)
    page.get_by_role("link", name="M 8.7").first.click()
    page.wait_for_selector("#map[data-drawn=run]")
    expect(page.locator(f'#map path[fill="{Level.EXTREME.colour}"]').first).to_be_visible()
    axe(page)

    points = bundled_geography().coastal_points
    nearest = ((points.latitude - 18.49) ** 2 + (points.longitude + 66.7) ** 2).argmin()
    position = [float(points.latitude[nearest]), float(points.longitude[nearest])]
    page.evaluate(
        "at => { document.getElementById('map').view.map.setView(at, 10, {animate: false}) }", position
    )
    page.locator("#map").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("Coastal point")

    page.get_by_role("button", name="Territory", exact=True).click()
    expect(page.locator("#territories tbody th").first).to_have_text("Anguilla")

    with page.expect_download() as download:
        page.get_by_role("link", name="KMZ for Google Earth").click()
    assert download.value.path().read_bytes() == (exported / "coastal.kmz").read_bytes()
    assert b"<Placemark" in zipfile.ZipFile(download.value.path()).read("doc.kml")


def test_an_operator_watches_an_upload_and_a_refusal(exported, new_page, axe, tmp_path):
    write_uniform_run(tmp_path / "good.nc", bounds=(-64, 11, -58, 17), arrival_s=600)
    (tmp_path / "cut.nc").write_bytes((tmp_path / "good.nc").read_bytes()[:3000])
    page = new_page("operator")
    page.goto("/uploads/")
    axe(page)
    page.set_input_files("input[type=file]", [tmp_path / "good.nc", tmp_path / "cut.nc"])
    page.get_by_role("button", name="Upload and publish").click()
    expect(page.locator("#received")).to_contain_text("Published as run")
    expect(page.locator("#received")).to_contain_text("Refused")


def test_the_inbox_takes_a_file_and_a_bad_command_names_the_cause(stack, exported, new_page, tmp_path):
    page = new_page("operator")
    page.goto("/uploads/")
    (stack.home / "inbox" / "statistics.txt").write_bytes((exported / "statistics.txt").read_bytes())
    expect(page.locator("#received li").first).to_contain_text("statistics.txt")
    expect(page.locator("#received li").first).to_contain_text("Accepted")

    refused = stack.command("ingest", "-", input="Dear all", check=False)
    assert refused.returncode and "no known format" in refused.stderr and "Traceback" not in refused.stderr


def test_the_api_docs_are_served_locally(new_page):
    page = new_page("focal-point")
    page.goto("/api/v1/docs")
    expect(page.get_by_text("Levels By Territory").first).to_be_visible()
