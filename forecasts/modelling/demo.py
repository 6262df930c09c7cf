"""What an empty home opens on."""

from django.utils import timezone

from forecasts.modelling.requests import ask, start
from tsunami.scenarios import find_scenario
from tsunami.waves.setup import set_up


def open_demo() -> None:
    """Queue CARIBE WAVE 24 Puerto Rico as if it had just struck, to be published as an exercise."""
    scenario = find_scenario("cw24-puerto-rico").at(timezone.now().replace(second=0, microsecond=0))
    start(ask(scenario, set_up(scenario), exercise=True, by="demonstration"), publish=True)
