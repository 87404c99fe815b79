"""Who is served from where. Only a halt's stand is in a route's path; its customers follow it.

In the day's arrays, the stand has the whole halt's load and rules. Its window and service there are
those of a stop that no mode is quicker than, which the summaries of a route can work with.
"""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.search.kernels.foot.modes import look_up, row_of
from crewroute.search.kernels.foot.state import Foot
from crewroute.search.kernels.state import NOWHERE, DayArrays, Packed, Search
from crewroute.search.kernels.variants import on_foot, only_on_foot

#: When a stop closes that no route may halt at.
BARRED = -1e300


@inner
def link(foot: Foot, customer: int, stand: int) -> None:
    """Move a customer to a stand, or with 0 to none. A halt's customers stay in order."""
    halts, own = foot.halts, foot.halts[customer]
    if own.stand:
        old, before = halts[own.stand], halts[own.stand].first
        old.size, old.stale = old.size - 1, True
        if before == customer:
            old.first = own.next
        else:
            while halts[before].next != customer:
                before = halts[before].next
            halts[before].next = own.next
    own.stand = stand
    if stand:
        new, before = halts[stand], halts[stand].first
        new.size, new.stale = new.size + 1, True
        if not before or customer < before:
            own.next, new.first = before, customer
        else:
            while 0 < halts[before].next < customer:
                before = halts[before].next
            own.next, halts[before].next = halts[before].next, customer


@inner
def _move(foot: Foot, customer: int, stand: int) -> None:
    own = foot.halts[customer]
    if not own.logged:
        own.was, own.logged, foot.log[foot.counts.logged] = own.stand, True, customer
        foot.counts.logged += 1
    link(foot, customer, stand)


@inner_inline
def join(foot: Foot, customer: int, stand: int) -> None:
    """`describe` has to follow."""
    if not (foot.halts[stand].size or foot.rules.is_parking[stand]):
        _move(foot, stand, stand)
    _move(foot, customer, stand)


@inner
def leave(day: DayArrays, customer: int) -> None:
    """A halt at a door ends when that customer leaves, or is left alone."""
    foot, stand = day.foot, day.foot.halts[customer].stand
    if customer == stand or (foot.halts[stand].size == 2 and not foot.rules.is_parking[stand]):
        disband(day, stand)
    else:
        _move(foot, customer, widen(0))
        describe(day, stand)


@inner
def disband(day: DayArrays, stand: int) -> None:
    while day.foot.halts[stand].size:
        _move(day.foot, day.foot.halts[stand].first, widen(0))
    _restore(day, stand)


@inner
def _restore(day: DayArrays, place: int) -> None:
    """Give a place its own data again."""
    rules = day.foot.rules
    day.stops[place], day.foot.halts[place].stale = rules.stops[place], False
    if rules.parking[place] or rules.is_parking[place]:
        day.stops[place].closes = BARRED
    for crew in range(len(day.service)):
        day.service[crew, place] = rules.service[crew, place]
    for kind in range(len(day.kinds)):
        day.may_serve[kind, place] = rules.may_serve[kind, place]
    for measure in range(day.goods.shape[1]):
        for way in range(2):
            day.goods[place, measure, way] = rules.goods[place, measure, way]


@inner
def describe(day: DayArrays, stand: int) -> None:
    """Bring the day's arrays up to date with the halt's customers, if they have changed."""
    foot, rules, stop = day.foot, day.foot.rules, day.stops[stand]
    if not foot.halts[stand].stale:
        return
    _restore(day, stand)
    member, is_mixed = foot.halts[stand].first, False
    if not member:
        return
    if rules.is_parking[stand]:
        stop.is_optional = True
    while member:
        own = rules.stops[member]
        if member != stand:
            is_mixed |= stop.territory > 0 and own.territory > 0 and stop.territory != own.territory
            is_mixed |= stop.position & own.position > 0
            stop.territory = stop.territory or own.territory
            stop.position |= own.position
            stop.release = max(stop.release, own.release)
            stop.is_optional &= own.is_optional
            for kind in range(len(day.kinds)):
                day.may_serve[kind, stand] &= rules.may_serve[kind, member]
            for measure in range(day.goods.shape[1]):
                for way in range(2):
                    day.goods[stand, measure, way] += rules.goods[member, measure, way]
        member = foot.halts[member].next
    look_up(day, stand)
    _describe_times(day, stand)
    if is_mixed:
        stop.closes = BARRED


@inner_inline
def _describe_times(day: DayArrays, stand: int) -> None:
    foot, stop = day.foot, day.stops[stand]
    opens, closes = np.inf, BARRED
    for crew in range(1, len(day.service) + 1):
        row, duration, ends, walked = row_of(foot, stand, crew), np.inf, np.inf, np.inf
        for number in range(foot.found[stand, row]):
            mode = foot.modes[stand, row, number]
            duration, ends = min(duration, mode.duration), min(ends, mode.earliest_end)
            walked = min(walked, mode.walked)
            closes = max(closes, mode.latest_start)
        day.service[crew - 1, stand], foot.least_walked[stand, row] = duration, walked
        opens = min(opens, ends - duration) if duration < np.inf else opens
    stop.opens, stop.closes, stop.windows = min(opens, closes), closes, 1


# What the rest of the search calls. Each does nothing, or the plain thing, if nobody walks.


@only_on_foot
@inner_inline
def follow(search: Search, stand: int) -> None:
    """A halt's customers are where its stand is."""
    halts, visits = search.day.foot.halts, search.visits
    member = halts[stand].first
    while member:
        visits[member].route, visits[member].position = visits[stand].route, visits[stand].position
        member = halts[member].next


@inner_inline
def loosen_one(search: Search, stop: int) -> None:
    search.visits[stop].route = NOWHERE
    search.loose[search.counts.loose] = stop
    search.counts.loose += 1


@inner
def _loosen_all(search: Search, stand: int) -> None:
    foot = search.day.foot
    member = foot.halts[stand].first
    if foot.rules.is_parking[stand]:
        # Past all the unplaced, as it is never one of them.
        search.visits[stand].route, search.visits[stand].position = NOWHERE, len(search.visits)
    elif not member:
        loosen_one(search, stand)
    while member:
        loosen_one(search, member)
        member = foot.halts[member].next


#: Make the customers of a stop that has left its route loose. A halt holds together for now.
loosen = on_foot(loosen_one, _loosen_all)


@inner_inline
def _own_weight(search: Search, stop: int) -> float:
    return float(search.weights[stop])


@inner_inline
def _weight_of_all(search: Search, stop: int) -> float:
    halts = search.day.foot.halts
    member = halts[halts[stop].stand or widen(stop)].first
    weight = 0.0 if member else search.weights[stop]
    while member:
        weight, member = weight + search.weights[member], halts[member].next
    return float(weight)


#: Of the whole halt that a place is part of.
weight = on_foot(_own_weight, _weight_of_all)


@only_on_foot
@inner
def keep(search: Search) -> None:
    """Customers are unplaced one by one."""
    foot = search.day.foot
    for customer in search.loose[: search.counts.loose]:
        if search.visits[customer].route == NOWHERE and foot.halts[customer].stand:
            disband(search.day, foot.halts[customer].stand)
    for customer in foot.log[: foot.counts.logged]:
        foot.halts[customer].logged = False
    foot.counts.logged = 0


@only_on_foot
@inner
def undo(search: Search) -> None:
    foot = search.day.foot
    for customer in foot.log[: foot.counts.logged]:
        own = foot.halts[customer]
        now, own.logged = own.stand, False
        link(foot, customer, own.was)
        own.was = now
    for customer in foot.log[: foot.counts.logged]:
        for stand in (foot.halts[customer].stand, foot.halts[customer].was):
            describe(search.day, stand)
            if foot.rules.is_parking[stand] and not foot.halts[stand].size:
                search.visits[stand].route = NOWHERE
    foot.counts.logged = 0


@only_on_foot
@inner_inline
def pack(search: Search) -> None:
    for place in range(len(search.visits)):
        search.best.day.stands[place] = search.day.foot.halts[place].stand


@only_on_foot
@inner
def unpack(search: Search, plan: Packed) -> None:
    foot = search.day.foot
    for place in range(len(search.visits)):
        foot.halts[place].stale = True
        link(foot, place, plan.day.stands[place])
    for place in range(len(search.visits)):
        describe(search.day, place)
