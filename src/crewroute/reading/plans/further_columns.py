"""The columns that a dispatcher adds to a route table: the driver's name, a plate, a note."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from crewroute.files.tables.delimited import unguard
from crewroute.files.tables.grid import Cells, Table
from crewroute.files.tables.numerals import Numerals
from crewroute.files.text import tidy
from crewroute.model.instance import Instance
from crewroute.reading.planner import stop_names
from crewroute.reading.plans import headings
from crewroute.reading.plans.listing import SETTINGS_LABEL


class Row(NamedTuple):
    #: `None` for a depot, and for a break.
    stop: str | None
    cells: Cells


class Further(NamedTuple):
    #: By route and heading.
    of_routes: list[dict[str, str | float]]
    #: By heading and stop.
    of_stops: dict[str, dict[str, str | float]]


def read(
    table: Table,
    taken: Collection[int],
    instance: Instance,
    routes: Sequence[Sequence[Row]],
    unserved: Sequence[Row],
) -> Further:
    """A column is the routes' if each route states one value in it, or none."""
    further = Further([{} for _ in routes], {})
    rows = [*(row for route in routes for row in route), *unserved]
    for column, heading in _added(table, taken, instance):
        cells = [row.cells[column] for row in rows]
        numbers = Numerals(cells, table.grid.separator).quantities(cells)
        values = {cell: numbers.get(tidy(cell), _text(table, cell)) for cell in cells}
        stated = [_stated(route, column, values) for route in routes]
        if None in stated or not any(value != "" for value in stated):
            filled = (row for row in rows if values[row.cells[column]] != "")
            if notes := {row.stop: values[row.cells[column]] for row in filled if row.stop}:
                further.of_stops[heading] = notes
        else:
            for columns, value in zip(further.of_routes, stated, strict=True):
                if value is not None and value != "":
                    columns[heading] = value
    return further


def _text(table: Table, cell: str) -> str:
    return unguard(tidy(cell)) if table.grid.separator else tidy(cell)


def _added(table: Table, taken: Collection[int], instance: Instance) -> Iterator[tuple[int, str]]:
    language = headings.columns_in(table.header)[0]
    of_the_input, of_the_route = (
        f" {headings.written(word, language)}"
        for word in (headings.OF_THE_INPUT, headings.OF_THE_ROUTE)
    )
    known = {tidy(heading).casefold() for heading in instance.display.columns}
    # An export of today's routes may be the table of stops itself.
    lists_stops = not {"x", "lat"}.isdisjoint(map(stop_names.field_of, table.header))
    for column, heading in enumerate(_text(table, cell) for cell in table.header):
        folded = heading.casefold()
        if not (
            column in taken
            or not heading
            or folded.startswith(SETTINGS_LABEL)
            or folded in known
            or folded.endswith(of_the_input)
            or headings.is_ours(heading, language, instance)
            or (lists_stops and any(stop_names.matches(heading)))
        ):
            yield column, heading.removesuffix(of_the_route)


def _stated(
    route: Sequence[Row], column: int, values: Mapping[str, str | float]
) -> str | float | None:
    """Blank if the route states nothing, and `None` if its cells are about single stops.

    A stop that was moved may bring another route's value along, so the commonest counts.
    """
    depots_first = sorted(route, key=lambda row: row.stop is not None)
    filled = [row for row in depots_first if values[row.cells[column]] != ""]
    if not filled:
        return ""
    ((value, count),) = Counter(values[row.cells[column]] for row in filled).most_common(1)
    heads_the_route = filled[0].stop is None or filled[0] is route[0]
    # With no depot's row to settle it, a tie is between two stops' own values.
    is_commonest = 2 * count + (filled[0].stop is None) > len(filled)
    return value if heads_the_route and is_commonest else None
