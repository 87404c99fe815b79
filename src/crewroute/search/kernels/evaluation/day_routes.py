"""A route as it stands, under every rule of a day. `classic` says what each question means."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.model.instance import DEPOT, Floats
from crewroute.search.kernels import moving
from crewroute.search.kernels.evaluation.access import first_barred, note_entry
from crewroute.search.kernels.evaluation.costs import least_cost, working_cost, working_minutes
from crewroute.search.kernels.evaluation.following import (
    Outfit,
    cost_of,
    follow,
    follow_on,
    unseen_cost,
)
from crewroute.search.kernels.evaluation.road import margins
from crewroute.search.kernels.evaluation.segments import Head, sum_backward
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.neighbours import Stops
from crewroute.search.kernels.records import RouteRecord
from crewroute.search.kernels.state import (
    RELOADS_AFTER,
    RELOADS_BEFORE,
    TO_DELIVER,
    DayArrays,
    Place,
    Search,
)
from crewroute.search.kernels.times import larger
from crewroute.search.kernels.travel import least_travel, places_of
from crewroute.search.kernels.variants import on_foot


@inner_inline
def seats(search: Search, number: int) -> int:
    return int(search.day.kinds[search.routes[number].kind].seats)


@inner
def _judge(
    search: Search, number: int, outfit: Outfit, first: int, to_beat: float
) -> tuple[int, float]:
    route, path = search.routes[number], search.paths[number]
    fault, whole = follow(search.day, route, path, outfit, first, False)
    if fault:
        return fault, np.inf
    search.day.timing.fault = route.size
    cost = cost_of(search.day, path, outfit, whole, to_beat)
    cost += unseen_cost(search.day, route)
    return min(_culprit(search, number), search.day.timing.fault) if cost == np.inf else 0, cost


@inner_inline
def _last_stop(search: Search, number: int) -> int:
    return int(search.routes[number].size)


@inner_inline
def _first_without_a_mode(search: Search, number: int) -> int:
    return int(search.day.foot.counts.fault)


#: The position to blame, in a route whose fault the summaries do not show.
_culprit = on_foot(_last_stop, _first_without_a_mode)


@inner_inline
def _keeps_its_times(search: Search, number: int, kind: int, crew: int) -> bool:
    route, kinds = search.routes[number], search.day.kinds
    return bool(crew == route.crew and kinds[kind].timing_group == kinds[route.kind].timing_group)


@inner_inline
def first_fault(search: Search, number: int, crew: int) -> int:
    route = search.routes[number]
    if not route.size:
        return 0
    return _judge(search, number, Outfit(route.kind, crew), widen(1), np.inf)[0]


@inner_inline
def holds(search: Search, number: int) -> bool:
    """An insertion has passed only the quick tests of access, which may be too hopeful."""
    route, path = search.routes[number], search.paths[number]
    return route.cost < np.inf and not first_barred(search.day, route, path, route.kind, True)


@inner_inline
def cost_with(search: Search, number: int, kind: int, crew: int, to_beat: float) -> float:
    """Of a route that has stops, with another vehicle or crew; `inf` if not below `to_beat`."""
    first = search.routes[number].size + 1 if _keeps_its_times(search, number, kind, crew) else 1
    return _judge(search, number, Outfit(kind, crew), first, to_beat)[1]


@inner_inline
def least_cost_with(search: Search, number: int, kind: int, crew: int) -> float:
    """Quick, and no higher than `cost_with` unless a reload lies nearer to the other depot."""
    day, route, path = search.day, search.routes[number], search.paths[number]
    own, other = day.kinds[route.kind], day.kinds[kind]
    if route.load > day.capacity[kind, 0] or route.trips > other.trips:
        return np.inf
    length = route.length
    if other.start != own.start or other.end != own.end:
        first, last = path[1], path[route.size]
        length += day.distance[last, other.end] + day.distance[other.start, first]
        length -= day.distance[last, own.end] + day.distance[own.start, first]
    pay = other.person_cost
    if _keeps_its_times(search, number, kind, crew):
        pay += other.wage * route.duration
    return other.vehicle_cost + crew * pay + other.distance_cost * length


@inner
def best_crew(search: Search, number: int) -> int:
    """No more people than now: the cheapest crew, and of equals the smallest."""
    route = search.routes[number]
    best: int = route.crew if route.size else 0
    least = route.cost
    for crew in range(best - 1, 0, -1):
        cost = cost_with(search, number, route.kind, crew, np.inf)
        if cost == np.inf:
            break
        if cost <= least:
            best, least = crew, cost
    return best


# Keeping the figures up to date.


@inner
def _update(search: Search, number: int, first: int, last: int, cost: float) -> None:
    """After a change to the positions from `first` to `last`. The `cost` is `nan` if unknown."""
    day, route, path = search.day, search.routes[number], search.paths[number]
    if not route.size:
        route.cost, route.load, route.length, route.duration = 0.0, 0.0, 0.0, 0.0
        route.unseen_cost, route.idle_cost, route.spare_minutes = 0.0, 0.0, np.inf
        first_barred(day, route, path, route.kind, True)
        return
    outfit = Outfit(route.kind, route.crew)
    fault, whole = follow(day, route, path, outfit, first, True)
    if fault:
        cost = np.inf
    elif np.isnan(cost):
        cost = cost_of(day, path, outfit, whole, np.inf)
        cost += unseen_cost(day, route)
    _sum_up(day, route, path, last, whole, cost)


@inner
def _sum_up(
    day: DayArrays, route: RouteRecord, path: Stops, last: int, whole: Head, cost: float
) -> None:
    """With the times up to each stop in order, bring the rest of the figures up to date."""
    kind, route.cost = day.kinds[route.kind], cost
    route.unseen_cost = cost - least_cost(kind, route.crew, whole) if cost < np.inf else 0.0
    route.idle_cost = route.cost - working_cost(kind, route.crew, whole)
    route.spare_minutes = kind.longest_day - working_minutes(kind, whole)
    sum_backward(day, route, path, last)
    route.load = day.loads[path[1], 0, TO_DELIVER]
    route.length, route.duration = whole.length, whole.duration
    if margins.are_kept(day.road):
        margins.note(day, route, path)


@inner
def refresh(search: Search, number: int) -> None:
    size = search.routes[number].size
    for stop in search.paths[number, 1 : size + 1]:
        search.visits[stop].route = number
        halts.follow(search, stop)
    _update(search, number, widen(1), size, np.nan)


@inner_inline
def note_outfit(search: Search, number: int, old: Outfit, cost: float) -> None:
    """The route has changed its vehicle or its crew. The `cost` is `nan` if unknown."""
    size = search.routes[number].size
    stale = 0 if _keeps_its_times(search, number, old.kind, old.crew) else size
    _update(search, number, size + 1 - stale, stale, cost)


@inner_inline
def note_insertion(search: Search, place: Place, stop: int) -> None:
    day, route, path = search.day, search.routes[place.route], search.paths[place.route]
    after = search.visits[path[place.gap + 2]]
    had, after.reloads = after.reloads, place.reloads // RELOADS_AFTER
    search.visits[stop].reloads = place.reloads & RELOADS_BEFORE
    halts.follow(search, stop)
    note_entry(day, route, stop, search.visits[stop].reloads + after.reloads - had)
    whole = follow_on(day, route, path, place.gap + 1)
    cost = place.route_cost if whole.earliest_end < np.inf else np.inf
    _sum_up(day, route, path, place.gap + 1, whole, cost)


@inner_inline
def time_afresh(search: Search, number: int) -> None:
    _update(search, number, search.routes[number].size + 1, widen(0), np.nan)


@inner_inline
def note_change(search: Search, place: Place) -> None:
    """The stop after the place's gap is new, or not as it was."""
    _update(search, place.route, place.gap + 1, place.gap + 1, place.route_cost)


@inner
def note_removal(search: Search, number: int, first: int, end: int) -> None:
    """The trips on either side stay apart."""
    path, reloads = search.paths[number], 0
    for stop in path[first : end + 1]:
        reloads |= search.visits[stop].reloads
        search.visits[stop].reloads = 0
    if first > 1 and path[end] != DEPOT:
        search.visits[path[end]].reloads = reloads


@inner_inline
def close_gaps(search: Search, number: int, first: int, last: int) -> bool:
    _update(search, number, first + 1, last, np.nan)
    return bool(search.routes[number].cost < np.inf)


@inner
def index(search: Search, number: int) -> None:
    route, path, visits = search.routes[number], search.paths[number], search.visits
    kind = search.day.kinds[route.kind]
    most = np.inf if kind.trips > 1 else 0.0
    for position in range(route.size + 1):
        before, after = path[position], path[position + 1]
        origin, destination = places_of(kind, before, after)
        leaves = max(visits[before].earliest_end, kind.opens)
        arrival = leaves + least_travel(search.day, origin, destination)
        most = larger(min(visits[after].latest_arrival, kind.closes) - arrival, most)
        visits[before].position = position
        halts.follow(search, before)
    route.slack = most
    if search.day.old_routes:
        moving.recount(search, number)


@inner_inline
def _copy_loads(source: Floats, target: Floats, stop: int) -> None:
    for measure in range(source.shape[1]):
        for figure in range(4):
            target[stop, measure, figure] = source[stop, measure, figure]


@inner_inline
def save(search: Search, stop: int) -> None:
    """Put by what the journal does not hold of a stop."""
    _copy_loads(search.day.loads, search.tally.saved_loads, stop)


@inner_inline
def restore(search: Search, stop: int) -> None:
    _copy_loads(search.tally.saved_loads, search.day.loads, stop)
    halts.follow(search, stop)
