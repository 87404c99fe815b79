"""The changes that a step makes to a route. The caller has touched the route."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.search.kernels import evaluation, tally
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.journal import touch
from crewroute.search.kernels.state import Place, Search


@inner_inline
def insert(search: Search, place: Place, stop: int) -> None:
    route, path = search.routes[place.route], search.paths[place.route]
    carried = np.uint16(stop)
    for position in range(place.gap + 1, route.size + 3):
        path[np.uint64(position)], carried = carried, path[np.uint64(position)]
    route.size += 1
    search.visits[stop].route = place.route
    evaluation.note_insertion(search, place, stop)


@inner_inline
def take_out(search: Search, number: int, first: int, end: int) -> None:
    """Make the stops from the position `first` up to `end` loose."""
    route, path = search.routes[number], search.paths[number]
    evaluation.note_removal(search, number, first, end)
    for position in range(first, end):
        halts.loosen(search, widen(path[np.uint64(position)]))
    route.size -= end - first
    for position in range(first, route.size + 2):
        path[np.uint64(position)] = path[np.uint64(position + end - first)]


@inner
def mend(search: Search, number: int) -> None:
    """Take out the stops that break a rule, and bring the route's figures up to date.

    A smaller crew makes stops late, and without the triangle inequality so can a removal.
    """
    route = search.routes[number]
    while True:
        fault = evaluation.first_fault(search, number, route.crew)
        if not fault:
            break
        position = min(fault, route.size)
        take_out(search, number, position, position + 1)
    evaluation.refresh(search, number)


@inner_inline
def set_crew(search: Search, number: int, crew: int) -> None:
    """A crew of 0 retires the vehicle. The route's times are left as they were."""
    route, totals = search.routes[number], search.totals
    totals.people += crew - route.crew
    totals.vehicles += (crew > 0) - (route.crew > 0)
    tally.count_vehicle(search, route, -1)
    route.crew = crew
    tally.count_vehicle(search, route, 1)


@inner_inline
def idle_vehicle(search: Search) -> int:
    """Touch a route that has no crew, and return its number."""
    number = 1
    while search.routes[number].crew:
        number += 1
    search.counts.slots = max(search.counts.slots, number + 1)
    touch(search, number)
    return number


@inner
def staff(search: Search, number: int, crew: int) -> None:
    """Change to a crew that is known to be in time."""
    set_crew(search, number, crew)
    evaluation.note_crew(search, number)


@inner
def dismiss_one(search: Search, number: int) -> None:
    """Take one person off a route, and with them the stops that the rest cannot reach in time."""
    route = search.routes[number]
    if route.crew == 1:
        take_out(search, number, 1, route.size + 1)
    set_crew(search, number, route.crew - 1)
    mend(search, number)
