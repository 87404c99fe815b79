"""One thread's search for the wishes. It anneals, and shows its plan to the shelf as it goes."""

import math
from collections.abc import Iterator
from dataclasses import replace

from crewroute.methods.budget import Budget
from crewroute.search import stages, tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.packing import pack, unpack
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import Packed
from crewroute.search.kernels.steps import run_steps
from crewroute.search.wishes.shelf import Entry, Shelf
from crewroute.search.worker import Worker

#: A cooling's first temperature and its last, as in a `Regime`. Much of the start is to survive.
HOT, COLD = 0.5, 0.04
#: The plan is shown after so many steps for each stop.
SHOWN_AFTER = 0.4
#: The longest day is found to within so many minutes.
FINEST = 0.004


class Seeker:
    def __init__(
        self, context: Context, shelf: Shelf, budget: Budget, seed: int, number: int
    ) -> None:
        assert context.day is not None
        self.shelf, self.budget = shelf, budget
        self._usual_kinds, self._kinds = context.day.kinds, context.day.kinds.copy()
        self.context = replace(context, day=context.day._replace(kinds=self._kinds))
        self._worker = Worker(self.context, Incumbent(context.order), budget, seed, number)
        self._worker.incumbent.post(shelf.cheapest.plan, 0.0)
        self._number, self._cap = number, math.inf
        # The same search, but what it packs is the current plan, and not the search's best.
        self._onlooker = self._worker.search._replace(best=shelf.cheapest.plan.copy())
        self.scale = context.scale(shelf.cheapest.standing)
        #: Of a stop that is not with its old route.
        self.move_price = 0.0

    @property
    def goal(self) -> Goal:
        """Where plans are ranked, it has no more vehicles or people than the best."""
        return stages.shorter(self.context, self.shelf.cheapest.standing)

    def is_complete(self, entry: Entry) -> bool:
        return entry.standing.rank.missed <= self.shelf.cheapest.standing.rank.missed

    def cool(
        self, start: Packed, goal: Goal, steps: float, until: float
    ) -> Iterator[tuple[float, Entry]]:
        """For so many steps, or until that progress. It yields how far it is, and its plan.

        The stops that `start` leaves out within the goal's limits are fitted in first.
        """
        worker, budget, stops = self._worker, self.budget, self.context.stops
        unpack(worker.search, start, self.context.servable, goal.full_crews)
        worker.tighten(goal)
        pack(worker.search, goal)
        began, first_step, is_fitting = budget.progress, budget.steps, True
        shorten = tuning.SHORTEN.for_stops(stops)._replace(hot=HOT, cold=COLD)
        while (progress := budget.progress) < until and budget.steps - first_step < steps:
            cooled = max((budget.steps - first_step) / steps, (progress - began) / (until - began))
            is_fitting = is_fitting and worker.missed > goal.unplaced
            regime = worker.adopt(tuning.SQUEEZE if is_fitting else shorten)
            self._advance(regime.steer(goal, self.scale, cooled), SHOWN_AFTER * stops)
            pack(self._onlooker, goal)
            yield cooled, self.shelf.post(self._onlooker.best, self._cap)

    def _advance(self, goal: Goal, most_steps: float) -> None:
        priced, search = goal._replace(move_price=self.move_price), self._worker.search
        self.budget.run_batch(lambda steps: run_steps(search, priced, steps), most_steps)
        if self._number == 0:
            best = self.shelf.chosen.standing
            self.budget.report(f"{best.vehicles} vehicles, {best.deliverymen} deliverymen")

    def cap_days(self, minutes: float, *, from_the_opening: bool) -> None:
        """No route may then be out for longer. Its overtime is paid as before."""
        self._cap, usual = minutes, self._usual_kinds
        caps = {"longest_day": minutes, "free_minutes": minutes - FINEST / 100}
        if from_the_opening:
            caps = {"closes": column(usual, "opens") + minutes}
        for name, cap in caps.items():
            column(self._kinds, name)[:] = column(usual, name).clip(max=cap)

    def unplaced_by(self, plan: Packed) -> int:
        """Under the cap on days."""
        unpack(self._worker.search, plan, self.context.servable, False)
        return int(self._worker.search.totals["unplaced"])
