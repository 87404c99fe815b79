"""What a route costs under every rule of a day, as it stands or with one stop changed.

A route that breaks a rule costs `inf`. Where plans are ranked, the cost is the distance.
"""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import by_presence, inner, inner_inline, widen
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.evaluation.access import first_barred
from crewroute.search.kernels.evaluation.choosing import chosen_cost
from crewroute.search.kernels.evaluation.costs import least_cost
from crewroute.search.kernels.evaluation.segments import Head, finish, head_at, serve, store
from crewroute.search.kernels.evaluation.timed import Change, timed_cost
from crewroute.search.kernels.neighbours import Stops
from crewroute.search.kernels.records import KindRecord, RouteRecord
from crewroute.search.kernels.state import (
    COLLECTED,
    DEMAND,
    PEAK_SO_FAR,
    PICKUP,
    RELOADS_AFTER,
    RELOADS_BEFORE,
    DayArrays,
)
from crewroute.search.kernels.times import larger


class Outfit(NamedTuple):
    kind: int
    crew: int


@inner_inline
def cost_after(
    day: DayArrays, kind: KindRecord, crew: int, path: Stops, change: Change, to_beat: float
) -> float:
    """Of the changed route, given that its loads and its access are in order.

    It is `inf` where the summaries show that it is not below `to_beat`.
    """
    head = head_at(day, kind, widen(path[change.gap]))
    head = serve(day, kind, crew, head, change.stop, change.reloads & RELOADS_BEFORE)
    whole = finish(day, kind, head, widen(path[change.resume]), change.reloads & RELOADS_AFTER)
    return _settled(day, kind, crew, path, change, whole, to_beat)


@inner_inline
def unseen_cost(day: DayArrays, route: RouteRecord) -> float:
    """While the timing is put off: what the summaries have missed, they will likely miss again."""
    return route.unseen_cost if day.rehearsal.is_put_off else 0.0


@inner_inline
def _from_doors(
    day: DayArrays,
    kind: KindRecord,
    crew: int,
    path: Stops,
    change: Change,
    whole: Head,
    to_beat: float,
) -> float:
    cost = least_cost(kind, crew, whole)
    if cost >= to_beat:
        return np.inf
    if kind.needs_timetable and not day.rehearsal.is_put_off:
        return timed_cost(day, kind, crew, path, change, whole)
    return cost


#: The cost of a route that the summaries have found to be in time.
_settled = by_presence("foot", _from_doors, chosen_cost)


@inner
def follow(
    day: DayArrays, route: RouteRecord, path: Stops, outfit: Outfit, first: int, keeps: bool
) -> tuple[int, Head]:
    """The first position that breaks a rule, or 0 and the whole route, with this outfit.

    The times before the position `first` still hold. If it `keeps`, it updates the later ones.
    """
    kind, visits = day.kinds[outfit.kind], day.visits
    visits[path[1]].reloads = 0
    fault = first_barred(day, route, path, outfit.kind, keeps)
    fault = _first_overload(day, path, outfit.kind, fault or route.size + 1, keeps) or fault
    head = head_at(day, kind, widen(path[first - 1]))
    for position in range(first, fault or route.size + 1):
        stop = path[np.uint64(position)]
        head = serve(day, kind, outfit.crew, head, widen(stop), visits[stop].reloads)
        if head.earliest_end == np.inf:
            return position, head
        if keeps:
            store(visits[stop], head)
    return fault, finish(day, kind, head, DEPOT, 0)


@inner_inline
def follow_on(day: DayArrays, route: RouteRecord, path: Stops, first: int) -> Head:
    """As `follow` where it keeps, but quicker, for a route whose loads and access are in order."""
    kind, visits, loads, goods = day.kinds[route.kind], day.visits, day.loads, day.goods
    before, crew = path[first - 1], route.crew
    head = head_at(day, kind, widen(before))
    for position in range(first, route.size + 1):
        stop = path[np.uint64(position)]
        reloads = visits[stop].reloads
        head = serve(day, kind, crew, head, widen(stop), reloads)
        store(visits[stop], head)
        before = np.uint16(DEPOT) if reloads else before
        for measure in range(goods.shape[1]):
            collected = loads[before, measure, COLLECTED] + goods[stop, measure, PICKUP]
            peak = loads[before, measure, PEAK_SO_FAR] + goods[stop, measure, DEMAND]
            loads[stop, measure, COLLECTED] = collected
            loads[stop, measure, PEAK_SO_FAR] = larger(peak, collected)
        before = stop
    return finish(day, kind, head, DEPOT, 0)


@inner_inline
def cost_of(day: DayArrays, path: Stops, outfit: Outfit, whole: Head, to_beat: float) -> float:
    """Of a route in which `follow` found no fault; `inf` if it is not below `to_beat`."""
    kind = day.kinds[outfit.kind]
    return _settled(day, kind, outfit.crew, path, Change(0, DEPOT, 0, 0), whole, to_beat)


@inner_inline
def _first_overload(day: DayArrays, path: Stops, kind: int, end: int, keeps: bool) -> int:
    fault = 0
    for measure in range(day.goods.shape[1]):
        collected, peak, capacity = 0.0, 0.0, day.capacity[kind, measure]
        for position in range(1, fault or end):
            stop = path[np.uint64(position)]
            if day.visits[stop].reloads:
                collected, peak = 0.0, 0.0
            collected += day.goods[stop, measure, PICKUP]
            peak = larger(peak + day.goods[stop, measure, DEMAND], collected)
            if peak > capacity:
                fault = position
                break
            if keeps:
                day.loads[stop, measure, COLLECTED] = collected
                day.loads[stop, measure, PEAK_SO_FAR] = peak
    return fault
