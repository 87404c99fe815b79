"""Find the matrix in a CSV file or a workbook, and tell its shape."""

from collections.abc import Sequence

from crewroute.files.tables.finding import LEAST_SCORE, find_tables
from crewroute.files.tables.grid import Cells, Grid, Table
from crewroute.model.instance import Floats
from crewroute.reading.travel import pairs, square
from crewroute.reading.travel.legs import MEASURES, UNKNOWN, Measure, Places, measure_of
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few


def parse(
    grids: list[Grid], ids: Sequence[str], wanted: Measure, seconds: int | None, *, alone: bool
) -> dict[Measure, Floats]:
    """The `wanted` matrix among `ids`, and the other one too if the same rows hold it.

    A file that is given `alone` is also searched for a sheet with the other one.
    """
    places = Places(ids)

    def score(cells: Cells) -> int:
        known = {places[cell] for cell in cells} - {UNKNOWN}
        return LEAST_SCORE if pairs.end_columns(cells) else min(len(known), LEAST_SCORE)

    tables = find_tables(grids, score, perfect=LEAST_SCORE)
    chosen = _choose(tables, ids, wanted)
    if not alone:
        _refuse_the_other_measure(chosen, wanted)
    matrices = _parse_table(chosen, places, wanted, seconds)
    for measure in MEASURES if alone else ():
        named = [table for table in tables if measure_of(table.grid.sheet) == measure]
        if measure not in matrices and named and chosen not in named:
            matrices = (
                _parse_table(_choose(named, ids, measure), places, measure, seconds) | matrices
            )
    return matrices


def _parse_table(
    table: Table, places: Places, wanted: Measure, seconds: int | None
) -> dict[Measure, Floats]:
    if _is_bare_pair(table.header, places):
        table = Table(table.grid, table.header_row - 1, ["from", "to", wanted])
    if ends := pairs.end_columns(table.header):
        return pairs.parse(table, places, ends, wanted, seconds)
    return {wanted: square.parse(table, places, wanted, seconds)}


def _refuse_the_other_measure(table: Table, wanted: Measure) -> None:
    """Two files are easily swapped."""
    headings = table.header if pairs.end_columns(table.header) else []
    stated = {measure_of(name) for name in headings} - {None} or {measure_of(table.grid.sheet)}
    if not stated & {wanted, None}:
        raise InputError(f"it is given as the {wanted}s, but says that it holds {stated.pop()}s")


def _is_bare_pair(cells: Cells, places: Places) -> bool:
    """Whether the first row is already from, to and a value: too narrow for a square."""
    return len(cells) == 3 < len(places.ids) and UNKNOWN not in (places[cells[0]], places[cells[1]])


def _choose(tables: list[Table], ids: Sequence[str], wanted: Measure) -> Table:
    if not tables:
        raise InputError(
            f"it has neither a row of the stops' ids ({first_few(ids, 3)}), as a square matrix "
            "starts with, nor the columns from and to, nor just a row and a column for each place, "
            "with zeros down the diagonal"
        )
    named = [table for table in tables if measure_of(table.grid.sheet) == wanted]
    if len(named or tables) > 1:
        sheets = first_few([table.grid.sheet for table in tables])
        raise InputError(
            f"the sheets {sheets} may each be a matrix: name just one of them {wanted}s"
        )
    return (named or tables)[0]
