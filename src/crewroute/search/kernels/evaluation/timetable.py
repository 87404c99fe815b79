"""The shortest day of a route that has a break to place, or windows to choose among.

For one time of leaving, the earliest return takes one pass. That pass also shows how much later
the same choices still hold, so a few passes cover all times of leaving.
"""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import inner, inner_inline
from crewroute.compiled.problem import SLACK
from crewroute.model.instance import DEPOT
from crewroute.search.kernels.day_state import DayArrays, Record
from crewroute.search.kernels.evaluation.segments import Head
from crewroute.search.kernels.evaluation.times import earliest_start, first_window, latest_start

#: A pass leaves this much after the last time that the one before it covers.
LATER, LATER_BY_SHARE = SLACK / 10, 1e-14


class _Clock(NamedTuple):
    time: float
    #: The latest leaving at which the windows and the break chosen so far still hold.
    last: float


@inner_inline
def _add_task(day: DayArrays, count: int, drive: float, work: float, stop: int) -> int:
    task = day.tasks[np.uint64(count)]
    task.drive, task.setup, task.work = drive, day.stops[np.uint64(stop)].setup, work
    task.ready, task.stop = -np.inf, stop
    return count + 1


@inner_inline
def add_stop(
    day: DayArrays, kind: Record, crew: int, listed: tuple[int, int, int], stop: int, reloads: int
) -> tuple[int, int, int]:
    """`listed` is the count of tasks, the task that loads this trip, and the place reached.

    Task 0 is the loading before the day begins.
    """
    count, loading, here = listed
    if reloads:
        loading, count = (
            count,
            _add_task(day, count, day.time[here, kind.depot], kind.reload, DEPOT),
        )
        here = kind.depot
    there, task = np.uint64(stop), day.tasks[np.uint64(loading)]
    task.ready = earliest_start(task.ready, day.stops[there].release)
    drive, work = day.time[np.uint64(here), there], day.service[crew - 1, there]
    return _add_task(day, count, drive, work, stop), loading, stop


@inner_inline
def begin_list(day: DayArrays, kind: Record) -> tuple[int, int, int]:
    day.tasks[0].ready = kind.opens
    return 1, 0, kind.depot


@inner_inline
def shortest_day(
    day: DayArrays, kind: Record, listed: tuple[int, int, int], whole: Head, enough: float
) -> float:
    """Its length, or any that is at most `enough`; `inf` if no timing holds.

    `whole` is what the summaries make of the route, which no timing can beat.
    """
    count = _add_task(day, listed[0], day.time[listed[2], kind.depot], 0.0, DEPOT)
    first, shortest = day.tasks[0].ready, np.inf
    # With no break at all, or none owed: back before its last moment, or out after that.
    for case in range(3):
        leaves, closes, rests = first, kind.closes, case == 2
        if kind.rest and case == 0:
            closes = min(closes, kind.rest_closes)
        elif kind.rest and case == 1:
            leaves = max(leaves, kind.rest_closes - SLACK)
        elif case and not kind.rest:
            break
        if whole.leaves <= closes and leaves <= whole.last:
            shortest = min(shortest, _sweep(day, kind, count, leaves, closes, rests, whole, enough))
            if shortest <= max(enough, whole.busy + kind.rest * (case > 0)):
                break
    return shortest


@inner
def _sweep(
    day: DayArrays,
    kind: Record,
    count: int,
    first: float,
    closes: float,
    rests: bool,
    whole: Head,
    enough: float,
) -> float:
    busy, shortest = whole.busy + kind.rest * rests, np.inf
    enough = max(enough, busy, whole.leaves - whole.last) + LATER
    # The time that would be best by the summaries often is, and then one pass does.
    likeliest = min(whole.last, whole.leaves - whole.busy)
    leaves, is_guess = max(first, likeliest), likeliest > first
    while True:
        returns, last = _pass(day, kind, count, leaves, rests)
        if returns <= closes:
            last = max(latest_start(closes, busy, last), leaves)
            shortest = min(shortest, max(busy, returns - last))
        if is_guess:
            leaves, returns, is_guess = first, whole.leaves, False
        else:
            leaves = last + max(LATER, abs(last) * LATER_BY_SHARE)
        # No later start returns sooner, so a shorter day must start later than this.
        leaves = max(leaves, returns - min(shortest, kind.longest) + LATER)
        if shortest <= enough or returns > closes or leaves >= whole.last + LATER:
            return shortest


@inner
def _pass(day: DayArrays, kind: Record, count: int, leaves: float, rests: bool) -> _Clock:
    """The earliest return."""
    tired, rested, busy = _Clock(leaves, np.inf), _Clock(np.inf, np.inf), 0.0
    for number in range(1, count):
        task = day.tasks[np.uint64(number)]
        if rested.time < np.inf:
            rested = _work(day, task, rested, task.drive + task.setup, busy + kind.rest)
        if tired.time < np.inf:
            done = _work(day, task, tired, task.drive + task.setup, busy)
            # A break before work that would end before the break may begin only loses time.
            if rests and done.time > kind.rest_opens:
                rested = _with_rest(day, kind, task, tired, rested, busy)
                done = done if done.time <= kind.rest_closes else _Clock(np.inf, np.inf)
            tired = done
        elif rested.time == np.inf:
            break
        busy += task.drive + task.setup + task.work
    return rested if rests else tired


@inner_inline
def _with_rest(
    day: DayArrays, kind: Record, task: Record, tired: _Clock, best: _Clock, busy: float
) -> _Clock:
    """Improve on `best` with a break before the task's leg, its set-up or its work."""
    for before in (0.0, task.drive, task.drive + task.setup):
        if tired.time + before <= kind.rest_closes:
            over = earliest_start(tired.time + before, kind.rest_opens) + kind.rest
            rested = _Clock(over, latest_start(kind.rest_closes, busy + before, tired.last))
            done = _work(
                day, task, rested, task.drive + task.setup - before, busy + before + kind.rest
            )
            best = done if done.time < best.time else best
    return best


@inner_inline
def _work(day: DayArrays, task: Record, clock: _Clock, until_there: float, busy: float) -> _Clock:
    """The end of the task's work, for a crew that has been `busy` so long at `clock`."""
    if task.stop == DEPOT:
        return _Clock(earliest_start(clock.time + until_there, task.ready) + task.work, clock.last)
    start, closes = first_window(day, day.stops[np.uint64(task.stop)], clock.time + until_there)
    return _Clock(start + task.work, latest_start(closes, busy + until_there, clock.last))
