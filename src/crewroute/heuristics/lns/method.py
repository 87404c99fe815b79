"""The entry to `lns`: set up, run a search on each thread, and hand back the best plan."""

import time
from concurrent.futures import ThreadPoolExecutor

from crewroute.heuristics.lns.board import Board, packed
from crewroute.heuristics.lns.clock import Clock
from crewroute.heuristics.lns.context import Context
from crewroute.heuristics.lns.parameters import LnsParameters
from crewroute.heuristics.lns.stages import search
from crewroute.heuristics.lns.worker import Worker
from crewroute.kernels.problem import sample_instance
from crewroute.model.method import Found, Method, Task
from crewroute.model.monitor import Monitor, how_it_stopped

# For estimates only.
USUAL_ITERATIONS_A_SECOND = 200_000


def run(task: Task[LnsParameters]) -> Found:
    began, stops = time.thread_time(), task.instance.stops
    context = Context.of(task)
    if not context.stops:
        details = {"iterations": 0, "trace": [[0.0, stops, 0, 0, 0.0]]}
        return Found([], how_it_stopped(task.monitor, spent_a_budget=False), details)
    board, start = Board(context.people_first), packed(task.start or [], stops + 1)
    spent = time.thread_time() - began

    def work(number: int) -> int:
        clock = Clock(task, spent, reports=number == 0)
        search(Worker(context, board, clock, task.parameters.seed, number), start)
        return clock.steps

    with ThreadPoolExecutor(task.parameters.threads) as pool:
        others = [pool.submit(work, number) for number in range(1, task.parameters.threads)]
        iterations = work(0) + sum(other.result() for other in others)
    details = {"iterations": iterations, "trace": board.trace(stops - context.stops)}
    return Found(board.best.tours(), how_it_stopped(task.monitor, spent_a_budget=True), details)


def _estimate_seconds(parameters: LnsParameters) -> float:
    if parameters.iterations is None:
        return parameters.seconds
    return parameters.iterations / USUAL_ITERATIONS_A_SECOND


METHOD = Method(
    parameters=LnsParameters,
    run=run,
    revision=1,
    estimate_seconds=_estimate_seconds,
    prepare=lambda: run(Task(sample_instance(), LnsParameters(iterations=10), Monitor())),
    takes_start=True,
)
