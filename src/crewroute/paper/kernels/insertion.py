"""The insertion criteria of Solomon's I1 heuristic (1987)."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inline, kernel
from crewroute.compiled.problem import Problem
from crewroute.model.instance import DEPOT
from crewroute.paper.kernels.routes import (
    UNROUTED,
    Routes,
    detour,
    link,
    retime,
    start_after_detour,
    successor,
)

#: How many places one call may test before it hands control back to Python.
PLACES_PER_CALL = 2_000_000


class Criteria(NamedTuple):
    """For u between i and j, the best place has the least c1, and the best stop the most c2:

    c1 = α1 · (d_iu + d_uj − μ · d_ij) + α2 · (how much later service starts at j)
    c2 = λ · d_0u − c1
    """

    mu: float
    lam: float
    alpha1: float
    alpha2: float


@kernel
def insert_best_stops(problem: Problem, routes: Routes, criteria: Criteria) -> bool:
    """Insert the best stop at its best place, again and again. True once nothing more fits."""
    places = 0
    while places < PLACES_PER_CALL:
        best_stop, best_route, best_before, most_gain = DEPOT, 0, DEPOT, -np.inf
        for route in range(len(routes.size)):
            if not routes.may_have_room[route]:
                continue
            routes.may_have_room[route] = False
            for stop in range(1, len(routes.route)):
                if routes.route[stop] != UNROUTED:
                    continue
                places += routes.size[route] + 1
                cost, before = _best_place(problem, routes, criteria, stop, route)
                if cost == np.inf:
                    continue
                routes.may_have_room[route] = True
                remoteness = problem.distance[DEPOT, stop]
                gain = criteria.lam * (remoteness if remoteness < np.inf else 0.0) - cost
                if gain > most_gain:
                    best_stop, best_route, best_before, most_gain = stop, route, before, gain
        if best_stop == DEPOT:
            return True
        link(routes, best_stop, best_route, best_before)
        retime(problem, routes, best_route)
    return False


@inline
def _best_place(
    problem: Problem, routes: Routes, criteria: Criteria, stop: int, route: int
) -> tuple[float, int]:
    """The least c1 of `stop` in `route` and the stop that it would follow; `inf` if none fits."""
    least, best = np.inf, DEPOT
    if routes.load[route] + problem.demand[stop] > problem.capacity:
        return least, best
    before = DEPOT
    for _ in range(routes.size[route] + 1):
        after = successor(routes, route, before)
        start = start_after_detour(problem, routes, routes.crew[route], before, stop, after)
        if start < np.inf:
            longer = detour(problem, before, stop, after)
            longer -= criteria.mu * problem.distance[before, after]
            later = start - (routes.returns[route] if after == DEPOT else routes.starts[after])
            cost = criteria.alpha1 * longer + criteria.alpha2 * later
            if cost < least:
                least, best = cost, before
        before = after
    return least, best


@kernel
def most_urgent_seed(problem: Problem, routes: Routes, crew: int) -> int:
    """Of the unrouted stops that `crew` can serve alone, the first to close; else the depot."""
    seed = DEPOT
    for stop in range(1, len(routes.route)):
        if (
            routes.route[stop] == UNROUTED
            and (seed == DEPOT or problem.closes[stop] < problem.closes[seed])
            and problem.demand[stop] <= problem.capacity
            and start_after_detour(problem, routes, crew, DEPOT, stop, DEPOT) < np.inf
        ):
            seed = stop
    return seed


@kernel
def open_route(problem: Problem, routes: Routes, seed: int, crew: int) -> None:
    route = _first_empty(routes.size)
    routes.crew[route] = crew
    link(routes, seed, route, DEPOT)
    retime(problem, routes, route)


@inline
def _first_empty(sizes: Ints) -> int:
    route = 0
    while sizes[route]:
        route += 1
    return route
