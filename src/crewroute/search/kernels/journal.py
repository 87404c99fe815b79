"""A step is kept or undone at a cost that grows with the routes it touched, not with the plan."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.model.instance import DEPOT
from crewroute.search.kernels import evaluation, tally
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.records import Totals
from crewroute.search.kernels.state import NOWHERE, Search


@inner_inline
def copy_totals(source: Totals, target: Totals) -> None:
    target.unplaced, target.vehicles = source.unplaced, source.vehicles
    target.people, target.cost = source.people, source.cost


@inner_inline
def begin(search: Search) -> None:
    counts = search.counts
    counts.touched = counts.saved = counts.loose = counts.recalled = 0
    copy_totals(search.totals, search.journal.totals)


@inner_inline
def touch(search: Search, number: int) -> None:
    """Call this before changing a route."""
    route, counts, journal = search.routes[number], search.counts, search.journal
    if route.touched:
        return
    journal.numbers[counts.touched], journal.routes[counts.touched] = number, route
    path, saved = search.paths[number], counts.saved
    for position in range(route.size):
        stop = path[position + 1]
        journal.stops[np.uint64(saved + position)] = stop
        journal.visits[stop] = search.visits[stop]
        evaluation.save(search, stop)
    counts.touched += 1
    counts.saved += route.size
    route.touched, route.slack = True, np.inf


@inner_inline
def undo(search: Search) -> None:
    journal, saved = search.journal, 0
    halts.undo(search)
    for entry in range(search.counts.touched):
        number, size = journal.numbers[entry], journal.routes[entry].size
        tally.count_vehicle(search, search.routes[number], -1)
        tally.count_vehicle(search, journal.routes[entry], 1)
        search.routes[number], path = journal.routes[entry], search.paths[number]
        for position in range(size):
            stop = journal.stops[np.uint64(saved + position)]
            path[position + 1], search.visits[stop] = stop, journal.visits[stop]
            evaluation.restore(search, stop)
        path[size + 1] = DEPOT
        saved += size
    for entry in range(search.counts.recalled):
        search.visits[search.unplaced[entry]].route = NOWHERE
    copy_totals(journal.totals, search.totals)


@inner
def keep(search: Search) -> None:
    journal, totals = search.journal, search.totals
    halts.keep(search)
    _update_unplaced(search)
    for entry in range(search.counts.touched):
        number = journal.numbers[entry]
        search.routes[number].touched = False
        totals.cost += search.routes[number].cost - journal.routes[entry].cost
        evaluation.index(search, number)


@inner_inline
def is_unplaced(search: Search, stop: int) -> bool:
    visit = search.visits[stop]
    return bool(visit.route == NOWHERE and visit.position < search.totals.unplaced)


@inner_inline
def recall(search: Search, stop: int) -> None:
    """Give an unplaced stop a try in this step. Recalled stops move to the front of the list."""
    counts, position = search.counts, search.visits[stop].position
    _list_at(search, widen(search.unplaced[counts.recalled]), widen(position))
    _list_at(search, stop, counts.recalled)
    search.loose[counts.loose] = stop
    counts.loose += 1
    counts.recalled += 1


@inner_inline
def _update_unplaced(search: Search) -> None:
    totals = search.totals
    for position in range(search.counts.recalled - 1, -1, -1):
        tally.count_unplaced(search, search.unplaced[position], -1)
        totals.unplaced -= 1
        _list_at(search, widen(search.unplaced[totals.unplaced]), position)
    for stop in search.loose[: search.counts.loose]:
        if search.visits[stop].route == NOWHERE:
            _list_at(search, widen(stop), totals.unplaced)
            tally.count_unplaced(search, stop, 1)
            totals.unplaced += 1


@inner_inline
def _list_at(search: Search, stop: int, position: int) -> None:
    search.unplaced[position], search.visits[stop].position = stop, position
