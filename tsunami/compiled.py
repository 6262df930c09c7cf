"""Compilation of the numerical kernels, once per installation and not per run."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# Kernels allocate nothing, so they can do without numba's reference counts, over which threads would contend.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "fastmath": {"contract", "nsz"}}


def compiled(function: Callable[..., Any]) -> Any:
    """Compile on first call and keep the machine code on disk."""
    try:
        return numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:
        # Neither the package nor the user's cache folder can be written to, as in a locked-down service.
        home = os.environ.get("PTWCWEB_HOME", "")
        usable = os.access(home, os.W_OK)
        if usable:
            numba.config.CACHE_DIR = str(Path(home) / "compiled")
        return numba.njit(function, cache=usable, **_OPTIONS)
