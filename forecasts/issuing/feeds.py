"""Messages for programs: as text, as CAP and in an Atom feed."""

from dataclasses import replace
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone

from forecasts.files import read_bytes
from forecasts.models import Message
from tsunami.bulletins.atom import Entry, write_feed
from tsunami.bulletins.cap import Alert, write_cap
from tsunami.messages.model import Kind
from tsunami.messages.standing import in_order
from tsunami.sources import Source

FEED_LENGTH = 50


def message_text(request: HttpRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(_readable(request), pk=pk)
    text = message.content.text.encode()
    if message.source == Source.OFFICE:
        # Reading trims the framing, and ours goes out byte for byte as it was previewed.
        issued = read_bytes(message.original.file)
        text = issued if issued.removeprefix(b"ZCZC").split() == text.split() else text
    return HttpResponse(text, content_type="text/plain; charset=utf-8")


def message_cap(request: HttpRequest, pk: int) -> HttpResponse:
    message = get_object_or_404(_readable(request), pk=pk)
    cap = write_cap(
        _alert(message),
        urlsplit(settings.PTWCWEB_BASE_URL).hostname or "",
        sender_name=message.content.office,
        replaces=[_alert(earlier) for earlier in _earlier(message)],
        web=_url("message-text", pk),
    )
    return HttpResponse(cap, content_type="application/cap+xml")


def feed(request: HttpRequest) -> HttpResponse:
    ours = _readable(request).filter(source=Source.OFFICE).order_by("-pk")[:FEED_LENGTH]
    atom = write_feed(
        [Entry(_alert(m), _url("message-cap", m.pk), _url("message-text", m.pk)) for m in ours],
        title=f"Tsunami messages of {settings.PTWCWEB_OFFICE}",
        author=settings.PTWCWEB_OFFICE,
        url=_url("message-feed"),
        now=timezone.now(),
    )
    return HttpResponse(atom, content_type="application/atom+xml")


def _readable(request: HttpRequest) -> QuerySet[Message]:
    """The public gets only what this office issued to everyone, and nothing that it merely received."""
    messages = Message.objects.select_related("event")
    if request.user.is_authenticated:
        return messages.visible_to(request.user)
    return messages.filter(source=Source.OFFICE, event__publication__isnull=False, event__audience=None)


def _earlier(message: Message) -> list[Message]:
    """The same centre's messages about the event before this one."""
    if message.event is None:
        return []
    rows = {id(m.content): m for m in message.event.messages.filter(source=message.source)}
    series = [rows[id(content)] for content in in_order(m.content for m in rows.values())]
    return [m for m in series[: series.index(message)] if m.content.kind is not Kind.DUMMY]


def _alert(message: Message) -> Alert:
    # An operator may have moved it to an exercise, though its text has no marking.
    return Alert(replace(message.content, test=message.exercise), message.issued or message.received_at)


def _url(route: str, *args: int) -> str:
    return settings.PTWCWEB_BASE_URL + reverse(route, args=args)
