"""The ng-sets (Baldacci, Mingozzi and Roberti, 2011): the neighbours that each stop remembers."""

from collections.abc import Iterator

import numpy as np

from crewroute.compiled.jit import Flags
from crewroute.model.instance import DEPOT
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.kernels.labels import MOST_NEIGHBOURS, Neighbours
from crewroute.proofs.windows import Windows

FIRST_NEIGHBOURS = 8


class NgSets:
    """Every route without a repeated stop is an ng-route, whatever the sets are. They only grow."""

    def __init__(self, windows: Windows) -> None:
        places = len(windows.opens)
        self.neighbours = Neighbours(
            np.zeros((places, MOST_NEIGHBOURS), np.uint32), np.full((places, places), -1, np.int8)
        )
        self._sizes = [0] * places
        one_way = windows.durations(windows.instance.max_crew)
        for stop in range(1, places):
            self._add(stop, stop)
            round_trips = one_way[stop] + one_way[:, stop]
            round_trips[[DEPOT, stop]] = np.nan  # sorted last
            # A route could circle for ever among stops that take no time, unless it knows them.
            count = max(FIRST_NEIGHBOURS - 1, np.count_nonzero(round_trips == 0))
            for other in np.argsort(round_trips, kind="stable")[: min(count, places - 2)]:
                self._add(stop, int(other))

    def forbid_cycles(self, columns: Columns) -> bool:
        """Remember each stop that one of these routes comes back to. True if anything grew."""
        grown = [
            self._add(passed, stop)
            for tour in columns.tours()
            for stop, between in _cycles(tour.stops)
            for passed in between
        ]
        return any(grown)

    def allows(self, columns: Columns) -> Flags:
        ordered = np.sort(columns.paths, axis=1)
        repeats = ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != DEPOT)).any(axis=1)
        allowed = np.ones(len(columns), np.bool_)
        allowed[repeats] = [
            all((self.neighbours.slot[between, stop] < 0).any() for stop, between in _cycles(stops))
            for _, stops, *_ in columns[repeats].tours()
        ]
        return allowed

    def _add(self, stop: int, neighbour: int) -> bool:
        slot = self._sizes[stop]
        if self.neighbours.slot[stop, neighbour] >= 0 or slot == MOST_NEIGHBOURS:
            return False
        self.neighbours.stops[stop, slot], self.neighbours.slot[stop, neighbour] = neighbour, slot
        self._sizes[stop] += 1
        return True


def _cycles(stops: tuple[int, ...]) -> Iterator[tuple[int, list[int]]]:
    """Each stop that the route comes back to, and the stops in between."""
    last_seen: dict[int, int] = {}
    for place, stop in enumerate(stops):
        if stop in last_seen:
            yield stop, list(stops[last_seen[stop] + 1 : place])
        last_seen[stop] = place
