import pytest
from django.test import Client

from focalpoints.models import ApiToken
from forecasts import building
from tests.making import person, table_run
from tests.runs import write_uniform_run

pytestmark = pytest.mark.django_db


def with_token(role, read_only=False):
    token = ApiToken.issue(person(role), "test", read_only=read_only)
    return Client(headers={"Authorization": f"Bearer {token}"}, enforce_csrf_checks=True)


def test_a_run_sent_by_token_is_followed_to_its_levels_and_points(run_jobs, tmp_path):
    api = with_token("operator")
    write_uniform_run(tmp_path / "run.nc", bounds=(-64, 11, -58, 17), arrival_s=600)
    with (tmp_path / "run.nc").open("rb") as file:
        sent = api.post("/api/v1/uploads/", {"file": file, "exercise": "true"})
    assert (sent.status_code, sent.json()[0]["status"]) == (202, "queued")
    run_jobs("ingest")
    upload = api.get(f"/api/v1/uploads/{sent.json()[0]['id']}/").json()
    [event] = api.get("/api/v1/events/").json()
    assert (event["id"], event["current_run"], event["exercise"]) == (upload["event"], upload["run"], True)

    levels = {row["territory"]: row for row in api.get("/api/v1/events/current/territories/").json()}
    assert (levels["BARBADOS"]["level"], levels["JAMAICA"]["level"]) == ("1-3 m", "no forecast")
    assert levels["BARBADOS"]["amplitude_m"] == pytest.approx(1.5)
    assert levels["BARBADOS"]["first_arrival"]["place"] == "BRIDGETOWN"
    building.build(None, upload["run"], "points.geojson")
    assert len(api.get(f"/api/v1/events/{event['id']}/points.geojson").json()["features"]) > 100


def test_runs_list_their_statistics_and_products():
    api, run = with_token("focal-point"), table_run({"Barbados": 2})
    building.build(None, run.pk, "statistics.csv")
    assert [r["current"] for r in api.get(f"/api/v1/events/{run.event_id}/runs/").json()] == [True]
    rows = {row["polygon"]: row for row in api.get(f"/api/v1/runs/{run.pk}/polygons/").json()}
    assert (rows["Barbados"]["coastal_max"], rows["Aruba"]["reason"]) == (2, "not-listed")
    [ready] = [p for p in api.get(f"/api/v1/runs/{run.pk}/products/").json() if p["status"] == "ready"]
    assert b"Barbados" in api.get(ready["url"]).content
    features = api.get("/api/v1/events/current/polygons.geojson").json()["features"]
    assert [f["properties"]["polygon"] for f in features if f["properties"]["level"] == "1-3 m"] == [
        "Barbados"
    ]


def test_current_is_a_real_threat_before_an_exercise():
    api = with_token("focal-point")
    assert api.get("/api/v1/events/current/").status_code == 404
    real = table_run({"Barbados": 0.5}).event
    table_run({"Barbados": 5}, exercise=True)
    assert api.get("/api/v1/events/current/").json()["id"] == real.pk


def test_sending_needs_an_operator_a_writing_token_and_csrf_for_a_session():
    session = Client(enforce_csrf_checks=True)
    session.force_login(person("operator"))
    refused = [with_token("focal-point"), with_token("operator", read_only=True), session]
    assert [api.post("/api/v1/uploads/", {"text": "x"}).status_code for api in refused] == [403, 403, 403]


def test_a_bad_field_is_named():
    answer = with_token("operator").post("/api/v1/uploads/", {"text": "x", "origin_time": "noon"})
    assert answer.status_code == 400
    assert answer.json()["detail"].startswith("origin_time: 'noon' is not a date")


def test_the_openapi_document_covers_the_routes():
    paths = with_token("focal-point").get("/api/v1/openapi.json").json()["paths"]
    assert {"/api/v1/events/", "/api/v1/uploads/", "/api/v1/runs/{run}/products/"} <= set(paths)
