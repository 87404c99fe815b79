"""Simulated annealing over ruin-and-recreate steps.

The cost that it anneals is that of the routes plus the weights of the unplaced stops. That sum only
steers: the best plan is chosen by comparing totals in their order.
"""

import math

from crewroute.compiled.jit import inner, inner_inline, kernel, widen
from crewroute.compiled.random import between, uniform
from crewroute.compiled.reference import by_reference
from crewroute.search.kernels import evaluation, haste, moving, tally
from crewroute.search.kernels.chains import insert_chain
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import begin, keep, undo
from crewroute.search.kernels.packing import beats_the_best, make_best
from crewroute.search.kernels.recreate import recreate
from crewroute.search.kernels.ruin import ruin, trim
from crewroute.search.kernels.state import NOWHERE, Search
from crewroute.search.kernels.variants import either

#: The share of steps that begin with a chain, where stops may be in reach only by way of others.
CHAIN_CHANCE = 0.2


@kernel
def run_steps(search: Search, goal: Goal, steps: int) -> int:
    """Take `steps` steps, and return how many were taken.

    It stops early at a new best plan with fewer unplaced stops, vehicles or people, as the goal
    is then out of date.
    """
    search, goal = by_reference(search), by_reference(goal)
    best = search.best.totals
    for step in range(steps):
        begin(search)
        haste.begin(search, goal)
        ruin(search, goal, _pick_seed(search, goal, step))
        if search.neighbourhood.has_detours and uniform(search.stream) < CHAIN_CHANCE:
            insert_chain(search, goal)
        threshold = -goal.temperature * math.log(uniform(search.stream))
        is_whole = recreate(search, goal, _allowance(search, threshold) + _leeway(search, goal))
        haste.end(search, is_whole)
        if is_whole and _settle(search, goal) and _pays(search, goal, threshold):
            keep(search)
        else:
            undo(search)
        _reweigh(search, goal)
        if not goal.constructing and beats_the_best(search, goal):
            is_ahead = tally.more_missed(search) < 0 or moving.more_upheaval(search) < 0
            counts = best.vehicles, best.people
            make_best(search, goal)
            if is_ahead or (counts != (best.vehicles, best.people) and not goal.by_cost):
                return step + 1
    return steps


@inner_inline
def _pick_seed(search: Search, goal: Goal, step: int) -> int:
    if goal.constructing:
        return step + 1
    unplaced = search.unplaced[: search.totals.unplaced]
    if len(unplaced) and uniform(search.stream) < goal.moves.focus:
        entry = between(search.stream, 0, len(unplaced) - 1)
        # A stop that must be served comes before the optional ones.
        while tally.missed(search) and not tally.importance(search, unplaced[entry]):
            entry = (entry + 1) % len(unplaced)
        return widen(unplaced[entry])
    return between(search.stream, 1, len(search.visits) - 1)


@inner_inline
def _allowance(search: Search, threshold: float) -> float:
    """The most that recreating may cost. Knowing it first lets a hopeless step end half way."""
    allowance, journal = threshold, search.journal
    for stop in search.unplaced[: search.counts.recalled]:
        allowance += search.weights[stop]
    for entry in range(search.counts.touched):
        allowance += journal.routes[entry].cost - search.routes[journal.numbers[entry]].cost
    return allowance


@inner_inline
def _no_leeway(search: Search, goal: Goal) -> float:
    return 0.0


@inner_inline
def _possible_savings(search: Search, goal: Goal) -> float:
    """About the most that trimming the touched routes, or taking moves back, may yet save."""
    has_choice = len(search.day.kinds) > 1 or (goal.by_cost and len(search.day.service) > 1)
    savings = goal.move_price * moving.moved(search)
    if has_choice:
        for number in search.journal.numbers[: search.counts.touched]:
            savings += goal.moves.leeway * search.routes[number].cost
    return savings


@inner_inline
def _as_reckoned(search: Search, goal: Goal, threshold: float) -> bool:
    return True


@inner
def _after_trimming(search: Search, goal: Goal, threshold: float) -> bool:
    left = _allowance(search, threshold)
    if search.day.old_routes:
        left -= moving.price_of_the_step(search, goal)
    for stop in search.loose[: search.counts.loose]:
        if search.visits[stop].route == NOWHERE:
            left -= search.weights[stop]
    return left >= 0


# On a day, trimming changes the cost, so a step is given leeway and is judged once it is whole.
_leeway = either(_no_leeway, _possible_savings)
_pays = either(_as_reckoned, _after_trimming)


@inner
def _settle(search: Search, goal: Goal) -> bool:
    """Trim the touched routes, and test that rounding has let nothing through."""
    for number in search.journal.numbers[: search.counts.touched]:
        if not evaluation.holds(search, number):
            return False
        trim(search, goal, number)
    return True


@inner_inline
def _reweigh(search: Search, goal: Goal) -> None:
    """An unplaced stop grows heavier, until it is worth displacing others for."""
    fade = goal.fade if tally.missed(search) > goal.unplaced else goal.fade_when_complete
    for stop in search.loose[: search.counts.loose]:
        importance = tally.importance(search, stop)
        if search.visits[stop].route == NOWHERE:
            search.weights[stop] += goal.growth * importance
        elif importance:
            search.weights[stop] *= 1 - fade
