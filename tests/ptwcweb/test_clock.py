import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from forecasts import jobs
from forecasts.models import Job
from ptwcweb.services import clock
from tests.faults import work

pytestmark = pytest.mark.django_db


def test_a_duty_outlives_its_errors_and_each_is_logged_once(monkeypatch, caplog):
    monkeypatch.setattr(clock, "TICK_S", 0)
    monkeypatch.setattr(clock, "close_old_connections", lambda: None)
    caplog.set_level(logging.INFO)
    stopping, errors = threading.Event(), [OSError()] * 3

    def duty():
        if errors:
            raise errors.pop()
        stopping.set()

    clock.repeat("inbox", duty, stopping)
    assert caplog.messages == ["The clock's inbox failed", "The clock's inbox works again"]


def test_a_second_clock_ticks_only_once_the_first_has_gone(monkeypatch):
    ticked = []
    monkeypatch.setattr(work, "note", lambda: ticked.append(threading.current_thread()))
    first, second = (clock.Tick("tests.faults.work.note") for _ in range(2))
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        for pool, tick in [(one, first), (other, second)] * 2:
            pool.submit(tick).result()
        assert len(ticked) == 2
        assert len(set(ticked)) == 1
        one.submit(lambda: connection.close()).result()
        while len(ticked) == 2:  # the server frees the lock a moment later
            other.submit(second).result()
        other.submit(lambda: connection.close()).result()
    assert len(set(ticked)) == 2


def test_after_an_outage_workers_get_time_to_renew_their_claims(monkeypatch):
    jobs.enqueue(work.note, queue="model", title="A long run")
    Job.objects.claim_next("a worker")
    Job.objects.update(lease_until=timezone.now() - timedelta(minutes=1))
    sweep, statuses = clock.Sweep(), []
    for second in [100, 101, 200, 203, 205]:
        monkeypatch.setattr(clock, "monotonic", lambda second=second: second)
        sweep()
        statuses.append(Job.objects.get().status)
    assert statuses == ["running"] * 4 + ["queued"]
