"""From a file's features to a draft, for the page and the command alike."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

import shapely
from django.db.models import TextChoices

from polygons.lifecycle import active_set, create_draft
from polygons.models import FeatureSet
from polygons.storage import features_of, territory_ids
from tsunami import limits
from tsunami.features.model import Feature, Kind, containing
from tsunami.features.readers import FeatureFile
from tsunami.features.settling import settle


class Merge(TextChoices):
    ALONE = "alone", "Only what is in the file"
    TERRITORIES = "territories", "The active set, with the file's territories replaced"
    ADD = "add", "The active set, with the file added to it"


def settled(file: FeatureFile, assigned: Mapping[str, str]) -> FeatureFile:
    return settle(file, territory_ids(), features_of(active_set(Kind.POLYGONS)), assigned)


def kept_features(file: FeatureFile, merge: Merge) -> list[Feature]:
    """What the draft will have from the active set, besides the file's features."""
    present = [] if merge is Merge.ALONE else features_of(active_set(file.kind))
    if merge is not Merge.TERRITORIES:
        return present
    replaced = set(_territories(file.kind, file.features)) - {""}
    territories = _territories(file.kind, present)
    return [feature for feature, name in zip(present, territories, strict=True) if name not in replaced]


def import_draft(file: FeatureFile, merge: Merge, *, file_name: str, name: str, by: str) -> FeatureSet:
    """Store a settled file as a new draft, whole or not at all."""
    active, kept = active_set(file.kind), kept_features(file, merge)
    features = [*kept, *file.features]
    limits.VERTICES.check(int(shapely.get_num_coordinates([feature.geometry for feature in features]).sum()))
    return create_draft(
        file.kind,
        features,
        name=name or PurePath(file_name).stem,
        origin=f"Imported from {file_name}" + (f", into version {active.version}" if kept else ""),
        by=by,
        approximate=bool(kept) and active.approximate,
    )


def _territories(kind: Kind, features: Sequence[Feature]) -> list[str]:
    if kind is not Kind.COASTAL_POINTS:
        return [feature.territory for feature in features]
    polygons = features_of(active_set(Kind.POLYGONS))
    inside = containing([p.geometry for p in polygons], [feature.geometry for feature in features])
    return [polygons[index].territory if index >= 0 else "" for index in inside.tolist()]
