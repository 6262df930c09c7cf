from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from forecasts.models.uploads import Original
from tsunami.messages import model
from tsunami.messages.codec import from_json


class Message(models.Model):
    """A text message. One that belongs to no Caribbean event, such as a Pacific one, has no `event`."""

    event = models.ForeignKey("Event", models.CASCADE, null=True, related_name="messages")
    original = models.ForeignKey(Original, models.PROTECT, related_name="+")
    fingerprint = models.CharField(max_length=64, db_index=True)  # the same for a retransmission
    source = models.CharField(max_length=20)
    number = models.PositiveIntegerField(null=True)
    issued = models.DateTimeField(null=True)
    received_at = models.DateTimeField(default=timezone.now)
    reading = models.JSONField()

    def get_absolute_url(self) -> str:
        return reverse("message", args=[self.pk])

    @cached_property
    def content(self) -> model.Message:
        return from_json(self.reading)


class Attachment(models.Model):
    """An image that came in the same e-mail as a message."""

    message = models.ForeignKey(Message, models.CASCADE, related_name="attachments")
    original = models.ForeignKey(Original, models.PROTECT, related_name="+")
    name = models.TextField()
    content_type = models.CharField(max_length=50)
