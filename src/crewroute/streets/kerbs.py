"""Where a vehicle stands for each place, and which places no vehicle can reach."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.model.geometry import great_circle_km
from crewroute.model.instance import Floats
from crewroute.model.streets import Degrees
from crewroute.streets.router import Router

#: So many stops are asked whether a road by the depot leads to them.
SAMPLE = 50
#: To get off an island, a depot moves at most so much farther than to its nearest road.
DEPOT_MOVE_KM = 0.5


class Kerbs(NamedTuple):
    points: Degrees
    #: From the door to the point.
    km: Floats
    #: Whether the point is near enough, and a road leads to it from a depot and back.
    reached: NDArray[np.bool_]


def find(router: Router, doors: Degrees, depots: list[int], most_km: float) -> Kerbs:
    """A gated yard, or a street that the map's edge cut off, is passed over for the next road."""
    points = router.snapped(doors)
    is_stop = ~np.isin(range(len(doors)), depots)
    by_a_road = points[is_stop & (great_circle_km(doors, points) <= most_km)]
    sample = by_a_road[:: len(by_a_road) // SAMPLE + 1]
    for depot in depots:
        points[depot] = _of_depot(router, doors[depot], points[depot], sample, most_km)

    def is_joined(some: Degrees) -> NDArray[np.bool_]:
        return np.asarray(_round_trips(router, points[depots], some).any(axis=0))

    joined = is_joined(points)
    # OSRM may have moved a stop from the island of one depot to the roads of another.
    moved = (great_circle_km(doors, points) > most_km) & (len(depots) > 1)
    for stop in np.flatnonzero(is_stop & (~joined | moved)):
        near = router.candidates(doors[stop])
        near = near[great_circle_km(doors[stop], near) <= most_km]
        if len(near := near[is_joined(near)]):
            points[stop], joined[stop] = near[0], True
    km = great_circle_km(doors, points)
    return Kerbs(points, km, ~is_stop | (joined & (km <= most_km)))


def on_foot(router: Router, doors: Degrees, most_km: float) -> Degrees:
    """Where each door meets a footway. Only a short move takes it off a small island."""
    points = router.snapped(doors)
    for place in np.flatnonzero(great_circle_km(doors, points) > most_km):
        points[place] = router.candidates(doors[place])[0]
    return points


def _of_depot(
    router: Router, door: Degrees, snapped: Degrees, sample: Degrees, most_km: float
) -> Degrees:
    """The nearest road that leads to a fair share of the stops."""
    is_near = great_circle_km(door, snapped) <= most_km
    if is_near and 2 * _round_trips(router, snapped[None], sample).sum() >= len(sample):
        return snapped
    near = np.vstack([router.candidates(door), snapped])
    km = great_circle_km(door, near)
    near = near[km <= km[0] + DEPOT_MOVE_KM]
    stops = _round_trips(router, near, sample).sum(axis=1)
    return np.asarray(near[np.argmax(stops > stops.max() / 10)])


def _round_trips(router: Router, starts: Degrees, ends: Degrees) -> NDArray[np.bool_]:
    return np.isfinite(router.legs(starts, ends).km + router.legs(ends, starts).km.T)
