"""Section 4.2 of Pureza and Morabito: route reduction by adaptive tabu search."""

from collections.abc import Callable
from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field

from crewroute.compiled.random import Stream
from crewroute.methods.budget import Budget
from crewroute.methods.parameters import TabuBudget
from crewroute.paper.kernels.routes import Routes, cut_crews
from crewroute.paper.kernels.tabu import TabuState, Tuning, iterate
from crewroute.paper.starts import Start
from crewroute.support.options import Amount, Count, PositiveCount

#: An iteration weighs about one move for each pair of stops.
MOVES_A_BATCH = 10_000_000


def _least_first(tenure: tuple[int, int]) -> tuple[int, int]:
    if tenure[0] > tenure[1]:
        raise ValueError("should give the least tenure first")
    return tenure


Iterations = Annotated[Count, Field(le=10**9)]
Tenure = Annotated[tuple[Iterations, Iterations], AfterValidator(_least_first)]


class TabuParameters(TabuBudget):
    """The paper gives only the 60 seconds; the rest is this project's choice."""

    #: Whether moves are tested with full crews, which are then cut, or with the crews as they are.
    tabu_crews: Literal["full", "frozen"] = "full"
    #: False keeps the rules moderate throughout.
    tabu_adaptive: bool = True
    tabu_tenure_relaxed: Tenure = (2, 5)
    tabu_tenure_moderate: Tenure = (5, 15)
    tabu_tenure_tight: Tenure = (15, 40)
    tabu_stage_iterations: PositiveCount = 50
    tabu_flat_within: Amount = 0.01

    def tuning(self) -> Tuning:
        tenures = [self.tabu_tenure_relaxed, self.tabu_tenure_moderate, self.tabu_tenure_tight]
        return Tuning(
            tenures=np.array(tenures),
            stage_iterations=self.tabu_stage_iterations,
            flat_within=self.tabu_flat_within,
            adaptive=self.tabu_adaptive,
            cuts_crews=self.tabu_crews == "full",
        )


def reduce_routes(
    start: Start,
    routes: Routes,
    parameters: TabuParameters,
    stream: Stream,
    on_progress: Callable[[float], None] = lambda _: None,
) -> Routes:
    """The best plan seen, by vehicles, people and distance. Unrouted stops stay so."""
    problem, tuning = start.problem, parameters.tuning()
    given = routes.copy()
    if tuning.cuts_crews:
        cut_crews(problem, given)
        seats = len(problem.service)
        routes = Routes.of(problem, [tour._replace(crew=seats) for tour in routes.tours()])
    search = TabuState.start(routes, int(given.crew.sum()), stream)
    largest = MOVES_A_BATCH // start.problem.time.size
    budget = Budget(start.monitor, parameters.tabu_seconds, parameters.tabu_iterations, largest)
    while budget.progress < 1 and budget.run_batch(
        lambda count: count if iterate(problem, search, tuning, count) else 0
    ):
        start.spent_a_budget = True
        on_progress(budget.progress)
    best = Routes.of(problem, search.best.tours())
    if tuning.cuts_crews:
        cut_crews(problem, best)
    return best
