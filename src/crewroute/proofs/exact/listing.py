"""Every route that a better plan could use (Baldacci and others, 2008), priced one by one."""

from dataclasses import dataclass, replace

import numpy as np

from crewroute.compiled.jit import Flags, Ints
from crewroute.model.instance import Floats
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.kernels import subsets
from crewroute.proofs.exact.pricing import THRESHOLD, Duals, varied

MOST_COLUMNS, MOST_USES = 200, 25
#: So many of the cheapest routes are priced alone, until none of them improves.
SHORTLIST = 6000


@dataclass(frozen=True)
class Listed:
    """The `rows` of a list that many nodes share: one route for a set of stops and a crew."""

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
