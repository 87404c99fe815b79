"""What a reader finds in a source, and how the settings turn it into an instance."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from crewroute.model.display import Display
from crewroute.model.geometry import Grain, projected
from crewroute.model.instance import Floats, Instance
from crewroute.model.legs import Paced
from crewroute.model.service import shared_by_crew, with_paper_service
from crewroute.model.settings import DEFAULT_SEATS, MAX_SEATS, ServiceRule, Settings
from crewroute.model.stop_rules import StopRules
from crewroute.model.streets import Streets
from crewroute.model.walking import Walking, parking_rows
from crewroute.reading import delays, on_foot, rules
from crewroute.reading.doubts import Doubt, UnsettledError
from crewroute.support.errors import InputError
from crewroute.support.language import _
from crewroute.support.wording import as_flag_and_key


class Orders(NamedTuple):
    """A table's rows as they were, before each stop's were merged."""

    #: Each row has its own share of the service.
    table: "RawInstance"
    #: By the id of each stop that has several.
    rows: dict[str, list[int]]


@dataclass(frozen=True, kw_only=True)
class RawInstance(StopRules):
    """A source's own data, in its own order, before any setting is applied.

    In a rule that has a setting, such as `setup`, `nan` is a blank that the setting fills.
    """

    name: str
    ids: tuple[str, ...]
    depot: int = 0
    capacity: float | None
    demand: Floats
    opens: Floats
    closes: Floats
    #: One time a stop for a lone driver, or a row of times for each crew size.
    service: Floats
    default_service: ServiceRule = "given"
    #: (x, y), or (latitude, longitude) if `geographic`.
    coordinates: Floats | None = None
    geographic: bool = False
    #: How the source itself rounds distances from coordinates.
    grain: Grain | None = None
    #: What to say if nothing rounds them, where other programs would.
    unrounded: str = ""
    distance: Floats | None = None
    time: Floats | None = None
    walks: Floats | None = None
    #: The count of vehicles that the source states, which is only reported.
    vehicles: int | None = None
    #: The vehicles that bind the plan. Each place that one names as its `depot` is a depot.
    vehicle_rows: tuple[rules.VehicleRow, ...] = ()
    #: Settings that the source asks for, such as the objective. The user's own come first.
    implied: dict[str, Any] = field(default_factory=dict)
    #: The fleet of the paper's protocol, by the count of stops.
    fleets: dict[int, int] = field(default_factory=dict)
    #: The ids of the stops whose coordinates are surely wrong. No route goes to them.
    lost: frozenset[str] = frozenset()
    orders: Orders | None = None
    parts: dict[str, tuple[str, ...]] = field(default_factory=dict)
    #: Whether a column is the prize is in doubt only if no stop's would pay for its delivery.
    if_no_prize_pays: Doubt | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    display: Display = field(default_factory=Display)

    @property
    def depots(self) -> list[int]:
        """The position of the depot, and then those of the further ones."""
        named = {row.get("depot") for row in self.vehicle_rows}
        further = (row for row, name in enumerate(self.ids) if name in named)
        return list(dict.fromkeys([self.depot, *further]))

    @property
    def bases(self) -> list[int]:
        """The depots' positions, and then those of the vehicles' other starts and ends."""
        return list(dict.fromkeys(self.depots + rules.terminal_rows(self.ids, self.vehicle_rows)))

    def rows_kept(self, stops: int | None) -> list[int]:
        """The positions of the depot, then of the other bases and the first `stops` stops.

        The parking places of those stops are kept with them.
        """
        bases, parkings = self.bases, parking_rows(self.ids, self.parking)
        others = sorted(set(range(len(self.ids))) - {*bases, *parkings})
        if stops is not None and stops > len(others):
            raise InputError(f"{stops} stops were asked for, but it has only {len(others)}")
        if stops is not None and self.parking:
            named = {self.parking[row] for row in others[:stops]}
            parkings = [row for row in parkings if self.ids[row] in named]
        return [self.depot, *sorted(bases[1:] + others[:stops] + parkings)]

    def only(self, rows: list[int]) -> Self:
        """A copy with only the places in `rows`, of which the first is the depot."""
        if rows == list(range(len(self.ids))):
            return self
        stops = len(set(rows) - {*self.bases, *parking_rows(self.ids, self.parking)})
        name = self.name if len(rows) == len(self.ids) else f"{self.name}_{stops}"
        return replace(self.at(rows), name=name)

    def at(self, rows: list[int]) -> Self:
        """With those places, in that order. One may repeat."""
        legs = np.ix_(rows, rows)
        columns = {
            heading: tuple(texts[row] for row in rows)
            for heading, texts in self.display.columns.items()
        }
        return replace(
            self.rules_at(rows),
            ids=tuple(self.ids[row] for row in rows),
            depot=0,
            demand=self.demand[rows],
            opens=self.opens[rows],
            closes=self.closes[rows],
            service=self.service[..., rows],
            coordinates=None if self.coordinates is None else self.coordinates[rows],
            distance=None if self.distance is None else self.distance[legs],
            time=None if self.time is None else self.time[legs],
            walks=None if self.walks is None else self.walks[legs],
            display=replace(self.display, columns=columns),
        )


@dataclass(frozen=True)
class Travel:
    """The matrices of an instance, and what the user should know of where they came from."""

    distance: Floats
    time: Paced
    distance_unit: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    #: The keys of the settings that have no bearing on this kind of travel.
    idle: Sequence[str] = ()
    #: The distances on foot, where they are not the straight line.
    walks: Floats | None = None
    #: For `Display`, which describes them.
    misplaced: dict[str, str] = field(default_factory=dict)
    streets: Streets | None = None

    def with_legs(self, change: Callable[[Floats], Floats]) -> "Travel":
        """With the same `change` made to the distances and the times."""
        distance = change(self.distance)
        legs = distance if self.time.legs is self.distance else change(self.time.legs)
        return replace(self, distance=distance, time=replace(self.time, legs=legs))


def capacity_of(raw: RawInstance, settings: Settings) -> float:
    """That of a vehicle which states none. If all do, the largest stands in."""
    if capacity := settings.capacity or raw.capacity:
        return capacity
    rows = [row for row in raw.vehicle_rows if "capacity" in row or row.get("count") != 0]
    blank = [row for row in rows if "capacity" not in row]
    if rows and not blank:
        return float(max(row["capacity"] for row in rows))
    if len(blank) == len(rows) and _limits_a_further_measure(raw):
        return math.inf
    lack = (
        _("vehicle {blank} has no", blank=blank[0].get("id"))
        if blank
        else _("it states no vehicle")
    )
    raise InputError(
        _("{lack} capacity: give one with {flag}", lack=lack, flag=as_flag_and_key("capacity"))
    )


def _limits_a_further_measure(raw: RawInstance) -> bool:
    limited = {name for row in raw.vehicle_rows for name in row.get("further_capacity", ())}
    return not limited.isdisjoint([*(raw.further_demand or ()), *(raw.further_pickup or ())])


def build(raw: RawInstance, travel: Travel, settings: Settings) -> Instance:
    """Apply `settings`. The instance records them, with each default that the source chose."""
    unset = {key for key, value in vars(settings).items() if value is None or value is False}
    implied = {key: value for key, value in raw.implied.items() if key in unset}
    settings = rules.with_caps(settings.model_copy(update=implied))
    if settings.unit_minutes is not None:
        if settings.service == "paper":
            raise InputError("--unit-minutes and --service paper each set the service: give one")
        alone = np.round(settings.unit_minutes * raw.demand, 9)
        raw = replace(raw, service=alone, default_service="given")
    rule = settings.service or raw.default_service
    seats = settings.max_crew or (len(raw.service) if raw.service.ndim == 2 else DEFAULT_SEATS)
    if seats > MAX_SEATS:
        raise InputError(f"it has service times for {seats} crew sizes: the limit is {MAX_SEATS}")
    points, notes = raw.coordinates, raw.notes + travel.notes
    vehicles = rules.vehicles_of(raw.vehicle_rows, settings)
    most_seats = max([seats, *(each.seats or 0 for each in vehicles)])
    if most_seats > seats:
        vehicles = [replace(each, seats=each.seats or seats) for each in vehicles]
    warnings = [*raw.warnings, *travel.warnings]
    warnings += rules.idle_rules(raw, raw.vehicle_rows, vehicles, settings)
    if (
        (capacity := capacity_of(raw, settings)) == math.inf
        and raw.vehicle_rows
        and raw.demand.any()
    ):
        warnings.append(_("No vehicle has a capacity for the demand, but only for other measures."))
    if doubts := [*rules.doubts_of_flags(settings, is_real=raw.display.clock or raw.geographic)]:
        raise UnsettledError(*doubts)
    is_stop = (~np.isin(range(len(raw.ids)), raw.bases)).tolist()
    if raw.vehicles is not None and not raw.vehicle_rows:
        notes += (f"The file's count of vehicles is {raw.vehicles}, which limits nothing.",)
    idle = _idle_settings(raw, travel, rule, settings)
    notes += tuple(
        _("{flag} has no effect on {what}.", flag=as_flag_and_key(key), what=what)
        for key, what in idle.items()
    )
    walking = None
    if settings.walk or any(raw.parking or ()):
        walking, note = _walking(raw, travel, settings)
        notes += (note,)
    warnings += on_foot.idle_flags(settings, walks=walking is not None)
    instance = Instance(
        name=raw.name,
        ids=raw.ids,
        capacity=capacity,
        demand=raw.demand,
        opens=raw.opens,
        closes=raw.closes,
        service=_service(raw.service, rule, most_seats, settings.crew_exponent),
        distance=travel.distance,
        time=travel.time,
        **rules.stop_rules_of(raw, is_stop, vehicles, settings),
        vehicles=vehicles or None,
        objective=settings.objective,
        walking=walking,
        **delays.of(settings, raw.closes[raw.depots].max(), is_clock=raw.display.clock),
        coordinates=projected(points) if points is not None and raw.geographic else points,
        fleet=raw.fleets.get(len(raw.ids) - 1),
        settings=settings.model_copy(update={"service": rule, "max_crew": seats}),
        notes=notes,
        idle=idle,
        parts=raw.parts,
        warnings=tuple(warnings),
        display=replace(
            raw.display,
            distance_unit=travel.distance_unit,
            degrees=points if raw.geographic else None,
            misplaced=travel.misplaced | raw.display.misplaced,
            streets=travel.streets,
        ),
    )
    if more := tuple(delays.warnings(instance)):
        instance = instance.changed(warnings=instance.warnings + more)
    if raw.if_no_prize_pays and instance.prize is not None and not rules.some_prize_pays(instance):
        raise UnsettledError(raw.if_no_prize_pays)
    if rule == "paper":
        return with_paper_service(instance, settings.service_rate, settings.crew_exponent)
    return instance


def _idle_settings(
    raw: RawInstance, travel: Travel, rule: ServiceRule, settings: Settings
) -> dict[str, str]:
    idle = dict.fromkeys(travel.idle, _("this kind of travel data"))
    if rule == "given":
        keys = ("service_rate", "crew_exponent") if raw.service.ndim == 2 else ("service_rate",)
        idle |= dict.fromkeys(keys, _("the file's own service times"))
    chosen = settings.model_dump(exclude_defaults=True)
    return {key: what for key, what in idle.items() if chosen.get(key, "none") != "none"}


def _walking(raw: RawInstance, travel: Travel, settings: Settings) -> tuple[Walking, str]:
    walks = raw.walks if travel.walks is None else travel.walks
    if walks is None:
        walks = on_foot.straight_walks(raw.coordinates, raw.geographic, raw.grain, settings)
        served_on_foot = (row for row, name in enumerate(raw.parking or ()) if name)
        walks = without_legs(walks, [row for row in served_on_foot if raw.ids[row] in raw.lost])
    return on_foot.walking_of(
        travel.distance if np.array_equal(walks, travel.distance) else walks,
        raw.geographic,
        settings,
    )


def without_legs(matrix: Floats, places: list[int]) -> Floats:
    """With none to or from those places."""
    if not places:
        return matrix
    matrix = matrix.copy()
    matrix[places, :] = matrix[:, places] = math.inf
    np.fill_diagonal(matrix, 0)
    matrix.flags.writeable = False  # so that the instance need not copy it
    return matrix


def _service(given: Floats, rule: ServiceRule, seats: int, exponent: float) -> Floats:
    if rule == "paper":
        return np.zeros((seats, given.shape[-1]))  # the rule fills it in
    if given.ndim == 1:
        return shared_by_crew(given, seats, exponent)
    if seats > len(given):
        raise InputError(f"it gives service times for crews of up to {len(given)}, not {seats}")
    return given[:seats]
