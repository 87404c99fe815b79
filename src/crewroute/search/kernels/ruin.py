"""Removal of adjacent strings (Christiaens and Vanden Berghe, 2020), and what may follow it."""

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import between, uniform
from crewroute.search.kernels import regrouping, tails, vehicles
from crewroute.search.kernels.edits import dismiss_one, mend, staff, take_out
from crewroute.search.kernels.evaluation import best_crew, close_gaps, seats
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import is_unplaced, recall, touch
from crewroute.search.kernels.state import NOWHERE, Search
from crewroute.search.kernels.variants import either, only_in_a_day

_change_vehicles = only_in_a_day(vehicles.change_vehicles)


@inner_inline
def _trim_crew(search: Search, goal: Goal, number: int) -> None:
    if not (goal.full_crews and search.routes[number].size):
        crew = best_crew(search, number)
        if crew < search.routes[number].crew:
            staff(search, number, crew)


#: Send home whoever a route does not need, and on a day change to a better vehicle too.
trim = either(_trim_crew, vehicles.trim)


@inner
def ruin(search: Search, goal: Goal, seed: int) -> None:
    if not goal.constructing:
        _recall_unplaced(search, goal, seed)
    elif is_unplaced(search, seed):
        recall(search, seed)
    regrouping.recall_with_parkings(search, seed)
    if not goal.constructing:
        _ruin_routes(search, goal, seed)
    regrouping.regroup(search, goal, seed)


@inner_inline
def _ruin_routes(search: Search, goal: Goal, seed: int) -> None:
    _remove_strings(search, goal, seed)
    tails.hand_on(search, goal)
    if search.counts.touched and not goal.full_crews:
        _move_people(search, goal)
    _change_vehicles(search, goal)


@inner_inline
def _recall_unplaced(search: Search, goal: Goal, seed: int) -> None:
    """Try again all the unplaced stops if they are few, and otherwise those near the seed."""
    unplaced = search.unplaced[: search.totals.unplaced]
    for stop in unplaced if len(unplaced) <= goal.moves.recall else search.neighbourhood.near[seed]:
        if is_unplaced(search, widen(stop)):
            recall(search, widen(stop))
            if search.counts.recalled == goal.moves.recall:
                return


@inner_inline
def _remove_strings(search: Search, goal: Goal, seed: int) -> None:
    served = len(search.visits) - 1 - search.totals.unplaced
    longest = min(goal.moves.string, max(served / max(search.totals.vehicles, 1), 2.0))
    strings = int(1 + uniform(search.stream) * (4 * goal.moves.removed / (1 + longest) - 1))
    for stop in search.neighbourhood.near[seed]:
        number = widen(search.visits[stop].route)
        if number != NOWHERE and not search.routes[number].touched:
            touch(search, number)
            _remove_string(search, goal, number, widen(search.visits[stop].position), longest)
            if search.counts.touched == strings:
                return


@inner_inline
def _remove_string(search: Search, goal: Goal, number: int, position: int, longest: float) -> None:
    """Remove a string through `position`. A split string spares a run of stops in its middle."""
    route, stream = search.routes[number], search.stream
    count = min(int(1 + uniform(stream) * min(route.size, longest)), route.size)
    spared = 0
    if 1 < count < route.size and uniform(stream) < goal.moves.split:
        spared = 1
        while count + spared < route.size and uniform(stream) > goal.moves.split_end:
            spared += 1
    span = count + spared
    first = between(stream, max(1, position - span + 1), min(position, route.size - span + 1))
    head = between(stream, 1, count - 1) if spared else count
    take_out(search, number, first + head + spared, first + span)
    take_out(search, number, first, first + head)
    if not close_gaps(search, number, first - 1, first - 1 + spared):
        mend(search, number)
    route.cut = min(first - 1, route.size)


@inner
def _move_people(search: Search, goal: Goal) -> None:
    """Now and then free people from the ruined routes, for whichever route needs them."""
    ruined, stream = search.journal.numbers[: search.counts.touched], search.stream
    chance = uniform(stream)
    if chance < goal.moves.trim:
        for number in ruined:
            trim(search, goal, number)
    elif chance < goal.moves.trim + goal.moves.dismiss:
        number = ruined[between(stream, 0, len(ruined) - 1)]
        route = search.routes[number]
        if route.crew > 1 or uniform(stream) * route.size < goal.moves.lone_stops:
            dismiss_one(search, number)
    if search.totals.people < goal.people and uniform(stream) < goal.moves.join:
        number = ruined[between(stream, 0, len(ruined) - 1)]
        if 0 < search.routes[number].crew < seats(search, number):
            staff(search, number, search.routes[number].crew + 1)
