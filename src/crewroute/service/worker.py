"""The process in which searches run, one at a time. It ends when the service does."""

import os
import signal
import time
import traceback
from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from crewroute import methods
from crewroute.methods import running
from crewroute.methods.monitor import Monitor
from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.service import plan_view, searching
from crewroute.service.days import Totals
from crewroute.service.intake import Intake
from crewroute.service.searching import Job
from crewroute.support.errors import InputError, SolverError
from crewroute.support.language import _, speaking

STOP = "stop"
TICK_SECONDS = 0.05
#: The plan so far is shown at most so often, and for at most this share of the time.
PREVIEW_SECONDS, PREVIEW_SHARE = 1.0, 0.1


@dataclass(frozen=True)
class Progress:
    fraction: float
    preview: plan_view.PlanView | None = None


@dataclass(frozen=True)
class Found:
    plan: Plan
    totals: Totals


@dataclass(frozen=True)
class Failed:
    fault: str


def work(pipe: Connection, travel: Mapping[str, Any]) -> None:
    """It is sent a `Job`, and perhaps `STOP`. It sends `Progress`, and then the outcome."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the service
    intake, thread = Intake(travel), ThreadPoolExecutor(1)
    thread.submit(_warm_up)
    try:
        while True:
            if isinstance(job := pipe.recv(), Job):
                with speaking(job.language):
                    pipe.send(_Run(job, intake, pipe).watch(thread))
    except (EOFError, OSError):
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)  # without waiting for the search


def _warm_up() -> None:
    method = methods.load(methods.DEFAULT_HEURISTIC)
    for prepare in filter(None, (method.prepare_for_a_day, method.prepare)):
        prepare()


class _Run:
    def __init__(self, job: Job, intake: Intake, pipe: Connection) -> None:
        self._job, self._intake, self._pipe = job, intake, pipe
        self._monitor = Monitor(self._note)
        self._instance: Instance | None = None
        self._fraction, self._next_preview = 0.0, 0.0

    def watch(self, thread: ThreadPoolExecutor) -> Found | Failed:
        outcome = thread.submit(self._search)
        while not outcome.done():
            if self._pipe.poll(TICK_SECONDS) and self._pipe.recv() == STOP:
                self._monitor.interrupted = True
                if outcome.cancel():  # it was waiting for the compiler
                    break
            self._pipe.send(Progress(self._fraction, self._preview()))
        return _told(outcome)

    def _note(self, fraction: float, _text: str) -> None:
        self._fraction = max(fraction, self._fraction)

    def _search(self) -> Found:
        job = self._job
        with speaking(job.language):
            self._instance = self._intake.instance(job.inputs, job.contents.__getitem__)
            plan = searching.search(self._instance, job, self._monitor)
            return Found(plan, plan_view.totals_of(self._instance, plan))

    def _preview(self) -> plan_view.PlanView | None:
        """Only of a fresh plan: the tours of any other lack what is locked or done."""
        began = time.monotonic()
        if self._job.wish.kind != "plan" or began < self._next_preview:
            return None
        if not self._instance or (tours := self._monitor.best_so_far()) is None:
            return None
        view = plan_view.of(self._instance, running.plan_of(self._instance, tours))
        spent = time.monotonic() - began
        self._next_preview = began + max(PREVIEW_SECONDS, spent / PREVIEW_SHARE)
        return view


def _told(outcome: Future[Found]) -> Found | Failed:
    if outcome.cancelled() or isinstance(outcome.exception(), KeyboardInterrupt):
        return Failed(stopped_early())
    try:
        return outcome.result()
    except (InputError, SolverError) as error:
        return Failed(str(error))


def stopped_early() -> str:
    return _("The search was stopped before it had a plan.")
