"""A square matrix, with the ids in its first row and column. A row is where a trip starts."""

import math
from dataclasses import replace

import numpy as np

from crewroute.files import numbers
from crewroute.files.faults import Faults
from crewroute.files.tables.grid import NumberCell, Table
from crewroute.model.instance import Floats
from crewroute.reading.travel.legs import UNKNOWN, Measure, Places, Values
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few


def parse(table: Table, places: Places, measure: Measure, seconds: int | None) -> Floats:
    _, first = next(table.body(), (0, []))
    if len(first) == len(table.header) + 1 and first[-1].strip() and table.header[0]:
        table = replace(table, header=["", *table.header])  # R leaves out the corner cell
    id_column = _id_column(table, places)
    columns = _square_columns(table, places, id_column)
    samples = (cells[column] for _, cells in table.body() for column in columns)
    values = Values(table, measure, samples, table.header[id_column], seconds)

    matrix, faults = np.empty((len(columns), len(columns))), Faults()
    rows: dict[int, int] = {}
    for number, cells in table.body():
        if (start := places[cells[id_column]]) == UNKNOWN:
            continue
        if rows.setdefault(start, number) != number:
            faults.add(
                f"{table.place(number)}: {places.ids[start]} is repeated from row {rows[start]}"
            )
        elif overflow := table.overflow(number, cells):
            faults.add(overflow)
        else:
            # No route drives the diagonal, whatever stands there.
            cells[columns[start]] = NumberCell("0", 0.0)
            matrix[start], wrong = values.read_many([cells[column] for column in columns])
            for end, cause in wrong.items():
                place = table.place(number, columns[end])
                faults.add(f"{place}: the {measure} {places.leg(start, end)}: {cause}")
    if lacking := [name for place, name in enumerate(places.ids) if place not in rows]:
        raise InputError(f"it has no row for {first_few(lacking)}")
    faults.refuse()
    return matrix


def _id_column(table: Table, places: Places) -> int:
    """As a rule the first. Ids that are not numbers can be told from values in any other too."""
    for _, cells in table.body():
        filled = [column for column in range(len(table.header)) if cells[column].strip()]
        for column in filled:
            if places[cells[column]] != UNKNOWN and (
                column == filled[0] or math.isnan(numbers.value_of(cells[column]))
            ):
                return column
    raise InputError(f"it has no row for {first_few(places.ids)}")


def _square_columns(table: Table, places: Places, id_column: int) -> list[int]:
    columns: dict[int, int] = {}
    for column, heading in enumerate(table.header):
        place = UNKNOWN if column == id_column else places[heading]
        if place != UNKNOWN and columns.setdefault(place, column) != column:
            raise InputError(f"{table.place(table.header_row, column)}: this id is repeated")
    if lacking := [name for place, name in enumerate(places.ids) if place not in columns]:
        raise InputError(f"{table.place(table.header_row)}: no column is for {first_few(lacking)}")
    return [columns[place] for place in range(len(places.ids))]
