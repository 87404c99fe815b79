"""A planner's table of vehicles."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from crewroute.files.tables.columns import key_of, unit_seconds
from crewroute.files.tables.finding import find_tables
from crewroute.files.tables.grid import Cells, Grid, Table
from crewroute.files.tables.times import read_time_of_day
from crewroute.files.text import quoted, tidy
from crewroute.model.geometry import KM_IN
from crewroute.model.instance import Floats
from crewroute.model.settings import Settings
from crewroute.model.validation import repeated_ids
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.hours import DAY, HOURS_IN_A_DAY, WorkingDay
from crewroute.reading.planner.loads import measure_of
from crewroute.reading.planner.records import Records, columns_named
from crewroute.reading.planner.values import share
from crewroute.reading.planner.vehicle_columns import (
    DURATIONS,
    TIMES_OF_DAY,
    VehicleColumns,
)
from crewroute.reading.rules import VehicleRow, vehicle_of
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

SHEET_NAMES = ("vehicles", "veiculos")
_TEXTS = ("id", "depot")
#: Drivers' pages show no costs, and so no column with one of these words or a cost's.
_PAY = {"salary", "salario", "pay", "bonus", "commission", "comissao"}
_NO_LIMIT = ("inf", "infinity", "∞", "unlimited", "ilimitado", "ilimitada")


class VehicleTableError(Exception):
    """A fault of this table, which is met while that of the stops is being read."""


@contextmanager
def _as_its_own() -> Iterator[None]:
    try:
        yield
    except InputError as fault:
        raise VehicleTableError(str(fault)) from None


def is_its_sheet(grid: Grid) -> bool:
    return key_of(grid.sheet) in SHEET_NAMES


def find(grids: list[Grid], settings: Settings) -> Table | None:
    chosen = list(filter(None, settings.headings(of_vehicles=True).values()))

    def score(header: Cells) -> int:
        fields = {
            match.field for each in header for match in list(vocabulary.VEHICLES.matches(each))[:1]
        }
        table = Table(grids[0], 0, header)
        named = sum(bool(measure_of(each).name) for each in header)
        return len(fields) + named + sum(bool(columns_named(table, name)) for name in chosen)

    grids = [grid for grid in grids if is_its_sheet(grid)] or grids
    tables = find_tables(grids, score) or find_tables(grids, lambda header: 2 * score(header))
    return max(tables, key=lambda table: (table.grid.active, score(table.header)), default=None)


class VehicleTable:
    """Read in two steps, as the stops need its ids and measures, and it needs their day."""

    def __init__(self, table: Table, settings: Settings) -> None:
        self._settings = settings
        self._records = records = Records(table, "vehicle")
        self._header = VehicleColumns(records, settings)
        self._header.assign()
        self.limits = self._header.limits
        records.begin(_TEXTS)
        if records.ends_with_total():
            records.drop_last()
        records.name_rows()
        for row, first in repeated_ids(records.ids):
            if name := records.ids[row]:
                records.fault(
                    row, "id", f"the id {name} is repeated from {records.place(first, '')}"
                )
        records.faults.refuse()
        self.ids = records.ids
        self.bases = {tidy(cell).casefold() for cell in records.cells("depot")}
        self.notes, self.warnings = records.notes, records.warnings

    def depots(self, places: Sequence[str], depot: int) -> list[VehicleRow]:
        """Each vehicle's id, and its depot as the stops spell it."""
        records, rows = self._records, []
        spelt = {"depot": places[depot]} | {name.casefold(): name for name in places}
        spelt |= {name: name for name in places}
        for row, cell in enumerate(map(tidy, records.cells("depot"))):
            name = spelt.get(cell, spelt.get(cell.casefold()))
            if cell and not name:
                cause = (
                    f"no row of the stops has the id {quoted(cell)}{suggest(cell, list(places))}"
                )
                records.fault(row, "depot", cause)
            rows.append({"id": self.ids[row]} | ({"depot": name} if cell and name else {}))
        with _as_its_own():
            records.faults.refuse()
        return list(rows)

    def read(
        self,
        named: Sequence[VehicleRow],
        day: WorkingDay,
        capacities: Mapping[int, str],
        units: Mapping[str, tuple[str, str, float] | None],
    ) -> tuple[VehicleRow, ...]:
        """`capacities` has the field of each of `limits` that the stops have a load for, and
        `units` has that load's unit.
        """
        records = self._records
        with _as_its_own():
            self._header.name_capacities(capacities, units.get("capacity"))
            records.begin(_TEXTS)
            fields = [field for field in records.columns if field not in _TEXTS]
            values = {
                field: self._values(field, day, units.get(field)).tolist() for field in fields
            }
            records.faults.refuse()
            rows = [self._row(at, each, values) for at, each in enumerate(named)]
            records.faults.refuse()
        self.notes += records.account("The vehicles' columns", "Not read")
        if figures := [c for c in records.unread() if share(records.column(c), _is_figure) > 0.5]:
            self.warnings.append(
                f"Of the vehicles' columns, {records.headings(figures)} went unread. "
                "--column vehicles.FIELD=HEADING reads one."
            )
        return tuple(rows)

    @property
    def unit(self) -> tuple[str, str, float] | None:
        return self._records.unit("capacity")

    def other_columns(self) -> dict[str, dict[str, str]]:
        """What the sheets print of each vehicle, by its id and the heading. Call `read` first."""
        records, found = self._records, {name: dict[str, str]() for name in self.ids}
        for column in records.unread():
            heading = records.table.heading(column)
            if "cost" in vocabulary.meanings(heading) or _PAY.intersection(
                vocabulary.words(heading)
            ):
                continue
            for name, text in zip(self.ids, map(tidy, records.column(column)), strict=True):
                if text:
                    found[name].setdefault(heading, text)
        return found

    def _values(self, field: str, day: WorkingDay, unit: tuple[str, str, float] | None) -> Floats:
        records, heading = self._records, self._records.heading(field)
        endless = [tidy(cell).lower() in _NO_LIMIT for cell in records.cells(field)]
        for (_, cells), is_endless in zip(records.rows, endless, strict=True):
            if is_endless:
                cells[records.columns[field]] = ""
        if field in (*TIMES_OF_DAY, *DURATIONS):
            values = records.numbers(field, lambda cell: self._minutes(field, cell, day))
        else:
            values = records.amounts(field, unit=unit)
        if {"mi", "mile", "miles"}.intersection(vocabulary.words(heading)) and "distance" in field:
            values *= KM_IN["mi"] ** (1 if field == "max_distance" else -1)
            self.notes.append(f"The miles of {heading} are turned into km, as distances must be.")
        if field in ("time_cost", "overtime_cost"):
            values *= 3600 / (unit_seconds(heading) or 3600)
        values[endless] = math.inf
        return values

    def _minutes(self, field: str, cell: str, day: WorkingDay) -> float:
        unit = unit_seconds(self._records.heading(field))
        time = read_time_of_day(cell, self._records.numerals, unit)
        if (
            time.is_bare
            and day.is_clock
            and 0 < time.minutes <= DURATIONS.get(field, HOURS_IN_A_DAY)
        ):
            raise InputError(f"{time.minutes:g} may be hours or minutes: write as 8:30 or 45 min")
        if field in DURATIONS or not time.is_clock or time.minutes >= DAY:
            return time.minutes
        return day.start(time.minutes) if field.endswith("opens") else day.end(time.minutes)

    def _row(self, at: int, named: VehicleRow, values: Mapping[str, list[float]]) -> VehicleRow:
        row: dict[str, Any] = {**named, "further_capacity": {}}
        for field, column in values.items():
            if math.isnan(value := column[at]):
                continue
            if field.startswith("capacity_"):
                row["further_capacity"][field.removeprefix("capacity_")] = value
            else:
                row["break_minutes" if field == "break" else field] = value
        try:
            vehicle_of(row, self._settings)
        except InputError as fault:
            cause = str(fault).removeprefix(f"vehicle {row['id']}: ")
            field = next((word for word in re.findall(r"\w+", cause) if word in values), "")
            self._records.fault(at, field, cause)
        return row


def _is_figure(cell: str) -> bool:
    return key_of(cell) in ("yes", "no", "sim", "nao", "true", "false") or any(
        map(str.isdigit, cell[:1])
    )
