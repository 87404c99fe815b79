"""The time limit of a bounding method, and how it stops a search."""

import time

from crewroute.methods.interface import Task
from crewroute.model.results import Status
from crewroute.support.options import Options, PositiveAmount


class TimeLimit(Options):
    #: Wall time, all set-up included.
    seconds: PositiveAmount = 60


class StoppedError(Exception):
    """Unwinds a search that may not go on. What it had proved by then still holds."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


class WallClock:
    def __init__(self, task: Task[TimeLimit]) -> None:
        self.monitor = task.monitor
        self.limit = task.parameters.seconds
        self._began = time.perf_counter() - task.seconds_spent

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return max(self.limit - self.elapsed, 0.0)

    def reason_to_stop(self) -> Status | None:
        if self.monitor.interrupted:
            return "interrupt"
        return None if self.left else "time_limit"

    def check(self) -> None:
        if status := self.reason_to_stop():
            raise StoppedError(status)
