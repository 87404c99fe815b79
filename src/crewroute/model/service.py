"""Service times for each crew size."""

import numpy as np

from crewroute.model.instance import DEPOT, Floats, Instance


def shared_by_crew(alone: Floats, max_crew: int, exponent: float = 1.0) -> Floats:
    """A crew of k takes 1/k of a lone driver's time, or more if `exponent` is below 1."""
    speeds: Floats = np.array([[crew**exponent] for crew in range(1, max_crew + 1)])
    return alone / speeds


def with_paper_service(instance: Instance, rate: float, exponent: float = 1.0) -> Instance:
    """Apply the rule of Pureza and Morabito, section 5. A lone driver spends at stop i

        min(rate · demand_i, T − max(opens_i, time_0i) − time_i0)

    where T is the end of the day, so that a vehicle of its own can always serve the stop.
    """
    outward, homeward = instance.driving[DEPOT], instance.driving[:, DEPOT]
    earliest = np.maximum(instance.opens, instance.opens[DEPOT] + outward)
    with np.errstate(invalid="ignore"):
        spare = instance.closes[DEPOT] - earliest - homeward
    spare[np.isinf(outward + homeward)] = np.inf  # no direct trip to make room for
    alone = np.minimum(rate * instance.demand, np.maximum(spare, 0))
    return instance.changed(service=shared_by_crew(alone, instance.max_crew, exponent))
