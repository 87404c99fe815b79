"""The rules that depend on who is in a route, and not on when: bans, territories, turns, counts.

`first_barred` has the last word. The quick tests may be too hopeful, but never too strict.
"""

import numpy as np

from crewroute.compiled.jit import by_presence, inner_inline
from crewroute.model.day import FIRST, LAST
from crewroute.search.kernels.neighbours import Stops
from crewroute.search.kernels.records import RouteRecord
from crewroute.search.kernels.state import DEMAND, DayArrays


@inner_inline
def _one(day: DayArrays, stop: int) -> int:
    return 1


@inner_inline
def _all_of_its_halt(day: DayArrays, stop: int) -> int:
    return max(day.foot.halts[stop].size, 1)


_customers_at = by_presence("foot", _one, _all_of_its_halt)


@inner_inline
def may_enter(day: DayArrays, kind: int, territory: int, stop: int) -> bool:
    """Whether `stop` may be in a route of that kind and territory, if others make room."""
    own = day.stops[stop].territory
    return bool(day.may_serve[kind, stop] & ((own == territory) | (own * territory == 0)))


@inner_inline
def may_add(day: DayArrays, kind: int, route: RouteRecord, stop: int) -> bool:
    """Whether the route, with a vehicle of that kind, may have `stop` besides its own."""
    has_space = route.load + day.goods[stop, 0, DEMAND] <= day.capacity[kind, 0]
    may_carry = has_space | (day.kinds[kind].trips > 1)
    may_stop = route.customers + _customers_at(day, stop) <= day.kinds[kind].max_stops
    return bool(may_carry & may_stop & may_enter(day, kind, route.territory, stop))


@inner_inline
def may_stand_between(day: DayArrays, before: int, stop: int, after: int) -> bool:
    """0 is the route's start, or its end."""
    own, stops = day.stops[stop].position, day.stops
    may_follow = (before == 0) | ((own & FIRST) + (stops[before].position & LAST) == 0)
    may_precede = (after == 0) | ((own & LAST) + (stops[after].position & FIRST) == 0)
    return bool(may_follow & may_precede)


@inner_inline
def note_entry(day: DayArrays, route: RouteRecord, stop: int, more_trips: int) -> None:
    """Note a new stop as `first_barred` would. One that it has ejected still counts, for now."""
    route.trips += more_trips
    route.territory = route.territory or day.stops[stop].territory
    route.customers += _customers_at(day, stop)


@inner_inline
def first_barred(day: DayArrays, route: RouteRecord, path: Stops, kind: int, keeps: bool) -> int:
    """The first position that breaks one of these rules, or 0.

    If it `keeps`, it notes in the route what the quick tests read.
    """
    limits, trips, territory, customers = day.kinds[kind], 1, 0, 0
    for position in range(1, route.size + 1):
        stop = path[np.uint64(position)]
        trips += day.visits[stop].reloads
        territory = territory or day.stops[stop].territory
        customers += _customers_at(day, stop)
        is_over = trips > limits.trips or customers > limits.max_stops
        turn = day.stops[stop].position
        is_over |= (turn & FIRST > 0) & (position > 1) | (turn & LAST > 0) & (position < route.size)
        if is_over or not may_enter(day, kind, territory, stop):
            return position
    if keeps:
        route.trips, route.territory, route.customers = trips, territory, customers
    return 0
