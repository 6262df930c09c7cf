"""Placing labels where they cover neither each other nor what the map is about."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from forecasts.products.printed.canvas import INK, QUIET, Box, Pen, lines_path
from forecasts.products.printed.panel import Panel

_CELL = 2.0  # points
_GAPS = (3, 6, 10, 15, 21, 28, 36, 46)
_DIRECTIONS = np.radians(np.arange(0, 360, 22.5))
_WIDEST = 62


class Label(NamedTuple):
    longitude: float
    latitude: float
    name: str
    figure: str = ""
    urgent: bool = False  # the figure is in bold


class Labeller:
    def __init__(self, panel: Panel, size: float = 6) -> None:
        self.panel, self.size = panel, size
        shape = (math.ceil(panel.box.height / _CELL), math.ceil(panel.box.width / _CELL))
        self._taken = np.zeros(shape, bool)
        self._busy = np.zeros(shape, bool)

    def _cells(self, box: Box) -> tuple[slice, slice]:
        x, y = box.x - self.panel.box.x, box.y - self.panel.box.y
        return (
            slice(max(0, int(y / _CELL)), max(0, math.ceil((y + box.height) / _CELL))),
            slice(max(0, int(x / _CELL)), max(0, math.ceil((x + box.width) / _CELL))),
        )

    def reserve(self, box: Box) -> None:
        self._taken[self._cells(box)] = True

    def is_free(self, box: Box) -> bool:
        inside = self.panel.box.holds(box.x - 2, box.y - 2) and self.panel.box.holds(
            box.right + 2, box.bottom + 2
        )
        return inside and not self._taken[self._cells(box)].any()

    def avoid(self, longitude: NDArray[np.float64], latitude: NDArray[np.float64]) -> None:
        """Positions that a label covers only if it has nowhere else to go."""
        x, y = ((self.panel.at(longitude, latitude) - self.panel.box[:2]) // _CELL).astype(int).T
        inside = (x >= 0) & (x < self._busy.shape[1]) & (y >= 0) & (y < self._busy.shape[0])
        self._busy[y[inside], x[inside]] = True

    def place(self, labels: list[Label]) -> None:
        """The most important first. One for which there is no room is left out."""
        spots = [(label, self.panel.at(label.longitude, label.latitude)[0]) for label in labels]
        spots = [(label, spot) for label, spot in spots if self.panel.box.holds(*spot)]
        for _, (x, y) in spots:
            self.reserve(Box(x - 0.5, y - 0.5, 1, 1))
        for label, (x, y) in spots:
            self._place(label, x, y)

    def _place(self, label: Label, x: float, y: float) -> None:
        canvas, leading = self.panel.canvas, self.size * 1.17
        lines = [(line, False) for line in canvas.wrapped(label.name, _WIDEST, self.size)[:3]]
        lines += [(label.figure, label.urgent)] if label.figure else []
        width = max((canvas.width_of(text, self.size, bold) for text, bold in lines), default=0) + 2
        height = len(lines) * leading + 1
        best: tuple[float, Box, tuple[float, float], float] | None = None
        for gap in _GAPS:
            if best and best[0] <= gap:
                break
            for across, down in zip(np.cos(_DIRECTIONS).tolist(), np.sin(_DIRECTIONS).tolist(), strict=True):
                end = (x + gap * across, y + gap * down)
                longest = max(abs(across), abs(down))
                box = Box(
                    end[0] + (across / longest - 1) * width / 2,
                    end[1] + (down / longest - 1) * height / 2,
                    width,
                    height,
                )
                if self.is_free(box):
                    cost = gap + 1.5 * np.count_nonzero(self._busy[self._cells(box)])
                    if best is None or cost < best[0]:
                        crossed = sum(
                            self._taken[self._cells(step)].any() for step in _steps((x, y), end)[2:]
                        )
                        if best is None or cost + 8 * crossed < best[0]:
                            best = (cost + 8 * crossed, box, end, across)
        if best is None:
            return
        _, box, end, across = best
        for taken in (box, *_steps((x, y), end)):
            self.reserve(taken)
        canvas.draw(lines_path([[(x, y), end]]), Pen(edge=INK, width=0.35))
        anchor, left = (
            ("la", box.x + 1)
            if across > 0.5
            else ("ra", box.right - 1)
            if across < -0.5
            else ("ma", box.x + width / 2)
        )
        for index, (text, bold) in enumerate(lines):
            colour = INK if label.urgent else QUIET
            canvas.text(
                left, box.y + index * leading, text, self.size, colour, bold=bold, anchor=anchor, halo=True
            )


def _steps(start: tuple[float, float], end: tuple[float, float]) -> list[Box]:
    """Specks along a leader line."""
    count = int(math.dist(start, end) / _CELL) + 1
    return [
        Box(start[0] + (end[0] - start[0]) * i / count, start[1] + (end[1] - start[1]) * i / count, 0.1, 0.1)
        for i in range(count)
    ]
