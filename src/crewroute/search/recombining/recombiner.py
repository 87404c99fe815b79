"""A second search for a goal, whose attempts start from the best routes seen so far."""

import numpy as np

from crewroute.compiled.random import between, new_stream
from crewroute.methods.interface import Tour
from crewroute.search import tuning
from crewroute.search.deadline import Deadline
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.state import Packed
from crewroute.search.recombining.choosing import choose
from crewroute.search.recombining.pool import Pool
from crewroute.search.tours import packed
from crewroute.search.worker import Worker


class Recombiner:
    """It takes turns with a `leader`, whose long attempts suit other instances better."""

    def __init__(self, leader: Worker) -> None:
        self._leader, self._worker, context = leader, leader.partner(), leader.context
        self._stops = np.flatnonzero(context.servable)
        self._pool = Pool(len(context.servable), context.seats)
        self._due = leader.budget.steps + tuning.FIRST_PAUSE
        for worker in (leader, self._worker):
            worker.start_a_log(tuning.LOG_ROOM)

    @staticmethod
    def suits(leader: Worker) -> bool:
        """Whether the best plan is whole and small, has short routes, and must keep its fleet."""
        context, best = leader.context, leader.best
        is_small = context.stops <= min(tuning.RECOMBINED, tuning.SHORT_ROUTE * best.vehicles)
        return is_small and not (context.people_first or best.unserved)

    def take_turn(self, goal: Goal, deadline: Deadline) -> int:
        """Make one short attempt at the goal, if it is time to. Returns the steps taken."""
        worker, budget = self._worker, self._worker.budget
        began, counts = budget.steps, worker.best.counts
        if began < self._due or deadline.has_passed:
            return 0
        log = np.concatenate([self._leader.take_log(), worker.take_log()])
        self._pool.learn(log, goal.vehicles, goal.people)
        self._weigh_by_price()
        worker.construct(self._start(goal), goal)
        end = began + tuning.SHORT_ATTEMPT
        while worker.best.counts == counts and budget.steps < end and not deadline.has_passed:
            worker.advance(goal)
            deadline.note(worker.missed)
        self._due = budget.steps + tuning.PAUSE
        return budget.steps - began

    def _start(self, goal: Goal) -> Packed:
        """It grows outward from a stop drawn by chance, so the stops left over lie together."""
        context, stops = self._worker.context, self._stops
        centre = stops[between(self._worker.search.stream, 0, len(stops) - 1)]
        order = stops[np.argsort(context.problem.distance[centre, stops], kind="stable")]
        routes = choose(self._pool.routes, order, goal.vehicles, goal.people, context.seats)
        tours = [Tour(crew, tuple(path[:size])) for *_, crew, size, path in routes.tolist()]
        return packed(tours, context)

    def _weigh_by_price(self) -> None:
        """The prices already tell which stops are hard to place."""
        prices = np.maximum(self._pool.prices.stops[self._stops], tuning.LEAST_PRICE)
        mean = tuning.PRICED_WEIGHT * self._worker.scale.whole
        self._worker.search.weights[self._stops] = prices / prices.mean() * mean


def compile_recombining() -> None:
    """A sample search ends before it has anything to recombine."""
    pool = Pool(size=2, seats=1)
    pool.learn(np.array([1, 1, 1], np.uint16), vehicles=1, people=1)
    choose(pool.routes, np.array([between(new_stream(0), 1, 1)]), vehicles=1, people=1, seats=1)
