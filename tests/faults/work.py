"""Jobs for tests. Workers import them by this module's name."""

import time
from pathlib import Path


def note(job, text=""):
    job.report(text, 0.5)


def wait_for_file(job, path):
    while not Path(path).exists():
        time.sleep(0.05)


def read(job, path):
    Path(path).read_bytes()
