"""Distances from coordinates."""

from typing import Literal, NamedTuple

import numpy as np

from crewroute.model.instance import DEPOT, Floats
from crewroute.model.settings import Rounding

EARTH_RADIUS_KM = 6371.0088
#: Km by road or on foot, for each km of the straight line.
KM_IN = {"m": 0.001, "km": 1.0, "mi": 1.609344}


class Grain(NamedTuple):
    """Distances are rounded to a multiple of 1 / `scale`."""

    direction: Literal["down", "nearest", "up"]
    scale: float = 1


GRAINS: dict[Rounding, Grain | None] = {
    "none": None,
    "nearest": Grain("nearest"),
    "tenth": Grain("down", 10),
}

# The small nudges keep 0.3, which floating point may hold as 0.2999…, from losing a tenth.
_NUDGES = {"down": 1e-9, "nearest": 0.5, "up": 1 - 1e-9}


def euclidean(points: Floats, grain: Grain | None = None, unit: float = 1.0) -> Floats:
    """The read-only matrix of straight-line distances, each rounded and then times `unit`."""
    x, y = np.ascontiguousarray(points.T)
    matrix = np.empty((len(points), len(points)))
    for row in range(len(points)):
        # Unlike hypot, these operations give the same bits on every platform, as digests need.
        matrix[row] = unit * _rounded(np.sqrt((x - x[row]) ** 2 + (y - y[row]) ** 2), grain)
    matrix.flags.writeable = False
    return matrix


def great_circle_km(start: Floats, end: Floats) -> Floats:
    """The haversine formula, between points given as (latitude, longitude) in degrees."""
    (lat_1, lon_1), (lat_2, lon_2) = np.radians(start).T, np.radians(end).T
    haversine = (
        np.sin((lat_2 - lat_1) / 2) ** 2
        + np.cos(lat_1) * np.cos(lat_2) * np.sin((lon_2 - lon_1) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def estimated_road_km(degrees: Floats, detour: float, grain: Grain | None = None) -> Floats:
    """The read-only matrix of great-circle distances, each stretched by `detour`."""
    matrix = np.empty((len(degrees), len(degrees)))
    for row, start in enumerate(degrees):
        # Sines differ in their last bits between platforms; whole millimetres do not.
        matrix[row] = _rounded(np.round(detour * great_circle_km(start, degrees), 6), grain)
    matrix.flags.writeable = False
    return matrix


def projected(degrees: Floats) -> Floats:
    """Km east and north of the depot, which is true enough for the map of one day's work."""
    north, east = (degrees - degrees[DEPOT]).T
    east = ((east + 180) % 360 - 180) * np.cos(np.radians(degrees[DEPOT, 0]))
    return np.asarray(EARTH_RADIUS_KM * np.radians(np.column_stack([east, north])))


def _rounded(distances: Floats, grain: Grain | None) -> Floats:
    if grain is None:
        return distances
    return np.floor(distances * grain.scale + _NUDGES[grain.direction]) / grain.scale
