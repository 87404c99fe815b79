"""What no route can do, judged by a full crew on the quickest paths.

Without the triangle inequality a detour may be quicker than the direct leg, so these times come
from shortest paths, with windows and service included.
"""

import numpy as np

from crewroute.checker import phrases
from crewroute.model.instance import DEPOT, TOLERANCE, Floats, Instance
from crewroute.model.results import Reason, Unserved
from crewroute.support.language import _


def earliest_starts(instance: Instance) -> Floats:
    """No route starts service at a stop sooner than this; `inf` if no path leads there."""
    return _dijkstra(instance, instance.time, instance.opens, instance.closes, backward=False)


def latest_starts(instance: Instance) -> Floats:
    """No route that starts service at a stop later than this is home by the end of the day."""
    # Backward in time, the latest start is an earliest start.
    return -_dijkstra(instance, instance.time.T, -instance.closes, -instance.opens, backward=True)


def _dijkstra(
    instance: Instance, time: Floats, opens: Floats, closes: Floats, *, backward: bool
) -> Floats:
    service = instance.service[-1]
    start = np.full(len(opens), np.inf)
    start[DEPOT] = opens[DEPOT]
    # A stop that no vehicle can carry lies on no path.
    unsettled = instance.demand <= instance.capacity + TOLERANCE
    while True:
        in_time = np.where(unsettled & (start <= closes + TOLERANCE), start, np.inf)
        here = int(in_time.argmin())
        if in_time[here] == np.inf:
            return start
        unsettled[here] = False
        with np.errstate(invalid="ignore"):  # an endless day less a missing leg
            arrival = start[here] + time[here] + (service if backward else service[here])
        np.fmin(start, np.maximum(arrival, opens), out=start)


def out_of_reach(instance: Instance) -> dict[int, Unserved]:
    """The stops of a classic instance that no route can serve, each with its reason."""
    too_large = instance.demand > instance.capacity + TOLERANCE
    earliest = np.maximum(instance.opens[DEPOT] + instance.time[DEPOT], instance.opens)
    returns, latest = earliest + instance.service[-1] + instance.time[:, DEPOT], instance.closes
    in_time = (earliest <= latest) & (returns <= instance.closes[DEPOT]) & (returns < np.inf)
    # The shortest paths take most of a second at 5,000 stops, and direct trips often settle it.
    if not (in_time | too_large).all():
        earliest, latest = earliest_starts(instance), latest_starts(instance)

    def explain(stop: int) -> tuple[Reason, str]:
        if too_large[stop]:
            over = _(
                "Its demand of {load} is over the capacity of {capacity}.",
                load=phrases.load(instance, instance.demand[stop]),
                capacity=phrases.figure(instance.capacity),
            )
            return "capacity", over + " " + _(
                "Split the order, or add a vehicle that can carry it."
            )
        if earliest[stop] == np.inf:
            return "window", _(
                "No path from the depot leads to it in time: check its travel times."
            )
        if (late := earliest[stop] - instance.closes[stop]) > TOLERANCE:
            return "window", _(
                "The quickest vehicle arrives {late} after it closes. "
                "It would have to stay open until {time}.",
                late=phrases.minutes(late),
                time=phrases.time(instance, earliest[stop]),
            )
        back = earliest[stop] + instance.service[-1, stop] + instance.time[stop, DEPOT]
        if back == np.inf:
            return "window", _("No path leads back to the depot in time: check its travel times.")
        return "window", _(
            "Even a full crew cannot serve it and be back by the end of the day. "
            "A day that ends at {time} would allow it.",
            time=phrases.time(instance, back),
        )

    hopeless = np.flatnonzero(too_large | (earliest == np.inf) | (earliest > latest + TOLERANCE))
    return {stop: Unserved(instance.ids[stop], *explain(stop)) for stop in hopeless.tolist()}


def finite_closes(instance: Instance) -> Floats:
    """The closing times, with `inf` replaced by a time that no route reaches."""
    if np.isfinite(instance.closes).all():
        return instance.closes
    longest_legs = np.max(instance.time, axis=1, where=np.isfinite(instance.time), initial=0)
    horizon = instance.opens.max() + longest_legs.sum() + instance.service[0].sum()
    return np.where(np.isinf(instance.closes), horizon, instance.closes)
