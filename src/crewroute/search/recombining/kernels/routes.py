"""Routes as a pool keeps them: each crew with each set of stops once."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import inner_inline, kernel
from crewroute.model.instance import Floats

Words = NDArray[np.uint64]
Routes = NDArray[Any]

#: A route of more stops is not kept.
LONGEST = 30
ROUTE = np.dtype(
    [
        ("key", "u8"),  # the sum of the keys of its people and its stops
        ("loss", "f8"),  # what its vehicle and people cost, less the prices of its stops
        ("crew", "u2"),
        ("size", "u2"),
        ("stops", "u2", LONGEST),
    ]
)
#: A key that finds no free slot among so many is taken as new, and is not remembered.
PROBES = 16


class Prices(NamedTuple):
    """What each stop is worth, and what a vehicle costs with a crew of 0, 1, 2 and so on."""

    stops: Floats
    crews: Floats


class Keys(NamedTuple):
    """Random numbers, whose sums tell sets apart (Zobrist, 1970)."""

    person: np.uint64
    stops: Words


def table_for(keys: int) -> Words:
    """An empty hash table with room to spare. Its length is a power of two."""
    return np.zeros(1 << (2 * keys).bit_length(), np.uint64)


@inner_inline
def is_new(seen: Words, key: np.uint64) -> bool:
    """Enter `key` in the table."""
    for probe in range(PROBES):
        slot = (key + np.uint64(probe)) & np.uint64(len(seen) - 1)
        if seen[slot] == key:
            return False
        if not seen[slot]:
            seen[slot] = key
            break
    return True


@inner_inline
def loss_of(prices: Prices, crew: int, stops: NDArray[np.uint16]) -> float:
    loss: float = prices.crews[crew]
    for stop in stops:
        loss -= prices.stops[stop]
    return loss


@kernel
def absorb(
    routes: Routes,
    count: int,
    log: NDArray[np.uint16],
    prices: Prices,
    most_loss: float,
    keys: Keys,
    seen: Words,
) -> int:
    """Add the log's new routes to the first `count`, unless they lose too much.

    Returns the new count. The log has each route's crew, its size and its stops.
    """
    seen[:] = 0
    for route in routes[:count]:
        is_new(seen, route.key)
    read = 0
    while read < len(log) and count < len(routes):
        crew, size = log[read], log[read + 1]
        stops = log[read + 2 : read + 2 + size]
        read += 2 + size
        key, loss = keys.person * np.uint64(crew), loss_of(prices, crew, stops)
        for stop in stops:
            key += keys.stops[stop]
        if 0 < size <= LONGEST and loss <= most_loss and is_new(seen, key):
            route = routes[count]
            route.key, route.loss, route.crew, route.size = key, loss, crew, size
            for position, stop in enumerate(stops):
                route.stops[position] = stop
            count += 1
    return count
