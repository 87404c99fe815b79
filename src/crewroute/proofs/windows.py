"""Windows and arcs, tightened by what no route can do. Every plan keeps within them."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from crewroute.checker.reachability import earliest_starts, latest_starts
from crewroute.model.instance import DEPOT, TOLERANCE, Floats, Instance
from crewroute.support.errors import InputError

Arcs = NDArray[np.bool_]


@dataclass(frozen=True)
class Windows:
    """The earliest and the latest start at each place. `closes` includes the tolerance."""

    #: With finite limits, widened for rounding.
    instance: Instance
    opens: Floats
    closes: Floats

    @staticmethod
    def as_given(instance: Instance) -> "Windows":
        instance = _with_safe_limits(instance)
        opens = np.maximum(instance.opens, instance.opens[DEPOT])
        return Windows(instance, opens, instance.closes + TOLERANCE)

    @staticmethod
    def tightened(instance: Instance) -> "Windows":
        instance = _with_safe_limits(instance)
        return Windows(instance, earliest_starts(instance), latest_starts(instance) + TOLERANCE)

    @property
    def capacity(self) -> float:
        return self.instance.capacity + TOLERANCE

    def durations(self, crew: int) -> Floats:
        """From the start of service at one place to the arrival at the next."""
        return np.asarray(self.instance.service[crew - 1][:, np.newaxis] + self.instance.time)

    def loads_fit(self, places: int | slice) -> Arcs:
        """Whether the load of each of `places` fits in one vehicle with that of each place."""
        demand = self.instance.demand
        return np.asarray(np.add.outer(demand[places], demand) <= self.capacity)

    def arcs(self, crew: int) -> Arcs:
        """The arcs that neither time nor load forbids to this crew."""
        allowed: Arcs = self.opens[:, np.newaxis] + self.durations(crew) <= self.closes
        allowed &= self.loads_fit(slice(None))
        np.fill_diagonal(allowed, False)
        return allowed


@np.errstate(over="ignore")
def finite_limits(instance: Instance) -> tuple[Floats, float]:
    """The closing times and the capacity, each lowered to the most that a route can reach."""
    legs = instance.time.max(axis=1, where=np.isfinite(instance.time), initial=0)
    horizon = instance.opens.max() + legs.sum() + instance.service[0].sum()
    closes = np.minimum(instance.closes, min(horizon, instance.closes[DEPOT]))
    return np.maximum(closes, instance.opens), min(instance.capacity, instance.demand.sum() or 1)


@np.errstate(over="ignore")
def _with_safe_limits(instance: Instance) -> Instance:
    """With finite limits, widened by the most that a sum can round.

    Bounds add times and loads in other orders than the checker does. Among large numbers, that
    differs by more than the tolerance.
    """
    rounding = 4 * len(instance.ids) * np.finfo(float).eps
    closes, capacity = finite_limits(instance)
    closes += rounding * (abs(closes) + abs(instance.opens[DEPOT]))
    if np.isinf(closes).any():
        raise InputError(f"the times of {instance.name} are too large to add up")
    return replace(instance, closes=closes, capacity=capacity * (1 + rounding))
