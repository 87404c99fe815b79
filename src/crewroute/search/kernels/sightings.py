"""A log of the routes that steps have made, whether or not the steps were kept."""

from crewroute.compiled.jit import inner_inline
from crewroute.search.kernels.state import Search
from crewroute.search.kernels.variants import only_if_classic


@only_if_classic
@inner_inline
def log_routes(search: Search) -> None:
    """Add each touched route's crew, size and stops, as far as there is room."""
    counts, log = search.counts, search.sightings
    for number in search.journal.numbers[: counts.touched]:
        route = search.routes[number]
        if counts.logged + route.size + 2 > len(log):
            return
        entry, path = log[counts.logged :], search.paths[number]
        entry[0], entry[1] = route.crew, route.size
        for position in range(route.size):
            entry[position + 2] = path[position + 1]
        counts.logged += route.size + 2
