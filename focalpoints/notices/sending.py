"""Sends one delivery. It is recorded only once sent, so a crash can repeat a notice but not lose one."""

import smtplib
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

from django.conf import settings
from django.core.mail import EmailMessage
from django.db import transaction
from django.utils import timezone, translation

from focalpoints.models import User
from focalpoints.models.notices import Announcement, Delivery
from focalpoints.notices.announcing import queue_delivery
from focalpoints.notices.letters import Letter, write_letter
from focalpoints.notices.webhooks import call_webhook
from forecasts.files import read_bytes
from forecasts.models import Job, Product
from forecasts.products.catalogue import territory_kmz_name
from polygons.models import Territory
from tsunami.errors import InputError


def send(job: Job, delivery: int) -> None:
    unsent = Delivery.objects.filter(pk=delivery, sent_at=None, superseded=False)
    due = unsent.select_related("announcement__event", "user").first()
    if due is None:
        return
    if _is_superseded(due):
        unsent.update(superseded=True)
        return
    if due.webhook:
        if not due.webhook.active:
            raise InputError(f"The webhook {due.webhook.name} has been turned off.")
        call_webhook(due.webhook, due)
    elif due.user and not _mail(due, due.user):
        with transaction.atomic():
            queue_delivery(due)
            due.save(update_fields=["job"])
        return
    with transaction.atomic():
        unsent.update(sent_at=timezone.now())
        due.receipts.update(sent_at=timezone.now(), sent_clock=due.announcement.now())


def _is_superseded(delivery: Delivery) -> bool:
    """An old level must not arrive after a newer one. A test or a report has nothing newer."""
    announcement = delivery.announcement
    if announcement.event is None or announcement.note:
        return False
    if delivery.files:
        return _run_of(announcement) != announcement.event.current_run_id
    same = Delivery.objects.filter(user=delivery.user_id, webhook=delivery.webhook_id, files=False)
    later = same.filter(announcement__event=announcement.event_id, announcement__gt=announcement.pk)
    return later.exclude(sent_at=None).exists()


def _mail(delivery: Delivery, user: User) -> bool:
    """False while the attachments are still being built."""
    announcement = delivery.announcement
    territories = _territories(delivery, user)
    if not (user.is_active and user.email and territories):
        raise InputError(
            f"{user.get_username()} no longer has an active account with an address and a territory."
        )
    products = _products(announcement, territories) if delivery.files else []
    if any(product.status == "building" for product in products):
        return False
    language = user.language or settings.LANGUAGE_CODE
    # Attachments come late, and their subject must not undo a notice that was sent meanwhile.
    event = announcement.event
    news = event.announcements.latest("pk") if event and delivery.files else announcement
    write = _letter if event else _letter.__wrapped__  # a test's words depend on when it is sent
    letter = write(news, news.made_at, territories, language, user.units, delivery.files)
    # The same id on a repeat lets a mailbox drop it.
    domain = settings.DEFAULT_FROM_EMAIL.rpartition("@")[2].strip(">")
    message_id = f"<notice-{delivery.pk}-{announcement.made_at.timestamp():.0f}@{domain}>"
    headers = {"Message-ID": message_id, "Auto-Submitted": "auto-generated", "Content-Language": language}
    mail = EmailMessage(letter.subject, letter.body, to=[user.email], headers=headers)
    for product in products:
        if product.file:
            mail.attach(
                product.download_name, read_bytes(product.file), product.content_type.partition(";")[0]
            )
    try:
        mail.send()
    except smtplib.SMTPRecipientsRefused as refusal:
        code, reason = next(iter(refusal.recipients.values()))
        if code < 500:
            raise
        raise InputError(
            f"The mail server refused {user.email}: {code} {reason.decode(errors='replace')}"
        ) from None
    except ValueError as error:
        raise InputError(f"{user.email!r} cannot be mailed: {error}") from None
    return True


def _territories(delivery: Delivery, user: User) -> tuple[Territory, ...]:
    event = delivery.announcement.event
    if event and delivery.files:
        audience = list(event.audience.all())
        return tuple(t for t in user.territories.all() if not audience or t in audience)
    return tuple(r.territory for r in delivery.receipts.select_related("territory").order_by("territory"))


def _run_of(announcement: Announcement) -> int | None:
    return announcement.publication.run_id if announcement.publication else None


def _products(announcement: Announcement, territories: Sequence[Territory]) -> list[Product]:
    names = ["polygons.png", "statistics.txt", *(territory_kmz_name(t.name) for t in territories)]
    products = Product.objects.filter(run=_run_of(announcement), name__in=names)
    return list(products.select_related("job", "run__event"))


@lru_cache(maxsize=256)
def _letter(
    announcement: Announcement,
    _made_at: datetime,
    territories: tuple[Territory, ...],
    language: str,
    units: str,
    files: bool,
) -> Letter:
    with translation.override(language):
        return write_letter(announcement, territories, units, files=files)
