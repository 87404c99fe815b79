"""A search's threads, and the one budget that each has for all its work."""

import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from crewroute.methods.budget import Budget
from crewroute.methods.interface import Task
from crewroute.methods.parameters import LnsParameters

#: With no clock to size a batch, these do. A step along one endless route takes time in proportion
#: to the stops.
LARGEST_BATCH, STOP_STEPS_A_BATCH = 1000, 1_000_000


class Threads:
    """The budget counts from `began`, on the clock of the thread that made them."""

    def __init__(self, task: Task[LnsParameters], began: float) -> None:
        self.task, self._began = task, began
        #: Of all threads.
        self.iterations = 0

    def run(self, work: Callable[[Budget, int], None]) -> None:
        """`work` is given what is left of the budget, and its thread's number."""
        asked, spent = self.task.parameters, time.thread_time() - self._began
        steps, largest = None, sys.maxsize
        if asked.iterations is not None:
            steps = max(asked.iterations - self.iterations // asked.threads, 0)
            largest = min(LARGEST_BATCH, STOP_STEPS_A_BATCH // self.task.instance.stops)

        def on_a_thread(number: int) -> int:
            budget = Budget(self.task.monitor, asked.seconds, steps, largest, spent)
            work(budget, number)
            return budget.steps

        with ThreadPoolExecutor(asked.threads) as pool:
            others = [pool.submit(on_a_thread, number) for number in range(1, asked.threads)]
            self.iterations += on_a_thread(0) + sum(other.result() for other in others)
