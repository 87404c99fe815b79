"""The order of the goods on a truck: as it was if that holds, and else as little late as can be."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crewroute.checker.delays import shortfall, tolerated
from crewroute.checker.past import with_its_past
from crewroute.checker.resuming import Overdue, Resumed, is_overrun
from crewroute.methods import running
from crewroute.methods.interface import Task
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import LnsParameters
from crewroute.model.day import LAST
from crewroute.model.instance import TOLERANCE, Instance
from crewroute.model.results import Past, Route
from crewroute.model.vehicles import AT_LAST_STOP, Vehicle
from crewroute.planning.during.excerpts import excerpt, with_parkings
from crewroute.search import METHOD

#: One truck's load is soon put in order, and a count of steps makes that repeat.
STEPS_A_STOP, MOST_STEPS = 50, 3000
#: A minute late outweighs a detour of so many of the longest legs.
LATE_WEIGHT = 10
#: An order that holds as stated gives way only to one with so many fewer late stops a day.
WORTH_A_CALL = 0.02


class Free(NamedTuple):
    """Where and when a truck is done with some of its halts."""

    #: How many of its activities that takes.
    activities: int
    place: int
    clock: float
    distance: float
    #: When its break starts, if that is before; and else whether one may still be owed.
    break_at: float | None
    may_owe_a_break: bool


def free_after(instance: Instance, drive: Resumed, halts: int) -> Free:
    """And after all of its past."""
    schedule, kind = drive.schedule, drive.kind
    services = [n + 1 for n, each in enumerate(schedule.activities) if each.work == "service"]
    made = schedule.activities[: max([0, *services][halts], schedule.settled)]
    clock = made[-1].ends if len(made) > schedule.settled else drive.break_from
    places = [kind.start, *(instance.place_of[e.place] for e in made if e.work == "drive")]
    distance = math.fsum(instance.distance[leg] for leg in pairwise(places))
    break_at = next((each.begins for each in made if each.work == "break"), None)
    may_owe = bool(kind.break_minutes) and schedule.leaves < kind.break_closes - TOLERANCE
    if may_owe and break_at is None and clock >= kind.break_closes - TOLERANCE:
        break_at, clock = clock, clock + kind.break_minutes
    clock = max(clock, made[-1].ends) if made else clock
    return Free(len(made), places[-1], clock, distance, break_at, may_owe and break_at is None)


def timed(instance: Instance, route: Route, past: Past, at: float) -> tuple[Route, Resumed]:
    """It keeps the time of its break, unless another does less harm."""
    drives = [Resumed(instance, route, past, at)]
    if drives[0].violations and route.break_at is not None:
        drives.append(Resumed(instance, replace(route, break_at=None), past, at))
    best = min(drives, key=_harm)
    return replace(route, break_at=best.schedule.break_at), best


def in_the_best_order(
    instance: Instance, past: Past, at: float, asked: LnsParameters | None, monitor: Monitor
) -> tuple[Route, Past]:
    """The route with no further trip, and its past with what that forces.

    With nothing `asked` of a search, the order stays.
    """
    if past.broken and not past.loaded.stops:
        return past.loaded, past
    route, best = timed(instance, replace(past.loaded, break_at=_rest_of(past)), past, at)
    past = replace(past, loaded=route, late=math.inf, overrun=math.inf)
    if asked and len(route.customers) - len(_fixed(past).customers) > 1:
        others, level = _orders(instance, past, best, asked, monitor), asked.on_time_level
        risk = _risk(instance, best, level)
        while (risk or _may_gain(best, past)) and (other := next(others, None)):
            other, drive = timed(instance, other, past, at)
            its_risk = _risk(instance, drive, level)
            is_allowed = not with_its_past(instance, other, past, at).violations
            if is_allowed and (_harm(drive), its_risk + WORTH_A_CALL) < (_harm(best), risk):
                route, best, risk = other, drive, its_risk
    return route, replace(past, **Overdue.of(best.violations)._asdict())


def _rest_of(past: Past) -> float | None:
    return past.loaded.break_at if past.break_at is None else past.break_at


def _fixed(past: Past) -> Route:
    return replace(past.loaded, stops=past.loaded.stops[: past.fixed])


def _harm(drive: Resumed) -> tuple[float, ...]:
    faults = drive.violations
    others = sum(f.rule not in ("window", "gamma") and not is_overrun(f) for f in faults)
    return others, *Overdue.of(faults), sum(fault.rule == "gamma" for fault in faults)


def _risk(instance: Instance, drive: Resumed, level: float | None) -> float:
    return shortfall(instance, [drive.schedule], tolerated(level)) if level else 0.0


def _may_gain(drive: Resumed, past: Past) -> bool:
    fixed = _fixed(past)
    beyond_help = {*fixed.stops, *fixed.customers}
    return any(f.rule != "break" and f.stop not in beyond_help for f in drive.violations)


def _orders(
    instance: Instance, past: Past, drive: Resumed, asked: LnsParameters, monitor: Monitor
) -> Iterator[Route]:
    """By every rule, if delays count; the least late; and, if that overruns, one that does not."""
    fixed, kind = _fixed(past), drive.kind
    stops = [instance.stop_index[stop] for stop in past.loaded.customers[len(fixed.customers) :]]
    free = free_after(instance, drive, past.fixed)
    closes = min(kind.closes, drive.schedule.leaves + kind.shift + kind.overtime)
    strict = _what_is_on_board(instance, past, drive, stops, free)
    steps = min(STEPS_A_STOP * len(stops), MOST_STEPS)
    walks = {halt: people for halt, people in fixed.walks.items() if halt in fixed.stops}

    def search(day: Instance, closing: float, on_time: float | None = None) -> list[Route]:
        """The route, if one serves all."""
        if closing <= free.clock:
            return []
        day = replace(day, closes=np.append(closing, day.closes[1:]))
        parameters = LnsParameters(iterations=steps, seed=asked.seed, on_time=on_time)
        tours = running.run("lns", METHOD, Task(day, parameters, monitor))[0].tours
        whole = (running.route_of(day, tour) for tour in tours if len(tour.customers) == len(stops))
        return [replace(fixed, stops=fixed.stops + r.stops, walks=walks | r.walks) for r in whole]

    if instance.gamma or asked.on_time_level:
        yield from search(strict, closes, asked.on_time_level)
    if any(fault.rule != "gamma" for fault in drive.violations):
        lenient = _with_endless_grace(strict)
        for route in search(lenient, math.inf):
            yield route
            its_drive = timed(instance, route, past, drive.schedule.resumes)[1]
            if Overdue.of(its_drive.violations).overrun:
                yield from search(lenient, closes)


def _what_is_on_board(
    instance: Instance, past: Past, drive: Resumed, stops: list[int], free: Free
) -> Instance:
    """A day for one vehicle, whose depot is left where the truck is, and reached where it ends."""
    day, kind, loaded = instance.day, drive.kind, past.loaded
    rows = [kind.depot, *with_parkings(instance, stops)]
    fields = excerpt(instance, rows)
    for name in ("distance", "time"):
        legs = getattr(instance, name)
        fields[name][0, 1:] = legs[free.place, rows[1:]]
        fields[name][1:, 0] = 0 if kind.end == AT_LAST_STOP else legs[rows[1:], kind.end]
    fields["opens"][0], fields["closes"][0] = free.clock, math.inf
    crew = min(max(loaded.crew, 1), instance.max_crew)
    fields["service"] = (
        fields["service"][:crew] if instance.walking else fields["service"][crew - 1]
    )
    fields |= dict.fromkeys(("allowed", "release", "prize", "priority", "territory"))
    fields["position"] = ["last" if day.position[row] == LAST else "" for row in rows]

    halts = (halt for halt in loaded.trips[-1] if halt in loaded.stops[: past.fixed])
    served = [instance.stop_index[stop] for halt in halts for stop in loaded.served_at(halt)]
    room = np.array(kind.capacity) - day.collected[:, served].sum(axis=1)
    needs = np.maximum(day.delivered[:, stops].sum(axis=1), day.collected[:, stops].sum(axis=1))
    capacity, *further = np.maximum(np.maximum(room, needs), TOLERANCE).tolist()
    is_in_range = drive.schedule.distance <= kind.max_distance + TOLERANCE
    vehicle = Vehicle(
        capacity=capacity,
        further_capacity=dict(zip(day.measures[1:], further, strict=True)),
        max_distance=max(kind.max_distance - free.distance, TOLERANCE) if is_in_range else math.inf,
        distance_cost=1,
    )
    if free.may_owe_a_break:
        when = {"break_opens": kind.break_opens, "break_closes": kind.break_closes}
        vehicle = replace(vehicle, break_minutes=kind.break_minutes, **when)  # type: ignore[arg-type]
    return replace(instance, **fields, vehicles=[vehicle], objective="cost")


def _with_endless_grace(day: Instance) -> Instance:
    """Lateness counts from the end of a stop's own grace."""
    windows = [
        [*each[:-1], (each[-1][0], math.inf if place in day.parkings else each[-1][1] + grace)]
        for place, (each, grace) in enumerate(zip(day.day.windows, day.day.grace, strict=True))
    ]
    longest = day.longest_leg or 1.0
    return replace(
        day,
        opens=np.array([each[0][0] for each in windows]),
        closes=np.array([each[0][1] for each in windows]),
        further_windows=[each[1:] for each in windows],
        grace=np.full(len(windows), math.inf),
        late_cost=LATE_WEIGHT * longest,
        gamma=None,
        deviation=None,
    )
