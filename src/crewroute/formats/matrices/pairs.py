"""A matrix as rows of from, to and a value or two."""

from collections.abc import Iterator
from itertools import chain, islice, repeat
from operator import itemgetter

import numpy as np

from crewroute.formats.faults import Faults, first_few
from crewroute.formats.matrices.legs import MEASURES, UNKNOWN, Measure, Places, Values, measure_of
from crewroute.formats.tables.columns import key_of
from crewroute.formats.tables.grid import Cells, Table, is_blank
from crewroute.model.errors import InputError
from crewroute.model.instance import Floats
from crewroute.model.validation import PROBLEMS_SHOWN

STARTS = {"from", "origin", "source", "start", "de", "origem", "fromid", "originid", "sourceid"}
ENDS = {"to", "destination", "dest", "target", "end", "para", "destino", "toid", "destinationid"}
#: From–to rows are converted this many at a time: few enough to stay in the processor's cache.
BATCH_ROWS = 500
#: A wider header is a square matrix's, whose ids might be called start and end.
MOST_COLUMNS = 20


def end_columns(header: Cells) -> tuple[int, int] | None:
    """The columns from and to, if the header has them."""
    keys = [key_of(heading) for heading in header] if len(header) <= MOST_COLUMNS else []
    starts, ends = ([c for c, key in enumerate(keys) if key in side] for side in (STARTS, ENDS))
    return (starts[0], ends[0]) if starts and ends else None


def parse(
    table: Table, places: Places, ends: tuple[int, int], wanted: Measure
) -> dict[Measure, Floats]:
    columns = _value_columns(table, ends, wanted)
    size, faults = len(places.ids), Faults()
    readers = {
        column: Values(table, measure, _column(table, column), table.header[column])
        for measure, column in columns.items()
    }
    matrices = {column: np.full(size * size, np.nan) for column in readers}
    for first_row, batch in _batches(table, faults):
        starts, stops = (
            np.fromiter(map(places.__getitem__, map(itemgetter(end), batch)), np.intp, len(batch))
            for end in ends
        )
        used = np.flatnonzero((starts != UNKNOWN) & (stops != UNKNOWN) & (starts != stops))
        legs = starts[used] * size + stops[used]
        rows = [batch[position] for position in used.tolist()]
        for column, reader in readers.items():
            values, wrong = reader.read_many([cells[column] for cells in rows])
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


def _column(table: Table, column: int) -> Iterator[str]:
    return (cells[column] for _, cells in table.body())


def _batches(table: Table, faults: Faults) -> Iterator[tuple[int, list[Cells]]]:
    """Rows as wide as the header, and the number of the first of them."""
    rows, first_row, width = table.rows_below(), table.header_row + 1, len(table.header)
    while batch := list(islice(rows, BATCH_ROWS)):
        if set(map(len, batch)) != {width}:
            for number, cells in enumerate(batch, start=first_row):
                if not is_blank(cells) and (overflow := table.overflow(number, cells)):
                    faults.add(overflow)
            batch = [list(islice(chain(cells, repeat("")), width)) for cells in batch]
        yield first_row, batch
        first_row += len(batch)


def _complete(matrix: Floats, places: Places) -> Floats:
    np.fill_diagonal(matrix, 0)
    missing = np.isnan(matrix)
    if len(absent := np.flatnonzero((missing & missing.T).sum(axis=0) == len(matrix) - 1)):
        raise InputError(
            f"no row is for {first_few([places.ids[place] for place in absent.tolist()])}"
        )
    faults = Faults()
    legs = np.flatnonzero(missing)
    for leg in legs[:PROBLEMS_SHOWN].tolist():
        faults.add(f"no row gives the trip {places.leg(*divmod(leg, len(matrix)))}")
    faults.add_unseen(len(legs[PROBLEMS_SHOWN:]))
    faults.refuse()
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
