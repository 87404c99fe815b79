"""What no route can do, judged by a full crew on the quickest paths.

Without the triangle inequality a detour may be quicker than the direct leg, so these times come
from shortest paths, with windows and service included.
"""

import numpy as np

from crewroute.checker.travel import quickest
from crewroute.model.day import MAIN_MEASURE
from crewroute.model.instance import DEPOT, TOLERANCE, Floats, Instance
from crewroute.model.legs import Paced, longest_legs
from crewroute.model.results import Unserved, cause
from crewroute.sentences.unserved import worded


def earliest_starts(instance: Instance) -> Floats:
    """No route starts service at a stop sooner than this; `inf` if no path leads there."""
    return _dijkstra(instance, quickest(instance), instance.opens, instance.closes, backward=False)


def latest_starts(instance: Instance) -> Floats:
    """No route that starts service at a stop later than this is home by the end of the day."""
    # Backward in time, the latest start is an earliest start.
    onward = quickest(instance)
    time = Paced(onward.legs.T, onward.pace)
    return -_dijkstra(instance, time, -instance.closes, -instance.opens, backward=True)


def _dijkstra(
    instance: Instance, time: Paced, opens: Floats, closes: Floats, *, backward: bool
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
    time = quickest(instance)
    earliest = np.maximum(instance.opens[DEPOT] + time[DEPOT], instance.opens)
    returns, latest = earliest + instance.service[-1] + time[:, DEPOT], instance.closes
    in_time = (earliest <= latest) & (returns <= instance.closes[DEPOT]) & (returns < np.inf)
    # The shortest paths take most of a second at 5,000 stops, and direct trips often settle it.
    if not (in_time | too_large).all():
        earliest, latest = earliest_starts(instance), latest_starts(instance)

    def explain(stop: int) -> Unserved:
        name, start = instance.ids[stop], float(earliest[stop])
        if too_large[stop]:
            load = {MAIN_MEASURE: float(instance.demand[stop])}
            over = cause("over_capacity", load=load, capacity=instance.capacity)
            return worded(instance, name, "capacity", over, cause("add_a_vehicle"))
        back = float(start + instance.service[-1, stop] + time[stop, DEPOT])
        if start == np.inf:
            why = cause("no_path_there")
        elif (late := start - float(instance.closes[stop])) > TOLERANCE:
            why = cause("arrives_late", minutes=late, time=start)
        elif back == np.inf:
            why = cause("no_path_back")
        else:
            why = cause("full_crew_back_late", time=back)
        return worded(instance, name, "window", why)

    hopeless = np.flatnonzero(too_large | (earliest == np.inf) | (earliest > latest + TOLERANCE))
    return {stop: explain(stop) for stop in hopeless.tolist()}


def finite_closes(instance: Instance) -> Floats:
    """The closing times, with `inf` replaced by a time that no route reaches."""
    if np.isfinite(instance.closes).all():
        return instance.closes
    time = quickest(instance)
    driving = (longest_legs(time.legs) * time.pace).sum()
    horizon = instance.opens.max() + driving + instance.service[0].sum()
    return np.where(np.isinf(instance.closes), horizon, instance.closes)
