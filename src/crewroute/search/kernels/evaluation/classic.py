"""The answers for the paper's problem.

Each visit keeps its earliest end and its latest arrival, so that a change is tested in constant
time (Savelsbergh, 1992).
"""

from typing import Any, NamedTuple

import numpy as np

from crewroute.compiled.jit import inner_inline, widen
from crewroute.compiled.random import uniform
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.state import Place, Search
from crewroute.search.kernels.times import earliest_start, latest_start
from crewroute.search.kernels.travel import classic_travel


class Cursor(NamedTuple):
    """A vehicle part way through a route that is only being tried."""

    here: int
    earliest_end: float
    load: float


class _Call(NamedTuple):
    """A stop as one crew meets it. A loop that holds one need not look these up again."""

    stop: Any
    opens: float
    closes: float
    service: float


@inner_inline
def _call(search: Search, crew: int, stop: Any) -> _Call:
    problem = search.problem
    service = problem.service[crew - 1, stop]
    return _Call(stop, problem.opens[stop], problem.closes[stop], service)


@inner_inline
def _start(search: Search, leaves: float, before: int, call: _Call) -> float:
    return earliest_start(leaves + classic_travel(search.problem, before, call.stop), call.opens)


@inner_inline
def _latest(search: Search, call: _Call, after: int, latest: float) -> float:
    """The latest start of `call` that is in time for `latest` at `after`."""
    onward = classic_travel(search.problem, call.stop, after)
    return latest_start(latest, onward + call.service, call.closes)


@inner_inline
def _in_time_for(search: Search, leaves: float, before: int, after: int) -> bool:
    arrival = leaves + classic_travel(search.problem, before, after)
    return arrival <= search.visits[after].latest_arrival


@inner_inline
def _fits_between(search: Search, before: int, call: _Call, after: int) -> bool:
    start = _start(search, search.visits[before].earliest_end, before, call)
    return (start <= call.closes) & _in_time_for(search, start + call.service, call.stop, after)


@inner_inline
def _can_carry(search: Search, load: float) -> bool:
    return load <= search.problem.capacity


@inner_inline
def _by_way_of(search: Search, before: int, stop: int, after: int) -> float:
    return float(search.problem.distance[before, stop] + search.problem.distance[stop, after])


# A route as it stands.


@inner_inline
def seats(search: Search, number: int) -> int:
    return len(search.problem.service)


@inner_inline
def first_fault(search: Search, number: int, crew: int) -> int:
    """The first position that `crew` would reach too late, or 0. It adds as the checker does."""
    path, clock = search.paths[number], search.problem.opens[DEPOT]
    for position in range(search.routes[number].size + 1):
        call = _call(search, crew, path[position + 1])
        clock = _start(search, clock, path[position], call)
        if clock > call.closes:
            return position + 1
        clock += call.service
    return 0


@inner_inline
def holds(search: Search, number: int) -> bool:
    """Test the route afresh, as the quick tests add in another order and may round otherwise."""
    route = search.routes[number]
    measure(search, number)
    return _can_carry(search, route.load) and not first_fault(search, number, route.crew)


@inner_inline
def best_crew(search: Search, number: int) -> int:
    """The fewest people who keep a route in time, given that its present crew does."""
    route = search.routes[number]
    crew: int = route.crew if route.size else 0
    while crew > 1 and not first_fault(search, number, crew - 1):
        crew -= 1
    return crew


# What a change would do.


@inner_inline
def may_fit(search: Search, number: int, stop: int) -> bool:
    """A test of the whole route at once. It has no branch to mispredict."""
    problem, route = search.problem, search.routes[number]
    here = np.uint64(stop)
    least_delay = problem.service[route.crew - 1, here] - search.neighbourhood.time_saved[here]
    has_space = _can_carry(search, route.load + problem.demand[here])
    return bool(has_space & (least_delay <= route.slack) & (route.crew > 0))


@inner_inline
def best_gap(
    search: Search, goal: Goal, stop: int, number: int, gaps: tuple[int, int], best: Place
) -> Place:
    """Improve on `best` with a range of the gaps of a route into which `stop` `may_fit`."""
    visits, path, distance = search.visits, search.paths[number], search.problem.distance
    call = _call(search, search.routes[number].crew, np.uint16(stop))
    for gap in range(gaps[0], gaps[1]):
        before, after = path[np.uint64(gap)], path[np.uint64(gap + 1)]
        if visits[after].latest_arrival < call.opens + call.service:
            continue
        if visits[before].earliest_end > call.closes:
            break
        if _fits_between(search, before, call, after):
            cost = _by_way_of(search, before, call.stop, after) - distance[before, after]
            if cost < best.cost and uniform(search.stream) >= goal.moves.blink:
                best = Place(cost, number, gap, 0, 0.0)
    return best


@inner_inline
def cost_alone(search: Search, stop: int, crew: int) -> float:
    """Of a new route for `stop`; `inf` if `crew` cannot drive it."""
    fits = _can_carry(search, search.problem.demand[stop])
    if fits and _fits_between(search, DEPOT, _call(search, crew, stop), DEPOT):
        return _by_way_of(search, DEPOT, stop, DEPOT)
    return np.inf


@inner_inline
def place_of(search: Search, stop: int, other: int) -> Place:
    """Where `other` stands, for `stop` instead; at a cost of `inf` if it does not fit there."""
    demand, visit, cost = search.problem.demand, search.visits[other], np.inf
    route, path = search.routes[visit.route], search.paths[visit.route]
    if _can_carry(search, route.load + demand[stop] - demand[other]):
        before, after = path[visit.position - 1], path[visit.position + 1]
        if _fits_between(search, before, _call(search, route.crew, stop), after):
            saved = _by_way_of(search, before, other, after)
            cost = _by_way_of(search, before, stop, after) - saved
    return Place(cost, widen(visit.route), widen(visit.position) - 1, 0, 0.0)


@inner_inline
def may_take_tail(search: Search, taker: int, giver: int) -> bool:
    """Whether one route, up to its cut, looks able to go on as another does after its own."""
    cut, other = search.routes[taker].cut, search.routes[giver]
    before, after = search.paths[taker, cut], search.paths[giver, other.cut + 1]
    if not _in_time_for(search, search.visits[before].earliest_end, before, after):
        return False
    load = 0.0
    for stop in search.paths[taker, 1 : cut + 1]:
        load += search.problem.demand[stop]
    for stop in search.paths[giver, other.cut + 1 : other.size + 1]:
        load += search.problem.demand[stop]
    return _can_carry(search, load)


@inner_inline
def cursor_at(search: Search, number: int, position: int, load: float) -> Cursor:
    here = search.paths[number, position]
    return Cursor(widen(here), search.visits[here].earliest_end, load)


@inner_inline
def cursor_after(search: Search, number: int, crew: int, cursor: Cursor, stop: int) -> Cursor:
    """Drive on to `stop`. If that breaks a rule, the vehicle never leaves it."""
    call, load = _call(search, crew, stop), cursor.load + search.problem.demand[stop]
    start = _start(search, cursor.earliest_end, cursor.here, call)
    allowed = start <= call.closes and _can_carry(search, load)
    return Cursor(stop, start + call.service if allowed else np.inf, load)


@inner_inline
def may_rejoin(search: Search, number: int, cursor: Cursor, position: int) -> bool:
    return _in_time_for(search, cursor.earliest_end, cursor.here, search.paths[number, position])


# Keeping the figures up to date.


@inner_inline
def note_insertion(search: Search, place: Place, stop: int) -> None:
    """The cost is measured only if the step is kept."""
    search.routes[place.route].load += search.problem.demand[stop]
    _retime(search, place.route, place.gap + 1, place.gap + 1)


@inner_inline
def note_removal(search: Search, number: int, first: int, end: int) -> None:
    """The stops from the position `first` up to `end` are about to go. The times are left."""
    problem, route, path = search.problem, search.routes[number], search.paths[number]
    before = path[first - 1]
    route.cost += problem.distance[before, path[end]] - problem.distance[before, path[first]]
    for position in range(first, end):
        stop = path[np.uint64(position)]
        route.cost -= problem.distance[stop, path[np.uint64(position + 1)]]
        route.load -= problem.demand[stop]


@inner_inline
def close_gaps(search: Search, number: int, first: int, last: int) -> bool:
    """Follow removals behind the positions `first` and `last`. False if they broke the route."""
    _retime(search, number, first + 1, last)
    return may_rejoin(search, number, cursor_at(search, number, first, 0.0), first + 1) and (
        may_rejoin(search, number, cursor_at(search, number, last, 0.0), last + 1)
    )


@inner_inline
def _retime(search: Search, number: int, first: int, last: int) -> None:
    """After a change to the positions from `first` to `last`, and only as far as it is felt."""
    route, path, visits = search.routes[number], search.paths[number], search.visits
    crew, before = route.crew, path[first - 1]
    clock = visits[before].earliest_end
    for position in range(first, route.size + 1):
        stop = path[np.uint64(position)]
        call = _call(search, crew, stop)
        clock = _start(search, clock, before, call) + call.service
        if position > last and clock == visits[stop].earliest_end:
            break
        visits[stop].earliest_end, before = clock, stop

    after = path[last + 1]
    clock = visits[after].latest_arrival
    for position in range(last, 0, -1):
        stop = path[np.uint64(position)]
        clock = _latest(search, _call(search, crew, stop), after, clock)
        if position < first and clock == visits[stop].latest_arrival:
            break
        visits[stop].latest_arrival, after = clock, stop


@inner_inline
def note_crew(search: Search, number: int) -> None:
    """Work out all of a route's times. The two directions share a loop, and run side by side."""
    route, path, visits = search.routes[number], search.paths[number], search.visits
    crew, leaves, latest = route.crew, visits[DEPOT].earliest_end, visits[DEPOT].latest_arrival
    for position in range(route.size):
        call = _call(search, crew, path[position + 1])
        leaves = _start(search, leaves, path[position], call) + call.service
        visits[call.stop].earliest_end = leaves
        mirrored = np.uint64(route.size - position)
        call = _call(search, crew, path[mirrored])
        latest = _latest(search, call, path[mirrored + np.uint64(1)], latest)
        visits[call.stop].latest_arrival = latest


@inner_inline
def measure(search: Search, number: int) -> None:
    """Add up a route's load and cost afresh, and tell its stops where they are."""
    problem, route, path = search.problem, search.routes[number], search.paths[number]
    load, cost = 0.0, problem.distance[DEPOT, path[1]]
    for position in range(route.size):
        stop = path[position + 1]
        load += problem.demand[stop]
        cost += problem.distance[stop, path[position + 2]]
        search.visits[stop].route = number
    route.load, route.cost = load, cost


@inner_inline
def refresh(search: Search, number: int) -> None:
    measure(search, number)
    note_crew(search, number)


@inner_inline
def index(search: Search, number: int) -> None:
    """Work out what only later steps read: the stops' positions, and the route's slack."""
    route, path, visits = search.routes[number], search.paths[number], search.visits
    most = 0.0
    for position in range(route.size + 1):
        before, after = path[position], path[position + 1]
        arrival = visits[before].earliest_end + classic_travel(search.problem, before, after)
        slack = visits[after].latest_arrival - arrival
        most = most if most > slack else slack
        visits[before].position = position
    route.slack = most
