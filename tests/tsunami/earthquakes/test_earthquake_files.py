import json
import re
from datetime import UTC, datetime

import pytest

from tests.quakes import NDK, QUAKEML, usgs
from tsunami.documents import ReadOptions
from tsunami.earthquake import Earthquake
from tsunami.earthquakes.fault_table import read_faults
from tsunami.earthquakes.faults import Fault, Plane
from tsunami.errors import InputError
from tsunami.reading import read_file

FILES = {"ndk": NDK, "quakeml": QUAKEML, "usgs-geojson": usgs()}


@pytest.fixture
def read(tmp_path):
    def reading(text, encoding="utf-8"):
        (tmp_path / "sent").write_bytes(text.encode(encoding))
        return read_file(tmp_path / "sent", ReadOptions())

    return reading


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("format", FILES)
def test_every_format_gives_the_same_earthquake(read, format, encoding):
    file = read("\r\n" * (format != "quakeml") + FILES[format].replace("\n", "\r\n"), encoding)
    origin_time = datetime(2023, 5, 4, 6, 7, 8, 500_000, UTC)
    assert file.format == format
    assert file.earthquake == Earthquake(origin_time, 19.4, -66.9, 25, 8.0, "Puerto Rico Region")
    assert file.planes == (Plane(270, 70, 90), Plane(90, 20, 90))
    assert (file.centroid.latitude, file.centroid.longitude, file.centroid.depth_km) == (19.3, -66.5, 18)


def test_an_ndk_record_survives_pasting_and_a_sixtieth_second(read):
    pasted = "\n\n".join(" ".join(line.split()) for line in NDK.replace("08.5", "60.0").splitlines())
    assert read(pasted).describe()["earthquake"]["origin_time"] == "2023-05-04T06:08:00Z"


def test_control_characters_leave_the_place_s_name(read):
    assert read(usgs(place="Mona\nPassage\0")).earthquake.location == "Mona Passage"


def test_pager_and_shakemap_are_given_where_the_file_has_them(read):
    file = read(usgs())
    assert file.pager == "orange"
    assert file.shakemap_url == "https://earthquake.usgs.gov/earthquakes/eventpage/xx0001/shakemap"
    bare = read(usgs(alert=None, products=None)).describe()
    assert (bare["pager"], bare["shakemap_url"], bare["nodal_planes"]) == (None, None, [])


@pytest.mark.parametrize("url", ["javascript:alert(1)", "https://example.org/earthquakes/eventpage/x", None])
def test_the_link_goes_to_usgs_or_nowhere(read, url):
    assert read(usgs(url=url)).shakemap_url == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (NDK * 2, "holds 2 earthquakes"),
        (NDK[:-12], "cut off"),
        (NDK[:160], "cut off"),
        (re.sub(r"(?m)^\d\d ", "9" * 12 + " ", NDK), "damaged"),
        (json.dumps({"features": [json.loads(usgs())] * 3}), "holds 3 earthquakes"),
        (usgs()[:-40], "cut off"),
        (usgs(time="yesterday"), "no readable time"),
        (usgs(time=1683180428), "looks like seconds"),
        (usgs(mag=88), "magnitude is 88"),
        (QUAKEML.replace(">19.4<", ">north<"), "latitude is 'north'"),
        (QUAKEML.replace(">70<", ">170<"), "dip is 170"),
        (QUAKEML.replace("<dip><value>70</value></dip>", ""), "has no dip"),
    ],
    ids=range(12),
)
def test_a_bad_file_is_refused_with_its_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("name", "magnitude", "strike"),
    [
        ("C201001122153A_haiti.ndk", 7.03, 152),
        ("C200604092050A.quakeml.xml", 5.73, 49),
        ("usgs_detail_us2000ar20.geojson", 7.1, 299.27),
    ],
)
def test_the_samples_are_read(samples, name, magnitude, strike):
    file = read_file(samples / "earthquakes" / name, ReadOptions())
    assert (file.earthquake.magnitude, file.planes[0].strike, len(file.planes)) == (magnitude, strike, 2)


def test_a_table_of_faults_is_read_as_a_spreadsheet_saves_it():
    table = b"Lat;Lon;Depth (km);Strike;Dip;Rake;Length (km);Width (km);Slip (m)\r\n"
    table += b"19,5;-66;20;90;20;90;100;50;2,5\r\n"
    assert read_faults(table) == (Fault(19.5, -66, 20, 90, 20, 90, 100, 50, 2.5),)
    with pytest.raises(InputError, match=r"Line 2.*slip_m is 250"):
        read_faults(table.replace(b"2,5", b"250"))


def test_a_fault_headed_in_other_units_is_refused():
    table = b"Lat,Lon,Depth,Strike (deg),Dip,Rake,Length,Width,Slip (cm)\n19.5,-66,20,90,20,90,100,50,80\n"
    with pytest.raises(InputError, match=r"'Slip \(cm\)' must be in m"):
        read_faults(table)
