"""The lines that maps draw: along the streets if the instance has them, and else straight.

Each is in the plane of `instance.coordinates` or, with `degrees`, as (latitude, longitude).
It passes over the places that are `lost`, and so may be empty.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from crewroute.model.geometry import projected
from crewroute.model.instance import DEPOT, Floats, Instance

CREDIT = "© OpenStreetMap contributors"
#: How far the background reaches past the places, as a share of their span.
MARGIN = 0.25
#: However small a map, it has room for a place this far outside it.
NEAR_KM = 1.0


def lost(instance: Instance) -> list[int]:
    """The places whose faulty coordinates would shrink the rest of a map to a dot.

    One that only lacks a road lies among the others, and may be served on foot.
    """
    points, misplaced = instance.coordinates, instance.display.misplaced
    if points is None or not misplaced:
        return []
    sound = points[[name not in misplaced for name in instance.ids]]
    if not len(sound):
        return []
    low, high = sound.min(axis=0), sound.max(axis=0)
    margin = max((high - low).max(), NEAR_KM)
    is_far = ((points < low - margin) | (points > high + margin)).any(axis=1)
    return np.flatnonzero(is_far).tolist()


def placed(instance: Instance, places: Iterable[int]) -> list[int]:
    """Those that a map shows."""
    left_out = set(lost(instance))
    return [place for place in places if place not in left_out]


def driven(instance: Instance, places: Sequence[int], *, degrees: bool = False) -> Floats:
    """Along streets, it passes each place at the kerb, and not at the door."""
    shown = placed(instance, places)
    if shown and (streets := instance.display.streets):
        line = streets.driven(_points(instance, degrees=True)[shown])
        return line if degrees else _in_plane(instance, line)
    return _points(instance, degrees=degrees)[shown]


def walked(instance: Instance, places: Sequence[int], *, degrees: bool = False) -> Floats:
    shown = placed(instance, places)
    if shown and (streets := instance.display.streets):
        line = streets.walked(_points(instance, degrees=True)[shown])
        return line if degrees else _in_plane(instance, line)
    return _points(instance, degrees=degrees)[shown]


def background(instance: Instance, places: Sequence[int]) -> list[Floats]:
    """The streets around these places, in the plane. They run past the map's edge: clip them."""
    if not (streets := instance.display.streets):
        return []
    points = _points(instance, degrees=True)[list(places)]
    margin = MARGIN * np.ptp(points, axis=0).max() + 0.002
    lines = streets.within(points.min(axis=0) - margin, points.max(axis=0) + margin)
    return [_in_plane(instance, line) for line in lines]


def credit(instance: Instance) -> str:
    """What a map of these lines must show."""
    return CREDIT if instance.display.streets else ""


def _points(instance: Instance, *, degrees: bool) -> Floats:
    points = instance.display.degrees if degrees else instance.coordinates
    assert points is not None
    return np.asarray(points)


def _in_plane(instance: Instance, line: Floats) -> Floats:
    return projected(np.vstack([_points(instance, degrees=True)[DEPOT], line]))[1:]
