"""What is worked out once about an instance, and read by every thread."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import inner_inline, kernel
from crewroute.compiled.problem import SLACK, Problem
from crewroute.model.instance import DEPOT, Floats
from crewroute.model.legs import count_legs

#: Unsigned, so that numba need not test for an index that counts from the end.
Stops = NDArray[np.uint16]

NEIGHBOURS = 64
#: Shortcuts are sought among this many neighbours, which is all of a small instance.
SHORTCUT_NEIGHBOURS = 12
ROWS_A_BATCH = 250
#: How far a minute of waiting sets two stops apart, beside a minute of lateness.
WAIT_WEIGHT = 0.2


class Neighbourhood(NamedTuple):
    #: Each stop's nearest stops in place and time, itself first.
    near: Stops
    #: The time and distance that going by way of a stop may save, as its neighbours show it.
    time_saved: Floats
    distance_saved: Floats
    #: Sort keys for reinsertion, one row for each order.
    orders: Floats
    #: Whether a stop may be in reach only by way of others.
    has_detours: bool


def neighbourhood_of(problem: Problem, cancelled: Callable[[], bool]) -> Neighbourhood:
    size = len(problem.demand)
    near = np.zeros((size, min(NEIGHBOURS, size - 1)), np.uint16)
    time_saved, distance_saved, remoteness = np.zeros((3, size))
    ranked, pace = np.empty(NEIGHBOURS), _distance_a_minute(problem)
    for first in range(1, size, ROWS_A_BATCH):
        if cancelled():
            break
        stops = first, min(first + ROWS_A_BATCH, size)
        _find_neighbours(problem, stops, pace, remoteness, ranked, near)
        _find_shortcuts(problem.time, stops, near, time_saved)
        _find_shortcuts(problem.distance, stops, near, distance_saved)
    has_detours = (time_saved > problem.service[-1] + SLACK).any() or _lacks_legs(problem)
    return Neighbourhood(near, time_saved, distance_saved, _orders(problem), bool(has_detours))


def _lacks_legs(problem: Problem) -> bool:
    """A place that has no legs at all is not one that a detour leads to."""
    if problem.time.max() < np.inf:
        return False
    outward, inward = count_legs(problem.time)
    places = np.count_nonzero(outward + inward)
    return bool(outward.sum() < places * (places - 1))


def _distance_a_minute(problem: Problem) -> float:
    direct = np.isfinite(problem.time[DEPOT])
    minutes = problem.time[DEPOT, direct].sum()
    return float(problem.distance[DEPOT, direct].sum() / minutes or 1.0) if minutes else 1.0


def _orders(problem: Problem) -> Floats:
    outward, width = problem.distance[DEPOT], problem.closes - problem.opens
    return np.array([-problem.demand, -outward, outward, width, problem.opens, -problem.closes])


@kernel
def _find_neighbours(
    problem: Problem,
    stops: tuple[int, int],
    pace: float,
    remoteness: Floats,
    ranked: Floats,
    near: Stops,
) -> None:
    """Rank by distance, plus the least wait or lateness of a visit in turn (Vidal et al., 2013)."""
    size, count = near.shape
    for stop in range(stops[0], stops[1]):
        time, distance = problem.time[stop], problem.distance[stop]
        for other in range(size):
            clash = min(
                _clash(problem, stop, other, time[other]), _clash(problem, other, stop, time[other])
            )
            remoteness[other] = distance[other] + pace * clash
        remoteness[stop] = -1.0
        for other in range(1, size):
            rank = min(other - 1, count)
            while rank > 0 and remoteness[other] < ranked[rank - 1]:
                if rank < count:
                    ranked[rank], near[stop, rank] = ranked[rank - 1], near[stop, rank - 1]
                rank -= 1
            if rank < count:
                ranked[rank], near[stop, rank] = remoteness[other], other


@inner_inline
def _clash(problem: Problem, first: int, second: int, travel: float) -> float:
    duration = problem.service[-1, first] + travel
    wait = problem.opens[second] - problem.closes[first] - duration
    late = problem.opens[first] + duration - problem.closes[second]
    return float(WAIT_WEIGHT * max(wait, 0.0) + max(late, 0.0))


@kernel
def _find_shortcuts(legs: Floats, stops: tuple[int, int], near: Stops, saved: Floats) -> None:
    count = min(near.shape[1], SHORTCUT_NEIGHBOURS)
    for stop in range(stops[0], stops[1]):
        for one in range(count):
            before = near[stop, one] if one else DEPOT  # in place of the stop itself
            for other in range(count):
                after = near[stop, other] if other else DEPOT
                saving = legs[before, after] - legs[before, stop] - legs[stop, after]
                if saved[stop] < saving < np.inf:
                    saved[stop] = saving
