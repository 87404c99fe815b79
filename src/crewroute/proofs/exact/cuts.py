"""Subset-row cuts (Jepsen and others, 2008) with limited memory (Pecin and others, 2017).

Count the pairs that each route serves among some stops. A plan has at most one pair among three
stops, and two among five. A route's count starts afresh when it leaves the cut's memory, which
weakens the cut only for routes that are not in use, and keeps the pricing fast.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags, Ints
from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.kernels import subsets
from crewroute.proofs.exact.kernels.labels import CUT_WORDS, Bits

LEAST_VIOLATION = 0.02
#: Cuts on the same stops repeat each other, so a round takes only so many through one stop.
MOST_THROUGH_A_STOP = 4
#: The search for five stops starts from this many triples, and makes this many moves from each.
SEEDS, MOVES = 300, 12
#: Pairs of stops that are tried with a third, for each stop.
PAIRS_A_STOP = 15
#: A cut on five stops slows the pricing more, so its violation counts for this much.
WEIGHT_OF_FIVE = 0.8


@dataclass(frozen=True)
class Cuts:
    """By cut and place: whether the place is one of the cut's stops, and is in its memory."""

    member: Flags
    memory: Flags

    @staticmethod
    def none(places: int) -> "Cuts":
        return Cuts(np.zeros((0, places), np.bool_), np.zeros((0, places), np.bool_))

    def __len__(self) -> int:
        return len(self.member)

    def __getitem__(self, which: NDArray[Any]) -> "Cuts":
        return Cuts(self.member[which], self.memory[which])

    def __add__(self, other: "Cuts") -> "Cuts":
        """Two cuts on the same stops become one, with both memories. These keep their places."""
        places = {stops.tobytes(): place for place, stops in enumerate(self.member)}
        memory, is_new = self.memory.copy(), np.ones(len(other), np.bool_)
        for cut, stops in enumerate(other.member):
            if (place := places.get(stops.tobytes())) is not None:
                memory[place] |= other.memory[cut]
                is_new[cut] = False
        new = other[is_new]
        return Cuts(np.vstack([self.member, new.member]), np.vstack([memory, new.memory]))

    @property
    def most_pairs(self) -> Ints:
        return np.asarray(self.member.sum(axis=1) // 2)

    @cached_property
    def bits(self) -> tuple[Bits, Bits]:
        return _as_bits(self.member), _as_bits(self.memory)

    def forgetting_nothing(self) -> "Cuts":
        memory = np.ones_like(self.memory)
        memory[:, DEPOT] = False
        return replace(self, memory=memory)

    def coefficients(self, columns: Columns) -> Ints:
        """By route and cut: how many pairs of visits the cut remembers."""
        pairs = np.zeros((len(columns), len(self)), np.int64)
        subsets.add_pairs(columns.paths, *self.bits, pairs)
        return pairs


def _as_bits(by_cut: Flags) -> Bits:
    """For each place, words with a bit for each cut."""
    words = max(CUT_WORDS, math.ceil(len(by_cut) / 64))
    by_place = np.zeros((by_cut.shape[1], 64 * words), np.bool_)
    by_place[:, : len(by_cut)] = by_cut.T
    return np.packbits(by_place, axis=1, bitorder="little").view("<u8")


def separate(used: Columns, weights: Floats, places: int, most: int) -> Cuts:
    """The most violated cuts, each with the least memory that keeps it as violated."""
    chosen: list[tuple[int, ...]] = []
    through: Counter[int] = Counter()
    violations = _violations(used, weights, places) if most > 0 else {}

    def worth(stops: tuple[int, ...]) -> float:
        return violations[stops] * (WEIGHT_OF_FIVE if len(stops) > 3 else 1)

    for stops in sorted(violations, key=worth, reverse=True):
        if len(chosen) < most and all(through[stop] < MOST_THROUGH_A_STOP for stop in stops):
            chosen.append(stops)
            through.update(stops)

    member = np.zeros((len(chosen), places), np.bool_)
    for cut, stops in enumerate(chosen):
        member[cut, stops] = True
    memory = member.copy()
    for cut, is_member in enumerate(member):
        hits = is_member[used.paths]
        visits, total = hits.cumsum(axis=1), hits.sum(axis=1, keepdims=True)
        is_within_a_pair = (visits % 2 == 1) & (visits < total)
        memory[cut, used.paths[is_within_a_pair]] = True
    return Cuts(member, memory)


def _violations(used: Columns, weights: Floats, places: int) -> dict[tuple[int, ...], float]:
    serves = used.visits(places) % 2
    stops, routes = np.ascontiguousarray(np.nonzero(serves.T))
    support = subsets.Support(np.searchsorted(stops, np.arange(places + 1)), routes, weights)
    together = np.triu(used.together(weights, places), 1)
    pairs = np.argwhere((together > 0.1) & (together < 1 - LEAST_VIOLATION))
    pairs = pairs[np.argsort(-together[tuple(pairs.T)], kind="stable")[: PAIRS_A_STOP * places]]
    odd, thirds = np.zeros(len(used), np.bool_), np.zeros(len(pairs), np.int64)
    excess = np.zeros(len(pairs))
    subsets.best_third(support, odd, np.ascontiguousarray(pairs), thirds, excess)
    triples = np.sort(np.column_stack([pairs, thirds]), axis=1).tolist()
    found = dict(zip(map(tuple, triples), excess.tolist(), strict=True))
    if places > 5:
        moved, five = np.zeros(places, np.int64), np.zeros(5, np.int64)
        for triple in sorted(found, key=found.__getitem__, reverse=True)[:SEEDS]:
            most = subsets.best_five(support, odd, moved, np.array([*triple, 0, 0]), five, MOVES)
            found[tuple(sorted(five.tolist()))] = most
    return {stops: by for stops, by in found.items() if by > LEAST_VIOLATION}
