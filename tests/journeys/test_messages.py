"""An operator starts an event, issues its messages and scales the forecast to the gauges."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.runs import write_uniform_run


def ago(minutes):
    return f"{datetime.now(UTC) - timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


def issue(page, headline):
    previewed = page.locator("pre").text_content()
    page.get_by_role("button", name="Issue this").click()
    expect(page.get_by_text(f"{headline} is issued.")).to_be_visible()
    page.get_by_role("link", name="Write a message").click()
    assert (
        page.request.get(page.get_by_role("link", name="Text").first.get_attribute("href")).text()
        == previewed
    )


def test_from_a_source_typed_by_hand_to_a_scaled_forecast(stack, new_page, axe, tmp_path):
    origin = ago(40)
    page = new_page("operator", phone=True)
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/events/new/")
    axe(page)
    page.get_by_label("A real event").check()
    for label, value in {"Origin time": origin, "Latitude": "19.25 N", "Longitude": "66.5 W"}.items():
        page.get_by_label(label).fill(value)
    page.get_by_label("Magnitude").fill("7.4")
    page.get_by_role("button", name="Preview the first message").click()
    expect(page.locator("pre")).to_contain_text("within 300 km")
    axe(page)
    issue(page, "Tsunami threat message 1")

    run = write_uniform_run(tmp_path / "run.nc", 0.1, arrival_s=600, origin_time=origin)
    (tmp_path / "gauges.csv").write_text(
        "gauge,lat,lon,time,amplitude\n"
        f"San Juan,18.46,-66.12,{ago(20)},1.1\nMayagüez,18.22,-67.16,{ago(15)},1.2\n"
    )
    stack.command("ingest", run, tmp_path / "gauges.csv")
    page.get_by_role("link", name="Gauges").click()
    expect(page.get_by_text("A factor needs 3 usable gauges")).to_be_visible()
    for label, value in {"Gauge": "DART 42407", "Latitude": "15.3", "Longitude": "-68.2"}.items():
        page.get_by_label(label, exact=True).fill(value)
    page.get_by_label("Amplitude (m)").fill("0.22")
    page.get_by_label("Deep-ocean gauge").check()
    page.get_by_role("button", name="Add the reading").click()
    expect(page.locator(".gauge-plot .mark")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    axe(page)
    page.get_by_role("button", name="Accept").click()
    expect(page.locator("#factor")).to_contain_text("Scaled by 2.00")

    page.get_by_role("link", name="Write a message").click()
    expect(page.locator("pre")).to_contain_text("reaching 1 to 3 meters")
    page.get_by_label("Final message").check()
    expect(page.get_by_role("button", name="Issue this")).to_be_disabled()
    page.get_by_role("radio", name="Forecast").check()
    page.get_by_role("button", name="Update the preview").click()
    issue(page, "Tsunami threat message 2")


def test_an_administrator_is_told_why_wording_is_refused(new_page, axe):
    page = new_page("administrator", color_scheme="dark")
    page.goto("/wording/")
    page.get_by_label("Recommended actions during a threat").fill("Evacuate the coast.")
    page.locator("#threat_actions").get_by_role("button", name="Save").click()
    expect(page.locator("#threat_actions")).to_contain_text("only each country decides")
    axe(page)
