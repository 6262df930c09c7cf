from django.contrib.gis.db import models
from django.contrib.postgres.fields import ArrayField


class Territory(models.Model):
    name = models.CharField(max_length=100, unique=True)  # in capitals, as PTWC's forecasts write it
    slug = models.SlugField(max_length=100, unique=True)
    label = models.CharField(max_length=100)
    time_zone = models.CharField(max_length=60)

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "territories"

    def __str__(self) -> str:
        return self.label


class FeatureSet(models.Model):
    """One version of the polygons, coastal points or arrival points. Only a draft may change."""

    class Kind(models.TextChoices):
        POLYGONS = "polygons"
        COASTAL_POINTS = "coastal-points"
        ARRIVAL_POINTS = "arrival-points"

    class Status(models.TextChoices):
        DRAFT = "draft"
        ACTIVE = "active"
        RETIRED = "retired"

    kind = models.CharField(max_length=20, choices=Kind)
    version = models.PositiveIntegerField()
    name = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    approximate = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(auto_now=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["kind", "version"], name="one_set_per_version"),
            models.UniqueConstraint(
                fields=["kind"], condition=models.Q(status="active"), name="one_active_set_per_kind"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} (version {self.version})"


class Polygon(models.Model):
    set = models.ForeignKey(FeatureSet, models.CASCADE, related_name="polygons")
    name = models.CharField(max_length=200)
    territory = models.ForeignKey(Territory, models.PROTECT, related_name="+")
    also_called = ArrayField(models.CharField(max_length=200), default=list)
    outline = models.MultiPolygonField()


class CoastalPoint(models.Model):
    set = models.ForeignKey(FeatureSet, models.CASCADE, related_name="coastal_points")
    position = models.PointField()


class ArrivalPoint(models.Model):
    set = models.ForeignKey(FeatureSet, models.CASCADE, related_name="arrival_points")
    place = models.CharField(max_length=200)
    region = models.CharField(max_length=200, blank=True)
    territory = models.ForeignKey(Territory, models.PROTECT, related_name="+")
    code = models.CharField(max_length=20, blank=True)
    note = models.TextField(blank=True)
    position = models.PointField()
