"""Whether the database, the broker and the workers answer."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from django.db import Error
from django.db.models.functions import Now
from django.http import HttpRequest, JsonResponse
from django.utils.encoding import force_str
from django.views.decorators.cache import never_cache
from redis import RedisError

from forecasts.models import Job
from ptwcweb import celery

# Without any of these a forecast would not reach the focal points. The model only adds to it.
_NEEDED = ["database", "broker", Job.Queue.INGEST, Job.Queue.PRODUCTS, Job.Queue.NOTICES]


@dataclass(frozen=True)
class Heartbeat:
    time: datetime
    machine: str


@dataclass(frozen=True)
class Health:
    database: bool
    broker: bool
    heartbeats: dict[str, Heartbeat]
    # A worker with no process free cannot take a heartbeat, but shows itself by renewing its claims.
    busy_queues: set[str]

    @property
    def answers(self) -> dict[str, bool]:
        workers = {queue: queue in self.heartbeats or queue in self.busy_queues for queue in Job.Queue.values}
        return {"database": self.database, "broker": self.broker, **workers}

    @property
    def silent(self) -> list[str]:
        return [name for name, answers in self.answers.items() if not answers]

    @property
    def is_well(self) -> bool:
        return all(self.answers[name] for name in _NEEDED)


def check() -> Health:
    busy = beats = None
    with suppress(Error):
        busy = set(Job.objects.running().filter(lease_until__gt=Now()).values_list("queue", flat=True))
    with suppress(RedisError):
        beats = celery.broker().mget([celery.heartbeat_key(queue) for queue in Job.Queue.values])
    heartbeats = {}
    for queue, beat in zip(Job.Queue.values, beats or [], strict=False):
        if beat:
            seconds, _, machine = force_str(beat).partition(" ")
            heartbeats[queue] = Heartbeat(datetime.fromtimestamp(float(seconds), UTC), machine)
    return Health(busy is not None, beats is not None, heartbeats, busy or set())


@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    found = check()
    return JsonResponse({"ok": found.is_well, **found.answers}, status=200 if found.is_well else 503)
