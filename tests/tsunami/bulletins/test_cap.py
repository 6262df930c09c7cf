import contextlib
from dataclasses import replace

from lxml import etree

from tests.tsunami.bulletins.builders import after, forecast_of, reading, write
from tsunami.bulletins.atom import Entry, write_feed
from tsunami.bulletins.basis import Basis
from tsunami.bulletins.cap import NAMESPACE, Alert, write_cap
from tsunami.bulletins.sequence import Stage
from tsunami.documents import ReadOptions
from tsunami.errors import InputError
from tsunami.levels import Level
from tsunami.messages.readers import read, read_text


def alert(stage=Stage.FORECAST, figures=None, **options):
    figures = figures or forecast_of({"Aruba": 4, "Belize": 0.5})
    message = read_text(write(stage, figures, observations=[reading()], **options))
    return Alert(message, message.issued)


def texts(document, tag):
    return [element.text for element in etree.fromstring(document).iter(f"{{{NAMESPACE}}}{tag}")]


def every_stage():
    figures = {
        Stage.INFORMATION: Basis(finding="There is no tsunami threat."),
        Stage.FIRST: Basis({"ARUBA": Level.POTENTIAL}),
    }
    return [alert(stage, figures.get(stage)) for stage in Stage]


def test_each_level_has_its_own_severity_and_areas():
    cap = write_cap(alert(), "example.org")
    assert texts(cap, "severity") == ["Extreme", "Moderate"]
    assert texts(cap, "areaDesc") == ["ARUBA", "BELIZE"]
    assert (texts(cap, "status"), texts(cap, "msgType")) == (["Actual"], ["Alert"])


def test_an_update_refers_to_what_it_replaces():
    first, final = alert(), alert(Stage.FINAL, number=3, minutes=90)
    cap = write_cap(final, "example.org", replaces=[first])
    (identifier,) = texts(write_cap(first, "example.org"), "identifier")
    assert texts(cap, "references") == [f"example.org,{identifier},2030-06-01T12:30:00-00:00"]
    assert (texts(cap, "msgType"), texts(cap, "urgency")) == (["Update"], ["Past"])


def test_an_exercise_has_exercise_status():
    cap = write_cap(alert(exercise=True), "example.org")
    assert texts(cap, "status") == ["Exercise"]
    assert all(headline.startswith("EXERCISE") for headline in texts(cap, "headline"))


def test_a_cut_off_message_is_not_graded_as_calm():
    whole = alert(Stage.FINAL)
    cap = write_cap(replace(whole, message=replace(whole.message, truncated=True)), "example.org")
    assert texts(cap, "severity") == ["Unknown"]


def test_our_reader_reads_our_cap(tmp_path):
    for written in every_stage():
        (tmp_path / "alert").write_bytes(write_cap(written, "example.org"))
        message = read(tmp_path / "alert", ReadOptions())
        assert replace(message, format="", text="") == replace(written.message, format="", text="")


def test_cap_of_every_stage_and_sample_is_valid(samples):
    schema = etree.XMLSchema(file=str(samples / "schemas/cap12.xsd"))
    alerts = every_stage()
    for path in sorted((samples / "bulletins").glob("*/*")):
        with contextlib.suppress(InputError):
            alerts.append(Alert(read(path, ReadOptions()), after(0)))
    assert len(alerts) > 50
    for each in alerts:
        cap = write_cap(each, "example.org", replaces=alerts[:2], web="https://example.org/1")
        schema.assertValid(etree.fromstring(cap))


def test_the_feed_links_each_alert_and_marks_exercises():
    entries = [Entry(alert(exercise=True), "https://example.org/1.xml?a&b", "https://example.org/1.txt")]
    feed = etree.fromstring(
        write_feed(entries, title="A & B", author="A", url="https://example.org/", now=after(99))
    )
    assert feed.findtext("{*}title") == "A & B"
    assert feed.findtext("{*}updated") == "2030-06-01T12:30:00Z"
    assert feed.findtext("{*}entry/{*}title") == "EXERCISE: Tsunami threat message 2"
    assert feed.find("{*}entry/{*}link[@type='application/cap+xml']").get("href").endswith("1.xml?a&b")
