"""Join forward and backward labels into whole routes."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inline, kernel
from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.exact.kernels.extension import Labels
from crewroute.proofs.exact.kernels.labels import (
    Graph,
    Label,
    Neighbours,
    Prices,
    Stops,
    memory_at,
    penalty_to_join,
)

# The entries of `Joins.cursor`: the next forward label to join.
_STOP, _RANK = range(2)


class Joins(NamedTuple):
    """By a forward label's number: its cheapest route's reduced cost, and its backward label."""

    cost: Floats
    partner: Stops
    cursor: Ints

    @staticmethod
    def below(threshold: float, labels: int) -> "Joins":
        return Joins(np.full(labels, threshold), np.zeros(labels, np.uint32), np.zeros(2, np.int64))


@kernel
def join(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    forward: Labels,
    backward: Labels,
    halfway: float,
    joins: Joins,
    work: int,
) -> bool:
    """Split each route at its first arc that ends past `halfway`, or at its last. True if done."""
    cursor = joins.cursor
    while cursor[_STOP] < len(forward.size):
        here = cursor[_STOP]
        if cursor[_RANK] == forward.size[here]:
            cursor[_STOP], cursor[_RANK] = here + 1, 0
            continue
        if work < 0:
            return False
        label = forward.settled[here, cursor[_RANK]]
        cursor[_RANK] += 1
        work -= len(forward.size)
        for there in range(len(forward.size)):
            if not graph.allowed[here, there]:
                continue
            time = max(label.time + graph.duration[here, there], graph.opens[there])
            if (time > halfway or there == DEPOT) and time <= graph.closes[there]:
                work -= _join_at(graph, neighbours, prices, label, backward, there, time, joins)
    return True


@inline
def _join_at(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    label: Label,
    backward: Labels,
    there: int,
    time: float,
    joins: Joins,
) -> int:
    """Try the backward labels at `there`, cheapest first. Returns how many were tried."""
    so_far = prices.per_route + label.cost + prices.per_distance * graph.distance[label.stop, there]
    for rank in range(backward.size[there]):
        rest = backward.settled[there, rank]
        if so_far + rest.cost >= joins.cost[label.number]:
            return rank
        if time > -rest.time or label.load + rest.load > graph.capacity:
            continue
        if memory_at(graph, neighbours, label, there, time) & rest.memory:
            continue
        room = joins.cost[label.number] - so_far - rest.cost
        both_odd = penalty_to_join(prices, label, rest, room)
        if both_odd < room:
            joins.cost[label.number] = so_far + rest.cost + both_odd
            joins.partner[label.number] = rest.number
    return int(backward.size[there])


@kernel
def trace(forward: Labels, backward: Labels, joins: Joins, chosen: Ints, paths: Stops) -> int:
    """Write the routes of the `chosen` forward labels into the rows of `paths`, after a depot.

    Returns the stops of the longest. If that leaves no room for a last depot, rows are missing.
    """
    longest = 0
    for row, number in enumerate(chosen):
        first, second = _depth(forward, number), _depth(backward, joins.partner[number])
        longest = max(longest, first + second)
        if first + second + 2 > paths.shape[1]:
            continue
        label = number
        for place in range(first, 0, -1):
            paths[row, place], label = forward.stop[label], forward.parent[label]
        label = joins.partner[number]
        for place in range(first + 1, first + second + 1):
            paths[row, place], label = backward.stop[label], backward.parent[label]
    return longest


@inline
def _depth(labels: Labels, number: int) -> int:
    depth = 0
    while number:
        depth, number = depth + 1, labels.parent[number]
    return depth


@kernel
def keep_varied(paths: Stops, uses: Ints, most_uses: int, kept: Ints) -> int:
    """List in `kept` the first rows of whose stops at most half were used `most_uses` times."""
    count = 0
    for row in range(len(paths)):
        fresh = stale = 0
        for stop in paths[row]:
            if stop == DEPOT:
                continue
            if uses[stop] < most_uses:
                fresh += 1
            else:
                stale += 1
        if fresh >= stale and count < len(kept):
            kept[count] = row
            count += 1
            for stop in paths[row]:
                uses[stop] += 1
    return count
