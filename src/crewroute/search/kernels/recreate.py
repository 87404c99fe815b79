"""Greedy insertion with blinks (Christiaens and Vanden Berghe, 2020), under the goal's limits."""

import math

import numpy as np

from crewroute.compiled.jit import inner, inner_inline, widen
from crewroute.compiled.random import between, uniform
from crewroute.model.instance import DEPOT
from crewroute.search.kernels import evaluation, regrouping, tally, vehicles
from crewroute.search.kernels.edits import idle_vehicle, set_crew, staff, take_out
from crewroute.search.kernels.evaluation.classic import cost_alone
from crewroute.search.kernels.foot import halts
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.journal import touch
from crewroute.search.kernels.places import cheapest_place, scan_route
from crewroute.search.kernels.state import NOWHERE, Place, Search, nowhere
from crewroute.search.kernels.variants import either

#: A stop may eject one that is up to this much heavier, which may yet find another place.
EJECT_UP_TO = 1.3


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
        to_beat = nowhere(tally.highest_price(search, goal, stop, boldness))
        place = cheapest_place(search, goal, stop, to_beat)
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


# For a stop that fits nowhere, or only at a high cost: more people, a vehicle, or an ejection.


@inner_inline
def _with_spare_people(search: Search, goal: Goal, stop: int, best: Place) -> Place:
    if best.route == NOWHERE and search.totals.people < goal.people:
        return _place_with_spare_people(search, goal, stop)
    has_room = search.totals.vehicles < goal.vehicles and search.totals.people < goal.people
    if goal.by_cost and has_room and cost_alone(search, stop, 1) < best.cost:
        return _new_route(search, 1, cost_alone(search, stop, 1))
    return best


#: The place given, or a better one that more people or another vehicle make.
place_with_more = either(_with_spare_people, vehicles.place_with_more)


@inner
def _place_with_spare_people(search: Search, goal: Goal, stop: int) -> Place:
    most = min(len(search.problem.service), goal.people - search.totals.people)
    crew, cost = (most if goal.full_crews else 1) - 1, math.inf
    while search.totals.vehicles < goal.vehicles and crew < most and cost == math.inf:
        crew += 1
        cost = cost_alone(search, stop, crew)
    if cost == math.inf or uniform(search.stream) >= goal.moves.vehicle_first:
        place = _place_with_larger_crew(search, goal, stop)
        if cost == math.inf or place.route != NOWHERE:
            return place
    return _new_route(search, crew, cost)


@inner_inline
def _new_route(search: Search, crew: int, cost: float) -> Place:
    number = idle_vehicle(search)
    set_crew(search, number, crew)
    return Place(cost, number, 0, 0, cost)


@inner_inline
def _place_with_larger_crew(search: Search, goal: Goal, stop: int) -> Place:
    """Add as few people as will do to one of the touched routes."""
    best, seats = nowhere(math.inf), len(search.problem.service)
    for extra in range(1, min(goal.people - search.totals.people, seats - 1) + 1):
        for number in search.journal.numbers[: search.counts.touched]:
            crew = search.routes[number].crew
            if crew + extra <= seats and evaluation.may_fit(search, number, stop):
                staff(search, number, crew + extra)
                best = scan_route(search, goal, stop, number, best)
                staff(search, number, crew)
        if best.route != NOWHERE:
            staff(search, best.route, search.routes[best.route].crew + extra)
            break
    return best


@inner_inline
def place_of_a_neighbour(search: Search, goal: Goal, stop: int) -> Place:
    """Eject the lightest neighbour whose place `stop` can take (Nagata and Bräysy, 2009)."""
    own = halts.weight(search, stop)
    ejected, lightest, best = DEPOT, own * EJECT_UP_TO, nowhere(math.inf)
    # An optional stop is not worth a search for another place for the one that it ejects.
    worth = math.inf if tally.importance(search, stop) else own
    for neighbour in search.neighbourhood.near[stop, 1 : goal.moves.nearest]:
        weight = halts.weight(search, neighbour)
        route = search.routes[search.visits[neighbour].route]
        if weight < lightest and not route.touched:  # where positions are out of date
            place = evaluation.place_of(search, stop, neighbour)
            if place.cost + weight < worth:
                ejected, lightest, best = neighbour, weight, place
    if ejected == DEPOT:
        return best
    touch(search, best.route)
    take_out(search, best.route, best.gap + 1, best.gap + 2)
    cost = best.cost - search.neighbourhood.distance_saved[ejected]
    return Place(cost, best.route, best.gap, best.reloads, best.route_cost)
