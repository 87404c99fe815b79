"""`clique`: an instant bound on the fleet, which a person can check.

Two stops conflict if they cannot share a vehicle. Stops that all conflict need a vehicle each.
"""

import math

import numpy as np
from numpy.typing import NDArray

from crewroute.checker.reachability import out_of_reach
from crewroute.methods.interface import Method, Proved, Task
from crewroute.methods.parameters import TimeLimit
from crewroute.methods.relaxation import RELAXED
from crewroute.model.instance import DEPOT
from crewroute.model.results import Lower, Progress
from crewroute.proofs.stopping import WallClock
from crewroute.proofs.windows import Arcs, Windows

#: The search for a larger clique gives up after colouring this many stops.
SEARCH_EFFORT = 300_000
ROWS_AT_ONCE = 256


def prove(windows: Windows, clock: WallClock) -> Proved:
    """The larger of two counts: stops that each need their own vehicle, and full loads."""
    instance = windows.instance
    if hopeless := [entry.stop for entry in out_of_reach(instance).values()]:
        return Proved("infeasible", Lower(), details={"unservable": hopeless})
    stops = _largest_conflict_set(windows, clock)
    by_capacity = math.ceil(math.fsum(instance.demand) / windows.capacity)
    vehicles = max(len(stops), by_capacity)
    return Proved(
        clock.reason_to_stop() or "bound",
        Lower(vehicles),
        history=[Progress(round(clock.elapsed, 3), vehicles, None)],
        details={"clique": [instance.ids[stop] for stop in stops], "by_capacity": by_capacity},
    )


def run(task: Task[TimeLimit]) -> Proved:
    clock = WallClock(task)
    return prove(Windows.tightened(task.instance), clock)


def _largest_conflict_set(windows: Windows, clock: WallClock) -> list[int]:
    """Valid whenever the clock stops it.

    Conflicts are first guessed from the direct legs, which can only overstate them. Detours
    are then searched from the stops of a clique alone, until a clique survives that.
    """
    instance = windows.instance
    conflicts = _guess_conflicts(windows)
    verified = np.zeros(instance.stops + 1, np.bool_)
    best = [1] if instance.stops else []  # any one stop is a clique
    while len(clique := _largest_clique(conflicts, clock)) > len(best):
        for stop in clique:
            if not verified[stop] and not clock.reason_to_stop():
                shares = _reachable_from(windows, stop) & windows.loads_fit(stop)
                conflicts[stop, shares] = conflicts[shares, stop] = False
                verified[stop] = True
        survivors: list[int] = []
        for stop in clique:
            if verified[stop] and conflicts[stop, survivors].all():
                survivors.append(stop)
        best = max(best, survivors, key=len)
        if clock.reason_to_stop():
            break
    return sorted(best)


def _guess_conflicts(windows: Windows) -> Arcs:
    instance = windows.instance
    leaves = windows.opens + instance.service[-1]
    late = np.empty(instance.time.shape, np.bool_)
    heavy = np.empty_like(late)
    for stop, times in enumerate(instance.time):
        late[stop] = leaves[stop] + times > windows.closes
        heavy[stop] = ~windows.loads_fit(stop)
    conflicts: Arcs = (late & late.T) | heavy
    conflicts[DEPOT] = conflicts[:, DEPOT] = False
    np.fill_diagonal(conflicts, False)
    return conflicts


def _reachable_from(windows: Windows, source: int) -> NDArray[np.bool_]:
    """The stops that a full crew can serve after `source`, by way of any others."""
    time, service = windows.instance.time, windows.instance.service[-1]
    start = np.full(len(service), np.inf)
    start[source] = windows.opens[source]
    improved = np.array([source])
    while len(improved):
        arrival = np.full(len(service), np.inf)
        for rows in np.array_split(improved, 1 + len(improved) // ROWS_AT_ONCE):
            leaves = start[rows] + service[rows]
            arrival = np.minimum(arrival, (leaves[:, np.newaxis] + time[rows]).min(axis=0))
        arrival = np.maximum(arrival, windows.opens)
        arrival[DEPOT] = np.inf
        improved = np.flatnonzero((arrival < start) & (arrival <= windows.closes))
        start[improved] = arrival[improved]
    return np.asarray(start < np.inf)


def _largest_clique(conflicts: Arcs, clock: WallClock) -> list[int]:
    """Branch and bound with greedy colouring (Tomita and Seki, 2003), on sets held as bits."""
    order = np.argsort(-conflicts.sum(axis=1), kind="stable")
    rows = (np.packbits(conflicts[stop][order], bitorder="little") for stop in order)
    adjacent = [int.from_bytes(row.tobytes(), "little") for row in rows]
    everything = (1 << len(order)) - 1

    # A greedy clique is the first to beat.
    best, candidates = [], everything
    while candidates:
        best.append(_lowest(candidates))
        candidates &= adjacent[best[-1]]

    clique: list[int] = []
    # For each vertex of `clique` and one more: the candidates, and those still to try.
    stack = [(everything, _coloured(adjacent, everything))]
    effort = 0
    while stack and effort < SEARCH_EFFORT and not clock.reason_to_stop():
        candidates, coloured = stack.pop()
        del clique[len(stack) :]
        if not coloured:
            continue
        vertex, colours = coloured.pop()
        if len(clique) + colours <= len(best):
            continue
        clique.append(vertex)
        best = max(best, clique[:], key=len)
        left = candidates & adjacent[vertex]
        stack += [(candidates & ~(1 << vertex), coloured), (left, _coloured(adjacent, left))]
        effort += 1 + left.bit_count()
    return [int(order[vertex]) for vertex in best if order[vertex] != DEPOT]


def _coloured(adjacent: list[int], vertices: int) -> list[tuple[int, int]]:
    """The vertices with rising colours. No clique among the first few outnumbers their colours."""
    coloured, colour = [], 0
    while vertices:
        colour += 1
        free = vertices
        while free:
            vertex = _lowest(free)
            coloured.append((vertex, colour))
            vertices ^= 1 << vertex
            free &= vertices & ~adjacent[vertex]
    return coloured


def _lowest(vertices: int) -> int:
    return (vertices & -vertices).bit_length() - 1


METHOD = Method(
    parameters=TimeLimit, run=run, revision=1, estimate_seconds=lambda _: 0.0, relaxes=RELAXED
)
