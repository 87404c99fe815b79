"""The independent checker. It drives a plan stop by stop, and shares no code with any method."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from crewroute.model.instance import DEPOT, TOLERANCE, Instance
from crewroute.model.results import Plan, Route, Score

Rule = Literal["stops", "crew", "capacity", "leg", "window", "day", "totals"]

#: A stated distance may have been rounded to two decimals.
STATED_DISTANCE_TOLERANCE = 0.005 + TOLERANCE


@dataclass(frozen=True)
class Violation:
    """A broken rule. `amount` is the excess, in the instance's units; routes count from 1."""

    rule: Rule
    message: str
    route: int | None = None
    stop: str | None = None
    amount: float | None = None


@dataclass(frozen=True)
class Visit:
    stop: str
    arrival: float
    start: float
    departure: float

    @property
    def wait(self) -> float:
        return self.start - self.arrival


@dataclass(frozen=True)
class Schedule:
    """A route as driven, leaving the depot when it opens."""

    crew: int
    visits: tuple[Visit, ...]
    returns: float
    load: float
    distance: float


@dataclass(frozen=True)
class Verdict:
    """What the checker found. The score is recomputed from the routes."""

    score: Score
    violations: tuple[Violation, ...]
    schedules: tuple[Schedule, ...]

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        return self.ok


def check(instance: Instance, plan: Plan) -> Verdict:
    """Test `plan` against every rule of `instance`, and list each one that it breaks."""
    return check_named(instance, plan, numbered_routes(plan))


def numbered_routes(plan: Plan) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(len(plan.routes)))


def check_named(instance: Instance, plan: Plan, route_names: Sequence[str]) -> Verdict:
    """As `check`, with messages that call the routes what an edited table calls them."""
    index = {stop: place for place, stop in enumerate(instance.ids) if place != DEPOT}
    violations = list(_listing_violations(plan, index))
    schedules = []
    for number, (route, name) in enumerate(zip(plan.routes, route_names, strict=True), start=1):
        schedule, broken = _drive(instance, index, route, number, name)
        schedules.append(schedule)
        violations += broken
    score = Score(
        unserved=len(index.keys() - {stop for route in plan.routes for stop in route.stops}),
        vehicles=len(plan.routes),
        deliverymen=sum(route.crew for route in plan.routes),
        distance=math.fsum(schedule.distance for schedule in schedules),
    )
    violations += _misstated_totals(plan, score)
    return Verdict(score, tuple(violations), tuple(schedules))


def _listing_violations(plan: Plan, index: dict[str, int]) -> Iterator[Violation]:
    listed = Counter(stop for route in plan.routes for stop in route.stops)
    listed.update(entry.stop for entry in plan.unserved)
    for stop, count in listed.items():
        if stop not in index:
            yield Violation("stops", f"{stop} is not a stop of this instance", stop=stop)
        elif count > 1:
            yield Violation("stops", f"stop {stop} is listed {count} times", stop=stop)
    for stop in index:
        if stop not in listed:
            yield Violation("stops", f"stop {stop} is neither in a route nor unserved", stop=stop)


def _drive(
    instance: Instance, index: dict[str, int], route: Route, number: int, name: str
) -> tuple[Schedule, list[Violation]]:
    broken = []

    def note(rule: Rule, what: str, stop: str | None = None, amount: float | None = None) -> None:
        broken.append(Violation(rule, f"route {name} {what}", number, stop, amount))

    if not route.stops:
        note("stops", "has no stops")
    if not 1 <= route.crew <= instance.max_crew:
        note("crew", f"has a crew of {route.crew}, outside 1 to {instance.max_crew}")
    service = instance.service[min(max(route.crew, 1), instance.max_crew) - 1]
    places = [index[stop] for stop in route.stops if stop in index]

    load = math.fsum(instance.demand[places])
    if (excess := load - instance.capacity) > TOLERANCE:
        what = f"carries {load:g}, which is {excess:g} over the capacity of {instance.capacity:g}"
        note("capacity", what, amount=excess)

    visits, here, clock, distance = [], DEPOT, float(instance.opens[DEPOT]), 0.0
    for there in [*places, DEPOT]:
        stop = instance.ids[there]
        if math.isinf(instance.time[here, there]):
            note("leg", f"goes from {instance.ids[here]} to {stop}, which has no direct leg", stop)
        else:
            clock += float(instance.time[here, there])
            distance += float(instance.distance[here, there])
        start = max(clock, float(instance.opens[there]))
        if (late := start - float(instance.closes[there])) > TOLERANCE:
            if there == DEPOT:
                note("day", f"is back at the depot {late:g} minutes late", amount=late)
            else:
                note("window", f"reaches stop {stop} {late:g} minutes late", stop, late)
        visits.append(Visit(stop, clock, start, start + float(service[there])))
        here, clock = there, visits[-1].departure
    return Schedule(route.crew, tuple(visits[:-1]), clock, load, distance), broken


def _misstated_totals(plan: Plan, score: Score) -> Iterator[Violation]:
    for name, stated, found, tolerance in (
        ("vehicles", plan.vehicles, score.vehicles, 0),
        ("deliverymen", plan.deliverymen, score.deliverymen, 0),
        ("distance", plan.distance, score.distance, STATED_DISTANCE_TOLERANCE),
    ):
        if abs(stated - found) > tolerance:
            message = f"the plan states {name} {stated:.10g}, but its routes make {found:.10g}"
            yield Violation("totals", message, amount=stated - found)
