"""One thread's search: its plan, its budget, and its dealings with the board."""

import math
import time

from crewroute.heuristics.lns.board import Board
from crewroute.heuristics.lns.parameters import LnsParameters
from crewroute.heuristics.lns.setting import Setting
from crewroute.kernels.lns.packing import pack, unpack
from crewroute.kernels.lns.state import Goal, Packed, Search
from crewroute.kernels.lns.steps import place_waiting, run_steps
from crewroute.kernels.lns.tighten import tighten
from crewroute.kernels.random import new_stream
from crewroute.model.method import Task
from crewroute.model.monitor import BATCH_SECONDS
from crewroute.model.results import Score

#: A batch holds the goal's temperature still, so a budget is cut into at least this many.
BATCHES = 200
LARGEST_BATCH = 1000


class Worker:
    def __init__(
        self, task: Task[LnsParameters], setting: Setting, board: Board, number: int, spent: float
    ) -> None:
        """`spent` is the CPU time that went into the setting, and counts against the budget."""
        self._began = time.thread_time() - spent
        self._parameters, self._monitor = task.parameters, task.monitor
        self._reports = number == 0
        self._batch = 16
        self.setting, self.board, self.steps = setting, board, 0
        stream = new_stream(task.parameters.seed, number)
        self.search = Search.of(setting.problem, setting.hints, stream)

    @property
    def seconds(self) -> float:
        return time.thread_time() - self._began

    @property
    def progress(self) -> float:
        """The share of the budget that is spent. Ctrl-C spends all of it."""
        if self._monitor.interrupted:
            return 1.0
        seconds, steps = self._parameters.seconds, self._parameters.iterations
        used, budget = (self.seconds, seconds) if steps is None else (self.steps, steps)
        return min(used / budget, 1.0) if budget else 1.0

    @property
    def best(self) -> Score:
        return self.board.best.score

    def construct(self, start: Packed, goal: Goal) -> None:
        """Make the first plan: cut `start` down to the limits, and insert what it leaves out."""
        self._load(start, goal)
        place_waiting(self.search, goal._replace(removed=0.0, temperature=math.inf))
        pack(self.search, goal)
        self._post()

    def restart(self, goal: Goal) -> None:
        """Go back to the best plan of all threads, and cut it down to the goal's limits."""
        unpack(self.search, self.board.best.plan, self.setting.servable, False)
        pack(self.search, goal)
        self._load(self.search.best, goal)

    def advance(self, goal: Goal) -> None:
        """Run one batch of steps, and post its best plan."""
        before, began = self.search.best.totals.item(), self.seconds
        steps = run_steps(self.search, goal, self._batch_size())
        self.steps += max(steps, 1)
        self._pace(steps, self.seconds - began)
        if self.search.best.totals.item() != before:
            self._post()
        if self._reports:
            text = f"{self.best.vehicles} vehicles, {self.best.deliverymen} deliverymen"
            self._monitor.report(self.progress, text)

    def _load(self, plan: Packed, goal: Goal) -> None:
        unpack(self.search, plan, self.setting.servable, goal.full_crews)
        tighten(self.search, goal)

    def _post(self) -> None:
        self.board.post(self.search.best, self.seconds)

    def _batch_size(self) -> int:
        """Under a budget of iterations, no clock may have a say."""
        if (budget := self._parameters.iterations) is None:
            return self._batch
        return min(1 + budget // BATCHES, LARGEST_BATCH, budget - self.steps)

    def _pace(self, steps: int, seconds: float) -> None:
        if steps == self._batch:
            aim = min(BATCH_SECONDS, self._parameters.seconds / BATCHES)
            self._batch = max(1, min(2 * steps, int(steps * aim / max(seconds, 1e-9))))
