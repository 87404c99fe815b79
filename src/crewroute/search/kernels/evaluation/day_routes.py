"""A route as it stands, under every rule of a day. `classic` says what each question means."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.model.instance import DEPOT, Floats
from crewroute.search.kernels import moving
from crewroute.search.kernels.day_state import RELOADS_AFTER, RELOADS_BEFORE, TO_DELIVER, Record
from crewroute.search.kernels.evaluation.costs import least_cost, working_cost, working_minutes
from crewroute.search.kernels.evaluation.pricing import Outfit, cost_of, follow
from crewroute.search.kernels.evaluation.segments import sum_backward
from crewroute.search.kernels.extremes import larger
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.state import Place, Search
from crewroute.search.kernels.variants import on_foot


@inner_inline
def leg(legs: Floats, kind: Record, start: int, end: int, reloads: int) -> float:
    """In a path, the depot stands for the vehicle's own."""
    depot = np.uint16(kind.depot)
    here, there = np.uint16(start) if start else depot, np.uint16(end) if end else depot
    return float(legs[here, depot] + legs[depot, there] if reloads else legs[here, there])


@inner_inline
def seats(search: Search, number: int) -> int:
    return int(search.day.kinds[search.routes[number].kind].seats)


@inner
def _judge(
    search: Search, number: int, outfit: Outfit, first: int, to_beat: float
) -> tuple[int, float]:
    route, path = search.routes[number], search.paths[number]
    fault, whole = follow(search.day, route, path, outfit, first, False)
    cost = np.inf if fault else cost_of(search.day, path, outfit, whole, to_beat)
    return fault or (_culprit(search, number) if cost == np.inf else 0), cost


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
    return bool(crew == route.crew and kinds[kind].clock == kinds[route.kind].clock)


@inner_inline
def first_fault(search: Search, number: int, crew: int) -> int:
    route = search.routes[number]
    return (
        _judge(search, number, Outfit(route.kind, crew), widen(1), np.inf)[0] if route.size else 0
    )


@inner_inline
def holds(search: Search, number: int) -> bool:
    return bool(search.routes[number].cost < np.inf)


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
    if other.depot != own.depot:
        length += leg(day.distance, other, path[route.size], path[1], 1)
        length -= leg(day.distance, own, path[route.size], path[1], 1)
    wage = other.person_cost + other.time_cost * route.busy * (
        crew == route.crew and other.clock == own.clock
    )
    return float(other.vehicle_cost + crew * wage + other.distance_cost * length)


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
        route.cost, route.load, route.length, route.busy = 0.0, 0.0, 0.0, 0.0
        route.trips, route.territory, route.unseen, route.idle_cost = 1, 0, 0.0, 0.0
        route.spare = np.inf
        return
    outfit = Outfit(route.kind, route.crew)
    fault, whole = follow(day, route, path, outfit, first, True)
    route.cost = (
        np.inf if fault else cost_of(day, path, outfit, whole, np.inf) if np.isnan(cost) else cost
    )
    kind = day.kinds[route.kind]
    route.unseen = route.cost - least_cost(kind, route.crew, whole)
    route.idle_cost = route.cost - working_cost(kind, route.crew, whole)
    route.spare = kind.longest - working_minutes(kind, whole)
    sum_backward(day, route, path, last)
    route.load, route.length, route.busy = (
        day.loads[path[1], 0, TO_DELIVER],
        whole.length,
        whole.busy,
    )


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
    search.visits[stop].reloads = place.reloads & RELOADS_BEFORE
    search.visits[search.paths[place.route, place.gap + 2]].reloads = place.reloads // RELOADS_AFTER
    halts.follow(search, stop)
    note_change(search, place)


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
    return holds(search, number)


@inner
def index(search: Search, number: int) -> None:
    route, path, visits = search.routes[number], search.paths[number], search.visits
    kind = search.day.kinds[route.kind]
    most = np.inf if kind.trips > 1 else 0.0
    for position in range(route.size + 1):
        before, after = path[position], path[position + 1]
        arrival = max(visits[before].leaves, kind.opens) + leg(
            search.day.time, kind, before, after, 0
        )
        most = larger(min(visits[after].latest, kind.closes) - arrival, most)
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
