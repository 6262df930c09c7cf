"""The web server."""

import gc
import os
import resource
from collections.abc import Callable
from contextlib import suppress

from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.config import Config
from gunicorn.glogging import Logger

# Each process has this many threads, and each thread its own connection to the database.
THREADS = 6
CONNECTIONS = 2000


def run_web(bind: str, processes: int | None = None) -> None:
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError):  # the usual 1,024 open files are fewer than the connections
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(2 * CONNECTIONS, hard)), hard))
    _Server(
        bind=bind,
        workers=processes or min(max(os.cpu_count() or 2, 2), 8),
        worker_class="gthread",
        threads=THREADS,
        # Open pages ask for news every few seconds, each on a connection that it keeps.
        keepalive=75,
        worker_connections=CONNECTIONS,
        graceful_timeout=3,
        timeout=60,
        preload_app=True,
        control_socket_disable=True,
        # Its sign of life is a file, which a full disk must not stop.
        worker_tmp_dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
        logger_class=_Logger,
    ).run()


class _Logger(Logger):
    """Gunicorn's warnings, in the same form as every other line."""

    def setup(self, cfg: Config) -> None:
        super().setup(cfg)
        self.error_log.handlers.clear()
        self.error_log.propagate = True
        self.error_log.setLevel("WARNING")


class _Server(BaseApplication):
    def __init__(self, **options: object) -> None:
        self.options = options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Callable:
        from ptwcweb.wsgi import application

        get_resolver().reverse_dict  # noqa: B018 (imports every view now, and not in a first request)
        connections.close_all()
        gc.freeze()
        return application
