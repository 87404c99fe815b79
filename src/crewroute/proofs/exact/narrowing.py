"""Drop the arcs, or list the routes, that a better plan could use under some prices.

A plan's cost is the prices' dual value plus its routes' reduced costs, or more. So in a plan that
beats the best known, no route's reduced cost is above the gap (Irnich and others, 2010).
"""

import math

import numpy as np

from crewroute.model.instance import DEPOT
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.kernels import narrowing
from crewroute.proofs.exact.kernels.extension import FINISHED, PAUSED, Labels
from crewroute.proofs.exact.kernels.labels import Ceiling, Graph, Prices
from crewroute.proofs.exact.kernels.narrowing import Paths
from crewroute.proofs.exact.listing import Listed
from crewroute.proofs.exact.pricing import EXACT, Duals, Pricer
from crewroute.proofs.wall_clock import WallClock
from crewroute.proofs.windows import Arcs, Windows

#: The slices of the day for which a ceiling is kept.
SLICES = 256
#: A list pays while it is not much longer than the labels that it replaces. So one crew's may take
#: this many partial routes for each label of a search, within these limits.
PATHS_A_LABEL, LEAST_ROOM, MOST_ROOM = 60, 100_000, 4_000_000
PATHS_PER_CALL = 20_000
#: After a list grew too long, the next is tried at this share of its gap.
RETRY_AT = 0.8


class Narrower:
    """One for each objective, as it learns at which gap a list is short enough."""

    def __init__(self, windows: Windows, pricer: Pricer, clock: WallClock) -> None:
        self._windows, self._pricer, self._clock = windows, pricer, clock
        self._failed_at = math.inf

    def may_list(self, gap: float) -> bool:
        return gap < RETRY_AT * self._failed_at

    def narrow(self, duals: Duals, gap: float) -> tuple[Arcs, Listed | None]:
        """The arcs of the routes within the gap, by crew, and those routes if they are few."""
        instance, pricer = self._windows.instance, self._pricer
        arcs = np.zeros((instance.max_crew, *instance.time.shape), np.bool_)
        routes = Columns.of([]) if self.may_list(gap) else None
        room = min(max(PATHS_A_LABEL * pricer.labels_made, LEAST_ROOM), MOST_ROOM)
        for crew in sorted(duals.per_route, reverse=True):
            prices = duals.for_labels(crew)
            graph, backward, ceiling = self._mark(crew, prices, gap, arcs[crew - 1])
            if routes is not None:
                graph = graph._replace(allowed=arcs[crew - 1], demand=instance.demand.copy())
                paths = self._list(graph, prices, backward, ceiling, gap, room)
                routes = None if paths is None else routes + _routes_in(paths, crew)
                if routes is None:
                    self._failed_at = gap
        pricer.keep_to(arcs)
        if routes is None:
            return arcs, None
        return arcs, Listed(routes, routes.lengths(instance), np.arange(len(routes)))

    def _mark(
        self, crew: int, prices: Prices, gap: float, useful: Arcs
    ) -> tuple[Graph, Labels, Ceiling]:
        """Label the whole day both ways, each time cut back by the labels of the other way."""
        pricer, left = self._pricer, gap - prices.per_route
        onward, back = pricer.graphs(crew, EXACT.arcs)
        halfway = pricer.halfway(crew)
        forward = pricer.label(0, onward, prices, halfway)
        ceiling = _ceiling(back, forward, halfway, left)
        backward = pricer.label(1, back, prices, back.closes[DEPOT], ceiling=ceiling)
        ceiling = _ceiling(onward, backward, math.inf, left)
        forward = pricer.label(0, onward, prices, onward.closes[DEPOT], ceiling=ceiling)
        neighbours = pricer.ng_sets.neighbours
        for here, row in enumerate(useful):
            self._clock.check()
            narrowing.mark_arcs(
                onward, neighbours, prices, forward, backward, ceiling, gap, here, row
            )
        return onward, backward, ceiling

    def _list(
        self,
        graph: Graph,
        prices: Prices,
        backward: Labels,
        ceiling: Ceiling,
        gap: float,
        room: int,
    ) -> Paths | None:
        paths, state = Paths.with_room(room, graph), PAUSED
        neighbours = self._pricer.ng_sets.neighbours
        while state == PAUSED:
            self._clock.check()
            state = narrowing.list_paths(
                graph, neighbours, prices, backward, ceiling, gap, paths, PATHS_PER_CALL
            )
        return paths if state == FINISHED else None


def _ceiling(graph: Graph, opposite: Labels, known_until: float, left: float) -> Ceiling:
    """What is `left` after the cheapest `opposite` label that a label of `graph` can still meet."""
    begins = graph.opens[DEPOT]
    rate = SLICES / max(graph.closes[DEPOT] - begins, 1e-9)

    def slice_of(opposite_time: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.clip((-opposite_time - begins) * rate, 0, SLICES - 1), np.int64)

    cost = np.empty((len(opposite.size), SLICES))
    partner = np.empty(cost.shape, np.uint32)
    for stop, size in enumerate(opposite.size):
        labels = opposite.settled[stop, :size]
        latest = np.maximum.accumulate(slice_of(labels["time"]))
        partner[stop] = np.searchsorted(latest, np.arange(SLICES))
        cost[stop] = left - np.append(labels["cost"], np.inf)[partner[stop]]
    if known_until < math.inf:
        cost[:, : slice_of(known_until) + 1] = np.inf
    return Ceiling(cost, partner, begins, rate)


def _routes_in(paths: Paths, crew: int) -> Columns:
    made = paths.counts[narrowing.MADE]
    stop, parent = paths.labels["stop"][:made], paths.labels["number"][:made]
    numbers = np.flatnonzero((stop == DEPOT) & ~paths.beaten[:made])[1:]
    backwards = []
    while (numbers := parent[numbers]).any():
        backwards.append(stop[numbers])
    routes = np.zeros((len(numbers), len(backwards) + 2), np.uint32)
    lengths = np.count_nonzero(backwards, axis=0)
    for from_end, stops in enumerate(backwards):
        rows = np.flatnonzero(stops)
        routes[rows, lengths[rows] - from_end] = stops[rows]
    return Columns(routes, np.full(len(routes), crew))
