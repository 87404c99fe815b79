"""A route table, as `--sheets` writes it and a planner edits it.

Only who goes where, and in what order, is read. Times and loads are worked out afresh.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from crewroute.files.faults import Faults
from crewroute.files.tables.delimited import unguard
from crewroute.files.tables.finding import find_tables
from crewroute.files.tables.grid import Cells, Grid, Table
from crewroute.files.text import quoted, tidy
from crewroute.model.instance import Instance
from crewroute.reading.plans import further_columns, headings
from crewroute.reading.plans.further_columns import Row
from crewroute.reading.plans.headings import BREAK, LEAVE, PARK, RELOAD, RETURN, UNSERVED
from crewroute.reading.plans.ids import Ids, number_in, route_key
from crewroute.reading.plans.listing import Listing, assemble, problem_in
from crewroute.reading.plans.route_rows import Entry, OnFoot, RouteRows
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few

_WHOLE_NUMBERS = ("crew", "trip", "person", "loop")
_MOST_PEOPLE = 100


def find(grids: list[Grid]) -> Table | None:
    """A loading list names routes and stops too, but no crews."""
    tables = find_tables(grids, lambda header: len(_columns(header)))
    return min(
        tables,
        key=lambda table: ("crew" not in _columns(table.header), not table.grid.active),
        default=None,
    )


def recorded_in(table: Table) -> dict[str, Any]:
    """The settings in its header, less the apostrophes that keep a CSV file's text from running."""
    return problem_in(list(map(unguard, table.header)) if table.grid.separator else table.header)


def parse(table: Table, instance: Instance) -> Listing:
    reader = _Reader(table, instance)
    reader.refuse_faulty_routes()
    unserved = reader.routes.pop(UNSERVED, RouteRows(UNSERVED, 0)).customers
    driven = {key: rows for key, rows in reader.routes.items() if rows.customers}
    further = further_columns.read(
        table,
        reader.columns.values(),
        instance,
        [reader.rows[key] for key in driven],
        reader.rows.get(UNSERVED, ()),
    )
    kinds = instance.day.kinds
    only_vehicle = kinds[0].id or None if len(kinds) == 1 else None
    routes = [
        replace(
            rows.route(only_vehicle), name=None if key == str(number) else rows.name, columns=own
        )
        for number, ((key, rows), own) in enumerate(
            zip(driven.items(), further.of_routes, strict=True), start=1
        )
    ]
    warnings = tuple(filter(None, (rows.warning() for rows in driven.values())))
    plan = assemble(instance, routes, unserved)
    return Listing(plan, plan.route_names, warnings, stop_columns=further.of_stops)


class _Reader:
    def __init__(self, table: Table, instance: Instance) -> None:
        self._table, self._instance, self._faults = table, instance, Faults()
        self._guarded = bool(table.grid.separator)
        self._places = Ids(instance.ids, self._guarded)
        self._vehicles = Ids(list(instance.day.kind_named), self._guarded)
        self._depots = {instance.ids[depot] for depot in instance.depots}
        self._may_reload = any(kind.trips > 1 for kind in instance.day.kinds)
        self.columns = self._columns_in_use()
        self._listed = {tidy(cells[self.columns["stop"]]) for _, cells in table.body()}
        # An id that the day lacks is a slip, unless the day has changed since the table was made.
        recorded = recorded_in(table).get("digest", instance.digest)
        self._is_of_this_day = recorded == instance.digest
        #: Both by the route's key.
        self.routes: dict[str, RouteRows] = {}
        self.rows: dict[str, list[Row]] = {}
        for row, cells in table.body():
            if [tidy(cell) for cell in cells] != table.header:
                self._read(row, cells)
        self._faults.refuse()

    def refuse_faulty_routes(self) -> None:
        standing = {
            halt: (rows.name, row)
            for rows in self.routes.values()
            for halt, row in rows.stands_at.items()
        }
        for key, rows in self.routes.items():
            for column, cause in rows.faults() if rows.customers and key != UNSERVED else ():
                self._fault(rows.first_row, column, f"route {rows.name} {cause}")
            elsewhere = standing.keys() - rows.stands_at.keys()
            for entry, (halt, _, _) in rows.walkers:
                if halt in elsewhere:
                    route, row = standing[halt]
                    cause = (
                        f"{entry.stop} is in route {rows.name}, and is served on foot from {halt}, "
                        f"which is in route {route} (row {row}): give both rows one route, "
                        f"or give {entry.stop} another halt or none"
                    )
                    self._fault(entry.row, "route", cause)
        self._faults.refuse()

    def _fault(self, row: int, column: str, cause: str) -> None:
        self._faults.add(f"{self._table.place(row, self.columns.get(column))}: {cause}")

    def _columns_in_use(self) -> dict[str, int]:
        table, instance = self._table, self._instance
        columns = _columns(table.header)
        if "crew" not in columns:
            raise InputError(f"{table.place(table.header_row)}: it has no crew column")
        columns = {name: at for name, at in columns.items() if headings.applies(name, instance)}
        at = columns.get("vehicle")
        if at is not None and headings.key(table.header[at]) in ("plate", "placa"):
            # Where the table of vehicles lists kinds, a plate is only a fact about the route.
            plates = {self._vehicles.resolve(tidy(cells[at])) for _, cells in table.body()}
            if plates.isdisjoint(instance.day.kind_named):
                del columns["vehicle"]
        return columns

    def _read(self, row: int, cells: Cells) -> None:
        texts = {name: tidy(cells[column]) for name, column in self.columns.items()}
        activity = headings.ACTIVITIES.get(headings.key(texts.get("activity", "")))
        if not any(texts.values()) or (activity == BREAK and not texts["stop"]):
            return
        values: dict[str, float] = {}
        for name, text in texts.items():
            if cause := _cell_fault(name, text):
                self._fault(row, name, cause)
            elif text and name in (*_WHOLE_NUMBERS, "order"):
                values[name] = number_in(text)
        name = unguard(texts["route"]) if self._guarded else texts["route"]
        key = UNSERVED if headings.means_unserved(name) else route_key(name)
        rows = self.routes.setdefault(key, RouteRows(name, row))
        if "crew" in values:
            rows.crews.setdefault(int(values["crew"]), row)
        if vehicle := self._vehicles.resolve(texts.get("vehicle", "")):
            rows.vehicles.setdefault(vehicle, row)
            known = self._instance.day.kind_named
            if vehicle not in known and self._is_of_this_day:
                cause = f"no vehicle has the id {quoted(vehicle)}; there are "
                self._fault(row, "vehicle", cause + first_few(list(known)))

        stop = self._place(texts["stop"])
        entry = Entry(row, values.get("trip"), values.get("order", rows.next_order()), None)
        is_a_place = stop not in self._depots
        self.rows.setdefault(key, []).append(Row(stop if is_a_place else None, cells))
        if not is_a_place:
            if self._reloads(activity, has_order="order" in values):
                rows.entries.append(entry)
        elif activity == PARK or self._is_parking(stop):
            rows.entries.append(entry._replace(stop=stop, parks=True))
        else:
            on_foot = None if key == UNSERVED else self._on_foot(row, stop, texts, values)
            rows.entries.append(entry._replace(stop=stop, on_foot=on_foot))

    def _place(self, text: str) -> str:
        """A cancelled 07 is not taken for a 7 that has a row of its own."""
        place = self._places.resolve(text)
        is_another = place not in (text, unguard(text)) and place in self._listed
        return text if is_another and not self._is_of_this_day else place

    def _reloads(self, activity: str | None, *, has_order: bool) -> bool:
        """Where no vehicle may reload, one that is asked for outright is the checker's to name."""
        is_asked_for = activity == RELOAD or (has_order and not self._instance.is_classic)
        return activity not in (LEAVE, BREAK, RETURN) and (self._may_reload or is_asked_for)

    def _is_parking(self, stop: str) -> bool:
        return stop in self._instance.halt_index and stop not in self._instance.stop_index

    def _on_foot(
        self, row: int, stop: str, texts: Mapping[str, str], values: Mapping[str, float]
    ) -> OnFoot | None:
        """A customer that has a parking need not name it."""
        instance = self._instance
        halt = self._place(texts.get("halt", ""))
        if halt and halt not in instance.halt_index and texts["halt"] not in self._listed:
            self._fault(row, "halt", f"no stop or parking has the id {quoted(halt)}")
        if not halt and (parking := instance.day.parking[instance.stop_index.get(stop, 0)]):
            halt = instance.ids[parking]
        return OnFoot(halt, int(values.get("person", 1)), values.get("loop")) if halt else None


def _columns(header: Cells) -> dict[str, int]:
    return headings.columns_in(header)[1]


def _cell_fault(column: str, text: str) -> str | None:
    if not text:
        blanks = {
            "route": f"the cell is blank: give a route, or {UNSERVED}",
            "stop": "the cell is blank",
        }
        return blanks.get(column)
    if column in _WHOLE_NUMBERS and not number_in(text).is_integer():
        return f"{quoted(text)} is not a whole number"
    if column == "person" and not 1 <= number_in(text) <= _MOST_PEOPLE:
        return f"{quoted(text)} is not one of the crew, who count from 1"
    if column == "order" and not math.isfinite(number_in(text)):
        return f"{quoted(text)} is not a number"
    return None
