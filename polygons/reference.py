"""Loads the geography that ships with the product."""

from django.contrib.gis.geos import GEOSGeometry, Point
from django.db import transaction
from django.utils.text import slugify

from polygons.models import ArrivalPoint, CoastalPoint, FeatureSet, Polygon, Territory
from tsunami.geography.bundled import bundled_geography


@transaction.atomic
def load_reference() -> None:
    """Store the territories and activate version 1 of each set, unless there are sets already."""
    if FeatureSet.objects.exists():
        return
    geography = bundled_geography()
    territories = {
        t.name: Territory.objects.create(
            name=t.name, slug=slugify(t.name), label=t.label, time_zone=t.time_zone
        )
        for t in geography.territories
    }

    def first(kind: FeatureSet.Kind, name: str, approximate: bool = False) -> FeatureSet:
        return FeatureSet.objects.create(
            kind=kind, version=1, name=name, status=FeatureSet.Status.ACTIVE, approximate=approximate
        )

    polygons = first(FeatureSet.Kind.POLYGONS, "Approximate outlines of PTWC's polygons", approximate=True)
    Polygon.objects.bulk_create(
        Polygon(
            set=polygons,
            name=p.name,
            territory=territories[p.territory],
            also_called=list(p.also_called),
            outline=GEOSGeometry(memoryview(p.outline.wkb), srid=4326),
        )
        for p in geography.polygons
    )
    coastal = first(FeatureSet.Kind.COASTAL_POINTS, "Coastline at 2′")
    points = geography.coastal_points
    CoastalPoint.objects.bulk_create(
        CoastalPoint(set=coastal, position=Point(x, y, srid=4326))
        for x, y in zip(points.longitude.tolist(), points.latitude.tolist(), strict=True)
    )
    arrival = first(FeatureSet.Kind.ARRIVAL_POINTS, "PTWC's arrival points")
    ArrivalPoint.objects.bulk_create(
        ArrivalPoint(
            set=arrival,
            place=p.place,
            region=p.region,
            territory=territories[p.territory],
            code=p.code,
            note=p.note,
            position=Point(p.longitude, p.latitude, srid=4326),
        )
        for p in geography.arrival_points
    )
