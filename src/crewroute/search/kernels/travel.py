"""How long driving takes at the least. No other kernel of a step reads the matrix of times."""

import numpy as np

from crewroute.compiled.jit import inner_inline
from crewroute.compiled.problem import Problem
from crewroute.search.kernels.records import KindRecord
from crewroute.search.kernels.state import DayArrays


@inner_inline
def classic_travel(problem: Problem, origin: int, destination: int) -> float:
    return float(problem.time[np.uint64(origin), np.uint64(destination)])


@inner_inline
def least_travel(day: DayArrays, origin: int, destination: int) -> float:
    """At the quickest hour. Only `evaluation.road` knows of traffic."""
    return float(day.pace * day.time[np.uint64(origin), np.uint64(destination)])


@inner_inline
def places_of(kind: KindRecord, before: int, after: int) -> tuple[int, int]:
    """Of two neighbours in a path, which has 0 for its vehicle's start and for its end."""
    return before if before else kind.start, after if after else kind.end


@inner_inline
def travel_in_path(
    day: DayArrays, kind: KindRecord, before: int, after: int, reloads: int
) -> float:
    """By way of the depot if the vehicle `reloads`, but without its time there."""
    origin, destination = places_of(kind, before, after)
    if not reloads:
        return least_travel(day, origin, destination)
    return least_travel(day, origin, kind.depot) + least_travel(day, kind.depot, destination)
