"""Compilation of the numerical kernels, once per installation and not per run."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first call, keep the machine code on disk, and release the interpreter lock while it runs."""
    options = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "nsz"}}
    try:
        return numba.njit(function, cache=True, **options)
    except RuntimeError:
        # numba can write neither beside the package nor in the user's cache folder, as in a locked-down service.
        home = os.environ.get("PTWCWEB_HOME", "")
        usable = os.access(home, os.W_OK)
        if usable:
            numba.config.CACHE_DIR = str(Path(home) / "compiled")
        return numba.njit(function, cache=usable, **options)
