"""Routes as the columns of the master problem."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, Ints
from crewroute.methods.interface import Tour
from crewroute.model.instance import DEPOT, Floats, Instance
from crewroute.proofs.exact.kernels.labels import Stops
from crewroute.proofs.windows import Arcs


@dataclass(frozen=True)
class Columns:
    """Each row of `paths` is the depot, a route's stops, and the depot up to the row's end.

    A route may come back to a stop that it has forgotten; no whole solution uses such a route.
    """

    paths: Stops
    crews: Ints

    @staticmethod
    def of(tours: Sequence[Tour]) -> "Columns":
        paths = np.zeros((len(tours), 2 + max((len(t.stops) for t in tours), default=0)), np.uint32)
        for path, tour in zip(paths, tours, strict=True):
            path[1 : 1 + len(tour.stops)] = tour.stops
        return Columns(paths, np.array([tour.crew for tour in tours], np.int64))

    def __len__(self) -> int:
        return len(self.crews)

    def __getitem__(self, which: NDArray[Any]) -> "Columns":
        return Columns(self.paths[which], self.crews[which])

    def __add__(self, other: "Columns") -> "Columns":
        width = max(self.paths.shape[1], other.paths.shape[1])
        paths = np.zeros((len(self) + len(other), width), np.uint32)
        paths[: len(self), : self.paths.shape[1]] = self.paths
        paths[len(self) :, : other.paths.shape[1]] = other.paths
        return Columns(paths, np.concatenate([self.crews, other.crews]))

    def tours(self) -> list[Tour]:
        return [
            Tour(crew, tuple(stop for stop in path if stop != DEPOT))
            for crew, path in zip(self.crews.tolist(), self.paths.tolist(), strict=True)
        ]

    def along(self, matrix: NDArray[Any]) -> NDArray[Any]:
        """The entry of `matrix` for each leg of each path, the padding included."""
        return np.asarray(matrix[self.paths[:, :-1], self.paths[:, 1:]])

    def lengths(self, instance: Instance) -> Floats:
        return np.asarray(self.along(instance.distance).sum(axis=1))

    def keep_to(self, arcs: Arcs) -> Flags:
        """`arcs` has a matrix for each crew, from 1."""
        tails, heads = self.paths[:, :-1], self.paths[:, 1:]
        allowed = arcs[self.crews[:, np.newaxis] - 1, tails, heads]
        return np.asarray((allowed | ((tails == DEPOT) & (heads == DEPOT))).all(axis=1))

    def serve(self, stop: int) -> Flags:
        return np.asarray((self.paths == stop).any(axis=1))

    def visits(self, places: int) -> Floats:
        """How often each route visits each stop; the depot counts for nothing."""
        cells = np.arange(len(self))[:, np.newaxis] * places + self.paths
        counts = np.bincount(cells.ravel(), minlength=len(self) * places).reshape(-1, places)
        counts[:, DEPOT] = 0
        return counts.astype(np.float64)

    def flows(self, weights: Floats, places: int) -> Floats:
        """How much of a solution drives each arc."""
        flows = np.zeros((places, places))
        np.add.at(flows, (self.paths[:, :-1], self.paths[:, 1:]), weights[:, np.newaxis])
        flows[DEPOT, DEPOT] = 0
        return flows

    def together(self, weights: Floats, places: int) -> Floats:
        """How much of a solution serves each two stops on one route."""
        together = np.zeros((places, places))
        cells = self.paths[:, :, np.newaxis], self.paths[:, np.newaxis, :]
        np.add.at(together, cells, weights[:, np.newaxis, np.newaxis])
        together[DEPOT] = together[:, DEPOT] = 0
        return together
