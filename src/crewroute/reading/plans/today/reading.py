"""From an export's rows to routes."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from crewroute.files import numbers
from crewroute.files.tables.grid import Cells, Table
from crewroute.files.text import quoted, tidy
from crewroute.model.instance import Instance
from crewroute.model.results import Route
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.vocabulary import DASHES
from crewroute.reading.plans import headings
from crewroute.reading.plans.ids import Ids, likeness, number_in, route_key
from crewroute.reading.plans.listing import Listing, assemble
from crewroute.reading.plans.today import assumed
from crewroute.reading.plans.today.columns import KEYS, Columns, field_of, position
from crewroute.support.language import _
from crewroute.support.wording import first_few

#: What exports write where a stop has no route, or a route no helper.
_NOTHING = {
    *("", "n a", "n d", "null", "none", "nan", "no", "nao", "unassigned", "unrouted", "unplanned"),
    *("not assigned", "no route", "sem rota", "sem veiculo", "sem ajudante", "nenhum", "nenhuma"),
    *("nao roteirizado", "nao roteirizada", "nao alocado", "nao alocada"),
}
_TOTALS = {"total", "totals", "totais", "subtotal", "sum", "soma"}


class _Call(NamedTuple):
    #: Its index among the records.
    row: int
    stop: str
    trip: str
    sequence: float


def is_an_export(table: Table, instance: Instance) -> bool:
    """Whether a table that would pass for a route table says more, or less, than one does."""
    known, keys = headings.columns_in(table.header)[1], set(map(headings.key, table.header))
    has_places = keys.isdisjoint({"stop", "parada"}) and not keys.isdisjoint({"x", "lat"})
    has_sequence = "sequence" in map(field_of, table.header) and "order" not in known
    is_told = bool(instance.settings.headings_of_plan())
    return "crew" not in known or has_places or has_sequence or is_told


def parse(table: Table, instance: Instance) -> Listing:
    return _Reader(table, instance).read()


class _Reader:
    def __init__(self, table: Table, instance: Instance) -> None:
        self._instance, self._records = instance, Records(table, "stop")
        self._records.ids = [""] * len(self._records.rows)
        self._ids = Ids(instance.ids, bool(table.grid.separator))
        self._columns = Columns(self._records, instance, self._ids)
        self._depots = {instance.ids[depot] for depot in instance.depots}
        self._texts = {field: self._read(at) for field, at in self._records.columns.items()}
        self._key = next(field for field in KEYS if field in self._texts)
        self._vehicle_column, self._vehicles = self._find_vehicles()
        self._crews = self._read_crews()
        self._warnings: list[str] = []

    def read(self) -> Listing:
        instance, records = self._instance, self._records
        days = self._join_trips(self._group())
        routes = [self._route(parts) for parts in days]
        records.faults.refuse()
        if not routes:
            raise records.refusal("no stop of the instance has a route")
        served = Counter(stop for route in routes for stop in route.stops)
        if split := [stop for stop, count in served.items() if count > 1]:
            self._warnings.append(
                _(
                    "{stops}: called at more than once, each time with the whole load",
                    stops=first_few(split),
                )
            )
        if left_out := [stop for stop in instance.stop_index if stop not in served]:
            self._warnings.append(_("it gives no route for {stops}", stops=first_few(left_out)))
        if "sequence" not in self._texts:
            self._warnings.append(
                _("it has no sequence, so the stops follow the order of the rows")
            )
        routes, assumptions = assumed.filled_in(instance, routes)
        numbered = enumerate(routes, start=1)
        routes = [replace(r, name=None) if r.name == str(number) else r for number, r in numbered]
        plan = assemble(instance, routes, left_out)
        warnings = (*self._warnings, *assumptions)
        return Listing(plan, plan.route_names, warnings, notes=(self._account(),))

    def _read(self, column: int) -> Cells:
        texts = map(tidy, self._records.column(column))
        return ["" if text in DASHES else text for text in texts]

    def _text(self, field: str, row: int) -> str:
        text = self._texts[field][row] if field in self._texts else ""
        is_nothing = text and (headings.key(text) in _NOTHING or headings.means_unserved(text))
        return "" if is_nothing and field != "id" else text

    def _find_vehicles(self) -> tuple[int | None, Cells]:
        """The column that names most of the instance's vehicles, and each row's."""

        def bare(name: str) -> str | float:
            return likeness(re.sub(r"[\s-]", "", name))  # ABC-1234 is ABC1234

        ids = {bare(kind.id): kind.id for kind in self._instance.day.kinds if kind.id}
        exact = self._instance.day.kind_named
        found = (at for field in ("plate", "vehicle") for at in self._columns.all_of(field))
        columns = {at: self._read(at) for at in found}
        if "route" in self._texts and not any(isinstance(name, float) for name in ids):
            columns[self._records.columns["route"]] = self._texts["route"]
        known = {at: sum(bare(text) in ids for text in texts) for at, texts in columns.items()}
        if not any(known.values()):
            return None, [""] * len(self._records.rows)
        best = max(known, key=known.__getitem__)
        return best, [t if t in exact else ids.get(bare(t), t) for t in columns[best]]

    def _read_crews(self) -> list[str]:
        """Each row's, or blank. Helpers may be counted, or named in a column each."""
        records, crews = self._records, self._texts.get("crew", [])
        if any(number_in(text).is_integer() for text in crews):
            for row, text in enumerate(crews):
                if text and not (number_in(text).is_integer() and number_in(text) >= 0):
                    records.fault(row, "crew", f"{quoted(text)} is not a number of people")
            return [numbers.spell(number_in(text)) if number_in(text) > 0 else "" for text in crews]
        records.columns.pop("crew", None)  # it names teams

        def helpers(text: str) -> int:
            if (count := number_in(text)).is_integer() and 0 <= count < 10:
                return int(count)
            names = (
                re.split(r"[,;/|+&]| e | and ", text) if headings.key(text) not in _NOTHING else []
            )
            return sum(bool(name.strip()) for name in names)

        columns = [self._read(at) for at in self._columns.all_of("helpers")]
        rows = zip(*columns, strict=True) if columns else [()] * len(records.rows)
        return [str(1 + sum(map(helpers, texts))) if any(texts) else "" for texts in rows]

    def _group(self) -> list[list[_Call]]:
        """The calls of each route, by its name."""
        records, groups = self._records, dict[str, list[_Call]]()
        names = self._names()
        for row, name in enumerate(names):
            text = self._text("id", row) if "id" in self._texts else str(row + 1)
            stop, sequence = self._ids.resolve(text), self._text("sequence", row)
            is_known = stop in self._instance.place_of
            if not is_known and self._holds_totals(row):
                continue
            if not name:
                if is_known and stop not in self._depots and position(sequence) > 0:
                    records.fault(row, self._key, "the cell is blank, but the stop has a sequence")
            elif not stop and sequence:
                records.fault(row, "id", "the cell is blank")
            elif stop:
                call = _Call(row, stop, self._text("trip", row), position(sequence))
                if "sequence" not in self._texts:
                    call = call._replace(sequence=row)
                elif not math.isfinite(call.sequence):
                    if stop in self._depots:
                        continue
                    cause = (
                        f"{quoted(sequence)} is not a number" if sequence else "the cell is blank"
                    )
                    records.fault(row, "sequence", cause)
                groups.setdefault(route_key(name), []).append(call)
        records.faults.refuse()
        self._texts[self._key] = names
        calls = (each for each in groups.values() if {c.stop for c in each} - self._depots)
        return sorted(calls, key=lambda each: _naturally(names[each[0].row]))

    def _holds_totals(self, row: int) -> bool:
        label = next(cell for cell in self._records.rows[row][1] if cell.strip())
        labels = (headings.key(text).split() for text in (label, self._text("id", row)))
        return any(not _TOTALS.isdisjoint(words[:1] + words[-1:]) for words in labels)

    def _names(self) -> Cells:
        """Where each stands once only, as over merged cells, it holds for the rows below it."""
        rows = range(len(self._records.rows))
        names = [self._text(self._key, row) for row in rows]
        stated = list(filter(None, names))
        if len(set(stated)) == len(stated):
            for above, row in pairwise(rows):
                before, own = (position(self._text("sequence", at)) for at in (above, row))
                if not self._texts[self._key][row] and own > before:
                    names[row] = names[above]
        return names

    def _join_trips(self, groups: list[list[_Call]]) -> list[list[list[_Call]]]:
        """Routes that one truck drives are its trips, and it counts once."""
        day, days = self._instance.day, dict[object, list[list[_Call]]]()
        for number, calls in enumerate(groups):
            truck = re.sub(r"[\s-]", "", route_key(self._stated("plate", calls)))
            vehicle = self._stated("vehicle", calls, self._vehicles)
            if vehicle in day.kind_named and day.kinds[day.kind_named[vehicle]].count == 1:
                truck = truck or vehicle
            days.setdefault(truck or number, []).append(calls)
        if shared := [self._name(parts) for parts in days.values() if len(parts) > 1]:
            self._warnings.append(
                _(
                    "routes that share a truck are taken as its trips: {routes}",
                    routes=first_few(shared),
                )
            )
        return list(days.values())

    def _stated(self, field: str, calls: list[_Call], texts: Cells | None = None) -> str:
        """What a route's rows agree on."""
        cells = ((texts[c.row] if texts else self._text(field, c.row), c.row) for c in calls)
        values = {route_key(text): (text, row) for text, row in reversed(list(cells)) if text}
        if len(values) > 1:
            (one, first), (other, row) = sorted(values.values(), key=lambda each: each[1])[:2]
            route, where = self._name([calls]), self._records.place(first, "")
            cause = f"route {route} has the {field} {other} here, and {one} in {where}"
            self._records.fault(row, field, cause)
            self._records.faults.refuse()
        return next((text for text, _row in values.values()), "")

    def _name(self, parts: list[list[_Call]]) -> str:
        return " + ".join(self._texts[self._key][calls[0].row] for calls in parts)

    def _route(self, parts: list[list[_Call]]) -> Route:
        """A crew of 0 is one that is not stated."""
        trips = [trip for calls in parts for trip in self._trips(calls)]
        crew = max(int(self._stated("crew", calls, self._crews) or 0) for calls in parts)
        if not crew and "crew" not in self._records.columns and self._columns.all_of("helpers"):
            crew = 1
        facts = {
            self._records.heading(field): text
            for field in ("plate", "vehicle", "driver")
            if field != self._key
            and self._records.columns.get(field) not in (None, self._vehicle_column)
            and (text := next(filter(None, (self._text(field, c.row) for c in parts[0])), ""))
        }
        return Route(
            crew,
            tuple(stop for trip in trips for stop in trip),
            self._stated("vehicle", parts[0], self._vehicles) or None,
            tuple(accumulate(map(len, trips[:-1]))),
            name=self._name(parts),
            columns=dict(facts),
        )

    def _trips(self, calls: list[_Call]) -> Iterator[list[str]]:
        """A row of the depot parts two trips too. A stop with several orders is called at once."""
        if len({bool(call.trip) for call in calls if call.stop not in self._depots}) > 1:
            lacking = next(c for c in calls if not c.trip and c.stop not in self._depots)
            self._records.fault(lacking.row, "trip", "give the trip of all its route, or of none")
        ordered = sorted(calls, key=lambda call: (_naturally(call.trip), call.sequence))
        for _trip, of_a_trip in groupby(ordered, key=lambda call: _naturally(call.trip)):
            own = list(of_a_trip)
            self._test_ties(own)
            for is_depot, run in groupby(own, key=lambda call: call.stop in self._depots):
                stops = list(dict.fromkeys(call.stop for call in run))
                if not is_depot and (stops := [s for s in stops if not self._is_parking(s)]):
                    yield stops

    def _is_parking(self, stop: str) -> bool:
        return stop in self._instance.halt_index and stop not in self._instance.stop_index

    def _test_ties(self, calls: list[_Call]) -> None:
        """One tie is two doors of a building. A sequence that starts again is another trip."""
        stops = {
            (call.sequence, call.stop): call for call in calls if call.stop not in self._depots
        }
        ties = [(a, b) for a, b in pairwise(stops.values()) if a.sequence == b.sequence]
        route = self._name([calls])
        firsts = sorted({sequence for sequence, _stop in stops})[:2]
        if len(firsts) == 2 and {a.sequence for a, _b in ties}.issuperset(firsts):
            (first, second), records = ties[0], self._records
            cause = (
                f"the sequence of route {route} starts again, as in "
                f"{records.place(first.row, '')}: if these are two trips, number them in a column "
                "named trip"
            )
            records.fault(second.row, "sequence", cause)
        elif ties:
            tied = first_few(list(dict.fromkeys(call.stop for tie in ties for call in tie)))
            self._warnings.append(
                _("{stops}: the sequence has a tie, which the order of the rows parts", stops=tied)
            )

    def _account(self) -> str:
        records, table = self._records, self._records.table
        read = dict(records.columns)
        if self._vehicle_column is not None:
            read["vehicle"] = self._vehicle_column
        pairs = [(at, field) for field, at in read.items()]
        if "crew" not in read:
            pairs += [(at, "helpers") for at in self._columns.all_of("helpers")]
        named = (
            field if table.heading(at) == field else f"{table.heading(at)} as {field}"
            for at, field in sorted(pairs)
        )
        return f"columns read: {', '.join(named)}"


def _naturally(text: str) -> list[tuple[int, str]]:
    """R2 comes before R10."""
    parts = re.findall(
        r"(\d{1,18})|(\D+)", numbers.spell(n) if (n := number_in(text)) >= 0 else text
    )
    return [(int(digits), "") if digits else (-1, rest.casefold()) for digits, rest in parts]
