"""The routes that a search has seen, of which those that lose least are kept."""

import math

import numpy as np
from numpy.typing import NDArray

from crewroute.search import tuning
from crewroute.search.recombining.kernels.pricing import Blend, reprice
from crewroute.search.recombining.kernels.routes import (
    ROUTE,
    Keys,
    Prices,
    Routes,
    absorb,
    table_for,
)


class Pool:
    def __init__(self, size: int, seats: int) -> None:
        """`size` counts the stops and the depot."""
        self.prices = Prices(np.zeros(size), np.zeros(seats + 1))
        keys = np.random.SeedSequence(0).generate_state(size + 1, np.uint64).astype(np.uint64)
        self._keys = Keys(keys[0], keys[1:])
        self._room = np.zeros(tuning.POOLED + tuning.NEWCOMERS, ROUTE)
        self._seen = table_for(len(self._room))
        self._count, self._most_loss = 0, math.inf

    @property
    def routes(self) -> Routes:
        """The least loss first."""
        return self._room[: self._count]

    def learn(self, log: NDArray[np.uint16], vehicles: int, people: int) -> None:
        """Take in a log of routes, and price all for a plan of so many vehicles and people."""
        sweeps = tuning.SWEEPS if self._count else tuning.FIRST_SWEEPS
        self._count = absorb(
            self._room, self._count, log, self.prices, self._most_loss, self._keys, self._seen
        )
        if not len(routes := self.routes):
            return
        reprice(routes, self.prices, vehicles, people, sweeps, Blend.of(routes, self.prices))
        kept = routes.take(np.argsort(routes["loss"], kind="stable")[: tuning.POOLED])
        self._room[: len(kept)], self._count = kept, len(kept)
        if len(kept) == tuning.POOLED:
            self._most_loss = float(kept["loss"][-1])
