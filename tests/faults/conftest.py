import shutil

import pytest

from tests.faults.drill import Drill


@pytest.fixture(scope="module")
def _running_drill():
    with Drill() as drill:
        yield drill


@pytest.fixture
def drill(_running_drill):
    """A healthy deployment with no events. Each test leaves it to recover by itself for the next."""
    shutil.rmtree(_running_drill.home / "traps", ignore_errors=True)
    if _running_drill.process.poll() is not None:
        _running_drill.start()
    _running_drill.wait_until_healthy()
    _running_drill.empty()
    before = len(_running_drill.log)
    yield _running_drill
    print(_running_drill.log[before:])
