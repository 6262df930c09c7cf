"""Surfer 6 grids, binary (DSBB) and text (DSAA), which easyWave reads and writes."""

import struct
from pathlib import Path

import numpy as np

from tsunami.errors import InputError
from tsunami.runs.layers import Layer, check_size, regular_layer

_HEADER = struct.Struct("<4s2h6d")


def is_surfer(head: bytes) -> bool:
    return head.startswith((b"DSBB", b"DSAA"))


def read_surfer(path: Path) -> Layer:
    """The header's range of values is ignored, as easyWave writes a wrong one."""
    with path.open("rb") as file:
        binary = file.read(4) == b"DSBB"
        file.seek(0 if binary else 4)
        try:
            if binary:
                header = _HEADER.unpack(file.read(_HEADER.size))[1:]
            else:
                header = tuple(np.fromfile(file, sep=" ", count=8))
            columns, rows = int(header[0]), int(header[1])
            west, east, south, north = header[2:6]
            check_size(rows, columns)
            values = np.fromfile(file, "<f4", sep="" if binary else " ")
        except (struct.error, ValueError, IndexError, OverflowError):
            raise InputError("The Surfer grid is truncated or damaged. Send it again.") from None
    if min(rows, columns) < 2 or values.size != rows * columns:
        raise InputError(
            f"The Surfer grid is truncated or damaged: it has {values.size:,} values "
            f"for {rows:,} by {columns:,} cells. Send it again."
        )
    values[~(np.abs(values) < 1e30)] = np.nan  # Surfer blanks a cell with 1.7e38
    return regular_layer(
        np.linspace(west, east, columns), np.linspace(south, north, rows), values.reshape(rows, columns)
    )
