"""Drop the arcs, or list the routes, that a better plan could use under some prices.

A plan's cost is the prices' dual value plus its routes' reduced costs, or more. So in a plan that
beats the best known, no route's reduced cost is above the gap (Irnich and others, 2010).
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from crewroute.compiled.jit import Flags, Ints
from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.kernels import narrowing, subsets
from crewroute.proofs.exact.kernels.extension import FINISHED, PAUSED, Labels
from crewroute.proofs.exact.kernels.labels import Ceiling, Graph, Prices
from crewroute.proofs.exact.kernels.narrowing import Paths
from crewroute.proofs.exact.pricing import (
    BACKWARD,
    EXACT,
    FORWARD,
    THRESHOLD,
    Duals,
    Pricer,
    varied,
)
from crewroute.proofs.stopping import WallClock
from crewroute.proofs.windows import Arcs, Windows

#: The slices of the day for which a ceiling is kept.
SLICES = 256
#: A list pays while it is not much longer than the labels that it replaces. So one crew's may take
#: this many partial routes for each label of a search, within these limits.
PATHS_A_LABEL, LEAST_ROOM, MOST_ROOM = 60, 100_000, 4_000_000
PATHS_PER_CALL = 20_000
#: After a list grew too long, the next is tried at this share of its gap.
RETRY_AT = 0.8
#: One pass over a list gives so many routes, with each stop in about so many.
MOST_COLUMNS, MOST_USES = 200, 25
#: So many of the cheapest listed routes are priced alone, until none of them improves.
SHORTLIST = 6000


@dataclass(frozen=True)
class Listed:
    """Every route that a better plan could use (Baldacci and others, 2008), priced one by one.

    They are the `rows` of a list that many nodes share: one route for a set of stops and a crew.
    """

    routes: Columns
    lengths: Floats
    rows: Ints

    @property
    def columns(self) -> Columns:
        return self.routes[self.rows]

    @property
    def bytes(self) -> int:
        """With its share of the list."""
        return len(self.rows) * (self.routes.paths.strides[0] + 3 * self.rows.itemsize)

    def keeping(self, which: Flags) -> "Listed":
        rows = self.rows[which]
        if 2 * len(rows) > len(self.routes):
            return replace(self, rows=rows)
        return Listed(self.routes[rows], self.lengths[rows], np.arange(len(rows)))

    def reduced_costs(self, duals: Duals) -> Floats:
        by_crew = np.zeros(max(duals.per_route) + 1)
        by_crew[list(duals.per_route)] = list(duals.per_route.values())
        costs = by_crew[self.routes.crews[self.rows]] + duals.per_distance * self.lengths[self.rows]
        member, _ = duals.cuts.bits
        subsets.add_charges(self.routes.paths, self.rows, duals.prize, member, duals.penalty, costs)
        return costs

    def cheapest(self, costs: Floats, most: int) -> "Listed":
        """In order of cost."""
        chosen = np.argpartition(costs, most)[:most] if len(costs) > most else np.arange(len(costs))
        return replace(self, rows=self.rows[chosen[np.argsort(costs[chosen], kind="stable")]])

    def price(self, duals: Duals) -> tuple[Columns, float, "Listed"]:
        """Some improving routes, a floor under every reduced cost, and the routes to try next."""
        costs = self.reduced_costs(duals)
        shortlist = self.cheapest(costs, SHORTLIST)
        improving = shortlist.rows[: np.count_nonzero(costs < THRESHOLD)]
        columns = varied(self.routes[improving], len(duals.prize), MOST_COLUMNS, MOST_USES)
        return columns, float(costs.min(initial=THRESHOLD)), shortlist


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
        forward = pricer.label(FORWARD, onward, prices, halfway)
        ceiling = _ceiling(back, forward, halfway, left)
        backward = pricer.label(BACKWARD, back, prices, back.closes[DEPOT], ceiling=ceiling)
        ceiling = _ceiling(onward, backward, math.inf, left)
        forward = pricer.label(FORWARD, onward, prices, onward.closes[DEPOT], ceiling=ceiling)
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
    """Trace the paths that are back at the depot to their starts, all at once."""
    made = paths.counts[narrowing.MADE]
    stop, parent = paths.labels["stop"][:made], paths.labels["number"][:made]
    numbers = np.flatnonzero((stop == DEPOT) & ~paths.beaten[:made])[1:]  # 0 is the empty path
    backwards = []
    while (numbers := parent[numbers]).any():
        backwards.append(stop[numbers])
    routes = np.zeros((len(numbers), len(backwards) + 2), np.uint32)
    lengths = np.count_nonzero(backwards, axis=0)
    for from_end, stops in enumerate(backwards):
        rows = np.flatnonzero(stops)
        routes[rows, lengths[rows] - from_end] = stops[rows]
    return Columns(routes, np.full(len(routes), crew))
