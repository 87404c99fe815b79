"""The tabu search's neighbourhood: every relocation and every swap, within and between routes."""

from typing import NamedTuple

import numpy as np

from crewroute.kernels.jit import Ints, inline, kernel
from crewroute.kernels.problem import Problem
from crewroute.kernels.routes import (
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
from crewroute.model.instance import DEPOT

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
    for stop in range(1, len(routes.route)):
        if routes.route[stop] != UNROUTED:
            best = _best_relocation(problem, routes, rules, stop, best)
            best = _best_swap(problem, routes, rules, stop, best)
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
def _best_relocation(problem: Problem, routes: Routes, rules: Rules, stop: int, best: Move) -> Move:
    home, left, right = routes.route[stop], routes.before[stop], routes.after[stop]
    saved = detour(problem, left, stop, right) - problem.distance[left, right]
    # Without the triangle inequality, taking a stop out can make its route late.
    may_leave = routes.leaves[left] + problem.time[left, right] <= routes.latest[right]
    for route in range(rules.tabu_until.shape[1]):
        if routes.size[route] == 0:
            continue
        kind = _relocation_kind(routes, rules, home, route)
        at_best = _at_best(problem, routes, kind, stop)
        if not _is_better(at_best, best.rank):
            continue
        if kind != SAVES_A_VEHICLE and _is_tabu(rules, stop, route):
            continue
        if route != home and not (may_leave and _fits(problem, routes, route, stop, DEPOT)):
            continue
        after = DEPOT
        for _ in range(routes.size[route] + 1):
            before, after = after, successor(routes, route, after)
            added = detour(problem, before, stop, after) - problem.distance[before, after] - saved
            move = Move(_adding(at_best, added), False, stop, before, route)
            if not _is_better(move.rank, best.rank) or before == stop or after == stop:
                continue
            if route == home:
                on_time = _is_on_time_within_route(problem, routes, move)
            else:
                on_time = _is_on_time(problem, routes, route, before, stop, after)
            if on_time:
                best = move
    return best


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
def _best_swap(problem: Problem, routes: Routes, rules: Rules, stop: int, best: Move) -> Move:
    home = routes.route[stop]
    for other in range(stop + 1, len(routes.route)):
        route = routes.route[other]
        if route == UNROUTED:
            continue
        # An export is a swap in which a shortest route gives up a stop for a less urgent one.
        urgent = stop if problem.closes[stop] < problem.closes[other] else other
        is_export = (
            routes.size[routes.route[urgent]] == rules.shortest
            and route != home
            and problem.closes[stop] != problem.closes[other]
        )
        at_best = _at_best(problem, routes, EXPORT if is_export else PLAIN, urgent)
        if not _is_better(at_best, best.rank):
            continue
        rank = _adding(at_best, _distance_added_by_swap(problem, routes, stop, other))
        if not _is_better(rank, best.rank):
            continue
        if _is_tabu(rules, stop, route) or _is_tabu(rules, other, home):
            continue
        move = Move(rank, True, stop, other, route)
        if route == home:
            feasible = _is_on_time_within_route(problem, routes, move)
        else:
            feasible = _can_replace(problem, routes, stop, other)
            feasible = feasible and _can_replace(problem, routes, other, stop)
        if feasible:
            best = move
    return best


@inline
def _distance_added_by_swap(problem: Problem, routes: Routes, one: int, two: int) -> float:
    if routes.after[two] == one:
        one, two = two, one
    before_one, after_one = routes.before[one], routes.after[one]
    before_two, after_two = routes.before[two], routes.after[two]
    if after_one == two:
        new = detour(problem, before_one, two, one) + problem.distance[one, after_two]
        old = detour(problem, before_one, one, two) + problem.distance[two, after_two]
    else:
        new = detour(problem, before_one, two, after_one)
        new += detour(problem, before_two, one, after_two)
        old = detour(problem, before_one, one, after_one)
        old += detour(problem, before_two, two, after_two)
    return float(new - old)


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
def _is_on_time_within_route(problem: Problem, routes: Routes, move: Move) -> bool:
    """Drive the route as the move would leave it: the times between the two places all shift."""
    service = problem.service[routes.crew[move.route] - 1]
    here, leaves, old = DEPOT, routes.leaves[DEPOT], DEPOT
    for _ in range(routes.size[move.route]):
        if not move.is_swap and here == move.other:
            there = move.stop
        else:
            there = old = successor(routes, move.route, old)
            if old == move.stop and not move.is_swap:
                there = old = routes.after[old]
            elif move.is_swap and old in (move.stop, move.other):
                there = move.stop + move.other - old
        start = start_at(problem, leaves, here, there)
        if start > problem.closes[there]:
            return False
        here, leaves = there, start + service[there]
    return bool(leaves + problem.time[here, DEPOT] <= problem.closes[DEPOT])
