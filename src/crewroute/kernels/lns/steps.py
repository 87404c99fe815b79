"""Simulated annealing over ruin-and-recreate steps.

The cost that it anneals is the distance, plus a price for each person, plus the weights of the
waiting stops. That sum only steers: the best plan is chosen by comparing totals in their order.
"""

import math

from crewroute.kernels.jit import kernel
from crewroute.kernels.lns.chains import insert_chain
from crewroute.kernels.lns.edits import trim_crew
from crewroute.kernels.lns.inner import inlined, inner
from crewroute.kernels.lns.journal import begin, keep, undo
from crewroute.kernels.lns.packing import beats, pack
from crewroute.kernels.lns.recreate import recreate
from crewroute.kernels.lns.ruin import ruin
from crewroute.kernels.lns.schedule import first_late, measure
from crewroute.kernels.lns.state import NOWHERE, Goal, Record, Search
from crewroute.kernels.random import between, uniform

CHAIN_CHANCE = 0.2


@kernel
def run_steps(search: Search, goal: Goal, steps: int) -> int:
    """Take `steps` steps, and return how many were taken.

    It stops early at a new best plan with fewer waiting stops, vehicles or people, as the goal
    is then out of date.
    """
    totals, best = search.totals, search.best.totals
    for done in range(steps):
        if beats(totals, best, goal):
            counts = best.waiting, best.vehicles, best.people
            pack(search, goal)
            if counts != (best.waiting, best.vehicles, best.people):
                return done
        _step(search, goal, _pick_seed(search, goal))
    if beats(totals, best, goal):
        pack(search, goal)
    return steps


@kernel
def place_waiting(search: Search, goal: Goal) -> None:
    """Offer each waiting stop a place, under a goal that removes nothing."""
    for stop in range(1, len(search.visits)):
        visit = search.visits[stop]
        if visit.route == NOWHERE and visit.position < search.totals.waiting:
            _step(search, goal, stop)


@inlined
def _pick_seed(search: Search, goal: Goal) -> int:
    if search.totals.waiting and uniform(search.stream) < goal.focus:
        return int(search.waiting[between(search.stream, 0, search.totals.waiting - 1)] + 0)
    return between(search.stream, 1, len(search.visits) - 1)


@inner
def _step(search: Search, goal: Goal, seed: int) -> None:
    begin(search)
    ruin(search, goal, seed)
    if search.hints.has_detours and uniform(search.stream) < CHAIN_CHANCE:
        insert_chain(search, goal)
    # The threshold is drawn first, so that a hopeless step can be given up half way.
    allowance = -goal.temperature * math.log(uniform(search.stream))
    for stop in search.waiting[: search.counts.recalled]:
        allowance += search.weights[stop]
    failed = recreate(search, goal, allowance - _rise_in_cost(search, goal))
    if failed < math.inf and _settle(search, goal):
        keep(search)
    else:
        undo(search)
    _reweigh(search, goal)


@inlined
def _rise_in_cost(search: Search, goal: Goal) -> float:
    rise = 0.0
    for entry in range(search.counts.touched):
        route = search.routes[search.journal.numbers[entry]]
        rise += _cost(route, goal) - _cost(search.journal.routes[entry], goal)
    return rise


@inlined
def _cost(route: Record, goal: Goal) -> float:
    rate = 1 + goal.crew_rate * (route.crew - 1)
    return float(rate * route.length + goal.person_price * route.crew)


@inlined
def _settle(search: Search, goal: Goal) -> bool:
    """Trim the touched routes' crews, and test that rounding has let nothing through."""
    for number in search.journal.numbers[: search.counts.touched]:
        route = search.routes[number]
        measure(search, number)
        if route.load > search.problem.capacity or first_late(search, number, route.crew):
            return False
        if not goal.full_crews or not route.size:
            trim_crew(search, number)
    return True


@inlined
def _reweigh(search: Search, goal: Goal) -> None:
    """A stop that waits grows heavier, until it is worth displacing others for."""
    fade = goal.fade if search.totals.waiting > goal.waiting else goal.fade_when_complete
    for stop in search.loose[: search.counts.loose]:
        if search.visits[stop].route == NOWHERE:
            search.weights[stop] += goal.growth
        else:
            search.weights[stop] *= 1 - fade
