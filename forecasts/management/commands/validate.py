from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from tsunami.coordinates import parse_number
from tsunami.errors import InputError
from tsunami.scenarios import scenarios
from tsunami.validation.compare import PTWC_RESULTS, compare, forecast_of
from tsunami.validation.plot import scatter
from tsunami.validation.report import misses, summary
from tsunami.waves.setup import set_up


class Command(BaseCommand):
    help = "Run each scenario that has results from PTWC, and print how the built-in model compares."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--results",
            type=Path,
            default=PTWC_RESULTS,
            metavar="DIR",
            help="holds SLUG.levels.csv, SLUG.statistics.csv or SLUG.arrivals.csv",
        )
        parser.add_argument("--resolution", type=parse_number, metavar="ARCMIN", help="2 by default")
        parser.add_argument("--plot", type=Path, metavar="FILE", help="write the scatter plots there, as PNG")
        parser.add_argument("--misses", action="store_true", help="list every figure that falls outside")

    def handle(self, *, results: Path, resolution: float | None, plot: Path | None, **options: Any) -> None:
        known = [scenario for scenario in scenarios() if any(results.glob(f"{scenario.slug}.*.csv"))]
        if not known:
            raise InputError(
                f"{results} holds no results for a shipped scenario, such as cw17-cuba.levels.csv."
            )
        comparisons = []
        for scenario in known:
            setup = set_up(scenario, resolution_arcmin=resolution)
            forecast = forecast_of(scenario, setup, settings.PTWCWEB_REACH_KM, settings.PTWCWEB_MODEL_THREADS)
            comparisons.append(compare(scenario, forecast, results))
        self.stdout.write(summary(comparisons))
        if options["misses"]:
            self.stdout.write("\n" + misses(comparisons))
        if plot:
            scatter(comparisons, plot)
