"""The classic problem that a search solves or, on a day, judges neighbours by.

Its clock counts in the units of the instance's paced legs, so that those serve as its times.
"""

import math

import numpy as np

from crewroute.checker.reachability import finite_closes
from crewroute.compiled.problem import SLACK, Problem
from crewroute.model.instance import Floats, Instance
from crewroute.search.kernels.neighbours import Neighbourhood
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import DayArrays


def problem_of(instance: Instance) -> Problem:
    return Problem(
        distance=instance.distance,
        time=instance.driving.legs,
        service=_in_legs(instance.service, instance),
        demand=instance.demand,
        opens=_in_legs(instance.opens, instance),
        closes=_in_legs(finite_closes(instance) + SLACK, instance),
        capacity=instance.capacity + SLACK,
    )


def outline_of(problem: Problem, instance: Instance, day: DayArrays) -> Problem:
    """With the day's hours, and room for any load."""
    opens = np.maximum(column(day.stops, "opens"), column(day.stops, "release"))
    closes = np.maximum(np.minimum(column(day.stops, "closes"), 1e15), opens)
    return problem._replace(
        opens=_in_legs(opens, instance), closes=_in_legs(closes, instance), capacity=math.inf
    )


def in_minutes(neighbourhood: Neighbourhood, instance: Instance) -> Neighbourhood:
    """As a day's kernels count them."""
    return neighbourhood._replace(time_saved=neighbourhood.time_saved * instance.driving.pace)


def _in_legs(minutes: Floats, instance: Instance) -> Floats:
    legs = minutes / instance.driving.pace
    legs.flags.writeable = False  # all alike, so that nothing is compiled twice
    return legs
