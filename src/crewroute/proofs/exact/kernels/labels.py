"""Labels, which stand for partial routes, and the rules by which they change and compare."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, inline, lowest_bit
from crewroute.model.instance import Floats

Bits = NDArray[np.uint64]
Stops = NDArray[np.uint32]
ONE, NO_BITS = np.uint64(1), np.uint64(0)

MOST_NEIGHBOURS = 64
CUT_WORDS = 4
MOST_CUTS = 64 * CUT_WORDS
#: A label may be this much dearer than one that it dominates, so that sums in another order tie.
COST_NOISE = 1e-10

LABEL = np.dtype(
    [
        ("cost", np.float64),
        ("time", np.float64),
        ("load", np.float64),
        # The stops that it may not go to, as slots among the neighbours of its own stop.
        ("memory", np.uint64),
        # The cuts of which it has visited an odd number of stops.
        ("odd", np.uint64, (CUT_WORDS,)),
        ("stop", np.uint32),
        # In the queue, the number of the label that it extends; once settled, its own.
        ("number", np.uint32),
    ],
    align=True,
)
Label = Any
LabelArray = NDArray[np.void]


class Graph(NamedTuple):
    """The arcs that one crew may drive. The backward graph is the same with time negated."""

    allowed: Flags
    #: From the start of service at one place to the arrival at the next.
    duration: Floats
    distance: Floats
    opens: Floats
    closes: Floats
    demand: Floats
    capacity: float


class Neighbours(NamedTuple):
    """A route remembers a stop only for as long as it stays among that stop's neighbours."""

    #: Each stop's neighbours, itself first.
    stops: Stops
    #: `slot[i, j]` is where j stands among the neighbours of i, or −1.
    slot: NDArray[np.int8]


class Prices(NamedTuple):
    """What makes up a route's reduced cost."""

    per_route: float
    per_distance: float
    #: Earned at each stop.
    prize: Floats
    #: Paid at every second visit to a cut's stops, within the cut's memory.
    penalty: Floats
    #: By stop, as bits: the cuts that it belongs to, and those whose memory holds it.
    member: Bits
    remembered: Bits


class Ceiling(NamedTuple):
    """By stop and slice of the day: a label that arrives dearer is in no route of interest."""

    cost: Floats
    #: The rank of the cheapest label of the other direction that it can still meet.
    partner: Stops
    begins: float
    slices_a_minute: float


@inline
def slice_of(ceiling: Ceiling, time: float) -> np.uint32:
    part = (time - ceiling.begins) * ceiling.slices_a_minute
    return np.uint32(min(part, ceiling.cost.shape[1] - 1))


@inline
def _penalty_of(prices: Prices, word: int, cuts: np.uint64) -> float:
    total = 0.0
    while cuts:
        total += prices.penalty[np.uint32(64 * word + lowest_bit(cuts))]
        cuts &= cuts - ONE
    return total


@inline
def penalty_to_join(prices: Prices, one: Label, other: Label, most: float) -> float:
    """What the cuts charge for joining two labels, or else some amount above `most`."""
    total = 0.0
    for word in range(CUT_WORDS):
        total += _penalty_of(prices, word, one.odd[word] & other.odd[word])
        if total > most:
            break
    return total


@inline
def remembers(neighbours: Neighbours, label: Label, stop: int) -> bool:
    slot = neighbours.slot[label.stop, stop]
    return bool(slot >= 0 and (label.memory >> np.uint64(slot)) & ONE)


@inline
def memory_at(
    graph: Graph, neighbours: Neighbours, label: Label, stop: int, time: float
) -> np.uint64:
    """What `label` still remembers on reaching `stop`. A stop that has closed needs no memory."""
    memory, left = NO_BITS, label.memory
    while left:
        visited = neighbours.stops[label.stop, lowest_bit(left)]
        slot = neighbours.slot[stop, visited]
        if slot >= 0 and time <= graph.closes[visited]:
            memory |= ONE << np.uint64(slot)
        left &= left - ONE
    return memory


@inline
def step(graph: Graph, prices: Prices, label: Label, made: Label, there: int, time: float) -> None:
    """Fill in all of `made` but its memory, for `label` gone on to `there`."""
    paid = 0.0
    for word in range(CUT_WORDS):
        odd = label.odd[word] & prices.remembered[there, word]
        paid += _penalty_of(prices, word, odd & prices.member[there, word])
        made.odd[word] = odd ^ prices.member[there, word]
    driven = prices.per_distance * graph.distance[label.stop, there]
    made.cost = label.cost + driven - prices.prize[there] + paid
    made.time = time
    made.load = label.load + graph.demand[there]
    made.stop, made.number = there, label.number


@inline
def dominates(prices: Prices, one: Label, other: Label) -> bool:
    """Whether `one` can do all that `other` can at no more cost."""
    if (one.load > other.load) | (one.time > other.time) | (one.memory & ~other.memory != NO_BITS):
        return False
    lead = other.cost + COST_NOISE - one.cost
    for word in range(CUT_WORDS):
        owed = one.odd[word] & ~other.odd[word]
        # The dearest cuts come first, so the lead is soon used up.
        while owed:
            lead -= prices.penalty[np.uint32(64 * word + lowest_bit(owed))]
            if lead < 0:
                return False
            owed &= owed - ONE
    return bool(lead >= 0)
