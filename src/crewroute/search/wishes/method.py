"""From the plan of an ordinary search, to the plans that meet the wishes within their allowance."""

import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crewroute.compiled.random import new_stream
from crewroute.methods.budget import Budget
from crewroute.methods.interface import Task, Tour
from crewroute.methods.parameters import LnsParameters
from crewroute.model.instance import Instance
from crewroute.model.vehicles import Vehicle
from crewroute.search import phases
from crewroute.search.context import Context
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.packing import pack, unpack
from crewroute.search.kernels.state import Packed
from crewroute.search.threads import Threads
from crewroute.search.tours import packed, unpacked
from crewroute.search.wishes import stages
from crewroute.search.wishes.seeker import Seeker
from crewroute.search.wishes.shelf import Shelf

#: With both wishes, the share of the budget that goes to the likeness.
LIKENESS_SHARE = 0.65


@dataclass(frozen=True)
class Met:
    """Beside a baseline, each plan has its tours first, and in its order."""

    #: The best that was seen by the usual objective; the most alike; and that, evened out.
    cheapest: Sequence[Tour]
    alike: Sequence[Tour]
    chosen: Sequence[Tour]
    iterations: int


def as_a_day(instance: Instance, start: Sequence[Tour]) -> Instance:
    """As the wishes are searched on it. No stop that `start` serves is given up for its prize."""
    if instance.has_classic_routes:
        vehicles = instance.vehicles or [Vehicle(count=np.inf)]
        return instance.changed(
            vehicles=[replace(v, max_stops=len(instance.ids)) for v in vehicles]
        )
    if instance.prize is None:
        return instance
    prize = instance.prize.copy()
    prize[[stop for tour in start for stop in tour.customers]] = np.inf
    return instance.changed(prize=prize)


def meet(task: Task[LnsParameters], allowed_share: float, *, even: bool, was_classic: bool) -> Met:
    """The task's `start` is the ordinary plan. Its `baseline`, if any, is the plan to be like."""
    threads, context = Threads(task, time.thread_time()), Context.of(task)
    assert context
    assert task.start
    ordinary = _ordinary_plan(task, context)
    context, shelf = phases.keeping(ordinary, context), Shelf(context.order, allowed_share)
    shelf.post(_with_totals(ordinary, context))
    task.monitor.best_so_far = lambda: unpacked(shelf.chosen.plan, context)

    def work(budget: Budget, number: int) -> None:
        seeker = Seeker(context, shelf, budget, task.parameters.seed, number)
        if task.baseline:
            old = packed(task.baseline.tours, context)
            stages.keep_alike(seeker, old, LIKENESS_SHARE if even else 1.0)
        if even:
            stages.even_out(seeker, from_the_opening=was_classic)

    threads.run(work)
    entries = shelf.cheapest, shelf.most_alike, shelf.chosen
    cheapest, alike, chosen = (unpacked(entry.plan, context) for entry in entries)
    return Met(cheapest, alike, chosen, threads.iterations)


def _ordinary_plan(task: Task[LnsParameters], context: Context) -> Packed:
    """Beside a baseline, each tour takes an old route's like vehicle: most shared stops first."""
    tours, instance = task.start or (), task.instance
    plan = packed(tours, context)
    if not task.baseline:
        return plan
    homes, spare = task.baseline.homes, context.counts.copy()
    alike = {kind: number for number, pool in enumerate(instance.day.pools) for kind in pool}
    shared = Counter((t, homes.get(s)) for t, tour in enumerate(tours) for s in tour.customers)
    pairs = [
        (number, own)
        for number, tour in enumerate(tours)
        for own, pool in enumerate(context.pools)
        if alike[pool[0]] == alike[tour.kind or 0]
    ]
    settled = set()
    for number, own in sorted(pairs, key=lambda pair: -shared[pair]):
        if spare[own] and number not in settled:
            plan.day.kinds[number] = own
            spare[own] -= 1
            settled.add(number)
    return plan


def _with_totals(plan: Packed, context: Context) -> Packed:
    search = context.new_search(new_stream(0))
    unpack(search, plan, context.servable, False)
    pack(search, Goal(0, 0, 0, False))
    return search.best
