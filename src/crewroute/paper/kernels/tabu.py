"""The iterations of the adaptive tabu search (Pureza and Morabito, section 4.2)."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inline, kernel
from crewroute.compiled.problem import Problem
from crewroute.compiled.random import Stream, between
from crewroute.model.instance import Floats
from crewroute.paper.kernels import moves
from crewroute.paper.kernels.routes import Routes, least_crew

# How restrictive the tabu rules are: the rows of `Tuning.tenures`.
RELAXED, MODERATE, TIGHT = range(3)
# The entries of `TabuState.counts`.
ITERATION, LEVEL, ALL_FREE_AT, BEST_VEHICLES, BEST_PEOPLE = range(5)
# The entries of `TabuState.costs`.
THIS_STAGE, LAST_STAGE, BEST_DISTANCE = range(3)


class Tuning(NamedTuple):
    #: The least and the most iterations for which a move is tabu, at each level.
    tenures: Ints
    stage_iterations: int
    flat_within: float
    adaptive: bool
    #: Whether the crews are full for now, and a plan's people are those left after the cut.
    cuts_crews: bool


class TabuState(NamedTuple):
    """All that the search carries from one batch of iterations to the next."""

    current: Routes
    best: Routes
    tabu_until: Ints
    counts: Ints
    costs: Floats
    stream: Stream

    @staticmethod
    def start(routes: Routes, people: int, stream: Stream) -> "TabuState":
        used = routes.used()
        return TabuState(
            current=routes.copy(),
            best=routes.copy(),
            tabu_until=np.zeros((len(routes.route), used.max(initial=0) + 1), np.int64),
            counts=np.array([0, MODERATE, 0, len(used), people]),
            costs=np.array([0, np.nan, routes.length.sum()]),
            stream=stream,
        )


@kernel
def iterate(problem: Problem, search: TabuState, tuning: Tuning, iterations: int) -> bool:
    """Make the best move, `iterations` times. False if no move is feasible, tabu or not."""
    routes, counts = search.current, search.counts
    for _ in range(iterations):
        move = moves.best_move(problem, routes, search.tabu_until, counts[ITERATION])
        if move.rank.kind != moves.NO_MOVE:
            _forbid_return(search, tuning, move.stop)
            if move.is_swap:
                _forbid_return(search, tuning, move.other)
            moves.apply(problem, routes, move)
        elif counts[ITERATION] >= counts[ALL_FREE_AT]:
            return False
        counts[ITERATION] += 1
        search.costs[THIS_STAGE] += _keep_if_best(problem, search, tuning)
        if counts[ITERATION] % tuning.stage_iterations == 0:
            _end_stage(search, tuning)
    return True


@inline
def next_level(last_stage: float, this_stage: float, flat_within: float) -> int:
    """A flat trajectory tightens the rules, a rising one relaxes them, a falling one moderates."""
    if abs(this_stage - last_stage) <= flat_within * last_stage:
        return TIGHT
    return RELAXED if this_stage > last_stage else MODERATE


@inline
def _end_stage(search: TabuState, tuning: Tuning) -> None:
    costs = search.costs  # stages are equally long, so their sums compare as their means do
    if tuning.adaptive and not np.isnan(costs[LAST_STAGE]):
        search.counts[LEVEL] = next_level(costs[LAST_STAGE], costs[THIS_STAGE], tuning.flat_within)
    costs[LAST_STAGE], costs[THIS_STAGE] = costs[THIS_STAGE], 0.0


@inline
def _forbid_return(search: TabuState, tuning: Tuning, stop: int) -> None:
    counts = search.counts
    tenure = tuning.tenures[counts[LEVEL]]
    until = counts[ITERATION] + 1 + between(search.stream, tenure[0], tenure[1])
    search.tabu_until[stop, search.current.route[stop]] = until
    counts[ALL_FREE_AT] = max(counts[ALL_FREE_AT], until)


@inline
def _keep_if_best(problem: Problem, search: TabuState, tuning: Tuning) -> float:
    """Keep the plan if it is the best by vehicles, people and distance. Returns its distance."""
    current, best, counts = search.current, search.best, search.counts
    vehicles, people, distance = 0, 0, 0.0
    for route in range(search.tabu_until.shape[1]):
        if current.size[route]:
            vehicles += 1
            distance += current.length[route]
            if tuning.cuts_crews:
                people += least_crew(problem, current, route)
            else:
                people += current.crew[route]
    to_beat = counts[BEST_VEHICLES], counts[BEST_PEOPLE], search.costs[BEST_DISTANCE]
    if (vehicles, people, distance) < to_beat:
        counts[BEST_VEHICLES], counts[BEST_PEOPLE] = vehicles, people
        search.costs[BEST_DISTANCE] = distance
        # Only what `Routes.tours` reads; the caller times the best plan afresh.
        for place in range(len(current.route)):
            best.after[place], best.first[place] = current.after[place], current.first[place]
            best.size[place], best.crew[place] = current.size[place], current.crew[place]
    return distance
