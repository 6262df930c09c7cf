import os
import stat
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
import redis

from ptwcweb import home
from ptwcweb.services import processes
from ptwcweb.services.postgres import Postgres
from ptwcweb.services.redis import Redis


@pytest.fixture
def at(monkeypatch, tmp_path):
    def move_to(name):
        monkeypatch.setenv("PTWCWEB_HOME", str(tmp_path / name))
        return tmp_path / name

    return move_to


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_each_home_generates_one_secret_key_that_others_cannot_read(at):
    folder = at("one")
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(lambda _: home.secret_key(), range(8)))
    assert len(key) >= 50
    assert (mode(folder), mode(folder / "secret-key")) == (0o700, 0o600)
    at("another")
    assert home.secret_key() != key


def test_the_environment_comes_before_the_home(at, monkeypatch):
    folder = at("unused")
    given = {
        "PTWCWEB_SECRET_KEY": "given",
        "DATABASE_URL": "postgresql://db.example.org/forecasts",
        "REDIS_URL": "redis://redis.example.org",
        "PTWCWEB_BASE_URL": "https://example.org",
    }
    for name, value in given.items():
        monkeypatch.setenv(name, value)
    assert [home.secret_key(), home.database_url(), home.redis_url(), home.base_url()] == [*given.values()]
    assert not folder.exists()


def test_links_go_to_the_address_of_the_last_start(at):
    at("home")
    home.record_address("http://127.0.0.1:8123")
    assert home.base_url() == "http://127.0.0.1:8123"


def test_a_home_that_cannot_be_made_is_named(at):
    at("file").touch()
    with pytest.raises(home.HomeError, match=r"Cannot make .*file.*Set PTWCWEB_HOME"):
        home.secret_key()


def test_private_servers_run_in_a_closed_folder_with_a_long_odd_name_and_on_no_port(at, tmp_path):
    tmp_path.chmod(0o700)
    folder = at("Curaçao's, 100% " + "long " * 30 + "/home")
    children = []
    try:
        for server in (Postgres(durable=False), Redis()):
            children.append(server.start())
            server.wait_until_ready(children[-1])
        with psycopg.connect(home.database_url()) as database:
            assert database.execute("SELECT current_setting('listen_addresses')").fetchone() == ("",)
        with redis.Redis.from_url(home.redis_url()) as broker:
            assert broker.config_get("port") == {"port": "0"}
        assert mode(folder / "run") == mode(tmp_path) == 0o700
        assert (folder / "run").stat().st_uid == os.geteuid()
    finally:
        processes.stop(children)
        home.redis_socket().parent.unlink()
