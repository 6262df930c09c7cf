"""What the territory's page asks of a focal point."""

from datetime import datetime
from typing import Any

from django import template
from django.utils.html import escape

from focalpoints.models.notices import Announcement, Decision
from focalpoints.notices.receipts import mark_opened, open_tests
from forecasts.revision import remembered
from forecasts.wording import duration

register = template.Library()
register.filter(
    "duration", lambda span: escape(f"{span.seconds} s" if span.total_seconds() < 120 else duration(span))
)


@register.simple_tag(takes_context=True)
def awaiting(context: template.Context) -> list[tuple[Announcement, datetime | None]]:
    """The event's latest news and any open test, each with when this person acknowledged it."""
    request, event, territory = context["request"], context["event"], context["territory"]
    shown = []
    if event:
        news = Announcement.objects.select_related("event")
        key = ("news", event.publication_id)
        shown += remembered(
            request.revision, key, lambda: list(news.filter(publication=event.publication_id))
        )
    if not (event and event.threatened):
        tests = remembered(request.revision, "tests", open_tests)
        shown += [test for test, territories in tests if territory.pk in territories][:1]
    return [(announcement, mark_opened(announcement, context["user"], territory)) for announcement in shown]


@register.simple_tag(takes_context=True)
def decisions(context: template.Context) -> dict[str, Any]:
    event, territory = context["event"], context["territory"]
    made = remembered(
        context["request"].revision, ("decisions", event.pk), lambda: list(event.decisions.all())
    )
    return {
        "made": [d for d in reversed(made) if d.territory_id == territory.pk],
        "choices": Decision.Status.choices,
    }
