"""The words of a notice. The subject and first lines are the answer, as a locked phone shows no more."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse
from django.utils.translation import gettext as _

from focalpoints.models.notices import Announcement
from focalpoints.territory.answer import Answer, Situation
from forecasts import wording
from forecasts.models import Event, Publication
from polygons.models import Territory
from tsunami.messages.model import Kind


@dataclass(frozen=True)
class Letter:
    subject: str
    body: str


def page_url(territory: Territory, event: int | None) -> str:
    address = settings.PTWCWEB_BASE_URL + reverse("territory", args=[territory.slug])
    return f"{address}?event={event}" if event else address


def answers(publication: Publication, territories: Sequence[Territory], units: str = "m") -> list[Answer]:
    """The most threatened first, and the unknown before the calm."""
    situation = Situation(publication)
    found = [Answer(situation, territory, units) for territory in territories]
    return sorted(found, key=lambda answer: answer.outlook.urgency)


def is_calm() -> bool:
    """Whether a test may say that there is no tsunami. One can be sent, or held up, into a real event."""
    return not any(event.is_pressing for event in Event.objects.live().filter(exercise=False, ended=False))


def write_letter(
    announcement: Announcement, territories: Sequence[Territory], units: str, *, files: bool
) -> Letter:
    publication = announcement.publication
    if publication is None:
        subject = _("TEST: communications test, please acknowledge")
        opening = _("This is a communications test. There is no tsunami. Open your page and acknowledge it:")
        if not is_calm():
            opening = f"{subject}:"
        return _letter(subject, [f"{opening}\n{page_url(territories[0], None)}", announcement.note])

    event, own = publication.event, answers(publication, territories, units)
    message = publication.message.content if publication.message else None
    if message and message.kind == Kind.DUMMY and not files:
        subject = _("The exercise begins, please acknowledge")
        parts = [f"{subject}:\n{page_url(own[0].territory, event.pk)}"]
    else:
        subject = headline(own[0])
        parts = [_paragraph(answer) for answer in own]
        parts.append(f"{event}, {wording.utc(event.origin_time)}, {event.position}")
    if files:
        subject = _("Files for %(subject)s") % {"subject": subject}
    elif announcement.note:
        subject = _("%(subject)s, with a report") % {"subject": subject}
        parts.insert(1, announcement.note)
    elif message:
        parts.append(message.text)
    if event.exercise:
        return _letter(
            f"{wording.exercise_mark()}: {subject}", [_("EXERCISE: this is not a real event"), *parts]
        )
    return _letter(subject, parts)


def headline(answer: Answer) -> str:
    words = f"{answer.label}: {answer.level_words}"
    if answer.outlook.higher:
        words += " " + _("(another source is higher)")
    if (first := answer.first_arrival) and not answer.outlook.passed:
        times = {"local": first.local_clock, "utc": f"{first.time:%H:%M}"}
        words += ", " + _("first wave %(local)s local time (%(utc)s UTC)") % times
    return words


def _paragraph(answer: Answer) -> str:
    lines = [headline(answer), *answer.cautions]
    if not answer.outlook.passed:
        lines.append(f"{_('Highest amplitude')}: {answer.amplitude}")
        if first := answer.first_arrival:
            estimated = f", {_('estimated')}" if first.sourced.estimated else ""
            lines.append(f"{_('First arrival')}: {first.place}, {wording.utc(first.time)}{estimated}")
    if not answer.publication.note:
        lines.append(answer.change_words)
    if origin := answer.origin:
        source = f"{wording.origin_words(origin)}, {wording.utc(origin.issued)}"
        lines.append(f"{_('Source')}: {source}. {wording.caveat_words(origin.source)}".strip())
    return "\n".join(
        [*lines, _("Open your page and acknowledge:"), page_url(answer.territory, answer.event.pk)]
    )


def _letter(subject: str, parts: list[str]) -> Letter:
    footer = _("ptwcweb: independent software, not PTWC's. Each country alone decides on its alerts.")
    return Letter(" ".join(subject.split()), "\n\n".join(filter(None, [*parts, f"-- \n{footer}"])) + "\n")
