"""The status page, metrics and /healthz, here with no broker. tests/faults has them with one."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from forecasts import jobs
from forecasts.models import Job
from tests.faults import work
from tests.making import person

pytestmark = pytest.mark.django_db


@pytest.fixture
def operator(client):
    client.force_login(person("operator"))
    return client


def failed_job():
    job = jobs.enqueue(work.note, queue="products", title="A map")
    Job.objects.filter(pk=job.pk).claim_next("a worker").fail("No <fonts>")
    return job


def test_healthz_is_public_and_says_what_does_not_answer(client):
    answer = client.get("/healthz")
    assert answer.status_code == 503
    assert [part for part, answers in answer.json().items() if answers] == ["database"]


def test_the_page_shows_failures_and_the_inbox_as_text(operator, settings):
    failed_job()
    (settings.PTWCWEB_INBOX / "refused").mkdir(parents=True)
    (settings.PTWCWEB_INBOX / "<b>new.nc").touch()
    (settings.PTWCWEB_INBOX / "refused" / "huge.nc").touch()
    page = operator.get("/status/").text
    for shown in ["Not answering: broker", "No &lt;fonts&gt;", "&lt;b&gt;new.nc", "huge.nc"]:
        assert shown in page


def test_the_pages_queries_do_not_grow_with_the_jobs(operator, django_assert_max_num_queries):
    failed_job()
    with CaptureQueriesContext(connection) as few:
        operator.get("/status/")
    for _ in range(30):
        failed_job()
    with django_assert_max_num_queries(len(few)):
        assert operator.get("/status/").text.count("No &lt;fonts&gt;") == 20


def test_only_an_operators_post_retries_a_job(client, run_jobs):
    retry = f"/status/jobs/{failed_job().pk}/retry/"
    client.force_login(person("focal-point"))
    assert client.post(retry).status_code == 403
    client.force_login(person("operator"))
    assert client.get(retry).status_code == 405
    assert not run_jobs()
    client.post(retry)
    assert [job.status for job in run_jobs()] == ["done"]


def test_metrics_count_jobs_and_time_the_wait(operator, run_jobs):
    failed_job()
    jobs.enqueue(work.note, queue="model", title="Done")
    run_jobs()
    jobs.enqueue(work.note, queue="ingest", title="Waiting", run_after=timezone.now() - timedelta(minutes=5))
    families = text_string_to_metric_families(operator.get("/metrics").text)
    found = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert found["ptwcweb_answers", "database"] == 1
    assert found["ptwcweb_answers", "broker"] == 0
    assert found["ptwcweb_jobs", "products", "failed"] == found["ptwcweb_jobs", "ingest", "due"] == 1
    assert found["ptwcweb_queue_wait_seconds", "ingest"] >= 300
    assert found["ptwcweb_job_seconds_count", "model"] == 1
