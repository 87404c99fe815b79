"""What H1 and Hm share: they run once from each set of insertion weights, and keep the best."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from crewroute.compiled.problem import Problem
from crewroute.methods.interface import Found, Task
from crewroute.methods.monitor import Monitor, how_it_stopped
from crewroute.model.instance import DEPOT
from crewroute.paper.kernels.insertion import Criteria
from crewroute.paper.kernels.routes import Routes
from crewroute.support.options import Amount, Options, PositiveCount

Weights = tuple[Amount, Amount, Amount, Amount]


class StartParameters(Options):
    #: F. By default, that of a built-in instance.
    fleet: PositiveCount | None = None
    #: Solomon's (μ, λ, α1, α2), one set for each start.
    starts: Annotated[tuple[Weights, ...], Field(min_length=1)] = (
        (1, 1, 1, 0),
        (1, 2, 1, 0),
        (1, 1, 0, 1),
    )


class Quality(NamedTuple):
    """The indicators of Figure 2, step 4.1.1.5, in their order; less is better."""

    unserved: int
    vehicles: int
    deliverymen: int
    distance: float
    duration: float

    @staticmethod
    def of(routes: Routes) -> "Quality":
        used = routes.used()
        return Quality(
            unserved=len(routes.route) - 1 - int(routes.size.sum()),
            vehicles=len(used),
            deliverymen=int(routes.crew.sum()),
            distance=float(routes.length.sum()),
            duration=float((routes.returns[used] - routes.leaves[DEPOT]).sum()),
        )


@dataclass
class Start:
    """One run from one set of weights."""

    number: int
    problem: Problem
    criteria: Criteria
    monitor: Monitor
    phases: list[dict[str, Any]] = field(default_factory=list)
    spent_a_budget: bool = False

    def record(self, phase: int, step: str, fleet: int, routes: Routes) -> None:
        state = Quality.of(routes)._asdict()
        del state["duration"]
        self.phases.append({"phase": phase, "step": step, "fleet": fleet, **state})


def best_of_starts(task: Task[Any], run: Callable[[Start], Routes]) -> Found:
    problem = Problem.of(task.instance)
    plans, records, spent_a_budget = [], [], False
    for number, weights in enumerate(task.parameters.starts):
        start = Start(number, problem, Criteria(*weights), task.monitor)
        began = time.thread_time()
        plans.append(run(start))
        seconds = round(time.thread_time() - began, 6)
        records.append({"weights": list(weights), "cpu_seconds": seconds, "phases": start.phases})
        spent_a_budget |= start.spent_a_budget
        if task.monitor.interrupted:
            break
    best = min(range(len(plans)), key=lambda number: Quality.of(plans[number]))
    return Found(
        plans[best].tours(),
        how_it_stopped(task.monitor, spent_a_budget=spent_a_budget),
        {"best_start": best, "starts": records},
    )
