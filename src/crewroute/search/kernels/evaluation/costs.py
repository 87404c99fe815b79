"""What a route costs, from its length and its hours. It is `inf` if either is over its limit."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.problem import SLACK
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.evaluation import timetable
from crewroute.search.kernels.evaluation.segments import Head
from crewroute.search.kernels.neighbours import Stops
from crewroute.search.kernels.records import KindRecord
from crewroute.search.kernels.state import RELOADS_AFTER, RELOADS_BEFORE, DayArrays
from crewroute.search.kernels.times import larger


class Change(NamedTuple):
    """A path up to the position `gap`, then `stop` unless it is 0, then from `resume` on."""

    gap: int
    stop: int
    resume: int
    reloads: int


@inner_inline
def _cost(kind: KindRecord, crew: int, length: float, minutes: float) -> float:
    if minutes > kind.longest_day or length > kind.max_distance:
        return np.inf
    hours = kind.wage * minutes + kind.overtime_wage * max(minutes - kind.shift, 0.0)
    return float(
        kind.vehicle_cost + crew * (kind.person_cost + hours) + kind.distance_cost * length
    )


@inner_inline
def working_minutes(kind: KindRecord, whole: Head) -> float:
    """With the break, if the route is out at its last moment whenever it leaves."""
    leaves_before = whole.latest_start < kind.break_closes - 2 * SLACK
    if leaves_before and whole.earliest_end > kind.break_closes:
        return whole.duration + kind.break_minutes
    return whole.duration


@inner_inline
def working_cost(kind: KindRecord, crew: int, whole: Head) -> float:
    """If it never had to wait."""
    return _cost(kind, crew, whole.length, working_minutes(kind, whole))


@inner_inline
def least_cost(kind: KindRecord, crew: int, whole: Head) -> float:
    """By the summaries. Unless the kind needs a timetable, that is the cost."""
    if whole.earliest_end == np.inf:
        return np.inf
    minutes = larger(whole.earliest_end - whole.latest_start, working_minutes(kind, whole))
    return _cost(kind, crew, whole.length, minutes)


@inner_inline
def stop_at(day: DayArrays, path: Stops, change: Change, position: int) -> tuple[int, int]:
    """The stop at a position of the changed path, and whether the vehicle reloads before it."""
    beyond = position - change.gap - 1 if change.stop != DEPOT else -1
    if beyond == 0:
        return change.stop, change.reloads & RELOADS_BEFORE
    stop = widen(path[np.uint64(change.resume + beyond - 1 if beyond > 0 else position)])
    if beyond == 1:
        return stop, change.reloads & RELOADS_AFTER
    return stop, day.visits[np.uint64(stop)].reloads if position > 1 else 0


@inner
def timed_cost(
    day: DayArrays, kind: KindRecord, crew: int, path: Stops, change: Change, whole: Head
) -> float:
    listed, position = timetable.begin_list(day, kind), 1
    while True:
        stop, reloads = stop_at(day, path, change, position)
        if stop == DEPOT:
            break
        listed = timetable.add_stop(day, kind, crew, listed, stop, reloads)
        position += 1
    minutes = timetable.shortest_day(day, kind, listed, whole)
    return _cost(kind, crew, whole.length, minutes)
