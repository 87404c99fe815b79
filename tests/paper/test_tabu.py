"""The tabu search, against a plain reading of its rules."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from builders import on_a_line, random_instance

import crewroute
from crewroute.compiled.problem import Problem
from crewroute.compiled.random import new_stream
from crewroute.methods.interface import Tour
from crewroute.methods.monitor import Monitor
from crewroute.methods.running import plan_of, tours_of
from crewroute.paper.kernels import moves, tabu
from crewroute.paper.kernels.insertion import Criteria
from crewroute.paper.kernels.routes import Routes
from crewroute.paper.starts import Start
from crewroute.paper.tabu import TabuParameters, reduce_routes


def length(instance, routes):
    legs = (leg for stops in routes.values() for leg in pairwise((0, *stops, 0)))
    return sum(instance.distance[leg] for leg in legs)


def is_feasible(instance, crew, stops):
    here, clock = 0, instance.opens[0]
    for stop in (*stops, 0):
        clock = max(clock + instance.time[here, stop], instance.opens[stop])
        if clock > instance.closes[stop] + 1e-9:
            return False
        here, clock = stop, clock + instance.service[crew - 1, stop]
    return instance.demand[list(stops)].sum() <= instance.capacity + 1e-9


def neighbours(instance, routes):
    """Every move: the routes that it changes, its rank but for distance, and its tabu pairs."""
    home = {stop: route for route, stops in routes.items() for stop in stops}
    size = {route: len(stops) for route, stops in routes.items()}
    shortest, closes = min(size.values()), instance.closes
    for stop, source in home.items():
        rest = [other for other in routes[source] if other != stop]
        for target in routes:
            rank = (moves.PLAIN, 0, 0)
            if target != source and not rest:
                rank = (moves.SAVES_A_VEHICLE, 0, 0)
            elif target != source and size[source] <= size[target]:
                rank = (moves.EXPORT, size[source], closes[stop])
            elif target != source and size[target] == shortest:
                rank = (moves.IMPORT, 0, 0)
            into = rest if target == source else routes[target]
            for place in range(len(into) + 1):
                change = {source: rest, target: [*into[:place], stop, *into[place:]]}
                if change[source] != routes[source]:
                    yield change, rank, [(stop, target)] if rank[0] else []
    for one, two in combinations(sorted(home, key=closes.__getitem__), 2):
        swap = {one: two, two: one}
        change = {r: [swap.get(stop, stop) for stop in routes[r]] for r in (home[one], home[two])}
        exports = len(change) == 2 and size[home[one]] == shortest and closes[one] < closes[two]
        rank = (moves.EXPORT, shortest, closes[one]) if exports else (moves.PLAIN, 0, 0)
        yield change, rank, [(one, home[two]), (two, home[one])]


def as_lists(routes):
    return {r: list(tour.stops) for r, tour in zip(routes.used(), routes.tours(), strict=True)}


@pytest.mark.parametrize("seed", range(30))
def test_each_iteration_makes_the_best_move_of_the_whole_neighbourhood(seed):
    instance = random_instance(seed, stops=12)
    problem = Problem.of(instance)
    plan = crewroute.solve(instance, "hm", fleet=8, tabu_iterations=0)
    routes = Routes.of(problem, tours_of(instance, plan))
    search = tabu.TabuState.start(routes, plan.deliverymen, new_stream(seed))
    for iteration in range(15):
        routes = as_lists(search.current)
        ranks = [
            (*rank, length(instance, routes | change) - length(instance, routes))
            for change, rank, pairs in neighbours(instance, routes)
            if all(search.tabu_until[pair] <= iteration for pair in pairs)
            and all(is_feasible(instance, search.current.crew[r], change[r]) for r in change)
        ]
        expected = min(ranks, default=(moves.NO_MOVE, 0, 0, 0))
        move = moves.best_move(problem, search.current, search.tabu_until, iteration)
        assert move.rank == pytest.approx(expected, abs=1e-6)

        if not tabu.iterate(problem, search, TabuParameters().tuning(), 1):
            break
        added = length(instance, as_lists(search.current)) - length(instance, routes)
        assert added == pytest.approx(expected[-1], abs=1e-6)
        assert crewroute.check(instance, plan_of(instance, search.current.tours())).ok


def searched(instance, tours, iterations, **parameters):
    problem = Problem.of(instance)
    people = sum(crew for crew, _ in tours)
    search = tabu.TabuState.start(Routes.of(problem, tours), people, new_stream(1))
    return search, tabu.iterate(problem, search, TabuParameters(**parameters).tuning(), iterations)


def test_an_emptied_route_frees_its_crew_and_the_other_keeps_its_own():
    line = on_a_line((5, 1, 0, 5, 0), (6, 1, 7, 7, 0), (7, 1, 9, 90, 0))
    search, _ = searched(line, [(2, (1, 2)), (3, (3,))], 1)
    assert search.best.tours() == [Tour(2, (1, 2, 3))]
    assert search.current.crew.sum() == 2


def test_a_stop_may_not_return_for_its_tenure():
    line = on_a_line((5, 1, 0, 5, 0), (6, 1, 7, 90, 0))
    search, _ = searched(line, [(1, (1,)), (1, (2,))], 1, tabu_tenure_moderate=(7, 7))
    assert search.tabu_until[1, 0] == 1 + 7


def test_the_search_says_when_no_move_is_feasible():
    line = on_a_line((5, 1, 5, 5, 0), (-5, 1, 5, 5, 0), (9, 1, 9, 9, 0), (-9, 1, 9, 9, 0))
    assert not searched(line, [(1, (1, 3)), (1, (2, 4))], 10)[1]


@pytest.mark.parametrize(
    ("cost", "level"),
    [(100.9, tabu.TIGHT), (99.1, tabu.TIGHT), (102, tabu.RELAXED), (98, tabu.MODERATE)],
)
def test_the_rules_follow_the_trajectory(cost, level):
    assert tabu.next_level(100.0, float(cost), 0.01) == level


@pytest.mark.parametrize(("adaptive", "level"), [(True, tabu.TIGHT), (False, tabu.MODERATE)])
def test_only_adaptive_rules_tighten_on_a_flat_trajectory(adaptive, level):
    crowd = on_a_line(*[(5, 1, 0, math.inf, 0)] * 4, day=np.inf)
    search, _ = searched(crowd, [(1, (1, 2, 3, 4))], 100, tabu_adaptive=adaptive)
    assert search.counts[tabu.LEVEL] == level


def reduced(instance, tours, **parameters):
    start = Start(0, Problem.of(instance), Criteria(1.0, 1.0, 1.0, 0.0), Monitor())
    tuned = TabuParameters(tabu_iterations=20, **parameters)
    return reduce_routes(start, Routes.of(start.problem, tours), tuned, new_stream(1)).tours()


def test_only_full_crews_find_a_route_that_needs_one_more_person():
    # The second stop is reached at 6 + 12/k, and closes at 12.
    line = on_a_line((5, 1, 5, 5, 12), (6, 1, 6, 12, 0))
    apart = [Tour(1, (1,)), Tour(1, (2,))]
    assert reduced(line, apart) == [Tour(2, (1, 2))]
    assert reduced(line, apart, tabu_crews="frozen") == apart


@pytest.mark.parametrize("seed", range(20))
def test_each_crew_is_cut_to_the_least_that_keeps_its_route_on_time(seed):
    instance = random_instance(seed, stops=12)
    built = tours_of(instance, crewroute.solve(instance, "hm", fleet=8, tabu_iterations=0))
    tours = reduced(instance, built)
    assert sorted(s for tour in tours for s in tour.stops) == sorted(
        s for t in built for s in t.stops
    )
    for crew, stops, *_ in tours:
        assert is_feasible(instance, crew, stops)
        assert crew == 1 or not is_feasible(instance, crew - 1, stops)


@pytest.mark.parametrize("crews", ["full", "frozen"])
@pytest.mark.parametrize("name", ["R101_25", "R102_25", "R105_50"])
def test_a_reduction_never_returns_a_worse_plan_than_it_was_given(name, crews):
    plan = crewroute.solve(crewroute.read(name), "hm", tabu_iterations=300, tabu_crews=crews)
    for start in plan.details["starts"]:
        for given, found in pairwise(start["phases"]):
            keys = ("vehicles", "deliverymen", "distance")
            if found["step"] == "reduction":
                assert [round(found[k], 6) for k in keys] <= [round(given[k], 6) for k in keys]
