"""The process that acts on time passing: it sweeps the job table, sends heartbeats and calls the ticks."""

import logging
import signal
import threading
from collections.abc import Callable
from time import monotonic

from django.conf import settings
from django.db import close_old_connections, connection, transaction
from django.db.models import Count
from django.db.models.functions import Now
from django.utils.module_loading import import_string

from forecasts.models.jobs import LEASE, Job
from ptwcweb import celery
from ptwcweb.services.warden import ROUND_S
from ptwcweb.services.worker import PLANS

log = logging.getLogger(__name__)

TICK_S = 1
_CLOCK_LOCK = 0x70747763  # any number that nothing else uses for an advisory lock


def run_clock() -> None:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    duties: dict[str, Callable[[], object]] = {"sweep": Sweep(), "heartbeats": send_heartbeats}
    duties |= {path: Tick(path) for path in settings.PTWCWEB_TICKS}
    # A thread each, so that copying a large file from the inbox delays no exercise message.
    threads = [
        threading.Thread(target=repeat, args=(name, duty, stopping), name=name, daemon=True)
        for name, duty in duties.items()
    ]
    for thread in threads:
        thread.start()
    stopping.wait()
    for thread in threads:
        thread.join(timeout=2)


def repeat(name: str, duty: Callable[[], object], stopping: threading.Event) -> None:
    """Go on through any error, and log each kind once and not every second."""
    last_error = None
    while not stopping.is_set():
        try:
            duty()
        except Exception as error:
            if type(error) is not last_error:
                log.exception("The clock's %s failed", name)
            last_error = type(error)
            close_old_connections()
        else:
            if last_error:
                log.info("The clock's %s works again", name)
            last_error = None
        stopping.wait(TICK_S)


class Tick:
    """One of `PTWCWEB_TICKS`. If a second clock is started, it waits for the first to end."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._locked_on: object = None

    def __call__(self) -> None:
        if not connection.connection or connection.connection is not self._locked_on:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_try_advisory_lock(%s, hashtext(%s))", [_CLOCK_LOCK, self.path])
                if not cursor.fetchone()[0]:
                    return
            self._locked_on = connection.connection
        import_string(self.path)()


class Sweep:
    """Takes jobs back from workers that have vanished, and wakes workers for jobs whose message was lost."""

    def __init__(self) -> None:
        self._last_seen = 0.0
        self._seen_since = 0.0

    def __call__(self) -> None:
        due = dict(Job.objects.due().values_list("queue").annotate(Count("pk")))
        now = monotonic()
        if now - self._last_seen > (LEASE / 2).total_seconds():
            self._seen_since = now
        self._last_seen = now
        # After an outage of the database every lease has run out, so give live workers time to renew theirs.
        if now - self._seen_since > 2 * ROUND_S:
            take_back_expired()
        for queue, count in due.items():
            if not celery.broker().llen(queue):
                for _ in range(min(count, PLANS[queue].concurrency)):
                    celery.wake(queue)


def take_back_expired() -> None:
    expired = Job.objects.running().filter(lease_until__lt=Now())
    if not expired.exists():
        return
    with transaction.atomic():
        for job in expired.select_for_update(skip_locked=True, no_key=True):
            log.error("%s: its worker vanished", job.title, extra={"job": job.pk})
            job.fail_attempt("Its worker stopped answering.")


def send_heartbeats() -> None:
    broker = celery.broker()
    for queue in Job.Queue.values:
        age_s = celery.HEARTBEAT_LASTS_S - broker.ttl(celery.heartbeat_key(queue))
        if age_s >= celery.HEARTBEAT_EVERY_S and not broker.llen(queue):
            celery.heartbeat.apply_async([queue], queue=queue)
