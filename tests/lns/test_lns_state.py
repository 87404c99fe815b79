"""The figures that the kernels keep up step by step agree with those worked out afresh."""

from dataclasses import replace

import numpy as np
import pytest
from builders import random_instance

import crewroute
from crewroute.methods.budget import Budget
from crewroute.methods.interface import Task, Tour
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import LnsParameters
from crewroute.methods.running import plan_of
from crewroute.search import stages, tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent
from crewroute.search.kernels.places import FEW_STOPS, LONG_ROUTE
from crewroute.search.tours import packed
from crewroute.search.worker import Worker


def with_long_routes(instance):
    return replace(instance, capacity=300, closes=instance.closes + 2000)


def worker_on(instance, **limits):
    task = Task(instance, LnsParameters(iterations=10**6, **limits), Monitor())
    context = Context.of(task)
    budget = Budget(task.monitor, 0, task.parameters.iterations, largest=1000)
    worker = Worker(context, Incumbent("ranked"), budget, seed=1, number=0)
    worker.construct(packed([], context), stages.first_plan(context))
    return worker


def assert_consistent(instance, worker):
    search = worker.search
    used = np.flatnonzero(search.routes["crew"])
    routes = search.routes[used]
    tours = [
        Tour(route["crew"], tuple(search.paths[number, 1 : route["size"] + 1].tolist()))
        for number, route in zip(used, routes, strict=True)
    ]
    verdict = crewroute.check(instance, plan_of(instance, tours))
    assert not verdict.violations
    assert search.totals.item()[1:] == pytest.approx(verdict.score[1:])
    for number, tour, schedule in zip(used, tours, verdict.schedules, strict=True):
        visits = search.visits[list(tour.stops)]
        assert visits["earliest_end"].tolist() == [visit.departure for visit in schedule.visits]
        assert visits["position"].tolist() == list(range(1, len(visits) + 1))
        assert (visits["route"] == number).all()
        assert search.routes[number]["load"] == pytest.approx(schedule.load)
    listed = [stop for tour in tours for stop in tour.stops]
    listed += search.unplaced[: worker.missed].tolist()
    assert sorted(listed) == np.flatnonzero(worker.context.servable).tolist()


@pytest.mark.parametrize("regime", [tuning.SQUEEZE, tuning.CROWDED, tuning.SHORTEN])
@pytest.mark.parametrize("stops", [30, FEW_STOPS + 30])
@pytest.mark.parametrize("long_routes", [False, True])
@pytest.mark.parametrize("kind", range(3))
def test_steps_leave_the_state_consistent(kind, long_routes, stops, regime):
    instance = random_instance(kind + 3, stops)
    instance = with_long_routes(instance) if long_routes else instance
    worker = worker_on(instance)
    best = worker.best
    goal = stages.shorter(worker.context, best)._replace(people=max(1, best.deliverymen - 2))
    goal = regime.steer(goal, worker.scale)
    worker.adopt(regime)
    worker.restart(goal)
    for _ in range(4):
        worker.advance(goal, most_steps=150)
        assert_consistent(instance, worker)
        assert worker.search.totals["people"] <= goal.people


def test_the_long_routes_above_are_long():
    worker = worker_on(with_long_routes(random_instance(3, FEW_STOPS + 30)))
    assert worker.search.routes["size"].max() > LONG_ROUTE
