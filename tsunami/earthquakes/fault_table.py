"""A table of rectangular faults, one to a row, in the columns of the shipped scenarios."""

from pathlib import Path

from tsunami.earthquakes.faults import RIGIDITY_GPA, Fault
from tsunami.errors import InputError
from tsunami.runs.units import metres_per
from tsunami.tabular import LATITUDE, LONGITUDE, Column, Row, read_table

MOST_FAULTS = 1000
_FIGURES = (
    Column("depth_km", ("depth_km", "depth", "profundidad", "profondeur"), required=True),
    Column("strike", ("strike", "rumbo", "azimut"), required=True),
    Column("dip", ("dip", "buzamiento", "pendage"), required=True),
    Column("rake", ("rake",), required=True),
    Column("length_km", ("length_km", "length", "longueur", "largo"), required=True),
    Column("width_km", ("width_km", "width", "largeur", "ancho"), required=True),
    Column("slip_m", ("slip_m", "slip", "deslizamiento", "glissement"), required=True),
)
_RIGIDITY = Column("rigidity_gpa", ("rigidity_gpa", "rigidity"))


def read_faults(source: Path | bytes) -> tuple[Fault, ...]:
    table = read_table(source, [LATITUDE, LONGITUDE, *_FIGURES, _RIGIDITY])
    for key, heading in table.mapping.items():
        unit = key.rpartition("_")[2]
        if unit in ("m", "km") and metres_per(table.unit(key)) not in (None, metres_per(unit)):
            raise InputError(f"The column {heading!r} must be in {unit}.")
    rows = table.rows
    if not 1 <= len(rows) <= MOST_FAULTS:
        raise InputError(f"The table has {len(rows)} faults. Give from 1 to {MOST_FAULTS}.")
    return tuple(_fault(row) for row in rows)


def _fault(row: Row) -> Fault:
    figures = {column.key: row.number(column.key) for column in _FIGURES}
    position, rigidity_gpa = row.position(), row.optional_number("rigidity_gpa") or RIGIDITY_GPA
    try:
        return Fault(*position, **figures, rigidity_gpa=rigidity_gpa)
    except InputError as error:
        raise row.error(str(error)) from None
