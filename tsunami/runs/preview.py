"""What a table or a list of stations means on the bundled polygons, for `RunFile.describe`."""

from dataclasses import asdict
from typing import Any

from tsunami.coastal.ready import from_stations, from_table, polygons_by_name
from tsunami.geography.bundled import bundled_geography
from tsunami.levels import highest
from tsunami.names import name_key
from tsunami.runs.model import RunFile


def preview(run: RunFile) -> tuple[dict[str, Any], tuple[str, ...]]:
    """Further keys, and the warnings that an ingest would give."""
    geography = bundled_geography()
    if run.table is None:
        return {}, tuple(from_stations(run, geography, run.earthquake)[1])
    polygons, warnings = from_table(run.table, geography)
    threats = {
        territory.name: highest(p.level for p in polygons if p.territory == territory.name).value
        for territory in geography.territories
    }
    known = polygons_by_name(geography)
    rows = []
    for row in run.table:
        found = [geography.polygons[index] for index in known.get(name_key(row.polygon), [])]
        rows.append(
            asdict(row)
            | {"polygon": found[0].name if found else row.polygon}
            | {"territory": found[0].territory if found else None, "level": row.level.value}
        )
    return {"threats": threats, "polygons": rows}, tuple(warnings)
