"""How long driving takes. No other kernel of a step reads the matrix of times."""

import numpy as np

from crewroute.compiled.jit import inner_inline
from crewroute.compiled.problem import Problem
from crewroute.search.kernels.records import KindRecord
from crewroute.search.kernels.state import DayArrays


@inner_inline
def travel(roads: Problem | DayArrays, origin: int, destination: int, departure: float) -> float:
    """The minutes from one place to another, for a vehicle that leaves at `departure`."""
    return least_travel(roads, origin, destination)


@inner_inline
def least_travel(roads: Problem | DayArrays, origin: int, destination: int) -> float:
    """What no departure beats. Summaries and backward passes, which know none, hope for it."""
    return float(roads.time[np.uint64(origin), np.uint64(destination)])


@inner_inline
def places_of(kind: KindRecord, before: int, after: int) -> tuple[int, int]:
    """Of two neighbours in a path, which has 0 for its vehicle's start and for its end."""
    return before if before else kind.start, after if after else kind.end


@inner_inline
def travel_in_path(
    day: DayArrays, kind: KindRecord, before: int, after: int, reloads: int, departure: float
) -> float:
    """By way of the depot if the vehicle `reloads`, but without its time there."""
    origin, destination = places_of(kind, before, after)
    if not reloads:
        return travel(day, origin, destination, departure)
    inward = travel(day, origin, kind.depot, departure)
    return inward + travel(day, kind.depot, destination, departure + inward + kind.reload)
