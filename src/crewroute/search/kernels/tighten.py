"""Take a vehicle, a person or a move away. The stops that this displaces become unplaced."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, kernel, widen
from crewroute.compiled.random import between, uniform
from crewroute.compiled.reference import by_reference
from crewroute.search.kernels import evaluation, moving
from crewroute.search.kernels.edits import dismiss_one, mend, set_crew, take_out
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import begin, keep, touch
from crewroute.search.kernels.state import NOWHERE, Search
from crewroute.search.kernels.variants import only_in_a_day


@kernel
def tighten(search: Search, goal: Goal) -> None:
    """Bring the plan within the goal's limits, at the expense of as few stops as is easy."""
    search, goal = by_reference(search), by_reference(goal)
    while search.totals.vehicles > goal.vehicles or search.totals.people > goal.people:
        whole_crew = search.totals.vehicles > goal.vehicles
        number = _easiest_route(search, goal, whole_crew)
        begin(search)
        touch(search, number)
        for _ in range(search.routes[number].crew if whole_crew else 1):
            dismiss_one(search, number)
        if not search.routes[number].size:
            set_crew(search, number, 0)
        keep(search)
    _take_moves_back(search, goal)


@only_in_a_day
@inner
def _take_moves_back(search: Search, goal: Goal) -> None:
    while moving.moved(search) > goal.moved:
        number = between(search.stream, 1, search.counts.slots - 1)
        route = search.routes[number]
        position = between(search.stream, 1, max(route.size, 1))
        if route.size and moving.moved_at(search, route.kind, search.paths[number, position]):
            begin(search)
            touch(search, number)
            take_out(search, number, position, position + 1)
            mend(search, number)
            if not route.size:
                set_crew(search, number, 0)
            keep(search)


@inner
def _easiest_route(search: Search, goal: Goal, whole_crew: bool) -> int:
    """The route that would lose the fewest stops, give or take, so that attempts differ."""
    keep_vehicles = not goal.people_first and goal.people >= search.totals.vehicles
    easiest, least = NOWHERE, np.inf
    for number in range(1, search.counts.slots):
        route = search.routes[number]
        if not route.crew or (route.crew == 1 and keep_vehicles and not whole_crew):
            continue
        lost = route.size if whole_crew or route.crew == 1 else _lost_stops(search, number)
        effort = (1 + lost) * (1 + uniform(search.stream))
        if effort < least:
            easiest, least = number, effort
    return easiest


@inner_inline
def _lost_stops(search: Search, number: int) -> int:
    """About how many stops a route would have to skip with one person fewer."""
    route = search.routes[number]
    cursor, lost = evaluation.cursor_at(search, number, 0, 0.0), 0
    for stop in search.paths[number, 1 : route.size + 1]:
        there = evaluation.cursor_after(search, number, route.crew - 1, cursor, widen(stop))
        if evaluation.may_rejoin(search, number, there, route.size + 1):
            cursor = there
        else:
            lost += 1
    return lost
