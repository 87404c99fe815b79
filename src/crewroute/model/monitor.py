"""How a running method is watched and stopped."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from crewroute.model.results import StoppedBy

T = TypeVar("T")

#: The CPU time that a kernel may run before Python looks at the clock and at Ctrl-C again.
BATCH_SECONDS = 0.02
POLL_SECONDS = 0.05


class Monitor:
    """The line between a method and its caller: progress goes out, and Ctrl-C comes in."""

    def __init__(self, on_progress: Callable[[float, str], None] | None = None) -> None:
        self.interrupted = False
        self._on_progress = on_progress

    def report(self, fraction: float, text: str) -> None:
        if self._on_progress:
            self._on_progress(min(fraction, 1.0), text)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turn Ctrl-C into the `interrupted` flag, so that a method can return what it has."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        if not in_main_thread or signal.getsignal(signal.SIGINT) in (signal.SIG_IGN, None):
            yield
            return
        previous = signal.signal(signal.SIGINT, lambda *_: setattr(self, "interrupted", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)

    def wait_for(
        self,
        work: Callable[[], T],
        *,
        grace_seconds: float = 0.0,
        meanwhile: Callable[[], None] = lambda: None,
        give_up: Callable[[], bool] = lambda: False,
    ) -> T | None:
        """Run foreign code that may not notice Ctrl-C for a long time, such as LLVM or HiGHS.

        If it has not ended `grace_seconds` after Ctrl-C or `give_up`, leave it behind and
        return `None`.
        """
        results: list[T] = []
        errors: list[BaseException] = []

        def run() -> None:
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)

        # Not a daemon: one that is still in C++ as Python shuts down can abort the process.
        worker = threading.Thread(target=run)
        worker.start()
        while worker.is_alive() and not self.interrupted and not give_up():
            worker.join(POLL_SECONDS)
            meanwhile()
        worker.join(grace_seconds)
        if errors:
            raise errors[0]
        return results[0] if results else None


class Budget:
    """A number of iterations or, failing that, of this thread's CPU seconds, spent in batches."""

    def __init__(self, monitor: Monitor, seconds: float | None, iterations: int | None) -> None:
        self._monitor = monitor
        self._seconds = seconds or 0.0
        self._iterations = iterations
        self._began = time.thread_time()
        self.iterations_done = 0

    @property
    def seconds_used(self) -> float:
        return time.thread_time() - self._began

    @property
    def fraction_used(self) -> float:
        if self._iterations is not None:
            return self.iterations_done / self._iterations if self._iterations else 1.0
        return self.seconds_used / self._seconds if self._seconds else 1.0

    def batches(self) -> Iterator[int]:
        """Yield how many iterations to run next, until the budget ends or Ctrl-C is pressed."""
        size = 1
        while self.fraction_used < 1 and not self._monitor.interrupted:
            if self._iterations is not None:
                size = min(size, self._iterations - self.iterations_done)
            before = self.seconds_used
            yield size
            self.iterations_done += size
            after = self.seconds_used
            aim = BATCH_SECONDS
            if self._iterations is None:
                aim = min(aim, self._seconds - after)
            size = max(1, min(2 * size, int(size * aim / max(after - before, 1e-9))))


def how_it_stopped(monitor: Monitor, *, spent_a_budget: bool) -> StoppedBy:
    if monitor.interrupted:
        return "interrupt"
    return "budget" if spent_a_budget else "done"
