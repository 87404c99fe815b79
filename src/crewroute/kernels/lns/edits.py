"""The changes that a step makes to a route. The caller has touched the route."""

import numpy as np

from crewroute.kernels.lns.inner import inlined, inner
from crewroute.kernels.lns.schedule import first_late, least_crew, measure, reschedule
from crewroute.kernels.lns.state import NOWHERE, Search


@inlined
def insert(search: Search, number: int, gap: int, stop: int) -> None:
    """Put `stop` after the position `gap`."""
    route, path, distance = search.routes[number], search.paths[number], search.problem.distance
    before, after = path[gap], path[gap + 1]
    carried = np.uint16(stop)
    for position in range(gap + 1, route.size + 3):
        path[np.uint64(position)], carried = carried, path[np.uint64(position)]
    route.size += 1
    route.load += search.problem.demand[stop]
    route.length += distance[before, stop] + distance[stop, after] - distance[before, after]
    search.visits[stop].route = number
    reschedule(search, number, gap + 1, gap + 1)


@inlined
def take_out(search: Search, number: int, first: int, count: int) -> None:
    """Make `count` stops loose, from the position `first` on. Call `mend` afterwards."""
    route, path, counts = search.routes[number], search.paths[number], search.counts
    for stop in path[first : first + count]:
        search.visits[stop].route = NOWHERE
        search.loose[counts.loose] = stop
        counts.loose += 1
    route.size -= count
    for position in range(first, route.size + 2):
        path[np.uint64(position)] = path[np.uint64(position + count)]


@inner
def mend(search: Search, number: int) -> None:
    """Take out the stops that are late, and bring the route's figures up to date.

    A smaller crew makes stops late, and without the triangle inequality so can a removal.
    """
    route = search.routes[number]
    while True:
        late = first_late(search, number, route.crew)
        if not late:
            break
        take_out(search, number, min(late, route.size), 1)
    measure(search, number)
    reschedule(search, number, 1, route.size)


@inlined
def set_crew(search: Search, number: int, crew: int) -> None:
    """A crew of 0 retires the vehicle. The route's times are left as they were."""
    route, totals = search.routes[number], search.totals
    totals.people += crew - route.crew
    totals.vehicles += (crew > 0) - (route.crew > 0)
    route.crew = crew


@inner
def staff(search: Search, number: int, crew: int) -> None:
    """Change to a crew that is known to be in time."""
    set_crew(search, number, crew)
    reschedule(search, number, 1, search.routes[number].size)


@inlined
def trim_crew(search: Search, number: int) -> None:
    """Send home whoever the route does not need."""
    crew = least_crew(search, number)
    if crew < search.routes[number].crew:
        staff(search, number, crew)
