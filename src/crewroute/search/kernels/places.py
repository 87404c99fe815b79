"""Which routes are searched for a place for a loose stop."""

import numpy as np

from crewroute.compiled.jit import inner_inline, widen
from crewroute.search.kernels import evaluation, haste, moving
from crewroute.search.kernels.evaluation import may_fit
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.state import NOWHERE, Place, Search, nowhere
from crewroute.search.kernels.variants import either, on_foot

#: In a plan up to this size, every route is scanned. Beyond it, those of the nearest stops.
FEW_STOPS = 150
FEW_ROUTES = 20
#: A route with more stops than this is scanned only beside those neighbours.
LONG_ROUTE = 24


@inner_inline
def _with_its_moves(
    search: Search, goal: Goal, stop: int, number: int, gaps: tuple[int, int], best: Place
) -> Place:
    extra = moving.surcharge(search, goal, search.routes[number].kind, stop)
    if extra and extra >= best.cost:
        return best
    place = evaluation.best_gap(search, goal, stop, number, gaps, nowhere(best.cost - extra))
    if place.route == NOWHERE:
        return best
    return Place(place.cost + extra, number, place.gap, place.reloads, place.route_cost)


best_gap = either(evaluation.best_gap, _with_its_moves)


@inner_inline
def _scan(search: Search, goal: Goal, stop: int, best: Place) -> Place:
    counts = search.counts
    if counts.slots <= FEW_ROUTES and len(search.visits) <= FEW_STOPS:
        for number in range(1, counts.slots):
            if may_fit(search, number, stop):
                best = scan_route(search, goal, stop, number, best)
        return best

    counts.scans += 1
    for number in search.journal.numbers[: counts.touched]:
        search.routes[number].scanned = counts.scans
        if may_fit(search, number, stop):
            best = scan_route(search, goal, stop, number, best)
    for neighbour in search.leads[: _list_leads(search, goal, stop)]:
        visit = search.visits[neighbour]
        size, beside = search.routes[visit.route].size, (visit.position - 1, visit.position + 1)
        gaps = (0, size + 1) if size <= LONG_ROUTE else beside
        best = best_gap(search, goal, stop, widen(visit.route), gaps, best)
    return best


@inner_inline
def _list_leads(search: Search, goal: Goal, stop: int) -> int:
    """List the neighbours whose routes may have room, and of a short route only one.

    Each is written down, and counted only if it is to stay, so that no branch is mispredicted.
    """
    leads, scan, met, kept = search.leads, search.counts.scans, 0, 0
    search.routes[NOWHERE].scanned = scan
    for neighbour in search.neighbourhood.near[stop, 1 : goal.moves.nearest]:
        route = search.routes[search.visits[neighbour].route]
        leads[np.uint64(met)] = neighbour
        met += route.scanned != scan
        route.scanned = max(route.scanned, scan * (route.size <= LONG_ROUTE))
    for neighbour in leads[:met]:
        leads[np.uint64(kept)] = neighbour
        kept += may_fit(search, widen(search.visits[neighbour].route), stop)
    return kept


@inner_inline
def _scan_and_play_the_best(search: Search, goal: Goal, stop: int, best: Place) -> Place:
    """The place that looks best mostly is, and then no other need be played."""
    day, run = search.day, search.day.rehearsal
    is_hasty = run.is_put_off
    run.is_put_off |= day.road.is_rough and haste.may_put_off(day)
    while True:
        hoped = _scan(search, goal, stop, best)
        is_settled, run.is_put_off = run.is_put_off == is_hasty, is_hasty
        if is_settled or hoped.route == NOWHERE:
            return hoped
        best = best_gap(search, goal, stop, hoped.route, (hoped.gap, hoped.gap + 1), best)
        if best.route != NOWHERE and best.cost <= hoped.cost + goal.temperature:
            return best


#: The best place with the vehicles and crews as they are, if it is better than the one given.
cheapest_place = either(_scan, on_foot(_scan_and_play_the_best, _scan))


@inner_inline
def scan_route(search: Search, goal: Goal, stop: int, number: int, best: Place) -> Place:
    return best_gap(search, goal, stop, number, (0, search.routes[number].size + 1), best)
