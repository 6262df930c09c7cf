import json
import stat
import zipfile

import pytest

from tests.faults.drill import Drill
from tests.stack import Stack


def every_table(stack):
    """Each table's count of rows, and a checksum of them."""
    stack.shell("""
        from django.db import connection
        tables = {}
        with connection.cursor() as cursor:
            for table in connection.introspection.table_names():
                cursor.execute(f"SELECT count(*), sum(hashtext(t::text)) FROM {table} t")
                tables[table] = cursor.fetchone()
    """)
    return stack.value("tables")


@pytest.fixture(scope="module")
def original():
    """A running deployment with a run, and its backup."""
    with Drill() as drill:
        drill.assert_published_once(drill.send())
        drill.wait_until_idle()
        drill.command("backup", drill.folder)
        (drill.backup,) = drill.folder.glob("ptwcweb-*Z.zip")
        yield drill


@pytest.fixture
def occupied():
    """A home with a database, and nothing running."""
    stack = Stack()
    yield stack
    stack.close()


def files_of(stack):
    return {
        path.relative_to(stack.home): path.read_bytes()
        for path in stack.home.glob("files/**/*")
        if path.is_file()
    }


def refusal(stack, *arguments):
    done = stack.command("restore", *arguments, check=False)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


def altered(backup, path, entry, change):
    with zipfile.ZipFile(backup) as source, zipfile.ZipFile(path, "w") as copy:
        for name in source.namelist():
            copy.writestr(name, change(source.read(name)) if name == entry else source.read(name))
    return path


def test_a_round_trip_keeps_every_row_file_and_password_and_takes_new_runs(original):
    assert stat.S_IMODE(original.backup.stat().st_mode) == 0o600
    rows = every_table(original)
    copy = Drill()
    assert "--replace" in refusal(copy, original.backup)
    copy.command("restore", original.backup, "--replace")
    with copy:
        assert rows["forecasts_run"][0] == 1
        assert every_table(copy) == rows
        assert files_of(copy) == files_of(original) != {}
        assert (copy.home / "secret-key").read_text() == (original.home / "secret-key").read_text()
        username, password = original.sign_ins["operator"]
        assert copy.value(f"User.objects.get(username={username!r}).check_password({password!r})")
        copy.assert_published_once(copy.send(3.6), 3.6)


def test_a_running_deployment_is_not_restored_over(original):
    assert "Stop it first" in refusal(original, original.backup, "--replace")


def test_a_backup_that_cannot_be_restored_whole_changes_nothing(original, occupied, tmp_path):
    def from_the_future(manifest):
        return json.dumps(json.loads(manifest) | {"migrations": [["forecasts", "9999_later"]]})

    (cut := tmp_path / "cut.zip").write_bytes(original.backup.read_bytes()[:-999])
    later = altered(original.backup, tmp_path / "later.zip", "manifest.json", from_the_future)
    half = altered(original.backup, tmp_path / "half.zip", "database.dump", lambda dump: dump[:-9999])
    other = altered(original.backup, tmp_path / "other.zip", "manifest.json", lambda _: "{}")
    assert "other.zip is damaged, or is not a backup" in refusal(occupied, other, "--replace")
    assert "cut.zip is damaged" in refusal(occupied, cut, "--replace")
    assert "later release" in refusal(occupied, later, "--replace")
    assert "pg_restore failed" in refusal(occupied, half, "--replace")
    assert not files_of(occupied)
    assert "0 files" in occupied.command("backup", tmp_path / "after.zip").stdout, (
        "its database is still there"
    )
