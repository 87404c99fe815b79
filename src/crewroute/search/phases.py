"""The phases of a search. Each has its own rules or prices, and goes on from the one before.

Most days need one. Being on time, and the minutes late in a ranking, add others.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crewroute.methods.interface import Tour
from crewroute.search import stages, tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent, Standing
from crewroute.search.kernels.state import Packed
from crewroute.search.threads import Threads
from crewroute.search.tours import shortfalls, unpacked
from crewroute.search.worker import Worker


class Phase(NamedTuple):
    """One that is over."""

    context: Context
    incumbent: Incumbent

    @property
    def plan(self) -> Packed:
        return self.incumbent.best.plan

    @property
    def best(self) -> Standing:
        return self.incumbent.best.standing

    def tours(self) -> list[Tour]:
        return unpacked(self.plan, self.context)


def _run(threads: Threads, context: Context, work: Callable[[Worker], None]) -> Phase:
    phase = Phase(context, Incumbent(context.order, context.ranks_beside))
    seed, monitor = threads.task.parameters.seed, threads.task.monitor
    monitor.best_so_far = lambda: phase.tours() if phase.incumbent.has_a_plan else None
    threads.run(lambda budget, number: work(Worker(context, phase.incumbent, budget, seed, number)))
    return phase


def search(threads: Threads, context: Context, start: Packed) -> Phase:
    """Spend the budget. The phase that is returned has the best plan."""
    if not (context.day and context.day.road.has_odds):
        return _improved(threads, context, start)
    first = _run(threads, context, lambda worker: stages.begin(worker, start))
    if not first.best.unserved:
        return _improved(threads, context, first.plan)
    # No stop is left out for the sake of being on time. So the plan is first made as safe as it
    # can be, and the stops that still fall short may then fall as short in any other.
    safest = _safest(threads, context, first.plan, start)
    last = _improved(threads, _eased_for(safest.plan, context), safest.plan, safest.best.unserved)
    return last if last.best.rank.missed <= safest.best.rank.missed else safest


def keeping(plan: Packed, context: Context) -> Context:
    """The rules for a search that goes on from a finished plan: those that it ended under."""
    if context.day and context.day.road.has_odds:
        context = _eased_for(plan, context)
    return context.punctual() if context.ranks_lateness else context


def _eased_for(plan: Packed, context: Context) -> Context:
    short = shortfalls(plan, context.lenient())
    return context.with_road(eased=np.where(short > 0, short + tuning.EASED_FURTHER, 0.0))


def _improved(threads: Threads, context: Context, start: Packed, may_miss: int = 0) -> Phase:
    def count(worker: Worker) -> None:
        stages.begin(worker, start)
        if worker.best.unserved > may_miss:
            stages.serve(worker)
        stages.settle_counts(worker)

    def count_and_finish(worker: Worker) -> None:
        count(worker)
        stages.finish(worker)

    if not context.ranks_lateness:
        return _run(threads, context, count_and_finish)
    # The minutes late rank after the counts, and their price would hinder the search for those.
    counted = _run(threads, context, count)
    punctual = stages.with_no_more_upheaval(context, counted.best).punctual()

    def finish(worker: Worker) -> None:
        worker.construct(counted.plan, stages.shorter(punctual, counted.best))
        stages.finish(worker)

    return _run(threads, punctual, finish)


def _safest(threads: Threads, context: Context, safe: Packed, start: Packed) -> Phase:
    """Of the plans that serve most, one that falls least short, at any cost within the limits."""
    lenient = context.lenient()
    most = _run(threads, lenient, lambda worker: stages.begin(worker, safe))
    if most.best.unserved:
        inserted = most.plan

        def serve(worker: Worker) -> None:
            stages.begin(worker, start)
            stages.begin(worker, inserted)
            stages.serve(worker)

        most = _run(threads, context.with_road(has_odds=False), serve)

    def make_safe(worker: Worker) -> None:
        budget, steps = worker.budget, tuning.SAFETY_COOLING * context.stops
        until = budget.progress + tuning.SAFETY_SHARE * (1 - budget.progress)
        stages.begin(worker, most.plan)
        while budget.progress < until and shortfalls(worker.incumbent.best.plan, lenient).any():
            stages.cool(worker, stages.usual_regime(worker), steps, until)
            steps *= 2

    return _run(threads, lenient, make_safe)
