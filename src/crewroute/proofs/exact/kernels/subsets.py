"""Subset-row cuts: what they charge a route, and which of them a solution breaks."""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Flags, Ints, inline, kernel, lowest_bit
from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.exact.kernels.labels import NO_BITS, ONE, Bits, Stops

#: A stop that has just joined or left a set stays so for this many moves.
TABU_MOVES = 3


class Support(NamedTuple):
    """The routes of a solution. Those of stop i are `routes[starts[i] : starts[i + 1]]`."""

    starts: Ints
    routes: Ints
    weights: Floats


@kernel
def add_charges(
    paths: Stops, rows: Ints, prize: Floats, member: Bits, penalty: Floats, costs: Floats
) -> None:
    """To each row's cost, add its penalties under cuts that forget nothing, less its prizes."""
    for place, row in enumerate(rows):
        cost, end = costs[place], 1
        while paths[row, end] != DEPOT:
            cost -= prize[paths[row, end]]
            end += 1
        for word in range(member.shape[1]):
            odd = NO_BITS
            for position in range(1, end):
                cuts = member[paths[row, position], word]
                paid = odd & cuts
                odd ^= cuts
                while paid:
                    cost += penalty[64 * word + lowest_bit(paid)]
                    paid &= paid - ONE
        costs[place] = cost


@kernel
def add_pairs(paths: Stops, member: Bits, remembered: Bits, pairs: Ints) -> None:
    """By route and cut, count the pairs of visits that the cut remembers."""
    for row in range(len(paths)):
        for word in range(member.shape[1]):
            odd = NO_BITS
            for stop in paths[row]:
                odd &= remembered[stop, word]
                paid = odd & member[stop, word]
                odd ^= member[stop, word]
                while paid:
                    pairs[row, 64 * word + lowest_bit(paid)] += 1
                    paid &= paid - ONE


@kernel
def best_third(support: Support, odd: Flags, pairs: Ints, thirds: Ints, excess: Floats) -> None:
    """For each pair of stops, the third with which it breaks its cut most, and by how much."""
    for row in range(len(pairs)):
        first, second = pairs[row, 0], pairs[row, 1]
        odd.fill(False)
        weight = _toggle(support, odd, first) + _toggle(support, odd, second)
        least = np.inf
        for stop in range(1, len(support.starts) - 1):
            change = _change(support, odd, stop)
            if change < least and stop != first and stop != second:
                least, thirds[row] = change, stop
        excess[row] = (1 - weight - least) / 2


@kernel
def best_five(
    support: Support, odd: Flags, moved: Ints, stops: Ints, best: Ints, moves: int
) -> float:
    """Tabu search from the three in `stops` for five whose cut is broken. Returns by how much.

    A set of odd size breaks its cut if the routes that serve an odd number of it weigh under 1.
    """
    odd.fill(False)
    moved.fill(-TABU_MOVES - 1)
    weight, least, size = 0.0, np.inf, 3
    for place in range(size):
        weight += _toggle(support, odd, stops[place])
    for move in range(moves):
        if size == len(stops):
            leaving, change = 0, np.inf
            for place in range(size):
                if moved[stops[place]] < move - 1 and _change(support, odd, stops[place]) < change:
                    leaving, change = place, _change(support, odd, stops[place])
            weight += _toggle(support, odd, stops[leaving])
            size -= 1
            moved[stops[leaving]], stops[leaving], stops[size] = move, stops[size], DEPOT
        joining, change = DEPOT, np.inf
        for stop in range(1, len(moved)):
            is_free = moved[stop] < move - TABU_MOVES
            for member in stops:
                is_free &= member != stop
            own = _change(support, odd, stop)
            if is_free and own < change:
                joining, change = stop, own
        if joining == DEPOT:
            break
        weight += _toggle(support, odd, joining)
        moved[joining], stops[size] = move, joining
        size += 1
        if size == len(stops) and weight < least:
            least = weight
            for place in range(size):
                best[place] = stops[place]
    return (1 - least) / 2


@inline
def _change(support: Support, odd: Flags, stop: int) -> float:
    """How the weight of the odd routes changes if this stop joins or leaves the set."""
    change = 0.0
    for entry in range(support.starts[stop], support.starts[stop + 1]):
        route = np.uint32(support.routes[np.uint32(entry)])
        change += support.weights[route] * (-1.0 if odd[route] else 1.0)
    return change


@inline
def _toggle(support: Support, odd: Flags, stop: int) -> float:
    change = _change(support, odd, stop)
    for entry in range(support.starts[stop], support.starts[stop + 1]):
        odd[support.routes[entry]] = not odd[support.routes[entry]]
    return change
