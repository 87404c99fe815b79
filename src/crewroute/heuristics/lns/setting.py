"""What all threads know before they start: the problem, its limits, and its plain bounds."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crewroute.heuristics.lns.parameters import LnsParameters
from crewroute.kernels.jit import Flags
from crewroute.kernels.lns.hints import Hints, hints_for
from crewroute.kernels.problem import Problem
from crewroute.model.instance import DEPOT, TOLERANCE, Instance
from crewroute.model.method import Task
from crewroute.model.reach import earliest_starts, latest_starts
from crewroute.model.results import Score


@dataclass(frozen=True)
class Setting:
    problem: Problem
    hints: Hints
    #: The stops that some route might serve. The search ignores the others.
    servable: Flags
    fleet: int
    people: int
    people_first: bool

    @staticmethod
    def of(task: Task[LnsParameters]) -> "Setting":
        instance, parameters = task.instance, task.parameters
        problem = Problem.of(instance)
        fleet = min(parameters.fleet or instance.stops, instance.stops)
        seats = fleet * instance.max_crew
        people = min(parameters.deliverymen or seats, seats)
        return Setting(
            problem=problem,
            hints=hints_for(problem, lambda: task.monitor.interrupted),
            servable=_servable(instance, problem),
            fleet=min(fleet, people),
            people=people,
            people_first=parameters.people_first,
        )

    @property
    def seats(self) -> int:
        return len(self.problem.service)

    @cached_property
    def stops(self) -> int:
        """The number of servable stops."""
        return int(self.servable.sum())

    def mean_leg(self, score: Score) -> float:
        """The scale of the search's prices. A plan of no length takes it from the depot's legs."""
        if score.distance:
            return score.distance / (self.stops - score.unserved + score.vehicles)
        outward = self.problem.distance[DEPOT]
        return float(outward[np.isfinite(outward)].mean()) or 1.0

    def fewest_vehicles(self, waiting: int) -> int:
        """No fewer can carry the load, even if the `waiting` stops are the largest."""
        demands = np.sort(self.problem.demand[self.servable])
        carried = demands[: len(demands) - waiting].sum()
        return max(1, math.ceil(carried / self.problem.capacity))


def _servable(instance: Instance, problem: Problem) -> Flags:
    light = problem.demand <= problem.capacity
    light[DEPOT] = False
    start = np.maximum(problem.opens[DEPOT] + problem.time[DEPOT], problem.opens)
    returns = start + problem.service[-1] + problem.time[:, DEPOT]
    if ((start <= problem.closes) & (returns <= problem.closes[DEPOT]))[light].all():
        return light
    earliest = earliest_starts(instance)
    return light & np.isfinite(earliest) & (earliest <= latest_starts(instance) + TOLERANCE)
