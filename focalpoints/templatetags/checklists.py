from django import template

from focalpoints.models.responses import Step
from focalpoints.reports.checklists import EventSteps
from forecasts.revision import remembered

register = template.Library()


@register.simple_tag(takes_context=True)
def event_steps(context: template.Context) -> list[Step]:
    event = context["event"]
    steps = remembered(context["request"].revision, ("steps", event.pk), lambda: EventSteps(event))
    return steps.of(context["territory"])
