"""Work on a matrix of legs that makes no second one: at 10,000 stops, each takes 800 MB."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewroute.model.stop_rules import Floats


@dataclass(frozen=True, eq=False)
class Paced:
    """Times of driving: the `legs`, each times the `pace`. It is indexed as a matrix is."""

    legs: Floats
    pace: float = 1.0

    @staticmethod
    def of(times: "Floats | Paced") -> "Paced":
        return times if isinstance(times, Paced) else Paced(times)

    def __getitem__(self, index: Any) -> Any:
        return self.legs[index] * self.pace

    def whole(self) -> Floats:
        if self.pace == 1:
            return self.legs
        matrix = self.legs * self.pace
        matrix.flags.writeable = False
        return matrix


def longest_legs(legs: Floats) -> Floats:
    """From each place, of those that exist."""
    return np.array([row.max(where=row < np.inf, initial=0) for row in legs])


def count_legs(legs: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Those that exist from each place to the others, and from the others to it."""
    outward, inward = np.full((2, len(legs)), -1)
    for place, row in enumerate(legs):
        exists = row < np.inf
        outward[place] += np.count_nonzero(exists)
        inward += exists
    return outward, inward
