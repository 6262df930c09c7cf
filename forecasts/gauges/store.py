"""An event's gauge readings."""

from forecasts.ingest.options import IngestOptions
from forecasts.models import Event, Upload
from tsunami.errors import InputError
from tsunami.messages.model import Observation
from tsunami.messages.standing import standing
from tsunami.observations.readers import ObservationsFile


def observations_of(event: Event) -> list[Observation]:
    """One reading for each gauge, as maps and tables show them."""
    messages = [message.content for message in event.messages.all()]
    return list(standing(messages).observations) if messages else []


def ingest_observations(upload: Upload, document: ObservationsFile, options: IngestOptions) -> None:
    raise InputError("Gauge readings cannot be stored yet.")
