"""The columns that a dispatcher adds to a route table: the driver's name, a plate, a note."""

from collections import Counter
from collections.abc import Iterator

from crewroute.files.tables.delimited import unguard
from crewroute.files.tables.grid import Table
from crewroute.files.tables.numerals import Numerals
from crewroute.files.text import tidy
from crewroute.model.instance import Instance
from crewroute.reading.planner import vocabulary
from crewroute.reading.plans import headings
from crewroute.reading.plans.columns import Columns, has_coordinates
from crewroute.reading.plans.listing import SETTINGS_LABEL
from crewroute.reading.plans.route_rows import RouteRows

Value = str | float


def read(
    columns: Columns, instance: Instance, routes: list[RouteRows], unserved: RouteRows
) -> tuple[list[dict[str, Value]], dict[str, dict[str, Value]]]:
    """Each route's values by heading; and the notes on stops, by heading and stop.

    A column is the routes' if each route states one value in it, or none.
    """
    of_routes: list[dict[str, Value]] = [{} for _ in routes]
    of_stops, table = {}, columns.table
    rows = [row for route in (*routes, unserved) for row in route.rows]
    for at, heading in _added(columns, instance):
        cells = [row.cells[at] for _, row in rows]
        numbers = Numerals(cells, table.grid.separator).quantities(cells)
        values = {cell: numbers.get(tidy(cell), _text(table, cell)) for cell in cells}
        stated = [_stated([(stop, values[row.cells[at]]) for stop, row in r.rows]) for r in routes]
        if None in stated or all(value == "" for value in stated):
            notes = ((stop, values[row.cells[at]]) for stop, row in rows if stop)
            if filled := {stop: note for stop, note in notes if note != ""}:
                of_stops[heading] = filled
        else:
            for own, value in zip(of_routes, stated, strict=True):
                if value is not None and value != "":
                    own[heading] = value
    return of_routes, of_stops


def _text(table: Table, cell: str) -> str:
    return unguard(tidy(cell)) if table.grid.separator else tidy(cell)


def _added(columns: Columns, instance: Instance) -> Iterator[tuple[int, str]]:
    table = columns.table
    language = headings.columns_in(table.header)[0]
    of_the_input, of_the_route = (
        f" {headings.written(word, language)}"
        for word in (headings.OF_THE_INPUT, headings.OF_THE_ROUTE)
    )
    known = {tidy(heading).casefold() for heading in instance.display.columns}
    lists_stops = has_coordinates(table.header)
    for column, heading in enumerate(_text(table, cell) for cell in table.header):
        folded = heading.casefold()
        if not (
            column in columns.at.values()
            or not heading
            or folded.startswith(SETTINGS_LABEL)
            or folded in known
            or folded.endswith(of_the_input)
            or headings.is_ours(heading, language, instance)
            or (lists_stops and any(vocabulary.STOPS.matches(heading)))
        ):
            yield column, heading.removesuffix(of_the_route)


def _stated(rows: list[tuple[str, Value]]) -> Value | None:
    """From each row's stop and value. Blank if it states none, and `None` if they are the stops'.

    A stop that was moved may bring another route's value along, so the commonest counts.
    """
    at_depots = [value for stop, value in rows if not stop and value != ""]
    filled = at_depots + [value for stop, value in rows if stop and value != ""]
    if not filled:
        return ""
    ((value, count),) = Counter(filled).most_common(1)
    if at_depots:  # a depot's row settles a tie
        return value if 2 * count >= len(filled) else None
    return value if rows[0][1] != "" and 2 * count > len(filled) else None
