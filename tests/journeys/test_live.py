"""An open page follows the server, and never looks current when it cannot."""

from playwright.sync_api import expect

TERRITORY = "/territories/barbados/"
CENTRE = "() => document.getElementById('map').view.map.getCenter().toString()"


def publish(stack, amplitude_m, exercise):
    stack.shell(
        f"from tests.making import table_run; table_run({{'Barbados': {amplitude_m}}}, exercise={exercise})"
    )


def test_news_arrives_with_no_reload_keeps_the_map_and_sounds(stack, new_page):
    page = new_page("focal-point", phone=True)
    page.goto(TERRITORY)
    expect(page.locator(".verdict")).to_have_text("No event in progress")
    page.get_by_role("button", name="Sound and notification: off").click()
    page.evaluate("""() => {
        document.getElementById('map').view.map.setView([13, -59], 7, {animate: false});
        window.tones = 0;
        const start = OscillatorNode.prototype.start;
        OscillatorNode.prototype.start = function (...times) { window.tones++; start.apply(this, times); };
    }""")
    centre = page.evaluate(CENTRE)

    publish(stack, 0.5, exercise=True)
    expect(page.locator(".verdict")).to_have_text("Threat: 0.3 to 1 m")
    expect(page.locator(".exercise-banner")).to_be_visible()
    publish(stack, 2, exercise=True)
    expect(page.locator(".changed")).to_contain_text("Raised")
    assert page.evaluate(CENTRE) == centre
    page.wait_for_timeout(100)
    assert page.evaluate("window.tones") >= 16


def test_a_page_that_loses_the_server_or_its_session_says_so(new_page):
    page = new_page("focal-point", allow=["ERR_INTERNET_DISCONNECTED"])
    page.goto(TERRITORY)
    page.context.set_offline(True)
    expect(page.locator("#lost-server")).to_be_visible()
    expect(page.locator("body")).to_contain_class("stale")
    page.context.set_offline(False)
    expect(page.locator("#lost-server")).to_be_hidden()
    page.context.clear_cookies()
    expect(page.locator("#signed-out")).to_be_visible()


def test_a_real_threat_takes_over_every_page_and_loses_nothing_typed(stack, new_page):
    territory, form = new_page("focal-point"), new_page("operator")
    territory.goto(TERRITORY)
    form.goto("/uploads/")
    form.fill("textarea", "half a message")
    publish(stack, 4, exercise=False)
    expect(territory.locator(".answer")).to_contain_text("REAL EVENT")
    expect(territory.locator(".exercise-banner")).to_have_count(0)
    expect(form.locator("#takeover")).to_be_visible()
    form.get_by_role("button", name="Stay on this page").click()
    expect(form.locator("textarea")).to_have_value("half a message")
    expect(form.locator("#real-threat")).to_be_visible()


def test_a_decision_refreshes_its_own_territorys_pages_and_no_others(stack, new_page):
    publish(stack, 4, exercise=False)
    stack.wait_until_idle()
    own, other, refreshes = new_page("operator"), new_page("operator"), []
    own.goto(TERRITORY)
    other.goto("/territories/grenada/")
    other.on("request", lambda request: "/territories/" in request.url and refreshes.append(request))
    stack.shell("""
        from focalpoints.notices.receipts import decide
        event = Event.objects.get(exercise=False)
        decide(event, Territory.objects.get(name="BARBADOS"), "warning", "Sirens sounded", by="duty officer")
    """)
    expect(own.locator("#response")).to_contain_text("Sirens sounded")
    for _ in range(2):
        with other.expect_response("**/live/"):
            pass
    assert not refreshes

    stack.shell("from tests.making import table_run; table_run({'Grenada': 4}, exercise=False)")
    expect(other.locator(".verdict")).to_have_text("Threat: over 3 m")
