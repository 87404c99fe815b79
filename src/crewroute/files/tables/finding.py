"""Find a table in a file, under any title, with any separator, and on any sheet."""

from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from crewroute.files.tables import delimited
from crewroute.files.tables.grid import Cells, Grid, Table, is_blank
from crewroute.files.text import tidy
from crewroute.support.errors import InputError

#: The header must be among this many rows that are not blank.
ROWS_SEARCHED = 30
LEAST_SCORE = 2

#: How much a row looks like the header that is wanted: how many of its cells are known.
Scorer = Callable[[Cells], int]


def grids_in(content: str | bytes) -> list[Grid]:
    if isinstance(content, str):
        return delimited.grids(content)
    from crewroute.files.tables import workbook  # a text file need not wait for its libraries

    return workbook.grids(content)


def find_tables(grids: list[Grid], score: Scorer, *, perfect: int | None = None) -> list[Table]:
    """The best table of each sheet that has one, or the one best reading of a CSV file."""
    found = []
    for grid in grids:
        if best := _best_header(grid, score, perfect):
            if grid.separator and best[0] == perfect:
                return [best[1]]
            found.append(best)
    if found and grids[0].separator:
        found = [max(found, key=lambda candidate: candidate[0])]
    return [table for _, table in found]


def _best_header(grid: Grid, score: Scorer, perfect: int | None) -> tuple[int, Table] | None:
    best, to_beat = None, LEAST_SCORE - 1
    rows = ((number, cells) for number, cells in enumerate(grid.rows(), 1) if not is_blank(cells))
    # Quotes are out of place under a wrong separator. Under the right one, the body reports it.
    with suppress(*([InputError] if grid.separator else [])):
        for number, cells in islice(rows, ROWS_SEARCHED):
            if len(cells) < LEAST_SCORE:
                continue
            header = [tidy(cell) for cell in cells]
            if (points := score(header)) > to_beat:
                best, to_beat = (points, Table(grid, number, header)), points
            if points == perfect:
                break
    return best
