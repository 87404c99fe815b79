"""Find the arcs, or all the routes, whose reduced cost is within a gap.

Both take the backward labels of the whole day, which say how cheaply a partial route can end.
"""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Flags, Ints, inline, kernel
from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.exact.kernels.extension import FINISHED, FULL, PAUSED, Labels
from crewroute.proofs.exact.kernels.labels import (
    LABEL,
    NO_BITS,
    ONE,
    Bits,
    Ceiling,
    Graph,
    Label,
    LabelArray,
    Neighbours,
    Prices,
    Stops,
    dominates,
    memory_at,
    penalty_to_join,
    slice_of,
    step,
)

# The entries of `Paths.counts`.
MADE, _EXTENDED = range(2)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Paths(NamedTuple):
    """Partial routes without a repeated stop, fewest stops first. Path 0 is the empty one."""

    #: Each one's `number` is that of the path which it extends.
    labels: LabelArray
    #: A bit for each stop on the path.
    served: Bits
    #: What its distance adds to the objective.
    driven: Floats
    beaten: Flags
    #: A hash table by last stop and `served`: each chain's first path, and each path's next.
    first: Stops
    following: Stops
    counts: Ints

    @staticmethod
    def with_room(room: int, graph: Graph) -> "Paths":
        paths = Paths(
            labels=np.zeros(room, LABEL),
            served=np.zeros((room, len(graph.opens) // 64 + 1), np.uint64),
            driven=np.zeros(room),
            beaten=np.zeros(room, np.bool_),
            first=np.zeros(room, np.uint32),
            following=np.zeros(room, np.uint32),
            counts=np.array([1, 0]),
        )
        paths.labels["time"][0] = graph.opens[DEPOT]
        return paths


@kernel
def mark_arcs(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    forward: Labels,
    backward: Labels,
    ceiling: Ceiling,
    gap: float,
    here: int,
    useful: Flags,
) -> None:
    """Set `useful[j]` if some route within the gap goes from `here` to j."""
    for there in range(len(useful)):
        rank = 0
        while graph.allowed[here, there] and not useful[there] and rank < forward.size[here]:
            label = forward.settled[here, rank]
            rank += 1
            time = max(label.time + graph.duration[here, there], graph.opens[there])
            if _is_hopeful(graph, prices, ceiling, label, there, time):
                memory = memory_at(graph, neighbours, label, there, time)
                useful[there] = _can_end(
                    graph, prices, backward, ceiling, label, there, time, memory, gap
                )


@kernel
def list_paths(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    backward: Labels,
    ceiling: Ceiling,
    gap: float,
    paths: Paths,
    at_once: int,
) -> int:
    """Extend `at_once` more paths. Those that end at the depot are the routes within the gap."""
    counts = paths.counts
    for _ in range(at_once):
        number = counts[_EXTENDED]
        if number == counts[MADE]:
            return FINISHED
        counts[_EXTENDED] += 1
        label = paths.labels[number]
        here = label.stop
        if paths.beaten[number] or (number and here == DEPOT):
            continue
        for there in range(len(graph.opens)):
            if not graph.allowed[here, there] or _serves(paths, number, there):
                continue
            time = max(label.time + graph.duration[here, there], graph.opens[there])
            if not _is_hopeful(graph, prices, ceiling, label, there, time):
                continue
            memory, slot = NO_BITS, 0
            while slot < neighbours.stops.shape[1] and neighbours.stops[there, slot] != DEPOT:
                memory |= _serves(paths, number, neighbours.stops[there, slot]) << np.uint64(slot)
                slot += 1
            if _can_end(graph, prices, backward, ceiling, label, there, time, memory, gap):
                if counts[MADE] == len(paths.labels):
                    return FULL
                _add(graph, prices, paths, number, there, time)
    return PAUSED


@inline
def _serves(paths: Paths, number: int, stop: int) -> np.uint64:
    return np.uint64((paths.served[number, stop >> 6] >> np.uint64(stop & 63)) & ONE)


@inline
def _is_hopeful(
    graph: Graph, prices: Prices, ceiling: Ceiling, label: Label, there: int, time: float
) -> bool:
    cost = label.cost + prices.per_distance * graph.distance[label.stop, there]
    return bool(
        time <= graph.closes[there]
        and cost <= ceiling.cost[there, slice_of(ceiling, time)]
        and label.load + graph.demand[there] <= graph.capacity
    )


@inline
def _can_end(
    graph: Graph,
    prices: Prices,
    backward: Labels,
    ceiling: Ceiling,
    label: Label,
    there: int,
    time: float,
    memory: np.uint64,
    gap: float,
) -> bool:
    """Whether `label`, gone on to `there`, can get home within the gap."""
    driven = prices.per_distance * graph.distance[label.stop, there]
    left = gap - prices.per_route - label.cost - driven
    for rank in range(ceiling.partner[there, slice_of(ceiling, time)], backward.size[there]):
        rest = backward.settled[there, rank]
        if rest.cost > left:
            break
        if (
            (time > -rest.time)
            | (label.load + rest.load > graph.capacity)
            | (memory & rest.memory != NO_BITS)
        ):
            continue
        if penalty_to_join(prices, label, rest, left - rest.cost) <= left - rest.cost:
            return True
    return False


@inline
def _add(graph: Graph, prices: Prices, paths: Paths, parent: int, there: int, time: float) -> None:
    """Keep the new path, unless one over the same stops to the same end is as good in every way."""
    new = paths.counts[MADE]
    label, made = paths.labels[parent], paths.labels[new]
    step(graph, prices, label, made, there, time)
    made.number = parent
    driven = prices.per_distance * graph.distance[label.stop, there]
    paths.driven[new] = paths.driven[parent] + driven
    if there == DEPOT:
        made.cost = made.time = made.load = 0.0  # of whole routes, only the shortest counts
    key = np.uint64(there)
    for word in range(paths.served.shape[1]):
        is_here = there != DEPOT and word == there >> 6
        bit = ONE << np.uint64(there & 63) if is_here else NO_BITS
        paths.served[new, word] = paths.served[parent, word] | bit
        key = (key * _MIXER ^ paths.served[new, word]) * _MIXER
        key ^= key >> np.uint64(32)
    chain = key % np.uint64(len(paths.first))

    other = paths.first[chain]
    while other:
        rival = paths.labels[other]
        is_alike = rival.stop == there and not paths.beaten[other]
        for word in range(paths.served.shape[1]):
            is_alike &= paths.served[other, word] == paths.served[new, word]
        if is_alike:
            made.load = rival.load  # the same sum in another order
            if paths.driven[other] <= paths.driven[new] and dominates(prices, rival, made):
                return
            if paths.driven[new] <= paths.driven[other] and dominates(prices, made, rival):
                paths.beaten[other] = True
        other = paths.following[other]
    paths.following[new], paths.first[chain] = paths.first[chain], new
    paths.counts[MADE] += 1
