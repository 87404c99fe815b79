"""When a stage should give up."""

import math

from crewroute.methods.budget import Budget
from crewroute.search import tuning


class Deadline:
    """A stage ends when it stalls, and the sooner the further it is from its goal."""

    def __init__(self, budget: Budget, shares: tuning.Shares, fewest_steps: float) -> None:
        """A lull of fewer than `fewest_steps` is no stall, however short the budget."""
        self._budget, self._fewest_steps = budget, fewest_steps
        self._stall = shares.stall * (1 - budget.progress)
        self._latest = budget.progress + shares.most * (1 - budget.progress)
        self.start_afresh()

    @property
    def has_passed(self) -> bool:
        progress = self._budget.progress
        stalled = progress >= self._end and self._budget.steps >= self._last_step
        return stalled or progress >= self._latest

    def start_afresh(self) -> None:
        self._least_excess = math.inf
        self._extend(self._stall)

    def note(self, excess: int) -> None:
        """`excess` is how many stops too many are unplaced."""
        if 0 < excess < self._least_excess:
            self._least_excess = excess
            self._extend(self._stall / min(excess, tuning.HOPELESS))

    def _extend(self, share: float) -> None:
        self._end = self._budget.progress + share
        self._last_step = self._budget.steps + self._fewest_steps
