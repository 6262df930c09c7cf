"""What a focal point sends back."""

from contextlib import suppress
from datetime import datetime, timedelta

from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q, Value
from django.db.models.functions import Coalesce
from django.utils import timezone

from focalpoints.models import User
from focalpoints.models.notices import Announcement, Decision, Receipt
from forecasts.models import Event
from forecasts.revision import changing, remembered
from polygons.models import Territory

TEST_LASTS = timedelta(days=1)

# Every page of every open phone runs these, and the ORM would take several times as long to build them.
_FIND = (
    f"SELECT opened_at, acknowledged_at FROM {Receipt._meta.db_table} "
    "WHERE announcement_id = %s AND user_id = %s AND territory_id = %s"
)
_OPEN = (
    f"INSERT INTO {Receipt._meta.db_table} (announcement_id, user_id, territory_id, opened_at, opened_clock) "
    "VALUES (%s, %s, %s, %s, %s) ON CONFLICT (announcement_id, user_id, territory_id) "
    "DO UPDATE SET opened_at = excluded.opened_at, opened_clock = excluded.opened_clock"
)


def show_news(
    revision: int, user: User, territory: Territory, event: Event | None
) -> tuple[tuple[Announcement, datetime | None], ...]:
    """The event's latest news and any open test, each with when this person acknowledged it."""
    shown = []
    if event:
        latest = event.publication_id
        shown += remembered(
            revision,
            ("news", latest),
            lambda: list(Announcement.objects.filter(publication=latest).select_related("event")),
        )
    if not (event and event.threatened):
        tests = remembered(revision, "tests", _open_tests)
        shown += [test for test, territories in tests if territory.pk in territories][:1]
    return tuple((announcement, _mark_opened(announcement, user, territory)) for announcement in shown)


def _open_tests() -> list[tuple[Announcement, set[int]]]:
    """The last day's communications tests, newest first, each with the territories that it went to."""
    tests = Announcement.objects.filter(event=None, made_at__gte=timezone.now() - TEST_LASTS).order_by("-pk")
    return [(test, set(test.receipts.values_list("territory", flat=True))) for test in tests[:5]]


def _mark_opened(announcement: Announcement, user: User, territory: Territory) -> datetime | None:
    """Record the first showing, and say when it was acknowledged."""
    key = [announcement.pk, user.pk, territory.pk]
    with connection.cursor() as cursor:
        cursor.execute(_FIND, key)
        opened_at, acknowledged_at = cursor.fetchone() or (None, None)
        if opened_at is None:
            with suppress(DatabaseError):  # a full disk must not keep the page from its reader
                cursor.execute(_OPEN, [*key, timezone.now(), announcement.now()])
    return acknowledged_at


@transaction.atomic
def acknowledge(announcement: Announcement, user: User, territory: Territory) -> Receipt:
    """The first time stands. A communications test is acknowledged for all of the person's territories."""
    receipt, _ = Receipt.objects.get_or_create(announcement=announcement, user=user, territory=territory)
    chosen = Q(pk=receipt.pk) if announcement.event_id else Q(announcement=announcement, user=user)
    wall, clock = timezone.now(), announcement.now()
    Receipt.objects.filter(chosen, acknowledged_at=None).update(
        acknowledged_at=wall,
        acknowledged_clock=clock,
        opened_at=Coalesce(F("opened_at"), Value(wall)),
        opened_clock=Coalesce(F("opened_clock"), Value(clock)),
    )
    receipt.refresh_from_db()
    return receipt


def decide(event: Event, territory: Territory, status: str, note: str, *, by: str) -> Decision:
    with changing():
        latest = event.decisions.filter(territory=territory).last()
        if latest and (latest.status, latest.note, latest.by) == (status, note, by):
            return latest  # a second tap on a slow link
        return event.decisions.create(
            territory=territory, status=status, note=note, by=by, decided_clock=event.now()
        )
