"""One level of a beam search for routes that share no stop.

The stops are ranked, and a partial plan grows by a route that serves the first of those that it
lacks. A set of stops has a bit for each rank.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Ints, inner_inline, kernel, lowest_bit
from crewroute.search.recombining.kernels.routes import Routes, Words, is_new

BITS = 64
Partials = NDArray[Any]
#: A partial plan is one of the level before, with one of the `Choices` added.
PARTIAL = np.dtype(
    [("loss", "f8"), ("key", "u8"), ("people", "i8"), ("parent", "i4"), ("choice", "i4")]
)


class Choices(NamedTuple):
    """Routes in the order of their first rank, and then of their loss."""

    routes: Routes
    #: Where the routes of each first rank begin.
    starts: Ints
    #: Their sets of stops, as columns.
    sets: Words


@kernel
def rank_routes(routes: Routes, ranks: Ints, firsts: NDArray[np.uint16], sets: Words) -> None:
    """Fill in each route's first rank, and its column of the empty `sets`."""
    for number, route in enumerate(routes):
        first = len(ranks)
        for stop in route.stops[: route.size]:
            rank = ranks[stop]
            first = min(first, rank)
            sets[rank // BITS, number] |= np.uint64(1) << np.uint64(rank % BITS)
        firsts[number] = first


@kernel
def extend(
    parents: Partials,
    served: Words,
    choices: Choices,
    people: tuple[int, int],
    children: Partials,
    seen: Words,
) -> None:
    """Give each parent one more route, in each way that leaves it a number of `people` in range.

    `served` has each parent's set as a row. `children` keeps those that lose least, as a heap with
    the worst on top.
    """
    for index, parent in enumerate(parents):
        taken = served[index]
        first = _first_missing(taken)
        word = first // BITS
        # Nearly all choices fail on the first word that can hold any of their stops.
        near, taken_near = choices.sets[word], taken[word]
        for choice in range(choices.starts[first], choices.starts[first + 1]):
            if near[np.uint64(choice)] & taken_near or _overlaps(choices.sets[:, choice], taken):
                continue
            route = choices.routes[choice]
            loss, key = parent.loss + route.loss, parent.key + route.key
            if loss >= children[0].loss:
                break
            if people[0] <= parent.people + route.crew <= people[1] and is_new(seen, key):
                child = children[_make_room(children, loss)]
                child.loss, child.key, child.people = loss, key, parent.people + route.crew
                child.parent, child.choice = index, choice


@inner_inline
def _first_missing(taken: Words) -> int:
    """A set has a bit to spare, so there always is one."""
    word = 0
    while not ~taken[word]:
        word += 1
    return word * BITS + lowest_bit(~taken[word])


@inner_inline
def _overlaps(one: Words, other: Words) -> bool:
    common = np.uint64(0)
    for word in range(len(one)):
        common |= one[word] & other[word]
    return bool(common)


@inner_inline
def _make_room(heap: Partials, loss: float) -> int:
    """Drop the top of the heap, and return the free place that suits `loss`."""
    place = 0
    while 2 * place + 1 < len(heap):
        left, right = 2 * place + 1, min(2 * place + 2, len(heap) - 1)
        below = right if heap[right].loss > heap[left].loss else left
        if heap[below].loss <= loss:
            break
        heap[place] = heap[below]
        place = below
    return place
