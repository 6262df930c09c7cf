"""The repairs that the checks offer."""

from collections.abc import Sequence
from dataclasses import replace

import shapely

from tsunami.errors import InputError
from tsunami.features.checks import Check, overlaps
from tsunami.features.model import Feature, clean_outline


def repair(check: Check, features: Sequence[Feature]) -> tuple[list[Feature], list[int]]:
    """The features that it changes, and the ids of those that it removes."""
    if not check.repair:
        raise InputError(f"{check.title} have no automatic repair.")
    if check.key not in ("invalid", "overlaps"):
        return [], [problem.id for problem in check.problems]
    outlines = [_valid(feature) for feature in features]
    if check.key == "overlaps":
        # The smaller keeps its shape, since it is usually a finer zone drawn over a national one.
        areas = shapely.area(outlines)
        pairs = [sorted((a, b), key=lambda index: (areas[index], index)) for a, b, _ in overlaps(outlines)]
        for smaller, larger in pairs:
            outlines[larger] = outlines[larger].difference(outlines[smaller])
            if outlines[larger].area < areas[larger] * 1e-6:
                raise InputError(
                    f"Nothing would be left of {features[larger].name}, which {features[smaller].name} "
                    "covers. Delete one of them."
                )
    changed = [
        replace(feature, geometry=clean_outline(outline))
        for feature, outline in zip(features, outlines, strict=True)
        if outline is not feature.geometry
    ]
    return changed, []


def _valid(polygon: Feature) -> shapely.Geometry:
    if polygon.geometry.is_valid:
        return polygon.geometry
    outline = shapely.make_valid(polygon.geometry, method="structure", keep_collapsed=False)
    if outline.is_empty:
        raise InputError(f"{polygon.name} encloses no area. Draw it again, or delete it.")
    return outline
