"""The start and the rest of a route as summaries that join in constant time (Vidal et al., 2013).

They are exact but for a break, and for a choice of windows that bears on the length of the day.
There they are too hopeful, and `timetable` has the last word.
"""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.day_state import (
    COLLECTED,
    DEMAND,
    PEAK_FROM_HERE,
    PEAK_SO_FAR,
    PICKUP,
    TO_DELIVER,
    DayArrays,
    Record,
)
from crewroute.search.kernels.evaluation.times import (
    earliest_start,
    first_window,
    last_window,
    latest_start,
)
from crewroute.search.kernels.extremes import larger
from crewroute.search.kernels.neighbours import Stops


class Head(NamedTuple):
    """A route up to `here`. Setting out at t, up to `last`, it is done at max(t + busy, leaves).

    `trip_busy` and `trip_last` say the same of its last trip, counted from the start of loading.
    `leaves` is `inf` once a window has been missed.
    """

    here: int
    leaves: float
    busy: float
    last: float
    trip_busy: float
    trip_last: float
    length: float


@inner_inline
def head_at(day: DayArrays, kind: Record, stop: int) -> Head:
    """Up to a stop of a route, or up to its start."""
    if stop == DEPOT:
        return Head(kind.depot, kind.opens, 0.0, np.inf, 0.0, np.inf, 0.0)
    visit = day.visits[stop]
    return Head(
        widen(stop),
        visit.leaves,
        visit.busy,
        visit.last,
        visit.trip_busy,
        visit.trip_last,
        visit.length,
    )


@inner_inline
def store(visit: Record, head: Head) -> None:
    visit.leaves, visit.busy, visit.last = head.leaves, head.busy, head.last
    visit.trip_busy, visit.trip_last, visit.length = head.trip_busy, head.trip_last, head.length


@inner_inline
def _drive(day: DayArrays, head: Head, there: int) -> Head:
    here = np.uint64(head.here)
    time, length = day.time[here, np.uint64(there)], day.distance[here, np.uint64(there)]
    return Head(
        widen(there),
        head.leaves + time,
        head.busy + time,
        head.last,
        head.trip_busy + time,
        head.trip_last,
        head.length + length,
    )


@inner_inline
def _go_to(day: DayArrays, kind: Record, head: Head, stop: int, reloads: int, ready: float) -> Head:
    """Arrive at `stop`, by way of the depot if it `reloads`, with goods that are `ready` then."""
    if reloads:
        home, minutes = _drive(day, head, kind.depot), kind.reload
        head = Head(
            home.here,
            home.leaves + minutes,
            home.busy + minutes,
            home.last,
            minutes,
            np.inf,
            home.length,
        )
    head = _drive(day, head, stop)
    leaves = (
        earliest_start(head.leaves, ready + head.trip_busy) if ready <= head.trip_last else np.inf
    )
    return Head(
        head.here, leaves, head.busy, head.last, head.trip_busy, head.trip_last, head.length
    )


@inner_inline
def serve(day: DayArrays, kind: Record, crew: int, head: Head, place: int, reloads: int) -> Head:
    stop, service = day.stops[np.uint64(place)], day.service[crew - 1, np.uint64(place)]
    head = _go_to(day, kind, head, place, reloads, stop.release)
    start = first_window(day, stop, head.leaves + stop.setup)[0]
    return _worked(head, stop.setup, start, stop.closes, service)


@inner_inline
def serve_on_foot(
    day: DayArrays, kind: Record, mode: Record, head: Head, place: int, reloads: int
) -> Head:
    stop = day.stops[np.uint64(place)]
    head = _go_to(day, kind, head, place, reloads, stop.release)
    parked = head.leaves + stop.setup
    start = earliest_start(parked, mode.ends - mode.busy) if parked <= mode.latest else np.inf
    return _worked(head, stop.setup, start, mode.latest, mode.busy)


@inner_inline
def _worked(head: Head, setup: float, start: float, closes: float, service: float) -> Head:
    busy, trip_busy = head.busy + setup, head.trip_busy + setup
    return Head(
        head.here,
        start + service,
        busy + service,
        latest_start(closes, busy, head.last),
        trip_busy + service,
        latest_start(closes, trip_busy, head.trip_last),
        head.length,
    )


@inner_inline
def finish(day: DayArrays, kind: Record, head: Head, after: int, reloads: int) -> Head:
    """The whole route, which goes on as it does from the stop `after`, or goes home."""
    if after == DEPOT:
        head = _drive(day, head, kind.depot)
        latest, busy, returns, length = kind.closes, 0.0, -np.inf, 0.0
    else:
        rest = day.visits[after]
        head = _go_to(day, kind, head, after, reloads, rest.ready_on)
        latest, busy, returns, length = rest.latest, rest.busy_on, rest.returns, rest.length_on
    returns = earliest_start(head.leaves + busy, returns) if head.leaves <= latest else np.inf
    last = latest_start(latest, head.busy, head.last)
    return Head(kind.depot, returns, head.busy + busy, last, 0.0, 0.0, head.length + length)


@inner
def sum_backward(day: DayArrays, route: Record, path: Stops, last: int) -> None:
    """Summarise the rest of the route from each stop on, up to the position `last`."""
    kind, visits, loads = day.kinds[route.kind], day.visits, day.loads
    depot, after = np.uint16(kind.depot), path[last + 1]
    for position in range(last, 0, -1):
        here, rest = path[np.uint64(position)], visits[after]
        latest, busy, returns, length = rest.latest, rest.busy_on, rest.returns, rest.length_on
        there, same_trip, ready = after, after, rest.ready_on
        if after == DEPOT:
            there, latest, returns, ready = depot, kind.closes, -np.inf, -np.inf
        elif rest.reloads:
            work = kind.reload + day.time[depot, after]
            latest, busy, length = latest - work, busy + work, length + day.distance[depot, after]
            returns, ready = larger(returns, ready + busy), -np.inf
            there, same_trip = depot, np.uint16(DEPOT)
        stop, visit = day.stops[here], visits[here]
        work = day.service[route.crew - 1, here] + day.time[here, there]
        visit.latest = last_window(day, stop, latest, work) - stop.setup
        visit.busy_on, visit.length_on = (
            busy + work + stop.setup,
            length + day.distance[here, there],
        )
        visit.returns = larger(returns, stop.opens + work + busy)
        visit.ready_on, after = larger(ready, stop.release), here
        for measure in range(day.goods.shape[1]):
            load = loads[same_trip, measure, TO_DELIVER] + day.goods[here, measure, DEMAND]
            peak = loads[same_trip, measure, PEAK_FROM_HERE] + day.goods[here, measure, PICKUP]
            loads[here, measure, TO_DELIVER] = load
            loads[here, measure, PEAK_FROM_HERE] = larger(load, peak)


@inner_inline
def can_carry(day: DayArrays, kind: int, before: int, stop: int, after: int) -> bool:
    """Whether one trip can be that up to `before`, then `stop`, then that from `after` on."""
    loads, goods = day.loads, day.goods
    for measure in range(goods.shape[1]):
        collected = loads[before, measure, COLLECTED] + goods[stop, measure, PICKUP]
        so_far = larger(
            loads[before, measure, PEAK_SO_FAR] + goods[stop, measure, DEMAND], collected
        )
        peak = larger(
            so_far + loads[after, measure, TO_DELIVER],
            collected + loads[after, measure, PEAK_FROM_HERE],
        )
        if peak > day.capacity[kind, measure]:
            return False
    return True
