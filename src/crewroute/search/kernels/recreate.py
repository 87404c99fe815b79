"""Greedy insertion with blinks (Christiaens and Vanden Berghe, 2020), under the goal's limits."""

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import between, uniform
from crewroute.search.kernels import regrouping, tally
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import touch
from crewroute.search.kernels.last_resorts import place_of_a_neighbour, place_with_more
from crewroute.search.kernels.places import cheapest_place
from crewroute.search.kernels.state import NOWHERE, Search


@inner
def recreate(search: Search, goal: Goal, allowance: float) -> bool:
    """Place the loose stops, unless the detours and the weights of the rest exceed `allowance`."""
    _sort_loose(search, goal)
    for stop in search.loose[: search.counts.loose]:
        allowance += search.neighbourhood.distance_saved[stop]
    entry, boldness = 0, tally.draw_boldness(search)
    while entry < search.counts.loose and allowance >= 0:  # an ejection adds a loose stop
        customer = widen(search.loose[entry])
        entry += 1
        allowance -= search.neighbourhood.distance_saved[customer]
        if search.visits[customer].route != NOWHERE:  # part of a chain, or of a halt
            continue
        stop = regrouping.to_place(search, customer)
        place = cheapest_place(
            search, goal, stop, tally.highest_price(search, goal, stop, boldness)
        )
        place = place_with_more(search, goal, stop, place)
        if place.route == NOWHERE and uniform(search.stream) < goal.moves.eject:
            place = place_of_a_neighbour(search, goal, stop)
        if place.route == NOWHERE:
            regrouping.give_up(search, customer)
            allowance -= search.weights[customer]
        else:
            touch(search, place.route)
            regrouping.put(search, place, stop)
            allowance -= place.cost
    return allowance >= 0


@inner_inline
def _sort_loose(search: Search, goal: Goal) -> None:
    """An insertion sort, by a key that is drawn for this step."""
    loose, keys, orders, one = search.loose, search.keys, search.neighbourhood.orders, np.uint64(1)
    chance, order = uniform(search.stream), between(search.stream, 0, len(orders) - 1)
    for entry in range(search.counts.loose):
        stop, rank = loose[entry], np.uint64(entry)
        if chance < goal.moves.by_chance:
            key = uniform(search.stream)
        elif chance < goal.moves.by_chance + goal.moves.by_weight:
            key = -search.weights[stop] * (1 + uniform(search.stream))
        else:
            key = orders[order, stop]
        key += regrouping.delay(search, stop)
        while rank and keys[rank - one] > key:
            loose[rank], keys[rank] = loose[rank - one], keys[rank - one]
            rank -= one
        loose[rank], keys[rank] = stop, key
