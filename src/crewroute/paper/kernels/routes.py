"""The routes of H1 and Hm: linked lists of stops, timed so that a change is tested in O(1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, Ints, inline, kernel
from crewroute.compiled.problem import Problem
from crewroute.methods.interface import Tour
from crewroute.model.instance import DEPOT, Floats

UNROUTED = -1
#: Unsigned, which spares each look-up numba's test for a negative index.
Stops = NDArray[np.uint32]


class Routes(NamedTuple):
    """There is a slot for as many routes as stops. A slot of size 0 holds no route."""

    # By stop. The depot's times stand for both ends of every route.
    route: Ints
    before: Stops
    after: Stops
    starts: Floats
    leaves: Floats
    #: The latest start of service that keeps the rest of the route on time.
    latest: Floats
    #: The length of the leg into the stop and the leg out of it.
    legs: Floats
    # By route.
    first: Stops
    size: Ints
    crew: Ints
    load: Floats
    length: Floats
    returns: Floats
    #: False once no unrouted stop fits in, until the route changes.
    may_have_room: Flags

    @staticmethod
    def of(problem: Problem, tours: Sequence[Tour] = ()) -> "Routes":
        size = len(problem.demand)
        routes = Routes(
            route=np.full(size, UNROUTED),
            before=np.zeros(size, np.uint32),
            after=np.zeros(size, np.uint32),
            starts=np.zeros(size),
            leaves=np.full(size, problem.opens[DEPOT]),
            latest=np.full(size, problem.closes[DEPOT]),
            legs=np.zeros(size),
            first=np.zeros(size, np.uint32),
            size=np.zeros(size, np.int64),
            crew=np.zeros(size, np.int64),
            load=np.zeros(size),
            length=np.zeros(size),
            returns=np.zeros(size),
            may_have_room=np.zeros(size, np.bool_),
        )
        for route, (crew, stops, *_) in enumerate(tours):
            routes.crew[route] = crew
            for stop in reversed(stops):
                link(routes, stop, route, DEPOT)
            retime(problem, routes, route)
        return routes

    def copy(self) -> "Routes":
        return Routes._make(array.copy() for array in self)

    def used(self) -> Ints:
        return self.size.nonzero()[0]

    def unrouted(self) -> Ints:
        return np.flatnonzero(self.route[1:] == UNROUTED) + 1

    def tours(self) -> list[Tour]:
        tours = []
        for route in self.used():
            stops = [int(self.first[route])]
            while (following := int(self.after[stops[-1]])) != DEPOT:
                stops.append(following)
            tours.append(Tour(int(self.crew[route]), tuple(stops)))
        return tours


@inline
def successor(routes: Routes, route: int, stop: int) -> int:
    """What follows `stop`, which may be the depot, in `route`."""
    return int(routes.first[route] if stop == DEPOT else routes.after[stop])


@inline
def _join(routes: Routes, route: int, before: int, after: int) -> None:
    if before == DEPOT:
        routes.first[route] = after
    else:
        routes.after[before] = after
    if after != DEPOT:
        routes.before[after] = before


@kernel
def link(routes: Routes, stop: int, route: int, before: int) -> None:
    """Put `stop` behind `before`. The times are stale until `retime`."""
    after = successor(routes, route, before)
    _join(routes, route, before, stop)
    _join(routes, route, stop, after)
    routes.route[stop] = route
    routes.size[route] += 1


@kernel
def unlink(routes: Routes, stop: int) -> None:
    route = routes.route[stop]
    _join(routes, route, routes.before[stop], routes.after[stop])
    routes.route[stop] = UNROUTED
    routes.size[route] -= 1


@kernel
def retime(problem: Problem, routes: Routes, route: int) -> None:
    """Bring a route's times and totals up to date. An emptied route frees its crew."""
    service = problem.service[routes.crew[route] - 1]
    load = length = 0.0
    here, there = DEPOT, routes.first[route]
    while there != DEPOT:
        routes.starts[there] = start_at(problem, routes.leaves[here], here, there)
        routes.leaves[there] = routes.starts[there] + service[there]
        routes.legs[there] = detour(problem, here, there, routes.after[there])
        load += problem.demand[there]
        length += problem.distance[here, there]
        here, there = there, routes.after[there]
    routes.load[route] = load
    routes.length[route] = length + problem.distance[here, DEPOT]
    routes.returns[route] = routes.leaves[here] + problem.time[here, DEPOT]
    routes.may_have_room[route] = routes.size[route] > 0
    if routes.size[route] == 0:
        routes.crew[route] = 0
    while here != DEPOT:
        in_time = routes.latest[there] - problem.time[here, there] - service[here]
        routes.latest[here] = min(problem.closes[here], in_time)
        here, there = routes.before[here], here


@kernel
def cut_crews(problem: Problem, routes: Routes) -> None:
    """Give each route the fewest people who keep it on time."""
    for route in range(len(routes.size)):
        if routes.size[route]:
            routes.crew[route] = least_crew(problem, routes, route)
            retime(problem, routes, route)


@inline
def least_crew(problem: Problem, routes: Routes, route: int) -> int:
    crew = routes.crew[route]
    while crew > 1 and _is_on_time(problem, routes, route, crew - 1):
        crew -= 1
    return int(crew)


@inline
def _is_on_time(problem: Problem, routes: Routes, route: int, crew: int) -> bool:
    here, leaves = DEPOT, routes.leaves[DEPOT]
    for _ in range(routes.size[route] + 1):
        there = successor(routes, route, here)
        start = start_at(problem, leaves, here, there)
        if start > problem.closes[there]:
            return False
        here, leaves = there, start + problem.service[crew - 1, there]
    return True


@inline
def start_at(problem: Problem, leaves: float, here: int, there: int) -> float:
    """When service starts at `there`, for a vehicle that `leaves` `here` for it."""
    return float(max(leaves + problem.time[here, there], problem.opens[there]))


@inline
def start_after_detour(
    problem: Problem, routes: Routes, crew: int, before: int, stop: int, after: int
) -> float:
    """When service starts at `after` with `stop` put before it, or `inf` if anyone is late."""
    start = start_at(problem, routes.leaves[before], before, stop)
    if start > problem.closes[stop]:
        return np.inf
    leaves = start + problem.service[crew - 1, stop]
    if leaves + problem.time[stop, after] > routes.latest[after]:
        return np.inf
    return start_at(problem, leaves, stop, after)


@inline
def detour(problem: Problem, before: int, stop: int, after: int) -> float:
    """The length of the two legs that pass through `stop`."""
    return float(problem.distance[before, stop] + problem.distance[stop, after])
