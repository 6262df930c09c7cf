"""Jobs for tests. Workers import them by this module's name."""

from pathlib import Path


def note(job, text=""):
    job.report(text, 0.5)


def read(job, path):
    Path(path).read_bytes()
