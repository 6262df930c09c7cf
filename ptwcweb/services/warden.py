"""The thread that watches over one worker's jobs from its main process.

A job that crashes, or hangs with the interpreter's lock held, cannot look after its own claim.
"""

import logging
import os
import signal
import threading
import time
from contextlib import suppress
from typing import NoReturn, cast

from billiard.process import active_children
from celery import signals
from django.db import Error, connection
from django.db.models import F
from django.db.models.functions import Now
from redis import RedisError

from forecasts.models.jobs import LEASE, Job, JobQuerySet
from ptwcweb import celery
from ptwcweb.services import processes

log = logging.getLogger(__name__)

ROUND_S = 2
GRACE_AT_STOP_S = 3
DEAF_AFTER_S = 20


class Warden(threading.Thread):
    def __init__(self, worker: str, queue: str) -> None:
        super().__init__(name="warden", daemon=True)
        self.worker = worker
        self.queue = queue
        self._stopping = threading.Event()
        self._last_heard = time.monotonic()
        self._ignored_rounds = 0
        self._exit_code = 0
        signals.task_received.connect(self._heard)

    def stop(self, exit_code: int) -> None:
        self._exit_code = exit_code
        self._stopping.set()

    def run(self) -> None:
        while not self._stopping.wait(ROUND_S):
            try:
                self._look_after_jobs()
                if self._is_deaf():
                    log.error(
                        "The %s worker no longer hears the broker, and ends to be restarted", self.queue
                    )
                    self.stop(1)
            except Error:
                connection.close()
            except Exception:
                log.exception("The %s worker's warden failed, so the worker ends to be restarted", self.queue)
                self.stop(1)
        self._end_worker()

    @property
    def _jobs(self) -> JobQuerySet:
        return Job.objects.running().filter(worker=self.worker)

    def _look_after_jobs(self) -> None:
        running = list(self._jobs.annotate(elapsed=Now() - F("started")))
        if not running:
            return
        self._last_heard = time.monotonic()  # a busy worker takes no messages
        self._jobs.update_unlocked(lease_until=Now() + LEASE)
        for job in running:
            pid = cast(int, job.pid)  # set by the claim
            if pid != os.getpid() and not processes.started_at(pid):
                log.error("%s: its process died", job.title, extra={"job": job.pk})
                job.fail_attempt("Its process crashed, or was killed.")
            elif job.elapsed.total_seconds() > job.time_limit_s:  # type: ignore[attr-defined]
                self._stop_overdue(job, pid)

    def _stop_overdue(self, job: Job, pid: int) -> None:
        log.error("%s: over its time limit", job.title, extra={"job": job.pk})
        error = f"It was stopped after {job.time_limit_s:g} s, its time limit."
        if pid == os.getpid():
            job.fail_attempt(error)  # a thread cannot be killed, but its claim is void
            return
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
        # A busy machine earns it one more try. More would keep a process from other jobs for too long.
        job.max_attempts = min(job.max_attempts, 2)
        job.fail_attempt(error)

    def _heard(self, **_: object) -> None:
        self._last_heard = time.monotonic()

    def _is_deaf(self) -> bool:
        """Celery can come back from a lost connection and yet never take another message."""
        ignoring = False
        if time.monotonic() - self._last_heard > DEAF_AFTER_S:
            with suppress(RedisError):
                ignoring = bool(celery.broker().llen(self.queue))
        self._ignored_rounds = self._ignored_rounds + 1 if ignoring else 0
        return self._ignored_rounds >= 4

    def _end_worker(self) -> NoReturn:
        """Let short jobs finish, and hand the rest to the next worker."""
        deadline = time.monotonic() + GRACE_AT_STOP_S
        with suppress(Error):
            while self._jobs.exists() and time.monotonic() < deadline:
                time.sleep(0.1)
        logging.disable()  # the pool would report each of these deaths
        for child in active_children():
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(child.pid, signal.SIGKILL)
                os.waitpid(child.pid, 0)
        with suppress(Error):
            for job in self._jobs:
                job.postpone("Its worker was stopped.", 0)
        os._exit(self._exit_code)
