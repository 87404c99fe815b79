"""A matrix as rows of from, to and a value or two."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from crewroute.files.faults import Faults
from crewroute.files.tables.columns import key_of
from crewroute.files.tables.grid import Block, Cells, Table
from crewroute.model.instance import Floats
from crewroute.reading.travel.legs import MEASURES, UNKNOWN, Measure, Places, Values, measure_of
from crewroute.support.errors import InputError
from crewroute.support.options import PROBLEMS_SHOWN
from crewroute.support.wording import first_few

STARTS = {"from", "origin", "source", "start", "de", "origem", "fromid", "originid", "sourceid"}
ENDS = {"to", "destination", "dest", "target", "end", "para", "destino", "toid", "destinationid"}
#: A wider header is a square matrix's, whose ids might be called start and end.
MOST_COLUMNS = 20


def end_columns(header: Cells) -> tuple[int, int] | None:
    """The columns from and to, if the header has them."""
    keys = [key_of(heading) for heading in header] if len(header) <= MOST_COLUMNS else []
    starts, ends = ([c for c, key in enumerate(keys) if key in side] for side in (STARTS, ENDS))
    return (starts[0], ends[0]) if starts and ends else None


def parse(
    table: Table, places: Places, ends: tuple[int, int], wanted: Measure, seconds: int | None
) -> dict[Measure, Floats]:
    columns = _value_columns(table, ends, wanted)
    size, faults = len(places.ids), Faults()
    readers = {}
    for measure, column in columns.items():
        samples = (cells[column] for _, cells in table.body())
        readers[column] = Values(table, measure, samples, table.header[column], seconds)
    matrices = {column: np.full(size * size, np.nan) for column in readers}
    for first_row, block in _numbered_blocks(table, faults):
        starts, stops = (places.of_all(block[end]) for end in ends)
        is_used = (starts != UNKNOWN) & (stops != UNKNOWN) & (starts != stops)
        used = np.flatnonzero(is_used)
        legs = starts[used] * size + stops[used]
        for column, reader in readers.items():
            values, wrong = reader.read_many(list(compress(block[column], is_used.tolist())))
            before = matrices[column][legs]
            matrices[column][legs] = values
            differs = (before < values) | (before > values) | (matrices[column][legs] != values)
            for position in np.flatnonzero(differs).tolist():
                wrong.setdefault(position, InputError("another row gives another value"))
            for position, cause in wrong.items():
                place = table.place(first_row + used[position], column)
                leg = places.leg(*divmod(legs[position], size))
                faults.add(f"{place}: the {reader.measure} {leg}: {cause}")
    faults.refuse()
    return {
        measure: _complete(matrices[column].reshape(size, size), places)
        for measure, column in columns.items()
    }


def _numbered_blocks(table: Table, faults: Faults) -> Iterator[tuple[int, Block]]:
    """Each block, with the number of its first row."""
    first_row = table.header_row + 1
    for block in table.blocks():
        if len(block) > len(table.header):
            for number, cells in enumerate(zip(*block, strict=True), start=first_row):
                if overflow := table.overflow(number, list(cells)):
                    faults.add(overflow)
        yield first_row, block
        first_row += len(block[0])


def _complete(matrix: Floats, places: Places) -> Floats:
    np.fill_diagonal(matrix, 0)
    missing = np.isnan(matrix)
    if len(absent := np.flatnonzero((missing & missing.T).sum(axis=0) == len(matrix) - 1)):
        raise InputError(
            f"no row is for {first_few([places.ids[place] for place in absent.tolist()])}"
        )
    legs = np.flatnonzero(missing)
    shown = [places.leg(*divmod(leg, len(matrix))) for leg in legs[:PROBLEMS_SHOWN].tolist()]
    Faults([f"no row gives the trip {leg}" for leg in shown], len(legs) - len(shown)).refuse()
    return matrix


def _value_columns(table: Table, ends: tuple[int, int], wanted: Measure) -> dict[Measure, int]:
    others = [column for column, name in enumerate(table.header) if name and column not in ends]
    if len(others) == 1:
        return {wanted: others[0]}
    named = {m: [c for c in others if measure_of(table.header[c]) == m] for m in MEASURES}
    if len(named[wanted]) != 1:
        raise InputError(
            f"{table.place(table.header_row)}: it needs just one {wanted} column beside from and to"
        )
    return {measure: columns[0] for measure, columns in named.items() if len(columns) == 1}
