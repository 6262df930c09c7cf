from dataclasses import dataclass
from typing import Any, cast

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import content_disposition_header

from focalpoints.models import User
from focalpoints.territory.answer import Answer
from focalpoints.territory.choosing import for_territory, level_in, live_events, urgency
from forecasts.models import Event
from forecasts.views.live import live_page
from forecasts.views.maps import map_data
from polygons.extents import territory_bounds
from polygons.geography import active_sets
from polygons.models import Territory
from tsunami.outlook.model import TerritoryOutlook


@dataclass(frozen=True)
class Glance:
    """Another of the person's territories, or another event, in one line."""

    territory: Territory
    event: Event | None

    @property
    def outlook(self) -> TerritoryOutlook | None:
        outlook = self.event.outlook if self.event else None
        return outlook.territories[self.territory.name] if outlook else None


@live_page
def home(request: HttpRequest) -> HttpResponse:
    """The person's most threatened territory, answered in this first response. With none, the region."""
    user = cast(User, request.user)
    events, own = live_events(user), list(user.territories.all())
    if not own:
        return redirect(events[0]) if events and not events[0].ended else redirect("events")
    pressing = {territory: for_territory(events, territory) for territory in own}
    territory = min(own, key=lambda t: urgency(pressing[t][0], t)) if events else own[0]
    return _page(request, territory, events, own)


@live_page
def territory_page(request: HttpRequest, slug: str) -> HttpResponse:
    user = cast(User, request.user)
    return _page(
        request, get_object_or_404(Territory, slug=slug), live_events(user), list(user.territories.all())
    )


def brief(request: HttpRequest, slug: str) -> HttpResponse:
    from focalpoints.territory.brief import write_brief  # ReportLab is slow to load, and few ask for this

    user, territory = cast(User, request.user), get_object_or_404(Territory, slug=slug)
    answer = _answer(request, territory, for_territory(live_events(user), territory))
    if answer is None:
        raise Http404
    name = f"{'EXERCISE-' if answer.event.exercise else ''}{answer.event.origin_time:%Y%m%d-%H%M}-{slug}.pdf"
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(write_brief(answer), "application/pdf", headers={"Content-Disposition": disposition})


def _answer(request: HttpRequest, territory: Territory, events: list[Event]) -> Answer | None:
    """For the event that `?event=` names, or else the most pressing."""
    user, chosen = cast(User, request.user), request.GET.get("event", "")
    event = events[0] if events else None
    if chosen:
        if not chosen.isdecimal():
            raise Http404
        event = get_object_or_404(Event.objects.visible_to(user), pk=int(chosen))
    if event is None or event.publication_id is None:
        return None
    return Answer(event.publications.defer("state").get(pk=event.publication_id), territory, user.units)


def _page(
    request: HttpRequest, territory: Territory, events: list[Event], own: list[Territory]
) -> HttpResponse:
    pressing = for_territory(events, territory)
    answer = _answer(request, territory, pressing)
    event = answer.event if answer else None
    polygon_set = answer.publication.polygon_set_id if answer else active_sets().polygons.pk
    others = [Glance(t, next(iter(for_territory(events, t)), None)) for t in own if t != territory]
    others.sort(key=lambda glance: -level_in(glance.event, glance.territory).rank if glance.event else 0)
    context: dict[str, Any] = {
        "territory": territory,
        "is_own": territory in own,
        "answer": answer,
        "event": event,
        "exercise": bool(event and event.exercise),
        "other_territories": others,
        "other_events": [
            Glance(territory, other) for other in pressing if other != event and not other.ended
        ][:3],
        # The first page keeps its territory as levels change, so that the map stays where it is.
        "refresh_url": reverse("territory", args=[territory.slug]) if request.path == "/" else "",
        "time_zone": territory.time_zone,
        "map_data": _map_data(answer)
        if answer
        else {"outlines": reverse("outlines", args=[polygon_set]), "polygons": {}},
    }
    if bounds := territory_bounds(polygon_set).get(territory.name):
        west, south, east, north = bounds
        context["map_bounds"] = [[south, west], [north, east]]
    return render(request, "territory/page.html", context)


def _map_data(answer: Answer) -> dict[str, Any]:
    publication = answer.publication
    data = map_data(
        answer.event,
        publication.outlook,
        answer.run,
        publication.polygon_set_id,
        answer.products,
        answer.all_gauges,
    )
    places = [
        {"name": s.town, "latitude": s.latitude, "longitude": s.longitude, "amplitude_m": s.amplitude_m}
        for s in answer.stretches
    ]
    return data | {"places": places}
