"""Insertion of several stops at once, for those that are in reach only by way of each other."""

import math

from crewroute.compiled.jit import inner, widen
from crewroute.compiled.random import between, uniform
from crewroute.search.kernels import evaluation, vehicles
from crewroute.search.kernels.edits import idle_vehicle, set_crew
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.regrouping import stop_led_by
from crewroute.search.kernels.state import NOWHERE, Search
from crewroute.search.kernels.variants import only_in_a_day

#: The chance that a chain ends at a stop where it can.
END_CHANCE = 0.5

_pick_vehicle = only_in_a_day(vehicles.pick_any_vehicle)


@inner
def insert_chain(search: Search, goal: Goal) -> None:
    """Fill a random gap of a touched route, or a new route, with a random walk of loose stops."""
    counts, stream = search.counts, search.stream
    most = min(len(search.problem.service), goal.people - search.totals.people)
    may_open = most > 0 and search.totals.vehicles < goal.vehicles
    if not counts.touched + may_open:
        return
    choice = between(stream, 0, counts.touched + may_open - 1)
    if choice == counts.touched:
        number = idle_vehicle(search)
        _pick_vehicle(search, number)
        crew = max(between(stream, 1, most), between(stream, 1, most))
        set_crew(search, number, min(crew, evaluation.seats(search, number)))
    else:
        number = search.journal.numbers[choice]
    route, path = search.routes[number], search.paths[number]
    gap = between(stream, 0, route.size)
    count = _walk(search, number, gap) if route.crew else 0
    for position in range(route.size + 1, gap, -1):
        path[position + count] = path[position]
    for offset in range(count):
        path[gap + 1 + offset] = stop_led_by(search, widen(search.loose[offset]))
    route.size += count
    evaluation.refresh(search, number)


@inner
def _walk(search: Search, number: int, gap: int) -> int:
    """Move a chain that fits into `gap` to the front of the loose stops, and return its length."""
    loose, route, fitting = search.loose, search.routes[number], 0
    cursor = evaluation.cursor_at(search, number, gap, route.load)
    for length in range(search.counts.loose):
        chosen, options, ahead = 0, 0, cursor
        for entry in range(length, search.counts.loose):
            stop = stop_led_by(search, widen(loose[entry]))
            there = evaluation.cursor_after(search, number, route.crew, cursor, stop)
            if stop and search.visits[stop].route == NOWHERE and there.earliest_end < math.inf:
                options += 1
                if uniform(search.stream) * options < 1:
                    chosen, ahead = entry, there
        if not options:
            break
        loose[chosen], loose[length], cursor = loose[length], loose[chosen], ahead
        if evaluation.may_rejoin(search, number, cursor, gap + 1):
            fitting = length + 1
            if uniform(search.stream) < END_CHANCE:
                break
    return fitting
