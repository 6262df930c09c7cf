"""The number that open pages watch, and the lock that puts publications in one order."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from forecasts.models import Revision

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


def current_revision() -> int:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT coalesce(max(number), 0) FROM {_TABLE}")
        return cursor.fetchone()[0]
