"""Stores a message with its event, and publishes what follows from it."""

import hashlib

from django.core.files.base import ContentFile

from forecasts.ingest.accept import accept
from forecasts.ingest.options import IngestOptions
from forecasts.matching import event_for
from forecasts.models import Event, Message, Original, Upload
from forecasts.publishing import publish
from forecasts.revision import changing
from tsunami.mail import Mail
from tsunami.messages import model
from tsunami.messages.codec import to_json


def store_message(
    content: model.Message, original: Original, event: Event | None, *, by: str = ""
) -> Message:
    """Store and publish a message. A repeat gives the message already held."""
    fingerprint = hashlib.sha256(" ".join(content.text.upper().split()).encode()).hexdigest()
    with changing():
        if known := Message.objects.filter(event=event, fingerprint=fingerprint).first():
            return known
        message = Message.objects.create(
            event=event,
            original=original,
            fingerprint=fingerprint,
            source=content.source,
            number=content.number,
            issued=content.issued,
            reading=to_json(content),
        )
        if event is not None:
            publish(event, message=message, by=by)
        return message


def ingest_message(upload: Upload, content: model.Message, options: IngestOptions) -> None:
    with changing():
        event = None
        if not content.pacific and content.kind != model.Kind.DUMMY:
            event = event_for(
                content.earthquake.filled_from(options.earthquake).complete(),
                exercise=content.test or options.exercise,
                chosen=Event.objects.get(pk=options.event) if options.event else None,
            )
        upload.message = store_message(content, upload.original, event, by=upload.by)
        upload.event, upload.warnings, upload.outcome = event, list(content.warnings), "Stored as a message."
        upload.save()


def ingest_mail(upload: Upload, mail: Mail, options: IngestOptions) -> None:
    if mail.message is not None:
        ingest_message(upload, mail.message, options)
    files = [ContentFile(data, name=name) for name, data in mail.attachments]
    accept(files, IngestOptions(event=upload.event_id), channel=Upload.Channel.ATTACHMENT, parent=upload)
