"""Times of driving that need no matrix of their own: at 10,000 stops, one takes 800 MB."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crewroute.model.stop_rules import Floats


@dataclass(frozen=True, eq=False)
class Paced:
    """The `legs`, each times the `pace`. It is indexed as a matrix is."""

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
    """From each place, of those that exist. It goes row by row, as a whole mask would be large."""
    return np.array([row.max(where=row < np.inf, initial=0) for row in legs])
