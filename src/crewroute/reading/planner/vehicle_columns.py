"""Which column of a table of vehicles is which field."""

from collections.abc import Mapping

from crewroute.files.tables.columns import key_of, words_of
from crewroute.files.text import tidy
from crewroute.model.settings import Settings
from crewroute.model.vehicles import COSTS
from crewroute.reading.planner import vocabulary, words
from crewroute.reading.planner.hours import HOURS_IN_A_DAY
from crewroute.reading.planner.loads import Measure, measure_of
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.vocabulary import BY_WORDS, Vocabulary, is_number, is_time, share
from crewroute.support.errors import InputError
from crewroute.support.wording import suggest

NAMES = {
    "id": "id | plate, placa | vehicle, veiculo, truck, caminhao | name, nome | code, codigo",
    "count": "count | quantity, qty, quantidade, qtd, qtde, number of vehicles, num vehicles, "
    "no of vehicles, n vehicles, numero de veiculos | available, disponiveis",
    "seats": "seats | assentos, lugares, crew, equipe, tripulacao",
    "depot": "depot | deposito, cd",
    "opens": "opens | abertura, abre",
    "closes": "closes | fechamento, fecha, retorno, return",
    "shift": "shift | jornada, turno",
    "overtime": "overtime | hora extra, horas extras",
    "break": "break | pausa, almoco, intervalo",
    "break_opens": "break opens",
    "break_closes": "break closes",
    "trips": "trips | viagens",
    "reload": "reload | recarga",
    "max_distance": "max distance | autonomia",
    **{cost: cost for cost in COSTS},
}
_LOADS = "load weight volume pallets cases count"
PATTERNS = {
    "id": "plate | id vehicle | name vehicle | type + id",
    "count": "count",
    "capacity": "capacity | max load, max weight, max volume, max pallets, max cases "
    f"+ {_LOADS} max net",
    "seats": "seats | person + max id count capacity",
    "depot": "depot + id name start",
    "opens": "start + time span shift window",
    "closes": "end, pickup time + time span shift window pickup",
    "shift": "shift | max time, max span + max time span fixed other",
    "overtime": "overtime + max time span",
    "break": "break + time span",
    "break_opens": "break start + time span window",
    "break_closes": "break end + time span window start",
    "trips": "trips + max id count per fixed",
    "reload": "reload + time span",
    "max_distance": "distance max | distance + per fixed other",
    "vehicle_cost": "cost fixed, cost vehicle + per",
    "person_cost": "cost person + per fixed",
    "distance_cost": "cost distance + per",
    "time_cost": "cost time, cost span + per person time span",
    "overtime_cost": "cost overtime + per person time span",
}
VOCABULARY = Vocabulary(NAMES, PATTERNS, free="vehicle")
TIMES_OF_DAY = ("opens", "closes", "break_opens", "break_closes")
#: Beside clock times, a bare number up to this may have been meant as hours.
DURATIONS = {"shift": HOURS_IN_A_DAY, "overtime": 4, "break": 2, "reload": 1}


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
            if field not in PATTERNS and not field.startswith("capacity_"):
                hint = suggest(field, list(PATTERNS))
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
            for field, rank in VOCABULARY.matches(heading)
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
            measure, meant = measure_of(heading), words.meanings(heading)
            is_named = measure.name and words_of(heading)[0] in ("capacity", "capacidade")
            is_bare = meant - {"vehicle"} == {measure.family} and words.are_known(heading)
            by_words = any(match.field == "capacity" for match in VOCABULARY.matches(heading))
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
        absent = {name: m.field for name, m in VOCABULARY.names.items() if m.field not in present}
        for column in records.unread():
            heading = records.table.heading(column)
            if column in self.limits or key_of(heading) in VOCABULARY.names:
                continue
            first = (words_of(heading) or [""])[0]
            meant = absent.get(vocabulary.nearly(heading, absent) or "")
            if meant := meant or vocabulary.nearly(first, {"capacity", "capacidade"} - {first}):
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
