"""The forecast map's options, in the reader's language and units."""

from functools import cache
from typing import Any

from django import template
from django.conf import settings
from django.utils.translation import get_language, gettext

from forecasts.products.map_data import map_options
from forecasts.wording import level_words
from tsunami.levels import Level

register = template.Library()


@register.simple_tag(takes_context=True)
def page_map_options(context: template.Context, bounds: Any = None, time_zone: str = "") -> dict[str, Any]:
    chosen = {"bounds": bounds, "timeZone": time_zone, "tiles": settings.PTWCWEB_TILES_URL}
    given = {name: value for name, value in chosen.items() if value}
    return _options_in(get_language()) | given | {"units": context["user"].units}


@cache
def _options_in(_language: str) -> dict[str, Any]:
    options = map_options()
    return options | {
        "levels": [level | {"words": level_words(Level(level["label"]))} for level in options["levels"]],
        "text": {key: gettext(words) for key, words in options["text"].items()},
        "basemapUrl": f"{settings.STATIC_URL}basemap/",
        "wheelZoom": False,
    }
