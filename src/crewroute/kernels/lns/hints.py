"""What is worked out once about an instance, and read by every thread."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.kernels.jit import kernel
from crewroute.kernels.problem import Problem
from crewroute.model.instance import DEPOT, Floats

#: Unsigned, so that numba need not test for an index that counts from the end.
Stops = NDArray[np.uint16]

NEIGHBOURS = 64
#: Shortcuts are sought among this many neighbours, which is all of a small instance.
SHORTCUT_NEIGHBOURS = 12
ROWS_A_BATCH = 250
WAIT_WEIGHT = 0.2
LATE_WEIGHT = 1.0


class Hints(NamedTuple):
    #: Each stop's nearest stops in place and time, itself first.
    near: Stops
    #: The most time and distance that going by way of a stop can save: 0 in the plane.
    time_saved: Floats
    distance_saved: Floats
    #: Sort keys for reinsertion, one row for each order.
    orders: Floats
    #: Whether a stop may be in reach only by way of others.
    has_detours: bool


def hints_for(problem: Problem, cancelled: Callable[[], bool]) -> Hints:
    size = len(problem.demand)
    near = np.zeros((size, min(NEIGHBOURS, size - 1)), np.uint16)
    time_saved, distance_saved = np.zeros((2, size))
    scratch, pace = np.empty(size + NEIGHBOURS), _distance_a_minute(problem)
    for first in range(1, size, ROWS_A_BATCH):
        if cancelled():
            break
        last = min(first + ROWS_A_BATCH, size)
        _find_neighbours(problem, near, first, last, pace, WAIT_WEIGHT, LATE_WEIGHT, scratch)
        _find_shortcuts(problem.time, near, first, last, time_saved)
        _find_shortcuts(problem.distance, near, first, last, distance_saved)
    has_detours = bool((time_saved > problem.service[-1] + 1e-9 * time_saved).any())
    has_detours |= bool(np.isinf(problem.time).any())
    return Hints(near, time_saved, distance_saved, _orders(problem), has_detours)


def _distance_a_minute(problem: Problem) -> float:
    direct = np.isfinite(problem.time[DEPOT])
    minutes = problem.time[DEPOT, direct].sum()
    return float(problem.distance[DEPOT, direct].sum() / minutes) if minutes else 1.0


def _orders(problem: Problem) -> Floats:
    outward, width = problem.distance[DEPOT], problem.closes - problem.opens
    return np.array([-problem.demand, -outward, outward, width, problem.opens, -problem.closes])


@kernel
def _find_neighbours(
    problem: Problem,
    near: Stops,
    first: int,
    last: int,
    pace: float,
    ww: float,
    lw: float,
    scratch: Floats,
) -> None:
    """Rank by distance plus the least wait and lateness of a visit in turn (Vidal et al., 2013)."""
    size, count = near.shape
    opens, closes, service = problem.opens, problem.closes, problem.service[-1]
    remoteness, kept = scratch[:size], scratch[size:]
    for stop in range(first, last):
        time, distance = problem.time[stop], problem.distance[stop]
        for other in range(size):
            ahead, behind = service[stop] + time[other], service[other] + time[other]
            after = ww * max(opens[other] - closes[stop] - ahead, 0.0)
            after += lw * max(opens[stop] + ahead - closes[other], 0.0)
            before = ww * max(opens[stop] - closes[other] - behind, 0.0)
            before += lw * max(opens[other] + behind - closes[stop], 0.0)
            remoteness[other] = distance[other] + pace * min(after, before)
        remoteness[stop] = -1.0
        for other in range(1, size):
            rank = min(other - 1, count)
            while rank > 0 and remoteness[other] < kept[rank - 1]:
                if rank < count:
                    kept[rank], near[stop, rank] = kept[rank - 1], near[stop, rank - 1]
                rank -= 1
            if rank < count:
                kept[rank], near[stop, rank] = remoteness[other], other


@kernel
def _find_shortcuts(legs: Floats, near: Stops, first: int, last: int, saved: Floats) -> None:
    count = min(near.shape[1], SHORTCUT_NEIGHBOURS)
    for stop in range(first, last):
        for one in range(count):
            before = near[stop, one] if one else DEPOT
            for other in range(count):
                after = near[stop, other] if other else DEPOT
                saving = legs[before, after] - legs[before, stop] - legs[stop, after]
                if saved[stop] < saving < np.inf:
                    saved[stop] = saving
