"""Which column of a table of vehicles is which field."""

from collections.abc import Mapping

from crewroute.files.tables.columns import key_of, words_of
from crewroute.files.text import tidy
from crewroute.model.settings import Settings
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.hours import HOURS_IN_A_DAY
from crewroute.reading.planner.loads import Measure, measure_of
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.values import is_number, is_time, nearly, share
from crewroute.reading.planner.vocabulary import BY_WORDS, VEHICLES
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

TIMES_OF_DAY = [name for name, field in VEHICLES.fields.items() if field.unit == "time of day"]
#: Beside clock times, a bare number up to this may have been meant as hours.
DURATIONS = {name: 1 for name, field in VEHICLES.fields.items() if field.unit == "minutes"}
DURATIONS |= {"shift": HOURS_IN_A_DAY, "overtime": 4, "break": 2}


class VehicleColumns:
    """Fills in the `columns` of the records."""

    def __init__(self, records: Records, settings: Settings) -> None:
        self._records, self._settings = records, settings
        #: The measure that each column of capacity names.
        self.limits: dict[int, Measure] = {}

    def assign(self) -> None:
        records, header = self._records, self._records.table.header
        chosen = self._settings.headings(of_vehicles=True)
        for field in chosen:
            if field not in VEHICLES.fields and not field.startswith("capacity_"):
                hint = suggest(field, list(VEHICLES.fields))
                raise InputError(f"--column vehicles.{field}: a vehicle has no such field{hint}")
        settled = records.settle(chosen, "vehicles.")
        for field, column in settled.items():
            if column is not None and field.startswith("capacity_"):
                self.limits[column] = Measure(field.removeprefix("capacity_"), "")
            elif column is not None:
                records.columns[field] = column
        self._take_capacities(settled)
        found = sorted(
            (rank, column, field)
            for column, heading in enumerate(header)
            for field, rank in VEHICLES.matches(heading)
            if field not in settled and field != "capacity" and self._fits(field, rank, column)
        )
        ranks: dict[str, int] = {}
        for rank, column, field in found:
            if column in (*records.columns.values(), *self.limits):
                continue
            if ranks.setdefault(field, rank) == rank and field in records.columns and field != "id":
                raise self._rivals(field, records.columns[field], column)
            records.columns.setdefault(field, column)
        self._refuse_near_misses({*settled, *records.columns})

    def _take_capacities(self, settled: Mapping[str, int | None]) -> None:
        records = self._records
        for column, heading in enumerate(records.table.header):
            measure, meant = measure_of(heading), vocabulary.meanings(heading)
            is_named = measure.name and words_of(heading)[0] in ("capacity", "capacidade")
            is_bare = meant - {"vehicle"} == {measure.family} and vocabulary.is_understood(heading)
            by_words = any(match.field == "capacity" for match in VEHICLES.matches(heading))
            if column in settled.values() or not (is_named or is_bare or by_words):
                continue
            if is_bare and not share(records.column(column), is_number):
                continue
            if measure.family or (measure.name and meant != {"capacity", "vehicle"}):
                self.limits[column] = measure
            elif "capacity" not in settled:
                self._take("capacity", column)

    def _take(self, field: str, column: int) -> None:
        if (first := self._records.columns.setdefault(field, column)) != column:
            raise self._rivals(field, first, column)

    def _fits(self, field: str, rank: int, column: int) -> bool:
        cells = self._records.column(column)
        if field == "id":
            return rank == 0 or len(set(map(tidy, cells))) == len(cells)
        if field == "depot" or key_of(self._records.table.header[column]) == key_of(field):
            return True
        fits = is_time if field in (*TIMES_OF_DAY, *DURATIONS) else is_number
        return share(cells, fits) > (0.5 if rank >= BY_WORDS else 0)

    def _rivals(self, field: str, *columns: int) -> InputError:
        return self._records.refusal(
            f"the columns {self._records.headings(columns)} could each be the {field}: "
            f"choose with --column vehicles.{field}=HEADING"
        )

    def _refuse_near_misses(self, present: set[str]) -> None:
        records = self._records
        absent = {name: m.field for name, m in VEHICLES.names.items() if m.field not in present}
        for column in records.unread():
            heading = records.table.heading(column)
            if column in self.limits or key_of(heading) in VEHICLES.names:
                continue
            first = (words_of(heading) or [""])[0]
            meant = absent.get(nearly(heading, absent) or "")
            if meant := meant or nearly(first, {"capacity", "capacidade"} - {first}):
                records.faults.add(
                    f"{records.table.place(records.table.header_row, column)}: this looks like a "
                    f"misspelling of {meant}; correct it, or give it a name of its own"
                )

    def name_capacities(self, matched: Mapping[int, str], unit: object) -> None:
        """Once it is known which of `limits` the stops have a load for, and the demand's unit."""
        records = self._records
        for column, limit in sorted(self.limits.items(), key=lambda item: item[0] not in matched):
            field = matched.get(column)
            # `Capacity (kg)` is for a `demand` that states no unit.
            is_plain = key_of(records.table.heading(column)) in ("capacity", "capacidade")
            may_be_main = is_plain or (limit.family == "weight" and not self._settings.capacity)
            if not field and may_be_main and not unit and limit.family != "volume":
                field = "capacity"
            if not field or field in records.columns:
                field = f"capacity_{limit.label}"
            self._take(field, column)
