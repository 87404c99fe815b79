"""Which column of a table of stops is which field."""

import re
from collections.abc import Callable

from crewroute.files.tables.columns import key_of
from crewroute.files.tables.times import read_time
from crewroute.files.text import tidy
from crewroute.model.settings import Settings
from crewroute.reading.planner import depots, parking, places, vocabulary
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.values import (
    ANY_NUMBER,
    is_clock,
    is_number,
    is_time,
    is_window,
    nearly,
    share,
)
from crewroute.reading.planner.vocabulary import BY_WORDS, CLASSIC, MEASURED, NUMBERED, STOPS
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

#: From this rank on, a name (`name`, `local`, `número`) is the id only if it tells places apart.
WEAK_ID = 5
LONGEST_LIKELY_SERVICE = 300
_TIME, _NUMBER = "minutes or clock times", "numbers"
#: What a field's cells look like, as a test and in words.
_FORMS: dict[str, tuple[Callable[[str], object], str]] = {
    **dict.fromkeys(("x", "y", "lat", "lon", "demand", "pickup", "prize"), (is_number, _NUMBER)),
    **dict.fromkeys(("opens", "closes", "service", "setup", "release"), (is_time, _TIME)),
    "window": (is_window, "windows, such as 8:00-12:00"),
    "priority": (
        lambda c: re.fullmatch("[A-Za-z]", tidy(c)) or is_number(c),
        "numbers or single letters",
    ),
}
_IDS = {"vehicles": "ids from a table of --vehicles", "parking": "ids of rows without a load"}
#: A heading's words give a field only if none of these is there already.
_INSTEAD = {
    **dict.fromkeys(("lat", "lon"), ("x", "y", "lat_lon")),
    **dict.fromkeys(("x", "y"), ("lat", "lon", "lat_lon")),
    **dict.fromkeys(("opens", "closes"), ("window",)),
    "lat_lon": ("x", "y", "lat", "lon"),
    "window": ("opens", "closes"),
    "service": ("service_1",),
}


class StopColumns:
    """Fills in the `columns` of the records: the user's choices, then names, then words."""

    def __init__(self, records: Records, settings: Settings, has_vehicles: bool) -> None:
        self.records, self._settings = records, settings
        self._has_vehicles = has_vehicles
        self._header, self._columns = records.table.header, records.columns
        self.settled = records.settle(_chosen(settings))
        self._columns |= {f: column for f, column in self.settled.items() if column is not None}
        self.candidates: dict[str, list[tuple[int, int]]] = {}
        for column, heading in enumerate(self._header):
            for field, rank in vocabulary.STOPS.matches(heading):
                self.candidates.setdefault(field, []).append((rank, column))
        #: Columns of which a warning has already been given.
        self.told: set[int] = set()

    def take_places_and_times(self) -> None:
        for field in self.candidates:
            if _is_classic(field) and field not in ("id", "demand"):
                self.take_by_name(field)
        if "window" not in self.settled and self._columns.keys() & {"opens", "closes"}:
            self._columns.pop("window", None)
        for field in ("lat", "lon", "x", "y", "lat_lon", "opens", "closes", "window", "service"):
            self.take_if_fit(field)

    def take_the_rest(self) -> None:
        """After the loads. The id is last, as any odd column may serve as one."""
        for field in self.candidates:
            if not _is_classic(field) and field != "parking":
                self.take_if_fit(field)
        self._take_id()
        self.take_if_fit("parking")
        self._refuse_near_misses()
        self.records.faults.refuse()

    def still_open(self, field: str) -> list[tuple[int, int]]:
        """The columns that it may still be, the best first."""
        if field in self.settled or field in self._columns:
            return []
        best = {column: rank for rank, column in sorted(self.candidates.get(field, ()))[::-1]}
        return sorted((rank, c) for c, rank in best.items() if c not in self._columns.values())

    def take_by_name(self, field: str, among: list[tuple[int, int]] | None = None) -> None:
        found = self.still_open(field) if among is None else among
        if field in ("opens", "closes") and self.settled.get("window") is not None:
            return
        if self.settled.keys() & _INSTEAD.get(field, ()) and field in ("x", "y", "lat", "lon"):
            return
        named = [(rank, column) for rank, column in found if rank < BY_WORDS]
        if named and named[0][0] and any(self._share(field, *each) > 0.5 for each in found):
            # A `Due date` that holds no times gives way to a column that does.
            named = [each for each in named if self._share(field, *each) or not self.holds(each[1])]
        if field in ("opens", "service"):  # `Opening hours` and `Atendimento` may hold both ends
            named = [each for each in named if self._share("window", *each) <= 0.5]
        tied = [column for rank, column in named if rank == named[0][0]]
        if len(tied) > 1:
            table = self.records.table
            self.records.faults.add(
                f"{table.place(table.header_row, tied[0])}: "
                f"{' and '.join(self._header[column] for column in tied)} could each be the "
                f"{field}: choose with {self.flag(field, tied[0])}"
            )
        if tied:
            self._columns[field] = tied[0]

    def take_if_fit(self, field: str, among: list[tuple[int, int]] | None = None) -> None:
        head, mark, number = field.partition("_")
        others = _INSTEAD.get(field) or [f"{f}{mark}{number}" for f in _INSTEAD.get(head, ())]
        if self._columns.keys() & others:
            return
        fit = []
        for rank, column in self.still_open(field) if among is None else among:
            is_named = rank < BY_WORDS or key_of(self._header[column]) == key_of(field)
            if self._share(field, rank, column) > (0 if is_named else 0.5):
                fit.append((rank, column))
            elif is_named and self.holds(column) and head not in ("depot", "lat"):
                form = _FORMS[head][1] if head in _FORMS else _IDS.get(head, "names")
                self.warn([column], f"is not read as the {field}, as it holds no {form}.")
        tied = [column for rank, column in fit if rank == fit[0][0]]
        if len(tied) == 1:
            self._columns[field] = tied[0]
        elif tied:
            flag = self.flag(field, tied[0])
            self.warn(tied, f"could each be the {field}, so none is read: choose with {flag}.")

    def _share(self, field: str, rank: int, column: int) -> float:
        """How much of the column looks like the field."""
        head, cells = field.partition("_")[0], self.records.column(column)
        meant, by_words = vocabulary.meanings(self._header[column]), rank >= BY_WORDS
        if field == "depot":
            return bool(depots.marked(cells, self._header[column]))
        if field == "lat_lon":
            return share(cells, places.split_pair)
        if field == "vehicles":
            return self.holds(column) and self._has_vehicles
        if field == "parking":
            return parking.names_places(self.records, cells)
        if field == "setup" and any(c == column for _, c in self.candidates.get("parking", ())):
            return 0  # ids may be numbers
        if field == "territory":
            return self.holds(column) and (self._settings.territories or "zone" not in meant)
        if (
            by_words
            and head in ("opens", "closes")
            and key_of(self._header[column]) != key_of(field)
        ):
            # A bare number under `contract_start` is no time of day.
            tells = meant & {"window", "time", "span", "service", "drop"} or field != head
            return share(cells, is_time if tells else is_clock)
        if by_words and field == "service":
            longest = LONGEST_LIKELY_SERVICE
            return share(cells, lambda c: not is_clock(c) or _minutes(c) < longest)
        return share(cells, _FORMS[head][0] if head in _FORMS else tidy)

    def _take_id(self) -> None:
        found = self.still_open("id")
        if found and found[0][0] >= WEAK_ID:
            # `order_id` is the id only if a `shop_id` would put one stop at two places.
            fit = [column for _, column in found if places.tells_apart(self.records, column)]
            if fit:
                self._columns["id"] = fit[0]
        self.take_by_name("id")
        if found:
            self._columns.setdefault("id", found[0][1])

    def _refuse_near_misses(self) -> None:
        table, fields = self.records.table, {*self._columns, *self.settled}
        crews = sum(field.startswith("service_") for field in fields)
        ranked = sorted(STOPS.names.items(), key=lambda item: item[1].rank)
        known = {name: match.field for name, match in ranked if match.field in CLASSIC}
        if crews:
            fields.add("service")
        if crews or "service" not in fields:
            known |= {f"service{crew}": f"service_{crew}" for crew in range(1, crews + 2)}
        if fields & {"opens", "closes"}:
            fields.add("window")
        absent = [name for name, field in known.items() if field not in fields]
        slips = [
            name for name in ("priority", "territory", "release", "pickup") if name not in fields
        ]
        for column, heading in enumerate(self._header):
            if column in self._columns.values() or key_of(heading) in STOPS.names:
                continue
            if vocabulary.classic_field(heading) or column in self.told:
                continue
            if name := nearly(heading, absent):
                self.records.faults.add(
                    f"{table.place(table.header_row, column)}: this looks like a misspelling of "
                    f"{known[name]}, which is absent; correct it, or give it a name of its own"
                )
            elif name := nearly(heading, slips):
                self.warn([column], f"is not read: {self.flag(name, column)} would read it.")

    def holds(self, column: int) -> bool:
        return any(map(tidy, self.records.column(column)))

    def flag(self, field: str, column: int) -> str:
        choice = f"{field}={self.records.table.heading(column)}"
        return f"--column {choice}" if re.fullmatch(r"[\w=.-]+", choice) else f'--column "{choice}"'

    def warn(self, columns: list[int], text: str) -> None:
        if not self.told.issuperset(columns):
            self.told.update(columns)
            names = self.records.headings(columns)
            self.records.warnings.append(f"The column{'s' * (len(columns) > 1)} {names} {text}")


def _is_classic(field: str) -> bool:
    return field in CLASSIC or field.startswith("service_")


def _is_field(name: str) -> bool:
    head, _, tail = name.partition("_")
    is_numbered = head in ("service", *NUMBERED) and tail.isdecimal()
    return name in STOPS.fields or is_numbered or (head in MEASURED and tail > "")


def _minutes(cell: str) -> float:
    return read_time(cell, ANY_NUMBER).minutes


def _chosen(settings: Settings) -> dict[str, str]:
    chosen = settings.headings()
    for field in chosen:
        if not _is_field(field):
            raise InputError(
                f"--column {field}: a stop has no such field{suggest(field, [*STOPS.fields])}; "
                "write the field first and your heading second, as in demand=BRGEW"
            )
    return chosen
