"""Greedy insertion with blinks (Christiaens and Vanden Berghe, 2020), under the goal's limits."""

from typing import NamedTuple

import numpy as np

from crewroute.kernels.lns.edits import insert, set_crew, staff
from crewroute.kernels.lns.inner import inlined, inner
from crewroute.kernels.lns.journal import touch
from crewroute.kernels.lns.schedule import later
from crewroute.kernels.lns.state import NOWHERE, Goal, Search
from crewroute.kernels.random import between, uniform
from crewroute.model.instance import DEPOT

#: A route with more stops than this is scanned only beside the stop's neighbours.
LONG_ROUTE = 24
SMALL_INSTANCE = 150


class Place(NamedTuple):
    """Where a stop could go: into `route`, after the position `gap`."""

    cost: float
    route: int
    gap: int


@inlined
def recreate(search: Search, goal: Goal, allowance: float) -> float:
    """Place the loose stops, and return the weight of those that fit nowhere.

    It gives up, and returns infinity, once that and the detours must exceed `allowance`.
    """
    loose, failed = search.loose[: search.counts.loose], 0.0
    _sort_loose(search, goal)
    for stop in loose:
        allowance += search.hints.distance_saved[stop]
    for entry in range(len(loose)):
        stop = loose[entry] + 0
        if search.visits[stop].route != NOWHERE:
            continue
        place = _cheapest_place(search, goal, stop)
        if place.route == NOWHERE and search.totals.people < goal.people:
            place = _place_with_more_people(search, goal, stop)
        if place.route == NOWHERE:
            failed += search.weights[stop]
            allowance -= search.weights[stop]
        else:
            touch(search, place.route)
            insert(search, place.route, place.gap, stop)
            allowance -= place.cost
        allowance -= search.hints.distance_saved[stop]
        if allowance < 0:
            return np.inf
    return failed


@inlined
def _sort_loose(search: Search, goal: Goal) -> None:
    loose, keys, orders = search.loose, search.keys, search.hints.orders
    chance, order = uniform(search.stream), between(search.stream, 0, len(orders) - 1)
    for entry in range(search.counts.loose):
        stop = loose[entry]
        if chance < goal.by_chance:
            key = uniform(search.stream)
        elif chance < goal.by_chance + goal.by_weight:
            key = -search.weights[stop] * (1 + uniform(search.stream))
        else:
            key = orders[order, stop]
        rank = np.uint64(entry)
        one = np.uint64(1)
        while rank and keys[rank - one] > key:
            loose[rank], keys[rank] = loose[rank - one], keys[rank - one]
            rank -= one
        loose[rank], keys[rank] = stop, key


@inlined
def _cheapest_place(search: Search, goal: Goal, stop: int) -> Place:
    """The best place with the crews as they are. A large plan is searched only near the stop."""
    best, counts = Place(np.inf, NOWHERE, 0), search.counts
    if counts.slots <= goal.scan_all and len(search.visits) <= SMALL_INSTANCE:
        for number in range(1, counts.slots):
            if _may_fit(search, number, stop):
                best = _scan(search, goal, stop, number, 0, search.routes[number].size, best)
        return best

    counts.scans += 1
    for number in search.journal.numbers[: counts.touched]:
        search.routes[number].scanned = counts.scans
        if _may_fit(search, number, stop):
            best = _scan(search, goal, stop, number, 0, search.routes[number].size, best)
    for neighbour in search.hints.near[stop, 1 : goal.scan_near]:
        visit = search.visits[neighbour]
        number = visit.route + 0
        route = search.routes[number]
        if (route.scanned != counts.scans) & _may_fit(search, number, stop):
            first, last = visit.position - 1, visit.position + 0
            if route.size <= LONG_ROUTE:
                first, last, route.scanned = 0, route.size, counts.scans
            best = _scan(search, goal, stop, number, first, last, best)
    return best


@inlined
def _may_fit(search: Search, number: int, stop: int) -> bool:
    problem, route = search.problem, search.routes[number]
    least_delay = problem.service[route.crew - 1, stop] - search.hints.time_saved[stop]
    has_space = route.load + problem.demand[stop] <= problem.capacity
    return bool(has_space & (least_delay <= route.room) & (route.crew > 0))


@inlined
def _scan(
    search: Search, goal: Goal, stop: int, number: int, first: int, last: int, best: Place
) -> Place:
    """Improve on `best` with the gaps from `first` to `last` of one route."""
    problem, visits, path = search.problem, search.visits, search.paths[number]
    time, distance = problem.time, problem.distance
    here, crew = np.uint64(stop), search.routes[number].crew
    opens, closes, service = (
        problem.opens[here],
        problem.closes[here],
        problem.service[crew - 1, here],
    )
    rate = 1 + goal.crew_rate * (crew - 1)
    for gap in range(first, last + 1):
        before, after = path[np.uint64(gap)], path[np.uint64(gap + 1)]
        if visits[after].latest < opens + service:
            continue
        if visits[before].leaves > closes:
            break
        start = later(visits[before].leaves + time[before, here], opens)
        if (start <= closes) & (start + service + time[here, after] <= visits[after].latest):
            cost = rate * (distance[before, here] + distance[here, after] - distance[before, after])
            if cost < best.cost and uniform(search.stream) >= goal.blink:
                best = Place(cost, number, gap)
    return best


@inner
def _place_with_more_people(search: Search, goal: Goal, stop: int) -> Place:
    """Find a place by adding to the crew of a touched route, or else by opening a route."""
    best, seats = Place(np.inf, NOWHERE, 0), len(search.problem.service)
    spare = goal.people - search.totals.people
    may_open = search.totals.vehicles < goal.vehicles
    if may_open and uniform(search.stream) < 0.5:
        best = _open_route(search, goal, stop)
        if best.route != NOWHERE:
            return best
    for extra in range(1, min(spare, seats - 1) + 1):
        for number in search.journal.numbers[: search.counts.touched]:
            route = search.routes[number]
            if route.crew + extra <= seats and _may_fit(search, number, stop):
                staff(search, number, route.crew + extra)
                best = _scan(search, goal, stop, number, 0, route.size, best)
                staff(search, number, route.crew - extra)
        if best.route != NOWHERE:
            route = search.routes[best.route]
            staff(search, best.route, route.crew + extra)
            price = extra * (goal.person_price + goal.crew_rate * route.length)
            return Place(best.cost + price, best.route, best.gap)
    return _open_route(search, goal, stop) if may_open else best


@inner
def _open_route(search: Search, goal: Goal, stop: int) -> Place:
    """Give `stop` a vehicle of its own: with the least crew, unless there are people enough."""
    problem = search.problem
    most = min(len(problem.service), goal.people - search.totals.people)
    start = later(problem.opens[DEPOT] + problem.time[DEPOT, stop], problem.opens[stop])
    for crew in range(most if goal.full_crews else 1, most + 1):
        returns = start + problem.service[crew - 1, stop] + problem.time[stop, DEPOT]
        if start <= problem.closes[stop] and returns <= problem.closes[DEPOT]:
            number = idle_vehicle(search)
            set_crew(search, number, crew)
            length = problem.distance[DEPOT, stop] + problem.distance[stop, DEPOT]
            cost = length * (1 + goal.crew_rate * (crew - 1)) + goal.person_price * crew
            return Place(cost, number, 0)
    return Place(np.inf, NOWHERE, 0)


@inlined
def idle_vehicle(search: Search) -> int:
    """Touch a route that has no crew, and return its number."""
    number = 1
    while search.routes[number].crew:
        number += 1
    search.counts.slots = max(search.counts.slots, number + 1)
    touch(search, number)
    return number
