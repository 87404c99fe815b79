"""Grow all undominated partial routes from the depot, in order of time, up to a halfway point."""

from typing import NamedTuple

import numpy as np

from crewroute.kernels.jit import Ints, inline, kernel
from crewroute.kernels.pricing.labels import (
    COST_NOISE,
    LABEL,
    ONE,
    Graph,
    Label,
    LabelArray,
    Neighbours,
    Prices,
    Stops,
    dominates,
    memory_at,
    penalty_of,
    remembers,
)
from crewroute.model.instance import DEPOT

FINISHED, PAUSED, FULL = range(3)
# The entries of `Labels.counts`.
QUEUED, SETTLED, WORK = range(3)
# The queue's first two slots hold the label being extended and the one being made.
_TAKEN, _MADE, _ROOT = range(3)
QUEUE_PER_SETTLED = 3


class Labels(NamedTuple):
    """One direction's labels. All state is here, so that a kernel can pause and go on."""

    #: A binary heap by time, then cost.
    queue: LabelArray
    #: The first `size[i]` entries of row i are the labels at stop i, cheapest first.
    settled: LabelArray
    size: Ints
    #: By a settled label's number: its stop, and the number of the label that it extends.
    stop: Stops
    parent: Stops
    counts: Ints

    @staticmethod
    def with_room(places: int, per_place: int) -> "Labels":
        total = places * per_place
        return Labels(
            queue=np.empty(_ROOT + QUEUE_PER_SETTLED * total, LABEL),
            settled=np.empty((places, per_place), LABEL),
            size=np.zeros(places, np.int64),
            stop=np.empty(total, np.uint32),
            parent=np.empty(total, np.uint32),
            counts=np.zeros(3, np.int64),
        )

    def begin(self, graph: Graph) -> None:
        self.size[:] = 0
        self.counts[:] = 1, 0, 0
        self.queue[_ROOT] = (0, graph.opens[DEPOT], 0, 0, 0, 0, DEPOT, 0)


@kernel
def extend(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    labels: Labels,
    halfway: float,
    beam: int,
    work: int,
) -> int:
    """Settle and extend labels for about `work` steps.

    A label is dropped if `beam` earlier ones at its stop are cheaper: exact if there are never
    so many, and otherwise a quick heuristic.
    """
    pause_at = labels.counts[WORK] + work
    while labels.counts[QUEUED]:
        if labels.counts[WORK] > pause_at:
            return PAUSED
        label = _take(labels)
        if _is_dominated(prices, labels, label, beam):
            continue
        here = label.stop
        no_room_to_queue = _ROOT + labels.counts[QUEUED] + graph.degree[here] > len(labels.queue)
        if no_room_to_queue or labels.size[here] == labels.settled.shape[1]:
            return FULL
        _settle(labels)
        labels.counts[WORK] += graph.degree[here]
        for arc in range(graph.degree[here]):
            there = graph.heads[here, arc]
            time = max(label.time + graph.duration[here, there], graph.opens[there])
            if (
                time <= min(graph.closes[there], halfway)
                and there != DEPOT
                and label.load + graph.demand[there] <= graph.capacity
                and not remembers(neighbours, label, there)
            ):
                made = labels.queue[_MADE]
                _step(graph, neighbours, prices, label, made, there, time)
                if not _is_dominated(prices, labels, made, beam):
                    _put(labels)
    return FINISHED


@inline
def _step(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    label: Label,
    made: Label,
    there: int,
    time: float,
) -> None:
    low = label.odd_low & prices.remembered[there, 0]
    high = label.odd_high & prices.remembered[there, 1]
    paid = penalty_of(prices, low & prices.member[there, 0], high & prices.member[there, 1])
    driven = prices.per_distance * graph.distance[label.stop, there]
    made.cost = label.cost + driven - prices.prize[there] + paid
    made.time = time
    made.load = label.load + graph.demand[there]
    made.memory = memory_at(graph, neighbours, label, there, time) | ONE
    made.odd_low, made.odd_high = low ^ prices.member[there, 0], high ^ prices.member[there, 1]
    made.stop, made.number = there, label.number


@inline
def _is_dominated(prices: Prices, labels: Labels, label: Label, beam: int) -> bool:
    """Labels are settled in order of time, so none of them is later than `label`."""
    stop, dearest = label.stop, label.cost + COST_NOISE
    if labels.size[stop] >= beam and labels.settled[stop, beam - 1].cost <= dearest:
        return True
    dominated, rank = False, 0
    while not dominated and rank < labels.size[stop] and labels.settled[stop, rank].cost <= dearest:
        dominated = dominates(prices, labels.settled[stop, rank], label)
        rank += 1
    labels.counts[WORK] += rank + 1
    return dominated


@inline
def _settle(labels: Labels) -> None:
    label, number = labels.queue[_TAKEN], labels.counts[SETTLED]
    labels.counts[SETTLED] += 1
    labels.stop[number], labels.parent[number] = label.stop, label.number
    label.number = number
    stop, rank = label.stop, labels.size[label.stop]
    labels.size[stop] += 1
    while rank and labels.settled[stop, rank - 1].cost > label.cost:
        labels.settled[stop, rank] = labels.settled[stop, rank - 1]
        rank -= 1
    labels.settled[stop, rank] = label


@inline
def _comes_before(one: Label, other: Label) -> bool:
    return bool(one.time < other.time or (one.time == other.time and one.cost < other.cost))


@inline
def _put(labels: Labels) -> None:
    queue, place = labels.queue, labels.counts[QUEUED]
    labels.counts[QUEUED] += 1
    while place and _comes_before(queue[_MADE], queue[_ROOT + (place - 1) // 2]):
        queue[_ROOT + place] = queue[_ROOT + (place - 1) // 2]
        place = (place - 1) // 2
    queue[_ROOT + place] = queue[_MADE]


@inline
def _take(labels: Labels) -> Label:
    queue = labels.queue
    queue[_TAKEN] = queue[_ROOT]
    labels.counts[QUEUED] -= 1
    size, place = labels.counts[QUEUED], 0
    last = queue[_ROOT + size]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        if child + 1 < size and _comes_before(queue[_ROOT + child + 1], queue[_ROOT + child]):
            child += 1
        if not _comes_before(queue[_ROOT + child], last):
            break
        queue[_ROOT + place] = queue[_ROOT + child]
        place = child
    queue[_ROOT + place] = last
    return queue[_TAKEN]
