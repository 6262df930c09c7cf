"""Making what a file held fit to store: every polygon and arrival point has a name and a territory."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from tsunami.errors import InputError
from tsunami.features.model import Feature, Kind
from tsunami.features.readers import FeatureFile, listed

_NEAR_DEGREES = 0.5


def settle(
    file: FeatureFile, territories: Collection[str], polygons: Sequence[Feature], assigned: Mapping[str, str]
) -> FeatureFile:
    """The file with a known territory on every feature that needs one.

    `assigned` gives the territory for each unknown spelling, and under "" for features that name none.
    Without that, such a feature takes the territory of the one among `polygons` that it lies in.
    """
    file.kind.limit.check(len(file.features))
    if file.kind is Kind.COASTAL_POINTS:
        return file
    tree = shapely.STRtree([polygon.geometry for polygon in polygons])
    features, located = [], []
    for feature in file.features:
        if not feature.name:
            raise InputError(
                f"{feature.where} has no name. Give it one, or choose the column with the names."
            )
        label = f"{feature.where} ({feature.name})"
        territory = feature.territory
        if territory not in territories:
            territory = assigned.get(territory, territory)
        if not territory:
            territory = _territory_at(feature.geometry, tree, polygons)
            located.append(f"{feature.name} ({territory})")
        if not territory:
            raise InputError(f"{label} names no territory, and lies in no single one. Choose its territory.")
        if territory not in territories:
            raise InputError(
                f"{label}: {territory!r} is not a territory. Correct it, or choose the one meant."
            )
        region = (feature.region or territory) if file.kind is Kind.ARRIVAL_POINTS else ""
        features.append(replace(feature, territory=territory, region=region))
    note = f"These name no territory, and took the one that they lie in: {listed(located)}."
    return replace(file, features=features, warnings=(*file.warnings, note) if located else file.warnings)


def _territory_at(geometry: shapely.Geometry, tree: shapely.STRtree, polygons: Sequence[Feature]) -> str:
    """The territory that holds a point or is nearest it, or that has nine tenths of what a polygon covers."""
    if isinstance(geometry, shapely.Point):
        nearest = tree.query_nearest(geometry, max_distance=_NEAR_DEGREES)
        return polygons[nearest[0]].territory if len(nearest) else ""
    touched = tree.query(geometry)
    areas = shapely.area(shapely.intersection(tree.geometries[touched], shapely.make_valid(geometry)))
    names = np.array([polygons[index].territory for index in touched])
    return next((str(name) for name in names if areas[names == name].sum() > 0.9 * areas.sum()), "")
