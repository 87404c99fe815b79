"""How long a drive takes. The checker reads the matrix of times nowhere else."""

import math

from crewroute.model.instance import Floats, Instance


def travel(instance: Instance, here: int, there: int, departure: float) -> float:
    """The minutes of a leg that begins at `departure`. They are the same at every hour.

    Every time that the checker reports or judges follows from this.
    """
    return float(instance.time[here, there])


def quickest(instance: Instance) -> Floats:
    """No leg takes less at any hour; `inf` where there is none.

    These only rule stops out, and propose when a route might leave.
    """
    return instance.time


def has_leg(instance: Instance, here: int, there: int) -> bool:
    return math.isfinite(quickest(instance)[here, there])
