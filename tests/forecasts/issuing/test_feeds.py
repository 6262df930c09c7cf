import pytest
from lxml import etree

from forecasts.messages.store import move_message
from forecasts.models import Message
from polygons.models import Territory
from tests.forecasts.issuing.desk import issue, recent_event, signed_in

pytestmark = pytest.mark.django_db


def statuses(client, message):
    return {client.get(f"/feed/{message.pk}.{kind}").status_code for kind in ("txt", "cap.xml")}


def entries(client):
    return etree.fromstring(client.get("/feed/messages.atom").content).findall("{*}entry")


def test_the_feed_leads_to_cap_that_refers_to_what_it_replaces(settings):
    operator, event = signed_in(), recent_event()
    issue(operator, event)
    issue(operator, event)
    links = [entry.find("{*}link").get("href") for entry in entries(operator)]
    second, first = (
        etree.fromstring(operator.get(link.removeprefix(settings.PTWCWEB_BASE_URL)).content) for link in links
    )
    assert [alert.findtext("{*}msgType") for alert in (first, second)] == ["Alert", "Update"]
    assert second.findtext("{*}references") == ",".join(
        first.findtext(f"{{*}}{tag}") for tag in ("sender", "identifier", "sent")
    )


def test_a_message_moved_to_an_exercise_is_an_exercise_for_programs_too():
    operator = signed_in()
    message = issue(operator, recent_event())
    move_message(message, None, exercise=True, by="operator")
    alert = etree.fromstring(operator.get(f"/feed/{message.pk}.cap.xml").content)
    assert alert.findtext("{*}status") == "Exercise"
    assert "EXERCISE" in entries(operator)[0].findtext("{*}title")


def test_messages_are_public_only_by_the_setting_and_products_never(client, settings):
    event = recent_event()
    message = issue(signed_in(), event)
    assert statuses(client, message) | {client.get("/feed/messages.atom").status_code} == {302}
    settings.PTWCWEB_PUBLIC_MESSAGES = True
    assert statuses(client, message) == {200}
    assert len(entries(client)) == 1
    private = [event.get_absolute_url(), message.get_absolute_url(), f"/events/{event.pk}/gauges.csv"]
    private += [product.get_absolute_url() for product in event.current_run.products.all()]
    assert {client.get(url).status_code for url in private} == {302}


def test_what_was_only_received_is_not_public(client, settings):
    settings.PTWCWEB_PUBLIC_MESSAGES = True
    message = issue(signed_in(), recent_event())
    Message.objects.update(source="ptwc")
    assert (statuses(client, message), entries(client)) == ({404}, [])
    assert statuses(signed_in("focal-point"), message) == {200}


def test_a_scenario_is_only_for_its_audience(client, settings):
    settings.PTWCWEB_PUBLIC_MESSAGES = True
    event = recent_event(exercise=True)
    message = issue(signed_in(), event, stage="forecast")
    event.audience.set(Territory.objects.filter(name="ARUBA"))
    for outsider in (client, signed_in("focal-point", "BELIZE")):
        assert (statuses(outsider, message), entries(outsider)) == ({404}, [])
    assert statuses(signed_in("focal-point", "ARUBA"), message) == {200}
