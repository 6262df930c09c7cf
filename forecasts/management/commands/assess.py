import json
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from forecasts.modelling.arguments import add_earthquake_arguments, earthquake_file, require, typed_earthquake
from forecasts.modelling.rules import deployment_rules
from tsunami.criteria import assess
from tsunami.geography.bundled import bundled_geography
from tsunami.scenarios import find_scenario
from tsunami.times import parse_time


class Command(BaseCommand):
    help = (
        "Apply the first-message criteria to an earthquake, and print the result and arrival times as JSON."
    )
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_earthquake_arguments(parser)
        parser.add_argument(
            "--issued", type=parse_time, metavar="T", help="by default 5 minutes after the origin"
        )

    def handle(self, **options: Any) -> None:
        given = typed_earthquake(options)
        if options["scenario"]:
            given = given.filled_from(find_scenario(options["scenario"]).earthquake)
        elif options["earthquake"]:
            given = given.filled_from(earthquake_file(options["earthquake"]).earthquake)
        else:
            names = ("origin_time", "latitude", "longitude", "depth", "magnitude")
            require(options, *names, unless="--scenario or --earthquake")
        earthquake = given.complete()
        assessment = assess(
            earthquake, bundled_geography(), issued=options["issued"], rules=deployment_rules()
        )
        self.stdout.write(json.dumps({"earthquake": earthquake.describe()} | assessment.describe(), indent=2))
