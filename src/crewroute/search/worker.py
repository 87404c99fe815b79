"""One thread's search: its plan, and its dealings with the incumbent."""

import math

import numpy as np

from crewroute.compiled.jit import Ints
from crewroute.compiled.random import new_stream
from crewroute.methods.budget import Budget
from crewroute.model.instance import Floats
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent, Standing
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.packing import pack, unpack
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import Packed
from crewroute.search.kernels.steps import run_steps
from crewroute.search.kernels.tighten import tighten
from crewroute.search.tuning import (
    LONG_PATIENCE,
    PATIENCE,
    PRIORITY_RATIO,
    PRIORITY_SPAN,
    Regime,
    Scale,
)


class Worker:
    def __init__(
        self, context: Context, incumbent: Incumbent, budget: Budget, seed: int, number: int
    ) -> None:
        self.context, self.incumbent, self.budget = context, incumbent, budget
        self.search = context.new_search(new_stream(seed, number))
        self.patience = LONG_PATIENCE if number % 2 else PATIENCE
        self._seed, self._number = seed, number
        self._weighed_by: tuple[Regime, bool] | None = None

    @property
    def best(self) -> Standing:
        """Of all threads."""
        return self.incumbent.best.standing

    @property
    def scale(self) -> Scale:
        return self.context.scale(self.best)

    @property
    def missed(self) -> int:
        """The stops that must be served, and that the current plan leaves unplaced."""
        search = self.search
        return int(search.totals["unplaced"] if search.day is None else search.tally.missed[-1])

    def apart(self, context: Context) -> "Worker":
        """Another search on this thread's budget, which shares its plans with no other."""
        return Worker(
            context,
            Incumbent(context.order, context.ranks_beside),
            self.budget,
            self._seed + 1,
            self._number,
        )

    def has_found(self, standing: Standing) -> bool:
        """Whether this thread's own best plan has those counts."""
        return self.incumbent.standing_of(self.search.best).counts == standing.counts

    def construct(self, start: Packed, goal: Goal) -> None:
        """Make a plan: cut `start` down to the limits, and insert what it leaves out."""
        unpack(self.search, start, self.context.servable, goal.full_crews)
        tighten(self.search, goal)
        if (goal.by_cost or self.context.old) and self.search.totals["vehicles"]:
            # A stop may go in at a loss, or in another's place, so the start may be better.
            self._post(goal)
        greedy = goal._replace(constructing=True, temperature=math.inf)
        run_steps(self.search, greedy, len(self.context.servable) - 1)
        self._post(goal)

    def _post(self, goal: Goal) -> None:
        pack(self.search, goal)
        self.incumbent.post(self.search.best, self.budget.seconds)

    def adopt(self, regime: Regime) -> Regime:
        """The regime as this search runs it."""
        self._weigh(regime)
        if self.context.walks:
            return regime.on_foot()
        return regime if self.search.day is None else regime.for_a_day()

    def _weigh(self, regime: Regime) -> None:
        """The weights keep what they have learnt for as long as the regime stays the same."""
        day = self.search.day
        # Priorities would only hinder a search that has room for every stop.
        by_priority = day is not None and self.best.unserved > 0
        if (regime, by_priority) == self._weighed_by:
            return
        self._weighed_by = regime, by_priority
        weights = self.search.weights
        weights[:] = regime.weight * self.scale.whole
        if day is not None:
            prizes, importance = column(day.stops, "prize"), self.search.tally.importance
            importance[:] = _importance_of(column(day.stops, "level")) if by_priority else 1
            importance[prizes < math.inf] = 0
            weights *= importance
            self.raise_prizes(1.0)

    def raise_prizes(self, factor: float) -> None:
        """Only as the weights of the optional stops. The best plan is chosen by the true ones."""
        if self.search.day is not None:
            prizes = column(self.search.day.stops, "prize")
            np.multiply(prizes, factor, out=self.search.weights, where=prizes < math.inf)

    def restart(self, goal: Goal) -> None:
        """Go back to the best plan of all threads, and cut it down to the goal's limits."""
        unpack(self.search, self.incumbent.best.plan, self.context.servable, goal.full_crews)
        pack(self.search, goal)
        self.tighten(goal)

    def tighten(self, goal: Goal) -> None:
        tighten(self.search, goal)

    def advance(self, goal: Goal, most_steps: float = math.inf) -> None:
        """Run one batch of steps, and post its best plan."""
        self.budget.run_batch(lambda steps: run_steps(self.search, goal, steps), most_steps)
        self.incumbent.post(self.search.best, self.budget.seconds)
        if self._number == 0:
            self.budget.report(
                f"{self.best.vehicles} vehicles, {self.best.deliverymen} deliverymen"
            )


def _importance_of(levels: Ints) -> Floats:
    """The lowest priority has 1, and each higher one so many times more."""
    ranks = levels.max() - levels
    ratio = min(PRIORITY_RATIO, PRIORITY_SPAN ** (1 / max(ranks.max(), 1)))
    return np.asarray(ratio**ranks)
