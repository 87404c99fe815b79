"""A square matrix, with the ids in its first row and column. A row is where a trip starts."""

from dataclasses import replace

import numpy as np

from crewroute.formats.faults import Faults, first_few
from crewroute.formats.matrices.legs import UNKNOWN, Measure, Places, Values
from crewroute.formats.tables.grid import Table
from crewroute.model.errors import InputError
from crewroute.model.instance import Floats


def parse(table: Table, places: Places, measure: Measure) -> Floats:
    _, first = next(table.body(), (0, ["?"]))
    id_column = next(column for column, cell in enumerate(first) if cell.strip())
    if len(first) == len(table.header) + 1 and first[-1].strip() and table.header[id_column]:
        table = replace(table, header=["", *table.header])  # R leaves out the corner cell
    columns = _square_columns(table, places, id_column)
    samples = (cell for _, cells in table.body() for cell in cells[id_column + 1 :])
    values = Values(table, measure, samples, table.header[id_column])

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
            cells[columns[start]] = "0"  # no route drives the diagonal, whatever stands there
            matrix[start], wrong = values.read_many([cells[column] for column in columns])
            for end, cause in wrong.items():
                place = table.place(number, columns[end])
                faults.add(f"{place}: the {measure} {places.leg(start, end)}: {cause}")
    if lacking := [name for place, name in enumerate(places.ids) if place not in rows]:
        raise InputError(f"it has no row for {first_few(lacking)}")
    faults.refuse()
    return matrix


def _square_columns(table: Table, places: Places, id_column: int) -> list[int]:
    columns: dict[int, int] = {}
    for column in range(id_column + 1, len(table.header)):
        place = places[table.header[column]]
        if place != UNKNOWN and columns.setdefault(place, column) != column:
            raise InputError(f"{table.place(table.header_row, column)}: this id is repeated")
    if lacking := [name for place, name in enumerate(places.ids) if place not in columns]:
        raise InputError(f"{table.place(table.header_row)}: no column is for {first_few(lacking)}")
    return [columns[place] for place in range(len(places.ids))]
