"""The map of one territory, for its one-page brief."""

from collections.abc import Mapping

import shapely

from forecasts.products.printed import symbols
from forecasts.products.printed.canvas import Box, Canvas
from forecasts.products.printed.legend import Legend
from forecasts.products.printed.panel import Panel, padded, shape_path
from forecasts.products.printed.sheet import DPI
from tsunami.errors import InputError
from tsunami.forecast import CoastalValues
from tsunami.geography.model import Geography
from tsunami.levels import LEVELS, Level, ranks_of

WIDTH, HEIGHT = 480, 320
_MAP = Box(28, 3, WIDTH - 31, HEIGHT - 46)
_LEGEND_COLUMNS = 3


def territory_map(
    geography: Geography,
    territory: str,
    levels_by_polygon: Mapping[str, Level],
    points: CoastalValues | None,
    words: Mapping[Level, str] | None = None,
) -> bytes:
    """A 3:2 PNG with a legend, which `words` translates. The page around it gives the title and source.

    A polygon that `levels_by_polygon` leaves out has no forecast.
    """
    own = [polygon.outline for polygon in geography.polygons if polygon.territory == territory]
    if not own:
        raise InputError(f"No polygon belongs to {territory}.")
    west, south, east, north = bounds = shapely.total_bounds(own)
    canvas = Canvas(WIDTH, HEIGHT, DPI)
    panel = Panel(canvas, _MAP, padded(bounds, max(east - west, north - south) * 0.06 + 0.03))
    outlines = [polygon.outline for polygon in geography.polygons]
    levels = [levels_by_polygon.get(polygon.name, Level.NO_FORECAST) for polygon in geography.polygons]
    panel.land()
    if points is None:
        panel.polygons(outlines, levels)
        panel.coastline()
    else:
        panel.coastline()
        for outline, level in sorted(zip(outlines, levels, strict=True), key=lambda pair: pair[1].rank):
            pen = symbols.polygon_pen(level)
            # Points need a quiet ground, so a polygon keeps its colour as an edge.
            edge = pen._replace(edge=level.colour, width=1.6, opacity=0.1) if level.colour else pen
            panel.draw(shape_path(outline), edge)
        radius = min(4.0, max(1.6, panel.points_per_degree / 50))
        panel.points(points.longitude, points.latitude, ranks_of(points.coastal_m), radius)
    panel.frame()
    panel.scale_bar()
    shown = [level for level in reversed(LEVELS) if level is not Level.POTENTIAL or level in levels]
    width = _MAP.width / _LEGEND_COLUMNS
    for index, level in enumerate(shown):
        row, column = divmod(index, _LEGEND_COLUMNS)
        legend = Legend(canvas, Box(_MAP.x + column * width, _MAP.bottom + 16 + row * 13, width, 13))
        key = (
            symbols.polygon_pen(level)
            if points is None or level is Level.POTENTIAL
            else symbols.point_mark(level, 3.6)
        )
        legend.row(key, (words or {}).get(level, level.words))
    return canvas.png()
