"""A Google Earth network link that follows the current run."""

from typing import cast
from urllib.parse import urlencode
from xml.etree.ElementTree import Element, SubElement, tostring

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from focalpoints.accounts import audit
from focalpoints.models import ApiToken, AuditEntry, User
from focalpoints.territory.choosing import for_territory, live_events
from forecasts.models import Product
from forecasts.products.catalogue import territory_kmz_name
from forecasts.revision import current_revision
from forecasts.views.downloads import product_response
from forecasts.wording import exercise_mark, level_words, utc
from polygons.models import Territory
from tsunami.levels import Level

_KML = "application/vnd.google-earth.kml+xml"


@require_POST
def new_link(request: HttpRequest) -> HttpResponse:
    """The file holds a token that opens `current_kmz` and nothing else."""
    slug = request.POST.get("territory", "")
    name = f"Google Earth: {_territory(slug).label if slug else _('The whole region')}"
    token = ApiToken.issue(cast(User, request.user), name, read_only=True, for_link=True)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    network_link = SubElement(root, "NetworkLink")
    for tag, text in {"name": f"ptwcweb, {name}", "open": "1"}.items():
        SubElement(network_link, tag).text = text
    address = (
        f"{settings.PTWCWEB_BASE_URL}{reverse('earth-feed')}?{urlencode({'token': token, 'territory': slug})}"
    )
    link = SubElement(network_link, "Link")
    for tag, text in {"href": address, "refreshMode": "onInterval", "refreshInterval": "60"}.items():
        SubElement(link, tag).text = text
    headers = {"Content-Disposition": 'attachment; filename="ptwcweb-link.kml"'}
    return HttpResponse(tostring(root, "utf-8", xml_declaration=True), _KML, headers=headers)


def current_kmz(request: HttpRequest) -> HttpResponseBase:
    """With no forecast to show, it says why in words, which replace any older forecast on the screen."""
    slug = request.GET.get("territory", "")
    territory = _territory(slug) if slug else None
    events = live_events(cast(User, request.user), current_revision())
    event = next(iter(for_territory(events, territory) if territory else events), None)
    if event is None:
        return _words(_("No event in progress"))
    title = f"{exercise_mark()}: {event}" if event.exercise else str(event)
    if event.ended:
        return _words(f"{title}. {_('Ended')}")
    name = territory_kmz_name(territory.name) if territory else "coastal.kmz"
    product = Product.objects.filter(run=event.current_run_id, name=name).exclude(file="").first()
    if product is None:
        advice = _("There is no map yet: open your page.")
        return _words(f"{title}. {level_words(Level(event.level))}. {advice}")
    # Google Earth asks every minute, and the log wants each file once.
    what = f"{product.get_absolute_url()} by network link"
    request.audited = True  # type: ignore[attr-defined]
    if not AuditEntry.objects.filter(who=request.user.get_username(), what=what).exists():
        audit.record(request, audit.Kind.DOWNLOAD, what)
    return product_response(request, product)


def _territory(slug: str) -> Territory:
    if "\0" in slug:
        raise Http404
    return get_object_or_404(Territory, slug=slug)


def _words(text: str) -> HttpResponse:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    SubElement(
        SubElement(SubElement(root, "Document"), "Folder"), "name"
    ).text = f"{text} ({utc(timezone.now())})"
    return HttpResponse(tostring(root, "utf-8", xml_declaration=True), _KML)
