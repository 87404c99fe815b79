"""What a day adds to the totals: the vehicles left, and the priorities and prizes left out."""

import numpy as np

from crewroute.compiled.jit import inner_inline
from crewroute.compiled.random import uniform
from crewroute.search.kernels import moving
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.records import RouteRecord
from crewroute.search.kernels.state import Packed, Search
from crewroute.search.kernels.variants import either, only_in_a_day


@only_in_a_day
@inner_inline
def count_vehicle(search: Search, route: RouteRecord, used: int) -> None:
    """`used` is 1 as a route takes its vehicle, and −1 as it gives it back."""
    if route.crew:
        search.tally.spare[route.kind] -= used


@only_in_a_day
@inner_inline
def count_unplaced(search: Search, stop: int, change: int) -> None:
    call, missed = search.day.stops[stop], search.tally.missed
    if call.prize < np.inf:
        search.totals.cost += change * call.prize
    else:
        missed[call.level] += change
        missed[-1] += change


@only_in_a_day
@inner_inline
def clear_unplaced(search: Search) -> None:
    for level in range(len(search.tally.missed)):
        search.tally.missed[level] = 0


@inner_inline
def _all_missed(search: Search) -> int:
    return int(search.totals.unplaced)


@inner_inline
def _missed_without_prize(search: Search) -> int:
    return int(search.tally.missed[-1])


#: The number of unplaced stops that must be served if they can be.
missed = either(_all_missed, _missed_without_prize)


@inner_inline
def _more_unplaced(search: Search) -> int:
    return int(search.totals.unplaced - search.best.totals.unplaced)


@inner_inline
def _more_by_priority(search: Search) -> int:
    for level in range(len(search.tally.missed)):
        more = search.tally.missed[level] - search.best.day.missed[level]
        if more:
            return int(more)
    return 0


#: How many more stops are missed than in the best plan, at the highest priority that differs.
more_missed = either(_more_unplaced, _more_by_priority)


@inner_inline
def _alike(search: Search, stop: int) -> float:
    return 1.0


@inner_inline
def _by_priority(search: Search, stop: int) -> float:
    return float(search.tally.importance[stop])


#: What a stop's weight is multiplied by. At 0 the stop is optional, and its weight is its prize.
importance = either(_alike, _by_priority)


@inner_inline
def _any_price(search: Search, goal: Goal, stop: int, boldness: float) -> float:
    return np.inf


@inner_inline
def _about_its_prize(search: Search, goal: Goal, stop: int, boldness: float) -> float:
    must_go_in = goal.constructing or not search.day.stops[stop].is_optional
    if must_go_in or boldness < goal.moves.reckless:
        return np.inf
    prize = halts.weight(search, stop)
    is_bold = boldness < goal.moves.reckless + goal.moves.bold
    overpaid = goal.moves.overpay * uniform(search.stream)
    return prize * (1 + overpaid) if is_bold else prize


#: The most that a stop's place may cost. Optional stops may pay only together, so at times it is
#: more than the prize.
highest_price = either(_any_price, _about_its_prize)


@inner_inline
def _timid(search: Search) -> float:
    return 1.0


@inner_inline
def _drawn(search: Search) -> float:
    return uniform(search.stream)


draw_boldness = either(_timid, _drawn)


@only_in_a_day
@inner_inline
def pack_day(search: Search) -> None:
    """After the routes of the best plan are packed, and its cost is theirs."""
    day, best, routes = search.day, search.best.day, 0
    sums = best.totals
    sums.distance = sums.fixed_cost = sums.lost_prizes = 0.0
    for number in range(1, search.counts.slots):
        route = search.routes[number]
        if route.size:
            best.kinds[routes], kind, routes = route.kind, day.kinds[route.kind], routes + 1
            sums.distance += route.length
            sums.fixed_cost += kind.vehicle_cost + route.crew * kind.person_cost
            for stop in search.paths[number, 1 : route.size + 1]:
                best.reloads[stop] = search.visits[stop].reloads
    for stop in search.unplaced[: search.totals.unplaced]:
        if day.stops[stop].prize < np.inf:
            sums.lost_prizes += day.stops[stop].prize
    search.totals.cost += sums.lost_prizes
    sums.moved = moving.moved(search)
    halts.pack(search)
    for level in range(len(best.missed)):
        best.missed[level] = search.tally.missed[level]


@only_in_a_day
@inner_inline
def unpack_day(search: Search, plan: Packed, number: int) -> None:
    """Give a route that has its stops, and no crew yet, its vehicle and its reloads."""
    route = search.routes[number]
    route.kind = plan.day.kinds[number - 1] if route.size else 0
    for stop in search.paths[number, 1 : route.size + 1]:
        search.visits[stop].reloads = plan.day.reloads[stop]
