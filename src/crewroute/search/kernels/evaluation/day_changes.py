"""What a change would do, under every rule of a day. `classic` says what each question means."""

from typing import Any, NamedTuple

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import uniform
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.evaluation.access import may_add, may_enter, may_stand_between
from crewroute.search.kernels.evaluation.classic import Cursor
from crewroute.search.kernels.evaluation.following import cost_after, unseen_cost
from crewroute.search.kernels.evaluation.road import margins
from crewroute.search.kernels.evaluation.segments import Head, can_carry, head_at, serve
from crewroute.search.kernels.evaluation.timed import Change
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.neighbours import Stops
from crewroute.search.kernels.records import KindRecord, RouteRecord
from crewroute.search.kernels.state import (
    DEMAND,
    NOWHERE,
    PEAK_SO_FAR,
    RELOADS_AFTER,
    RELOADS_BEFORE,
    TO_DELIVER,
    DayArrays,
    Place,
    Search,
    nowhere,
)
from crewroute.search.kernels.times import first_window, larger, smaller
from crewroute.search.kernels.travel import travel_in_path


@inner_inline
def _fits(
    day: DayArrays, route: RouteRecord, before: int, stop: int, after: int, reloads: int
) -> bool:
    """Whether the stop may have that turn and looks safe in it, and the loads allow it."""
    if not may_stand_between(day, before, stop, after):
        return False
    if margins.are_kept(day.road) and not margins.look_safe(
        day, route, before, stop, after, reloads
    ):
        return False
    before = DEPOT if reloads & RELOADS_BEFORE else before
    return can_carry(day, route.kind, before, stop, DEPOT if reloads & RELOADS_AFTER else after)


@inner
def _cost_after(
    day: DayArrays, kind: KindRecord, crew: int, path: Stops, change: Change, to_beat: float
) -> float:
    return cost_after(day, kind, crew, path, change, to_beat)


@inner_inline
def may_take(search: Search, number: int, kind: int, stop: int) -> bool:
    """Whether the route, with a vehicle of this kind, could take `stop` if time were no object."""
    route = search.routes[number]
    return (route.crew > 0) & may_add(search.day, kind, route, stop)


@inner_inline
def may_fit(search: Search, number: int, stop: int) -> bool:
    day, route, here = search.day, search.routes[number], np.uint16(stop)
    delay = day.service[route.crew - 1, here] + day.stops[here].setup
    delay -= search.neighbourhood.time_saved[here]
    in_time = delay <= smaller(route.slack, route.spare_minutes)
    return bool(in_time & may_take(search, number, route.kind, here))  # type: ignore[arg-type]


class _Price(NamedTuple):
    """Of a detour, by the unit of distance: for the vehicle, and in wages. Then the other wages."""

    driving: float
    wages: float
    other_wages: float


@inner_inline
def _at_least(price: _Price, detour: float) -> float:
    return price.driving * detour + larger(price.wages * detour + price.other_wages, 0.0)


@inner
def best_gap(
    search: Search, goal: Goal, stop: int, number: int, gaps: tuple[int, int], best: Place
) -> Place:
    """Each gap is tried with and without a reload on either side. Cheap tests come first."""
    day, visits = search.day, search.visits
    route, path = search.routes[number], search.paths[number]
    kind, here, distance = day.kinds[route.kind], np.uint16(stop), day.distance
    first, last = np.uint16(kind.start), np.uint16(kind.end)
    depot, call, rate = np.uint16(kind.depot), day.stops[here], kind.distance_cost
    service = day.service[route.crew - 1, here]
    wage = route.crew * kind.wage
    price = _Price(rate, wage * kind.pace, wage * (service + call.setup) - route.idle_cost)
    closes, earliest_end, may_reload = call.closes, call.opens + service, kind.trips > 1
    for gap in range(gaps[0], gaps[1]):
        before, after = path[np.uint64(gap)], path[np.uint64(gap + 1)]
        if visits[after].latest_arrival < earliest_end:
            continue
        if visits[before].earliest_end > closes:
            break
        start, end = before if before else first, after if after else last
        there, onward, saved = distance[start, here], distance[here, end], distance[start, end]
        if not may_reload:
            is_too_dear = _at_least(price, there + onward - saved) >= best.cost
            if not is_too_dear and _looks_in_time(day, route, before, here, after, 0):
                best = try_change(search, goal, number, Change(gap, stop, gap + 1, 0), best)
            continue
        home, again, had = distance[start, depot], distance[depot, end], visits[after].reloads
        if had:
            saved = home + again
        spare_trips = max(kind.trips - route.trips + had, 0)
        via_in = home + distance[depot, here] if before and spare_trips else np.inf
        via_out = distance[here, depot] + again if after and spare_trips else np.inf
        if _at_least(price, smaller(there, via_in) + smaller(onward, via_out) - saved) >= best.cost:
            continue
        for reloads in range(4 if spare_trips > 1 else 3):
            detour = (via_in if reloads & RELOADS_BEFORE else there) - saved
            detour += via_out if reloads & RELOADS_AFTER else onward
            if (
                _at_least(price, detour) < best.cost
                and _looks_light(day, route, before, here, after, reloads)
                and _looks_in_time(day, route, before, here, after, reloads)
            ):
                best = try_change(search, goal, number, Change(gap, stop, gap + 1, reloads), best)
    return best


@inner_inline
def _looks_light(
    day: DayArrays, route: RouteRecord, before: int, stop: Any, after: int, reloads: int
) -> bool:
    so_far = 0.0 if reloads & RELOADS_BEFORE else day.loads[before, 0, PEAK_SO_FAR]
    to_come = 0.0 if reloads & RELOADS_AFTER else day.loads[after, 0, TO_DELIVER]
    return bool(so_far + day.goods[stop, 0, DEMAND] + to_come <= day.capacity[route.kind, 0])


@inner_inline
def _looks_in_time(
    day: DayArrays, route: RouteRecord, before: int, stop: Any, after: int, reloads: int
) -> bool:
    kind, call = day.kinds[route.kind], day.stops[stop]
    clock = day.visits[before].earliest_end
    clock += travel_in_path(day, kind, before, stop, reloads & RELOADS_BEFORE)
    clock = first_window(day, call, clock + call.setup)[0] + day.service[route.crew - 1, stop]
    arrival = clock + travel_in_path(day, kind, stop, after, reloads & RELOADS_AFTER)
    return bool(arrival <= smaller(day.visits[after].latest_arrival, kind.closes))


@inner
def try_change(search: Search, goal: Goal, number: int, change: Change, best: Place) -> Place:
    day, route, path = search.day, search.routes[number], search.paths[number]
    before, after = widen(path[change.gap]), widen(path[change.resume])
    if _fits(day, route, before, change.stop, after, change.reloads):
        to_beat = route.cost + best.cost
        cost = cost_after(
            day, day.kinds[route.kind], route.crew, path, change, to_beat - route.unseen_cost
        )
        cost += unseen_cost(day, route)
        if cost < to_beat and uniform(search.stream) >= goal.moves.blink:
            return Place(cost - route.cost, number, change.gap, change.reloads, cost)
    return best


@inner
def cost_alone(search: Search, stop: int, kind: int, crew: int) -> float:
    day, empty = search.day, search.routes[NOWHERE]
    if not (may_add(day, kind, empty, stop) and can_carry(day, kind, DEPOT, stop, DEPOT)):
        return np.inf
    change = Change(0, stop, 1, 0)
    return _cost_after(day, day.kinds[kind], crew, search.paths[NOWHERE], change, np.inf)


@inner
def place_of(search: Search, stop: int, other: int) -> Place:
    day, visit = search.day, search.visits[other]
    number, position = widen(visit.route), widen(visit.position)
    route, path = search.routes[number], search.paths[number]
    if number != NOWHERE and may_enter(day, route.kind, route.territory, stop):
        before, after = widen(path[position - 1]), widen(path[position + 1])
        reloads = RELOADS_BEFORE * visit.reloads + RELOADS_AFTER * search.visits[after].reloads
        in_time = search.visits[before].earliest_end <= day.stops[stop].closes
        in_time &= day.stops[stop].opens <= search.visits[after].latest_arrival
        if in_time and _fits(day, route, before, stop, after, reloads):
            change = Change(position - 1, stop, position + 1, reloads)
            cost = _cost_after(day, day.kinds[route.kind], route.crew, path, change, np.inf)
            return Place(cost - route.cost, number, position - 1, reloads, cost)
    return nowhere(np.inf)


@inner
def may_take_tail(search: Search, taker: int, giver: int) -> bool:
    day, route, other = search.day, search.routes[taker], search.routes[giver]
    before, after = widen(search.paths[taker, route.cut]), widen(search.paths[giver, other.cut + 1])
    reloads, kind = search.visits[after].reloads, day.kinds[route.kind]
    leaves = search.visits[before].earliest_end
    arrival = leaves + travel_in_path(day, kind, before, after, reloads)
    if arrival > search.visits[after].latest_arrival:
        return False
    if not can_carry(day, route.kind, DEPOT if reloads else before, DEPOT, after):
        return False
    for stop in search.paths[giver, other.cut + 1 : other.size + 1]:
        if not may_enter(day, route.kind, route.territory if route.cut else 0, widen(stop)):
            return False
    return True


@inner_inline
def cursor_at(search: Search, number: int, position: int, load: float) -> Cursor:
    kind = search.day.kinds[search.routes[number].kind]
    head = head_at(search.day, kind, widen(search.paths[number, position]))
    return Cursor(head.here, head.earliest_end, load)


@inner
def cursor_after(search: Search, number: int, crew: int, cursor: Cursor, stop: int) -> Cursor:
    """It follows the windows and the bans alone, and leaves the other rules to `refresh`."""
    day, route = search.day, search.routes[number]
    head = Head(cursor.here, cursor.earliest_end, 0.0, np.inf, 0.0, np.inf, 0.0)
    if not may_enter(day, route.kind, route.territory, stop):
        return Cursor(stop, np.inf, 0.0)
    return Cursor(stop, serve(day, day.kinds[route.kind], crew, head, stop, 0).earliest_end, 0.0)


@inner_inline
def may_rejoin(search: Search, number: int, cursor: Cursor, position: int) -> bool:
    kind, after = search.day.kinds[search.routes[number].kind], search.paths[number, position]
    leaves, visit = cursor.earliest_end, search.visits[after]
    arrival = leaves + travel_in_path(search.day, kind, cursor.here, after, visit.reloads)
    return arrival <= min(visit.latest_arrival, kind.closes)
