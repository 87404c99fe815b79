"""One thread's search: its plan, and its dealings with the board."""

import math

from crewroute.heuristics.lns.board import Board
from crewroute.heuristics.lns.clock import Clock
from crewroute.heuristics.lns.context import Context
from crewroute.heuristics.lns.tuning import LONG_PATIENCE, PATIENCE, Regime
from crewroute.kernels.lns.goal import Goal
from crewroute.kernels.lns.packing import pack, unpack
from crewroute.kernels.lns.state import Packed, Search
from crewroute.kernels.lns.steps import run_steps
from crewroute.kernels.lns.tighten import tighten
from crewroute.kernels.random import new_stream
from crewroute.model.results import Score


class Worker:
    def __init__(
        self, context: Context, board: Board, clock: Clock, seed: int, number: int
    ) -> None:
        self.context, self.board, self.clock = context, board, clock
        self.search = Search.of(context.problem, context.hints, new_stream(seed, number))
        self.patience = LONG_PATIENCE if number % 2 else PATIENCE
        self._regime: Regime | None = None

    @property
    def best(self) -> Score:
        """Of all threads."""
        return self.board.best.score

    @property
    def counts(self) -> tuple[int, int, int]:
        return self.best[:3]

    @property
    def mean_leg(self) -> float:
        return self.context.mean_leg(self.best)

    @property
    def waiting(self) -> int:
        return int(self.search.totals["waiting"])

    def has_found(self, score: Score) -> bool:
        """Whether this thread's own best plan has the counts of `score`."""
        return bool(self.search.best.totals.item()[:3] == score[:3])

    def construct(self, start: Packed, goal: Goal) -> None:
        """Make the first plan: cut `start` down to the limits, and insert what it leaves out."""
        unpack(self.search, start, self.context.servable, goal.full_crews)
        tighten(self.search, goal)
        greedy = goal._replace(constructing=True, temperature=math.inf)
        run_steps(self.search, greedy, len(self.context.servable) - 1)
        pack(self.search, goal)
        self.board.post(self.search.best, self.clock.seconds)

    def adopt(self, regime: Regime) -> None:
        """The weights keep what they have learnt for as long as the regime stays the same."""
        if regime != self._regime:
            self._regime = regime
            self.search.weights[:] = regime.weight * self.mean_leg

    def restart(self, goal: Goal) -> None:
        """Go back to the best plan of all threads, and cut it down to the goal's limits."""
        unpack(self.search, self.board.best.plan, self.context.servable, goal.full_crews)
        pack(self.search, goal)
        tighten(self.search, goal)

    def advance(self, goal: Goal, most_steps: float = math.inf) -> None:
        """Run one batch of steps, and post its best plan."""
        self.clock.run_batch(lambda steps: run_steps(self.search, goal, steps), most_steps)
        self.board.post(self.search.best, self.clock.seconds)
        self.clock.report(self.best)
