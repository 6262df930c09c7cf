from django import template

from forecasts.models import Run
from polygons.geography import active_sets

register = template.Library()


@register.filter
def on_other_sets(run: Run) -> bool:
    return run.sets != active_sets()
