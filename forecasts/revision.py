"""The number that open pages watch, and the lock that puts publications in one order."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import lru_cache
from threading import Lock
from time import monotonic
from typing import Any, TypeVar

from django.db import connection, transaction

from forecasts.models import Revision

T = TypeVar("T")

_REMEMBER_S = 10
_TABLE = Revision._meta.db_table


@contextmanager
def changing() -> Iterator[None]:
    """A transaction after which open pages refresh. Only one runs at a time, so keep it short."""
    with transaction.atomic():
        with connection.cursor() as cursor:
            # Starting from the clock keeps a new database's numbers apart from an earlier one's.
            cursor.execute(
                f"INSERT INTO {_TABLE} AS r (id, number) "
                "VALUES (1, (extract(epoch FROM clock_timestamp()) * 1000)::bigint) "
                "ON CONFLICT (id) DO UPDATE SET number = r.number + 1"
            )
        yield
    _revision_in.cache_clear()


def refresh_pages() -> None:
    with changing():
        pass


def current_revision() -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT coalesce(max(number), 0) FROM {_TABLE}")
        return cursor.fetchone()[0]


def recent_revision() -> int:
    """At most a quarter of a second old, for the polls of hundreds of pages."""
    return _revision_in(int(monotonic() * 4))


@lru_cache(maxsize=1)
def _revision_in(_quarter_second: int) -> int:
    return current_revision()


def remembered(revision: int, key: Hashable, compute: Callable[[], T]) -> T:
    """One result for everyone in this process who asks at the same revision. Do not change what it returns.

    It lasts a few seconds at most, since ages and countdowns move while the revision stands still.
    """
    if not revision:
        return compute()
    entry = _entry(revision, key)
    with entry.lock:
        if monotonic() > entry.until:
            entry.value, entry.until = compute(), monotonic() + _REMEMBER_S
        return entry.value


@dataclass
class _Entry:
    lock: Lock = field(default_factory=Lock)
    value: Any = None
    until: float = 0


@lru_cache(maxsize=2048)
def _entry(_revision: int, _key: Hashable) -> _Entry:
    return _Entry()
