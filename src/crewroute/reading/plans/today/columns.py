"""Which columns of an export say who serves each stop, and in what order."""

import re
from collections.abc import Callable, Iterator

from crewroute.files.tables.finding import find_tables
from crewroute.files.tables.grid import Cells, Grid, Table
from crewroute.files.text import tidy
from crewroute.model.instance import Instance
from crewroute.reading.planner import stop_names, words
from crewroute.reading.planner.records import Records
from crewroute.reading.plans.ids import Ids, number_in, route_key
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

#: For each field, the words that a heading needs one of, and those that it may have too.
_WORDS = {
    "route": ("route rota roteiro itinerario tour run round romaneio manifest", "description desc"),
    "plate": ("plate placa registration reg", "license licence vehicle veiculo truck caminhao"),
    "vehicle": ("vehicle veh veiculo truck caminhao van", "type tipo class model modelo"),
    "sequence": ("sequence seq sequencia", "route rota"),
    "trip": ("trip viagem", ""),
    "crew": ("crew equipe tripulacao people pessoas deliverymen entregadores", "size tamanho qtd"),
    "helpers": (
        "helper helpers assistant assistants ajudante ajudantes auxiliar auxiliares",
        "qtd",
    ),
    "driver": ("driver motorista", ""),
    # These may as well be an order's number, or a stop's id.
    "position": ("order ordem position posicao pos stop parada visit visita", "route rota"),
}
_IDLE = (
    "id no nr nro n num number numero cod codigo code name nome of the in on de da do na "
    "delivery entrega stop parada visit visita drop current atual today s hoje planned assigned"
)
FIELDS = ("id", *(field for field in _WORDS if field != "position"))
#: The first of these that a table has tells its routes apart.
KEYS = ("route", "plate", "vehicle", "driver", "trip")
#: A route's first stop may be number 0, 1 or 10.
_HIGHEST_FIRST = 10


def field_of(heading: str) -> str | None:
    found = {word for word in words.words(heading) if not word.isdecimal()}
    for field, (needed, may) in _WORDS.items():
        if found & {*needed.split()} and found <= {*f"{needed} {may} {_IDLE}".split()}:
            return field
    return None


def find(grids: list[Grid], instance: Instance) -> Table | None:
    chosen = {name.casefold() for name in instance.settings.headings_of_plan().values() if name}

    def score(header: Cells) -> int:
        fields = {field_of(heading) for heading in header} - {None}
        named = sum(heading.casefold() in chosen for heading in header)
        # With one more cell, which may hold the ids.
        return len(fields) + named + 1 if named or fields & {*KEYS} else 0

    def has_ids(table: Table) -> bool:
        return any(_rank_as_id(heading) is not None for heading in table.header)

    tables = find_tables(grids, score)
    return min(tables, key=lambda table: (not has_ids(table), not table.grid.active), default=None)


def position(cell: str) -> float:
    """`nan` if it is none. It may be written as 3º or #3."""
    return number_in(re.sub(r"^#|[º°ª]$", "", tidy(cell)))


class Columns:
    """Fills in the `columns` of the records. Vehicles and helpers may have several."""

    def __init__(self, records: Records, instance: Instance, ids: Ids) -> None:
        self._records, self._instance, self._ids = records, instance, ids
        chosen = instance.settings.headings_of_plan()
        for field in chosen.keys() - FIELDS:
            hint = suggest(field, [*FIELDS]) or f"; it has {', '.join(FIELDS)}"
            raise InputError(f"--column plan.{field}: a plan has no such field{hint}")
        self._settled = records.settle(chosen, "plan.")
        records.columns |= {f: at for f, at in self._settled.items() if at is not None}
        self._fields = list(map(field_of, records.table.header))
        self._take_id()
        for field in ("route", "plate", "trip", "driver"):
            self._take(field, self.all_of(field), _grouping)
        self._take("vehicle", self.all_of("vehicle")[:1], _grouping)
        self._take("crew", self.all_of("crew"), list)
        if not records.columns.keys() & KEYS:
            raise records.refusal("no stop has a route, a plate or a vehicle", listing=True)
        likely = [at for at in self.all_of("position") if self._counts_stops(at)]
        self._take("sequence", self.all_of("sequence") or likely, list)

    def all_of(self, field: str) -> list[int]:
        """Those that hold something, and are no other field's."""
        records = self._records
        if field in self._settled:
            return [at for at in (self._settled[field],) if at is not None]
        others = {at for other, at in records.columns.items() if other != field}
        named = (at for at, each in enumerate(self._fields) if each == field and at not in others)
        return [at for at in named if any(map(tidy, records.column(at)))]

    def _take(self, field: str, found: list[int], gist: Callable[[Cells], object]) -> None:
        """A route's code and its name may both be there. Columns that disagree need a choice."""
        records = self._records
        if not found or field in self._settled:
            return
        if any(gist(records.column(at)) != gist(records.column(found[0])) for at in found[1:]):
            flag = f'--column "plan.{field}={records.table.heading(found[0])}"'
            cause = f"{records.headings(found)} could each be the {field}: choose with {flag}"
            raise records.refusal(cause)
        records.columns[field] = found[0]

    def _counts_stops(self, column: int) -> bool:
        values = [position(cell) for cell in self._records.column(column) if tidy(cell).strip("-")]
        return all(value >= 0 for value in values) and min(values, default=0) <= _HIGHEST_FIRST

    def _take_id(self) -> None:
        """The column that holds the instance's ids, whatever the instance's own table calls it."""
        records, own = self._records, self._instance.settings.headings().get("id")
        if "id" in self._settled or own == "":  # the rows are numbered
            return
        places = set(self._instance.ids)
        known = {
            at: len({self._ids.resolve(tidy(cell)) for cell in records.column(at)} & places)
            for at, field in enumerate(self._fields)
            if field in (None, "position") and at not in records.columns.values()
        }
        ranks = {at: rank for rank, at in self._named_as_ids() if known.get(at)}
        ranks |= {at: -1 for at in known if own and known[at] and self._is_called(at, own)}
        if not ranks:
            raise records.refusal(
                "no column holds the ids of the instance's stops, such as "
                f"{self._instance.ids[-1]}: name it with --column plan.id=HEADING",
                listing=True,
            )
        # Stop numbers that count 1, 2, 3 within each route look like a few of the ids.
        full = [at for at in ranks if known[at] >= 0.8 * max(known[each] for each in ranks)]
        best = min(full, key=lambda at: (self._fields[at] == "position", ranks[at]))
        records.columns["id"] = best

    def _named_as_ids(self) -> Iterator[tuple[int, int]]:
        ranks = enumerate(map(_rank_as_id, self._records.table.header))
        return ((rank, at) for at, rank in ranks if rank is not None)

    def _is_called(self, column: int, name: str) -> bool:
        return words.words(self._records.table.heading(column)) == words.words(name)


def _rank_as_id(heading: str) -> int | None:
    return min((m.rank for m in stop_names.matches(heading) if m.field == "id"), default=None)


def _grouping(cells: Cells) -> list[int]:
    """Which rows have the same value."""
    seen: dict[str, int] = {}
    return [seen.setdefault(route_key(tidy(cell)), len(seen)) for cell in cells]
