"""Grow all undominated partial routes from the depot, in order of time, up to a halfway point."""

from typing import Any, NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inline, kernel
from crewroute.model.instance import DEPOT
from crewroute.proofs.exact.kernels.labels import (
    COST_NOISE,
    LABEL,
    ONE,
    Ceiling,
    Graph,
    Label,
    LabelArray,
    Neighbours,
    Prices,
    Stops,
    dominates,
    memory_at,
    remembers,
    slice_of,
    step,
)

FINISHED, PAUSED, FULL = range(3)
# The entries of `Labels.counts`. The last three say where the sweeps stand.
QUEUED, SETTLED, WORK, _SWEEP, _STOP, _SETTLED_BEFORE_SWEEP = range(6)
# The queue's first two slots hold the label being settled and the one being made.
_TAKEN, _MADE, _ROOT = range(3)
QUEUE_SIZE = 1 << 14
#: The time up to the halfway point is covered in this many sweeps over the stops.
SWEEPS = 24


class Labels(NamedTuple):
    """One direction's labels. All state is here, so that a kernel can pause and go on."""

    #: The first `size[i]` entries of row i are the labels at stop i, cheapest first.
    settled: LabelArray
    #: The same labels in the order of their settling, which is nearly that of time.
    arrived: LabelArray
    size: Ints
    #: `extended[j, i]` counts the labels at i that have been tried along the arc to j.
    extended: Stops
    #: The new labels of one stop in one sweep: a binary heap by time, then cost.
    queue: LabelArray
    #: By a settled label's number: its stop, and the number of the label that it extends.
    stop: Stops
    parent: Stops
    counts: Ints

    @staticmethod
    def with_room(places: int, per_place: int) -> "Labels":
        return Labels(
            settled=np.empty((places, per_place), LABEL),
            arrived=np.empty((places, per_place), LABEL),
            size=np.zeros(places, np.int64),
            extended=np.zeros((places, places), np.uint32),
            queue=np.empty(_ROOT + QUEUE_SIZE, LABEL),
            stop=np.empty(places * per_place, np.uint32),
            parent=np.empty(places * per_place, np.uint32),
            counts=np.zeros(6, np.int64),
        )

    def begin(self, graph: Graph) -> None:
        """Leave only the empty route at the depot, which is label 0."""
        for counter in (self.size, self.extended, self.counts):
            counter.fill(0)
        empty = (0, graph.opens[DEPOT], 0, 0, 0, DEPOT, 0)
        self.settled[DEPOT, 0] = self.arrived[DEPOT, 0] = empty
        self.size[DEPOT] = self.counts[SETTLED] = self.counts[_SWEEP] = self.counts[_STOP] = 1


@kernel
def extend(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    labels: Labels,
    ceiling: Ceiling,
    halfway: float,
    beam: int,
    work: int,
) -> int:
    """Sweep on for about `work` steps.

    Each sweep lets every stop pull in the labels that reach it by a later time, so that few are
    settled before those that dominate them. The last sweep repeats until it finds nothing new.
    A label is dropped if `beam` at its stop are cheaper: exact if there are never so many, and
    otherwise a quick heuristic.
    """
    counts, begins = labels.counts, graph.opens[DEPOT]
    pause_at = counts[WORK] + work
    while True:
        until = np.inf
        if counts[_SWEEP] < SWEEPS:
            until = begins + (halfway - begins) * counts[_SWEEP] / SWEEPS
        while counts[_STOP] < len(labels.size):
            pulled_all = _pull(
                graph, neighbours, prices, labels, ceiling, until, halfway, beam, pause_at
            )
            while counts[QUEUED] and counts[WORK] <= pause_at:
                if labels.size[counts[_STOP]] == labels.settled.shape[1]:
                    return FULL
                if not _is_dominated(prices, labels, _take(labels), beam):
                    _settle(labels)
            if pulled_all and counts[QUEUED] == 0:
                counts[_STOP] += 1
            if counts[WORK] > pause_at:
                return PAUSED
        if until == np.inf and counts[SETTLED] == counts[_SETTLED_BEFORE_SWEEP]:
            return FINISHED
        counts[_SWEEP] += 1
        counts[_STOP], counts[_SETTLED_BEFORE_SWEEP] = 1, counts[SETTLED]


@inline
def _pull(
    graph: Graph,
    neighbours: Neighbours,
    prices: Prices,
    labels: Labels,
    ceiling: Ceiling,
    until: float,
    halfway: float,
    beam: int,
    pause_at: int,
) -> bool:
    """Queue the new labels of the current stop. False if it had to break off."""
    counts, made = labels.counts, labels.queue[_MADE]
    there: Any = np.uint32(counts[_STOP])  # unsigned, for quicker look-ups
    opens, closes = graph.opens[there], min(graph.closes[there], halfway)
    if opens > min(until, closes):
        return True
    too_dear = np.inf
    if labels.size[there] >= beam:
        too_dear = labels.settled[there, beam - 1].cost + prices.prize[there] - COST_NOISE
    for here in range(len(labels.size)):
        rank = labels.extended[there, here]
        if rank == labels.size[here] or not graph.allowed[here, there]:
            continue
        duration = graph.duration[here, there]
        driven = prices.per_distance * graph.distance[here, there]
        while rank < labels.size[here] and labels.arrived[here, rank].time + duration <= until:
            label, time = labels.arrived[here, rank], labels.arrived[here, rank].time + duration
            if (
                label.cost + driven < too_dear
                and time <= closes
                and label.cost + driven <= ceiling.cost[there, slice_of(ceiling, max(time, opens))]
                and label.load + graph.demand[there] <= graph.capacity
                and not remembers(neighbours, label, there)
            ):
                if counts[QUEUED] == QUEUE_SIZE or counts[WORK] > pause_at:
                    labels.extended[there, here] = rank
                    return False
                step(graph, prices, label, made, there, max(time, opens))
                made.memory = memory_at(graph, neighbours, label, there, made.time) | ONE
                if not _is_dominated(prices, labels, made, beam):
                    _put(labels)
            rank += 1
        labels.extended[there, here] = rank
    counts[WORK] += 1
    return True


@inline
def _is_dominated(prices: Prices, labels: Labels, label: Label, beam: int) -> bool:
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
    labels.arrived[stop, rank] = label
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
