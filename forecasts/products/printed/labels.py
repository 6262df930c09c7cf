"""Placing labels where they cover neither each other nor what the map is about."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from forecasts.products.printed import symbols
from forecasts.products.printed.canvas import INK, QUIET, Box, Pen, lines_path
from forecasts.products.printed.panel import Panel

_CELL = 2.0  # points
_GAPS = (3, 6, 10, 15, 21, 28, 36, 46, 58, 72, 90)
_DIRECTIONS = [(math.cos(step * math.pi / 8), math.sin(step * math.pi / 8)) for step in range(16)]
_SIZE = 6
_CROWD = 24
# Costs are in points of leader line that are worth as much, for each cell.
_POINT_COST = 4
_AREA_COST = 0.8
_CROSSING_COST = 15
_WIDEST = 62

Spot = tuple[float, float]


class Label(NamedTuple):
    longitude: float
    latitude: float
    name: str
    figure: str = ""
    urgent: bool = False  # the figure is in bold
    remark: str = ""


class Labeller:
    def __init__(self, panel: Panel) -> None:
        self.panel, self._dotted = panel, False
        shape = (math.ceil(panel.box.height / _CELL), math.ceil(panel.box.width / _CELL))
        self._taken = np.zeros(shape, bool)
        self._busy = np.zeros(shape)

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

    def avoid(self, longitude: ArrayLike, latitude: ArrayLike) -> None:
        """Positions that a label covers only if it has nowhere else to go."""
        x, y = ((self.panel.at(longitude, latitude) - self.panel.box[:2]) // _CELL).astype(int).T
        inside = (x >= 0) & (x < self._busy.shape[1]) & (y >= 0) & (y < self._busy.shape[0])
        self._busy[y[inside], x[inside]] = _POINT_COST

    def avoid_area(self, outlines: Sequence[shapely.Geometry]) -> None:
        """Leaders that end in these areas get a dot, as no mark shows where they end."""
        self._dotted = True
        rows, columns = np.indices(self._busy.shape)
        centres = (np.column_stack([columns.ravel(), rows.ravel()]) + 0.5) * _CELL + self.panel.box[:2]
        longitude, latitude = self.panel.to_page.inverted().transform(centres).T
        for outline in outlines:
            west, south, east, north = outline.bounds
            near = np.flatnonzero(
                (west < longitude) & (longitude < east) & (south < latitude) & (latitude < north)
            )
            self._busy.flat[near[shapely.contains_xy(outline, longitude[near], latitude[near])]] = _AREA_COST

    def place(self, labels: list[Label]) -> None:
        """Those with the most neighbours choose first. One for which there is no room is left out."""
        spots = self.panel.at([label.longitude for label in labels], [label.latitude for label in labels])
        neighbours = (np.linalg.norm(spots[:, None] - spots, axis=2) < _CROWD).sum(axis=1)
        order = [i for i in np.argsort(-neighbours, kind="stable") if self.panel.box.holds(*spots[i])]
        for x, y in spots[order]:
            self.reserve(Box(x - 0.5, y - 0.5, 1, 1))
            self._busy[self._cells(Box(x - 7, y - 7, 14, 14))] += _AREA_COST
        for index in order:
            self._place(labels[index], *spots[index].tolist())

    def _place(self, label: Label, x: float, y: float) -> None:
        canvas, leading = self.panel.canvas, _SIZE * 1.17
        lines = [(line, False) for line in canvas.wrapped(label.name, _WIDEST, _SIZE)[:3]]
        lines += [
            (text, bold) for text, bold in ((label.figure, label.urgent), (label.remark, False)) if text
        ]
        width = max((canvas.width_of(text, _SIZE, bold) for text, bold in lines), default=0) + 3
        found = self._room(x, y, width, len(lines) * leading + 1)
        if found is None:
            return
        box, end = found
        self.reserve(box)
        self._taken[self._leader((x, y), end)] = True
        canvas.draw(lines_path([[(x, y), end]]), Pen(edge=INK, width=0.35))
        if self._dotted:
            canvas.marks([(x, y)], symbols.LEADER_END)
        # Lines are flush with the side that faces the place.
        side = 0 if box.x >= end[0] - 1 else 2 if box.right <= end[0] + 1 else 1
        for index, (text, bold) in enumerate(lines):
            at = (box.x + 1.5 + (width - 3) * side / 2, box.y + index * leading)
            colour = INK if label.urgent else QUIET
            canvas.text(*at, text, _SIZE, colour, bold=bold, anchor="lmr"[side] + "a", halo=True)

    def _room(self, x: float, y: float, width: float, height: float) -> tuple[Box, Spot] | None:
        """The best free box, and where its leader ends: near, covering little and crossing nothing."""
        best, lowest = None, math.inf
        for gap in _GAPS:
            for across, down in _DIRECTIONS if gap < lowest else ():
                end, longest = (x + gap * across, y + gap * down), max(abs(across), abs(down))
                left, top = (
                    end[0] + (across / longest - 1) * width / 2,
                    end[1] + (down / longest - 1) * height / 2,
                )
                box = Box(left, top, width, height)
                if self.is_free(box) and (cost := gap + self._busy[self._cells(box)].sum()) < lowest:
                    cost += _CROSSING_COST * self._taken[self._leader((x, y), end)][3:].sum()
                    if cost < lowest:
                        best, lowest = (box, end), cost
        return best

    def _leader(self, start: Spot, end: Spot) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows and columns of the cells along a line."""
        along = np.linspace(start, end, int(1.5 * math.dist(start, end) / _CELL) + 1, endpoint=False)
        columns, rows = ((along - self.panel.box[:2]) // _CELL).astype(np.intp).T
        return rows.clip(0, self._taken.shape[0] - 1), columns.clip(0, self._taken.shape[1] - 1)
