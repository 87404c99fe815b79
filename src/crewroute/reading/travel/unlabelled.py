"""A square matrix that lacks the ids in its first row, its first column, or both."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from crewroute.files.tables.grid import Cells, Grid, Table, is_blank
from crewroute.reading.travel.legs import UNKNOWN, Places
from crewroute.support.errors import InputError


def labelled(grids: list[Grid], ids: Sequence[str]) -> tuple[Table, str] | None:
    """The one table with just a row and a column for each of `ids`, and what gave their order."""
    found: list[tuple[Table, str]] = []
    for grid in grids:
        with suppress(InputError):  # quotes are out of place under a wrong separator
            found += filter(None, [_labelled(grid, ids)])
    return found[0] if len(found) == 1 or (found and grids[0].separator) else None


def _labelled(grid: Grid, ids: Sequence[str]) -> tuple[Table, str] | None:
    size, places, counting = len(ids), Places(ids), [str(n) for n in range(len(ids) + 1)]
    filled = [
        (number, max(at for at, cell in enumerate(cells, 1) if cell.strip()), cells[0])
        for number, cells in enumerate(grid.rows(), start=1)
        if not is_blank(cells)
    ]
    body, above = filled[-size:], filled[:-size]
    width = max((cells for _, cells, _ in body), default=0)
    if len(body) < size or width not in (size, size + 1):
        return None
    skipped, order, source = body[0][0] - 1, list(ids), "the stops' file"
    labels = [label for *_, label in body] if width > size else []
    # A title may stand above it; or the ids, or numbers that only count the columns.
    for number, cells in zip(range(1, skipped + 1), grid.rows(), strict=False):
        heads = [cell.strip() for cell in cells[width - size : width]]
        if len(heads) == size and all(heads):
            if _are_all(heads, places) and not labels:
                order, source = heads, "its first row"
            elif heads not in (counting[:-1], counting[1:]) or above[-1][0] != number:
                return None
    if _are_all(labels, places):
        order, source = labels, "its first column"
    elif labels not in (counting[:-1], counting[1:]) and any(places[x] != UNKNOWN for x in labels):
        return None
    names = {number: name for (number, *_), name in zip(body, order, strict=True)}

    def rows() -> Iterator[Cells]:
        for number, cells in enumerate(grid.rows(), start=1):
            yield [names[number], *cells[width - size :]] if number in names else []

    # One figure all down the diagonal shows that the rows and the columns are in one order.
    legs = enumerate(filter(None, rows()), start=1)
    if len({"".join(cells[at : at + 1]).strip(" 0.,") for at, cells in legs}) > 1:
        return None
    return Table(replace(grid, rows=rows, blocks=None), skipped, ["", *order]), source


def _are_all(cells: Cells, places: Places) -> bool:
    return {places[cell] for cell in cells} == set(range(len(places.ids)))
