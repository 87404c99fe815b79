"""The forward and the backward rule of time.

Unlike `max` and `min`, each of the first four compiles to one instruction.
"""

import numpy as np

from crewroute.compiled.jit import inner_inline
from crewroute.search.kernels.records import StopRecord
from crewroute.search.kernels.state import DayArrays


@inner_inline
def larger(one: float, other: float) -> float:
    return one if one > other else other


@inner_inline
def smaller(one: float, other: float) -> float:
    return one if one < other else other


@inner_inline
def earliest_start(arrival: float, opens: float) -> float:
    return arrival if arrival > opens else opens


@inner_inline
def latest_start(due: float, duration: float, closes: float) -> float:
    """Of work that takes `duration` minutes, and must be done by `due`."""
    return due - duration if due - duration < closes else closes


@inner_inline
def first_window(day: DayArrays, stop: StopRecord, arrival: float) -> tuple[float, float]:
    """The earliest start in any window of `stop`, or `inf`, and when that window closes."""
    if arrival > stop.closes:
        return np.inf, stop.closes
    if stop.windows == 1:
        return earliest_start(arrival, stop.opens), stop.closes
    window = stop.first_window
    while arrival > day.windows[window, 1]:
        window += 1
    return earliest_start(arrival, day.windows[window, 0]), day.windows[window, 1]


@inner_inline
def last_window(day: DayArrays, stop: StopRecord, due: float, duration: float) -> float:
    """The latest start in any window of `stop`."""
    if stop.windows == 1:
        return latest_start(due, duration, stop.closes)
    window = stop.first_window + stop.windows - 1
    while window > stop.first_window and day.windows[window, 0] > due - duration:
        window -= 1
    return latest_start(due, duration, day.windows[window, 1])
