"""How long a drive takes. The checker reads the matrix of times nowhere else.

A leg changes pace as it passes a boundary of the traffic, so leaving later never arrives sooner
(Ichoua, Gendreau and Potvin, 2003).
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from crewroute.model.instance import Floats, Instance
from crewroute.model.legs import Paced
from crewroute.model.traffic import Period

Traffic = Sequence[Period] | None


def free_minutes(instance: Instance, here: int, there: int) -> float:
    """On free roads. A leg that does not exist is a fault once, and then takes no time."""
    minutes = float(instance.driving[here, there])
    return minutes if minutes < math.inf else 0.0


def arrival(traffic: Traffic, sets_off: float, minutes: float) -> float:
    """The end of a drive that takes `minutes` on free roads."""
    clock = sets_off
    for until, factor in _paces(traffic) if traffic else ():
        if clock + minutes * factor <= until:
            return clock + minutes * factor
        if clock < until:
            clock, minutes = until, minutes - (until - clock) / factor
    return clock + minutes


def arrivals(traffic: Traffic, sets_off: Floats, minutes: Floats | float) -> Floats:
    """As `arrival`, for many drives at once."""
    clocks = sets_off
    for until, factor in _paces(traffic):
        driven = np.minimum(minutes, np.maximum(until - clocks, 0) / factor)
        clocks, minutes = clocks + driven * factor, minutes - driven
    return np.asarray(clocks + minutes)


def changes_of_pace(traffic: Traffic, minutes: float) -> list[float]:
    """The times of setting off at which the drive begins or ends on a boundary."""
    boundaries = [until for until, _ in _paces(traffic)]
    backward = [Period(-ends, -begins, factor) for begins, ends, factor in (traffic or ())[::-1]]
    return [*boundaries, *(-arrival(backward, -each, minutes) for each in boundaries)]


def _paces(traffic: Traffic) -> Iterator[tuple[float, float]]:
    """Each boundary, and the factor that holds up to it."""
    for begins, ends, factor in traffic or ():
        yield begins, 1.0
        yield ends, factor


def quickest(instance: Instance) -> Paced:
    """No leg takes less at any hour; `inf` where there is none. These only rule stops out."""
    least = min((period.factor for period in instance.traffic or ()), default=1.0)
    return Paced(instance.driving.legs, instance.driving.pace * min(least, 1.0))


def has_leg(instance: Instance, here: int, there: int) -> bool:
    return math.isfinite(instance.distance[here, there])
