"""The Celery application. Its messages carry no work: they tell a worker to look at the job table."""

import logging
import socket
import time
from functools import cache

import redis
from celery import Celery
from django.db import InterfaceError, OperationalError, close_old_connections, connection
from redis.backoff import NoBackoff
from redis.retry import Retry

from forecasts import jobs
from forecasts.models.jobs import Job
from ptwcweb import home

log = logging.getLogger(__name__)

HEARTBEAT_EVERY_S = 5
HEARTBEAT_LASTS_S = 20
_TIMEOUTS = {"socket_connect_timeout": 1, "socket_timeout": 1}
_QUIET_AFTER_FAILURE_S = 2

# Celery's Django fix-up would reconnect to the database around every task.
app = Celery("ptwcweb", fixups=[])
app.conf.update(
    broker_url=home.redis_url().replace("unix://", "redis+socket://", 1).replace("db=", "virtual_host="),
    broker_transport_options={**_TIMEOUTS, "max_retries": 0},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    task_publish_retry=False,
    task_ignore_result=True,
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    worker_hijack_root_logger=False,
    worker_prefetch_multiplier=1,
    worker_proc_alive_timeout=60,
    worker_max_memory_per_child=2**20,  # kB: a process that has read a huge grid makes way for a fresh one
)

# The name under which this worker's processes claim jobs. The worker sets it before it forks.
worker_name = ""
_quiet_until = 0.0


@cache
def broker() -> redis.Redis:
    return redis.Redis.from_url(home.redis_url(), retry=Retry(NoBackoff(), 1), **_TIMEOUTS)


def wake(queue: str) -> None:
    """Never waits long, and never fails: the clock finds any job whose message was lost."""
    global _quiet_until
    if time.monotonic() < _quiet_until:
        return
    try:
        work.apply_async([queue], queue=queue)
    except Exception as error:
        _quiet_until = time.monotonic() + _QUIET_AFTER_FAILURE_S
        log.warning("The broker does not answer, so the job waits in the database: %s", error)


@app.task(name="work")
def work(queue: str) -> None:
    """Run the queue's jobs until none is due."""
    try:
        while True:
            close_old_connections()
            job = Job.objects.filter(queue=queue).claim_next(worker_name)
            if not job:
                break
            jobs.run(job)
    except (OperationalError, InterfaceError) as error:
        log.warning("The database does not answer: %s", error)
    if queue == Job.Queue.NOTICES:
        connection.close()  # its many threads would otherwise each keep one for months


@app.task(name="heartbeat")
def heartbeat(queue: str) -> None:
    """Proof that a message can pass from the clock, through the broker, to a worker's pool."""
    broker().set(heartbeat_key(queue), f"{time.time()} {socket.gethostname()}", ex=HEARTBEAT_LASTS_S)


def heartbeat_key(queue: str) -> str:
    return f"ptwcweb:heartbeat:{queue}"
