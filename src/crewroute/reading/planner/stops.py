"""A planner's table of stops."""

import math
from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from crewroute.files.tables.finding import find_tables
from crewroute.files.tables.grid import Cells, Grid, Table
from crewroute.files.text import tidy
from crewroute.model.display import Display
from crewroute.model.instance import Floats, refuse_too_many_stops
from crewroute.model.settings import Settings
from crewroute.model.walking import parking_rows
from crewroute.reading.benchmarks import validation
from crewroute.reading.planner import (
    depots,
    load_columns,
    orders,
    parking,
    places,
    rule_columns,
    unread,
    vocabulary,
)
from crewroute.reading.planner.hours import Hours
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.stop_columns import StopColumns
from crewroute.reading.planner.vehicles import VehicleTable
from crewroute.reading.raw import RawInstance
from crewroute.reading.rules import is_by_cost, vehicles_of
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few

WHEN_ABSENT = {
    "demand": "every demand is 0",
    "opens": "every place opens at 0",
    "closes": "no place ever closes",
    "service": "service takes no time",
}
#: Coordinates are often pasted from elsewhere, so their marks prove nothing of the rest.
_NOT_NUMBERS = (
    "id",
    "lat",
    "lon",
    "lat_lon",
    "vehicles",
    "territory",
    "depot",
    "priority",
    "parking",
)


def fields_in(header: Cells) -> set[str]:
    """Going by the headings alone."""
    return {match.field for each in header for match in list(vocabulary.STOPS.matches(each))[:1]}


def find(grids: list[Grid], settings: Settings) -> list[Table]:
    """The tables that may be of stops, the likeliest first."""
    chosen = list(filter(None, settings.headings().values()))

    def score(header: Cells) -> int:
        named = set(map(vocabulary.classic_field, header)) - {None}
        has_address = any("address" in vocabulary.meanings(heading) for heading in header)
        settled = sum(name.casefold() in map(str.casefold, header) for name in chosen)
        return len(named | fields_in(header)) + settled + has_address

    tables = find_tables(grids, score)
    with_ids = [table for table in tables if chosen or "id" in fields_in(table.header)]
    most = max((score(table.header) for table in with_ids), default=0)
    # A sheet of customers' addresses also has an id and a column or two that we know.
    rivals = [table for table in with_ids if score(table.header) > most / 2] or tables
    return sorted(rivals, key=lambda table: not table.grid.active)


def parse(
    tables: list[Table], name: str, settings: Settings, fleet: VehicleTable | None, has_matrix: bool
) -> RawInstance:
    """Read the first of `tables`. Coordinates are needed unless it `has_matrix`."""
    records = Records(tables[0], "stop")
    if len(tables) > 1:
        first, *others = (table.grid.sheet for table in tables)
        records.notes.append(
            f"The stops are those of sheet {first}. To plan {first_few(others)} instead, "
            "save the workbook with that sheet showing."
        )
    return _Reader(records, settings, fleet, has_matrix).read(name)


class _Reader:
    def __init__(
        self, records: Records, settings: Settings, fleet: VehicleTable | None, has_matrix: bool
    ) -> None:
        self.records, self.settings, self.fleet = records, settings, fleet
        self.has_matrix, self.columns = has_matrix, records.columns
        self.header = StopColumns(records, settings, has_vehicles=bool(fleet))
        self.header.take_places_and_times()
        self.capacities = load_columns.take(self.header, fleet.limits if fleet else {})
        self.header.take_the_rest()
        self._refuse_incomplete_header()
        records.begin(_NOT_NUMBERS)
        if self._ends_with_totals():
            records.drop_last()
        records.name_rows()
        self.depot, self.depot_is_a_guess = depots.find(
            records, settings.depot, fleet.bases if fleet else ()
        )
        self.vehicles = fleet.depots(records.ids, self.depot) if fleet else []
        bases = {each.get("depot") for each in self.vehicles}
        self.depots = [self.depot, *(row for row, name in enumerate(records.ids) if name in bases)]
        self.stops = set(range(len(records.rows))) - set(self.depots)

    def read(self, name: str) -> RawInstance:
        records = self.records
        groups = orders.grouped(records, self.depots)
        if not self.settings.stops:
            refuse_too_many_stops(len(groups) - 1)
        parkings = parking.read(records, self.stops)
        self.stops -= set(parking_rows(records.ids, parkings))
        hours = Hours(records, self.depot, self.settings.day)
        opens, closes, further_windows = hours.windows()
        unit, others = records.unit("demand"), self._other_columns()
        raw = RawInstance(
            name=name,
            ids=tuple(records.ids),
            depot=self.depot,
            coordinates=places.read(records, has_matrix=self.has_matrix),
            geographic=places.is_geographic(records),
            demand=np.nan_to_num(records.amounts("demand", self.stops)),
            opens=opens,
            closes=closes,
            further_windows=further_windows,
            release=hours.releases(),
            service=self._service(),
            capacity=self._capacity(),
            **rule_columns.read(records, self.fleet.ids if self.fleet else ()),
            parking=parkings,
            vehicle_rows=tuple(self.vehicles),
            display=Display(
                clock=hours.day.is_clock,
                semicolons=records.table.grid.separator == ";",
                columns={heading: tuple(map(tidy, cells)) for heading, cells in others.items()},
                quantities={key: records.numerals.quantities(each) for key, each in others.items()},
                lettered=rule_columns.are_letters(records.cells("priority")),
            ),
        )
        self._validate(raw)
        raw = self._with_sound_places(orders.merged(raw, groups, records), groups)
        if self.fleet:
            units = {
                field.replace("demand", "capacity"): records.unit(field) for field in self.columns
            }
            rows = self.fleet.read(self.vehicles, hours.day, self.capacities, units)
            raw, unit = replace(raw, vehicle_rows=rows), unit or self.fleet.unit
        columns = dict(raw.display.columns)
        if is_by_cost(vehicles_of(raw.vehicle_rows, self.settings), self.settings):
            columns.pop(records.heading("prize"), None)
        unread.warn(self.header, has_service=self.settings.unit_minutes is not None)
        display = replace(
            raw.display,
            load_unit=unit[1] if unit else "",
            further_units=self._further_units(),
            columns=columns,
            vehicle_columns=self.fleet.other_columns() if self.fleet else {},
        )
        return replace(
            raw,
            notes=(*records.notes, *self._account(), *(self.fleet.notes if self.fleet else ())),
            warnings=(*records.warnings, *(self.fleet.warnings if self.fleet else ())),
            display=display,
        )

    def _further_units(self) -> dict[str, str]:
        units = {name: self.records.unit(f"demand_{name}") for name in vocabulary.UNITS}
        return {name: unit[1] for name, unit in units.items() if unit and unit[0] == name}

    def _refuse_incomplete_header(self) -> None:
        has, header = self.columns.__contains__, self.records.table.header
        crews = sorted(int(field[8:]) for field in self.columns if field.startswith("service_"))
        if not has("id") and "id" not in dict(self.settings.column):
            cause = "it has no id column: name one with --column id=HEADING, "
            cause += "or number the rows with --column id="
        elif has("x") != has("y") or has("lat") != has("lon"):
            cause = (
                "it needs both x and y, or both lat and lon: name them as in --column lon=HEADING"
            )
        elif not self.has_matrix and not any(map(has, ("x", "lat", "lat_lon"))):
            cause = "it has no x, y or lat, lon: "
            if any("address" in vocabulary.meanings(heading) for heading in header):
                cause = (
                    "it has addresses and no coordinates: add lat and lon from a geocoder or your "
                    "customer records, "
                )
            cause += "name their columns with --column lat=HEADING --column lon=HEADING"
            cause += ", or give a matrix with --times"
        elif crews and has("service"):
            cause = "it has both service and a column for each crew size: keep one or the other"
        elif crews != list(range(1, len(crews) + 1)):
            cause = "the columns service_1, service_2, … must count from 1 with no gap"
        else:
            return
        raise self.records.refusal(cause, listing=True)

    def _ends_with_totals(self) -> bool:
        """A filling station may be called Total too, so the row must also look the part."""
        records = self.records
        if not records.ends_with_total():
            return False
        label = next(cell for cell in records.rows[-1][1] if cell.strip())
        fields = self.columns.keys() & {"x", "lat", "lat_lon", "opens", "closes"}
        if fields and all(records.cells(f)[-1].strip() in ("", label.strip()) for f in fields):
            return True
        try:
            *demands, last = [
                records.numerals.read(cell) for cell in records.cells("demand") if cell
            ]
        except ValueError:
            return False
        return sum(map(bool, demands)) > 1 and math.isclose(last, sum(demands))

    def _service(self) -> Floats:
        if self.settings.unit_minutes is not None:
            for field in [field for field in self.columns if field.startswith("service")]:
                self.records.warnings.append(
                    f"--unit-minutes replaces the column {self.records.heading(field)}."
                )
                del self.columns[field]
        by_crew = list(takewhile(self.columns.__contains__, (f"service_{k}" for k in count(1))))
        times = [self.records.minutes(field, self.stops) for field in by_crew or ["service"]]
        values = np.array(times if by_crew else times[0])
        if by_crew or "service" in self.columns:
            others = sorted(set(range(len(self.records.rows))) - self.stops)
            values[..., others] = np.nan_to_num(values[..., others])
            return values
        return np.zeros_like(values)

    def _capacity(self) -> float | None:
        records = self.records
        values = records.amounts("capacity", unit=records.unit("demand"))
        stated = np.flatnonzero(~np.isnan(values)).tolist()
        for row in stated:
            if values[row] <= 0:
                records.fault(row, "capacity", "the capacity must be above 0")
            elif values[row] != values[stated[0]]:
                records.fault(
                    row, "capacity", "a mixed fleet needs a table of its own: --vehicles FILE"
                )
        return float(values[stated[0]]) if stated else None

    def _validate(self, raw: RawInstance) -> None:
        records = self.records

        def locate(row: int, field: str) -> str:
            if field.startswith(("opens", "closes")) and field not in self.columns:
                field = "window"
            return records.place(row, field)

        if self.depot_is_a_guess and (raw.demand[self.depot] or raw.service[..., self.depot].any()):
            what = "demand" if raw.demand[self.depot] else "service"
            records.faults.add(
                f"{locate(self.depot, what)}: stop {raw.ids[self.depot]} is taken as the depot, "
                f"but has a {what}: {depots.HOW_TO_NAME}"
            )
            records.faults.refuse()
        validation.checked(raw, locate, records.faults, ids_may_repeat=True)

    def _with_sound_places(self, raw: RawInstance, groups: list[list[int]]) -> RawInstance:
        records, points = self.records, raw.coordinates
        if points is None:
            return raw
        if np.isnan(points).any():
            records.notes.append("Some stops have no coordinates, so there is no map.")
            return replace(raw, coordinates=None)
        if not raw.geographic and not self.has_matrix and places.look_like_degrees(points):
            x, y = map(records.heading, ("x", "y"))
            records.warnings.append(
                f"{x} and {y} look like degrees, and are read as a plane on which a unit takes a "
                f"minute. If they are degrees, say so: --column lat={y} --column lon={x}."
            )
        misplaced = {}
        for stop, away, cause in places.strays(points, raw.depot, geographic=raw.geographic):
            text = f"coordinates put it {away} from the others" + f": likely {cause}" * bool(cause)
            where = records.place(groups[stop][0], "")
            if stop in raw.depots and cause and not self.has_matrix:
                raise InputError(f"{where}: the depot's {text}")
            misplaced[raw.ids[stop]] = f"Its {text}."
            records.warnings.append(f"Stop {raw.ids[stop]} ({where}): its {text}.")
        return replace(raw, display=replace(raw.display, misplaced=misplaced))

    def _other_columns(self) -> dict[str, Cells]:
        records = self.records
        # These are read, but have no column on the sheets unless they are in force.
        idle = ["prize"] + ["territory"] * (not self.settings.territories)
        printed = [self.columns[field] for field in idle if field in self.columns]
        others: dict[str, Cells] = {}
        for column in sorted({*records.unread(), *printed}):
            heading, cells = records.table.heading(column), records.column(column)
            others[f"{heading} ({column + 1})" if heading in others else heading] = cells
        return others

    def _account(self) -> list[str]:
        """Say how the header was understood, as a column that was missed changes the plan."""
        present = {field.partition("_")[0] for field in self.columns}
        if "window" in present or self.settings.day:
            present |= {"opens", "closes"}
        if self.settings.unit_minutes is not None:
            present.add("service")
        return self.records.account("Columns read", "Not read, and only printed on the sheets") + [
            f"There is no {field} column, so {effect}."
            for field, effect in WHEN_ABSENT.items()
            if field not in present
        ]
