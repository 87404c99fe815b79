from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from builders import on_a_line, random_instance
from enumeration import all_routes

import crewroute

SIZES = {25: [8, 7, 4, 4, 4], 50: [11, 9, 6, 5, 5], 100: [17, 16, 12, 9, 7]}


@pytest.mark.parametrize("stops", SIZES)
def test_it_finds_the_largest_cliques_of_the_papers_instances(stops):
    bounds = [crewroute.bound(crewroute.read(f"R10{n}_{stops}"), "clique") for n in range(1, 6)]
    assert [len(bound.details["clique"]) for bound in bounds] == SIZES[stops]


@pytest.mark.parametrize("seed", range(90))
def test_no_route_holds_two_of_the_stops_that_it_names(seed):
    instance = random_instance(seed, stops=6)
    named = crewroute.bound(instance, "clique").details.get("clique", [])
    pairs = {
        pair for _, stops, _ in all_routes(instance) for pair in combinations(sorted(stops), 2)
    }
    assert not pairs & set(combinations(map(int, named), 2))


def test_the_capacity_bound_is_taken_where_it_is_higher():
    bound = crewroute.bound(on_a_line(*[(1, 40, 0, 99, 0)] * 6), "clique")
    assert (bound.status, bound.lower.vehicles, len(bound.details["clique"])) == ("bound", 3, 1)


def test_loads_that_fill_a_vehicle_exactly_need_no_second_one():
    line = on_a_line(*[(1, 0.1, 0, 99, 0)] * 3, capacity=0.3)
    assert crewroute.bound(line, "clique").lower.vehicles == 1


def test_stops_that_can_share_a_vehicle_only_by_a_detour_do_not_conflict():
    time = 1 - np.eye(4)
    time[1, 3] = time[3, 1] = 50
    line = on_a_line((0, 1, 1, 1, 0), (0, 1, 2, 2, 0), (0, 1, 3, 3, 0))
    assert crewroute.bound(replace(line, time=time), "clique").lower.vehicles == 1


def test_a_stop_that_no_route_can_serve_is_named():
    bound = crewroute.bound(on_a_line((5, 1, 0, 9, 0), (50, 1, 0, 9, 0)), "clique")
    assert (bound.status, bound.details) == ("infeasible", {"unservable": ["2"]})
