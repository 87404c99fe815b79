"""An instance in the form that kernels read."""

from typing import NamedTuple

import numpy as np

from crewroute.checker.reachability import finite_closes
from crewroute.model.instance import TOLERANCE, Floats, Instance

#: Kernels allow half of the checker's tolerance, and leave the other half to rounding.
SLACK = TOLERANCE / 2


class Problem(NamedTuple):
    """The arrays of an `Instance`. `closes` is finite; it and `capacity` include the slack."""

    distance: Floats
    time: Floats
    service: Floats
    demand: Floats
    opens: Floats
    closes: Floats
    capacity: float

    @staticmethod
    def of(instance: Instance) -> "Problem":
        return Problem(
            distance=instance.distance,
            time=instance.time,
            service=instance.service,
            demand=instance.demand,
            opens=instance.opens,
            closes=finite_closes(instance) + SLACK,
            capacity=instance.capacity + SLACK,
        )


def sample_instance() -> Instance:
    """Three stops to run a method on, so that its kernels are compiled before a clock starts."""
    legs = 1 - np.eye(4)
    amounts = np.array([0.0, 1, 1, 1])
    return Instance(
        name="sample",
        ids=("depot", "a", "b", "c"),
        capacity=2,
        demand=amounts,
        opens=np.zeros(4),
        closes=np.full(4, 4.0),
        service=np.array([amounts, amounts / 2]),
        distance=legs,
        time=legs,
    )
