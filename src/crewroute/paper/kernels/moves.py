"""The tabu search's neighbourhood: every relocation and every swap, within and between routes."""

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
    start_at,
    successor,
    unlink,
)

# The kinds of move, best first.
SAVES_A_VEHICLE, EXPORT, PLAIN, IMPORT, NO_MOVE = range(5)


class Rank(NamedTuple):
    """Moves are compared field by field; less is better."""

    kind: int
    #: For an export, the size of the route that gives up a stop, and when that stop closes.
    size: int
    closes: float
    added_distance: float


class Move(NamedTuple):
    """Swap `stop` with `other`, or else put it behind `other` (maybe the depot) in `route`."""

    rank: Rank
    is_swap: bool
    stop: int
    other: int
    route: int


class Rules(NamedTuple):
    """What ranks and forbids the moves of one iteration."""

    iteration: int
    shortest: int
    #: `tabu_until[stop, route]` is the first iteration in which the stop may go to the route.
    tabu_until: Ints


@kernel
def best_move(problem: Problem, routes: Routes, tabu_until: Ints, iteration: int) -> Move:
    """The best move that is feasible and not tabu. A move that saves a vehicle is never tabu."""
    shortest = len(routes.size)
    for size in routes.size:
        if 0 < size < shortest:
            shortest = size
    rules = Rules(iteration, shortest, tabu_until)
    best = Move(Rank(NO_MOVE, 0, 0.0, 0.0), False, DEPOT, DEPOT, 0)
    # Exports outrank the other moves, which are then seldom worth a look.
    for exports in (True, False):
        for stop in range(1, len(routes.route)):
            home = routes.route[stop]
            if home == UNROUTED:
                continue
            kind = PLAIN
            if exports:
                kind = SAVES_A_VEHICLE if routes.size[home] == 1 else EXPORT
            if _is_better(_at_best(problem, routes, kind, stop), best.rank):
                best = _best_relocation(problem, routes, rules, stop, exports, best)
                if not exports or routes.size[home] == shortest:
                    best = _best_swap(problem, routes, rules, stop, exports, best)
    return best


@kernel
def apply(problem: Problem, routes: Routes, move: Move) -> None:
    home, old_before = routes.route[move.stop], routes.before[move.stop]
    unlink(routes, move.stop)
    link(routes, move.stop, move.route, move.other)
    if move.is_swap and move.other != old_before:
        unlink(routes, move.other)
        link(routes, move.other, home, old_before)
    elif move.is_swap:  # neighbours: the step above changed nothing
        unlink(routes, move.other)
        link(routes, move.other, home, move.stop)
    retime(problem, routes, move.route)
    if home != move.route:
        retime(problem, routes, home)


@inline
def _best_relocation(
    problem: Problem, routes: Routes, rules: Rules, stop: int, exports: bool, best: Move
) -> Move:
    home, left, right = routes.route[stop], routes.before[stop], routes.after[stop]
    # Without the triangle inequality, taking a stop out can make its route late.
    may_leave = routes.leaves[left] + problem.time[left, right] <= routes.latest[right]
    for route in range(rules.tabu_until.shape[1]):
        if routes.size[route] == 0:
            continue
        kind = _relocation_kind(routes, rules, home, route)
        at_best = _at_best(problem, routes, kind, stop)
        if (kind <= EXPORT) != exports or not _is_better(at_best, best.rank):
            continue
        if kind != SAVES_A_VEHICLE and _is_tabu(rules, stop, route):
            continue
        if route == home or (may_leave and _fits(problem, routes, route, stop, DEPOT)):
            to_beat = _distance_to_beat(at_best, best.rank)
            added, before = _best_place(problem, routes, stop, route, to_beat)
            if added < to_beat:
                best = Move(_adding(at_best, added), False, stop, before, route)
    return best


@inline
def _best_place(
    problem: Problem, routes: Routes, stop: int, route: int, least: float
) -> tuple[float, int]:
    """The least distance below `least` that a move to `route` adds, and the stop to follow."""
    saved = routes.legs[stop] - problem.distance[routes.before[stop], routes.after[stop]]
    best, before, after = DEPOT, DEPOT, routes.first[route]
    if route == routes.route[stop]:
        for _ in range(routes.size[route] + 1):
            added = detour(problem, before, stop, after) - problem.distance[before, after] - saved
            improves = added < least and before != stop and after != stop
            if improves and _is_on_time_within_route(problem, routes, stop, before, False):
                least, best = added, before
            before, after = after, routes.after[after]
        return least, best
    for _ in range(routes.size[route] + 1):
        if _is_on_time(problem, routes, route, before, stop, after):
            added = detour(problem, before, stop, after) - problem.distance[before, after] - saved
            if added < least:
                least, best = added, before
        before, after = after, routes.after[after]
    return least, best


@inline
def _relocation_kind(routes: Routes, rules: Rules, home: int, route: int) -> int:
    if route == home:
        return PLAIN
    if routes.size[home] == 1:
        return SAVES_A_VEHICLE
    if routes.size[home] <= routes.size[route]:
        return EXPORT
    return IMPORT if routes.size[route] == rules.shortest else PLAIN


@inline
def _best_swap(
    problem: Problem, routes: Routes, rules: Rules, stop: int, exports: bool, best: Move
) -> Move:
    home = routes.route[stop]
    at_best = _at_best(problem, routes, EXPORT if exports else PLAIN, stop)
    least, partner = _distance_to_beat(at_best, best.rank), DEPOT
    for other in range(1 if exports else stop + 1, len(routes.route)):
        route = routes.route[other]
        if route == UNROUTED or (exports and not _swap_exports(problem, routes, stop, other)):
            continue
        added = _distance_added_by_swap(problem, routes, stop, other)
        if added >= least or _is_tabu(rules, stop, route) or _is_tabu(rules, other, home):
            continue
        if route == home:
            feasible = _is_on_time_within_route(problem, routes, stop, other, True)
        else:
            feasible = _can_replace(problem, routes, stop, other)
            feasible = feasible and _can_replace(problem, routes, other, stop)
        if feasible:
            least, partner = added, other
    if partner == DEPOT:
        return best
    return Move(_adding(at_best, least), True, stop, partner, routes.route[partner])


@inline
def _swap_exports(problem: Problem, routes: Routes, stop: int, other: int) -> bool:
    """A shortest route exports `stop` if it gets a less urgent one from another route for it."""
    elsewhere = routes.route[other] != routes.route[stop]
    return bool(elsewhere and problem.closes[other] > problem.closes[stop])


@inline
def _distance_added_by_swap(problem: Problem, routes: Routes, one: int, two: int) -> float:
    if routes.after[one] == two or routes.after[two] == one:
        if routes.after[two] == one:
            one, two = two, one
        before, after = routes.before[one], routes.after[two]
        new = detour(problem, before, two, one) + problem.distance[one, after]
        return float(new - routes.legs[one] - problem.distance[two, after])
    new = detour(problem, routes.before[one], two, routes.after[one])
    new += detour(problem, routes.before[two], one, routes.after[two])
    return float(new - routes.legs[one] - routes.legs[two])


@inline
def _distance_to_beat(at_best: Rank, best: Rank) -> float:
    """A move that could be ranked `at_best` beats `best` if it adds less distance than this."""
    if _is_better(_adding(at_best, np.inf), best):
        return np.inf
    return best.added_distance if _is_better(at_best, best) else -np.inf


@inline
def _at_best(problem: Problem, routes: Routes, kind: int, stop: int) -> Rank:
    """A move's rank before its distance is known. Most moves lose on this alone."""
    if kind == EXPORT:
        return Rank(kind, routes.size[routes.route[stop]], problem.closes[stop], -np.inf)
    return Rank(kind, 0, 0.0, -np.inf)


@inline
def _adding(rank: Rank, distance: float) -> Rank:
    return Rank(rank.kind, rank.size, rank.closes, distance)


@inline
def _is_better(one: Rank, two: Rank) -> bool:
    if one.kind != two.kind:
        return one.kind < two.kind
    if one.size != two.size:
        return one.size < two.size
    if one.closes != two.closes:
        return one.closes < two.closes
    return one.added_distance < two.added_distance


@inline
def _is_tabu(rules: Rules, stop: int, route: int) -> bool:
    return bool(rules.tabu_until[stop, route] > rules.iteration)


@inline
def _fits(problem: Problem, routes: Routes, route: int, comes: int, goes: int) -> bool:
    load = routes.load[route] + problem.demand[comes] - problem.demand[goes]
    return bool(load <= problem.capacity)


@inline
def _is_on_time(
    problem: Problem, routes: Routes, route: int, before: int, stop: int, after: int
) -> bool:
    return start_after_detour(problem, routes, routes.crew[route], before, stop, after) < np.inf


@inline
def _can_replace(problem: Problem, routes: Routes, goes: int, comes: int) -> bool:
    route = routes.route[goes]
    return _fits(problem, routes, route, comes, goes) and _is_on_time(
        problem, routes, route, routes.before[goes], comes, routes.after[goes]
    )


@inline
def _is_on_time_within_route(
    problem: Problem, routes: Routes, stop: int, other: int, is_swap: bool
) -> bool:
    """Drive the route as the move would leave it: the times between the two places all shift."""
    route = routes.route[stop]
    crew = routes.crew[route]
    here, leaves, old = DEPOT, routes.leaves[DEPOT], DEPOT
    for _ in range(routes.size[route]):
        if not is_swap and here == other:
            there = stop
        else:
            there = old = successor(routes, route, old)
            if old == stop and not is_swap:
                there = old = routes.after[old]
            elif is_swap and old == stop:
                there = other
            elif is_swap and old == other:
                there = stop
        start = start_at(problem, leaves, here, there)
        if start > problem.closes[there]:
            return False
        here, leaves = there, start + problem.service[crew - 1, there]
    return bool(leaves + problem.time[here, DEPOT] <= problem.closes[DEPOT])
