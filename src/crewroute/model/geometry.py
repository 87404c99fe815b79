"""Distances from coordinates."""

import numpy as np

from crewroute.model.instance import Floats
from crewroute.model.settings import Rounding


def euclidean(points: Floats, rounding: Rounding = "none") -> Floats:
    """The read-only matrix of straight-line distances."""
    x, y = np.ascontiguousarray(points.T)
    matrix = np.empty((len(points), len(points)))
    for row, distances in enumerate(matrix):
        # Unlike hypot, these operations give the same bits on every platform, as digests need.
        np.sqrt((x - x[row]) ** 2 + (y - y[row]) ** 2, out=distances)
        if rounding == "nearest":
            np.floor(distances + 0.5, out=distances)
        elif rounding == "tenth":
            # The nudge keeps 0.3, which floating point may hold as 0.2999…, from losing a tenth.
            distances[:] = np.floor(distances * 10 + 1e-9) / 10
    matrix.flags.writeable = False
    return matrix
