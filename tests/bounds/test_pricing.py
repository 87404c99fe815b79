"""The labelling, against a list of every route."""

from dataclasses import replace
from functools import reduce
from itertools import combinations, pairwise

import numpy as np
import pytest
from builders import on_a_line, random_instance
from enumeration import all_routes
from prices import STOPS, random_duals, reduced_cost

import crewroute
from crewroute.methods.interface import Task, Tour
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import TimeLimit
from crewroute.methods.running import plan_of
from crewroute.proofs.exact import narrowing, ng_sets, pricing
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.cuts import separate
from crewroute.proofs.exact.decisions import ArcChoice, StopCrew, arcs_left, follow
from crewroute.proofs.exact.narrowing import Narrower
from crewroute.proofs.exact.pricing import EXACT, Pricer
from crewroute.proofs.stopping import WallClock
from crewroute.proofs.windows import Windows


def follows(decision, crew, stops):
    if isinstance(decision, StopCrew):
        return decision.stop not in stops or (crew <= decision.crew) == decision.holds
    (tail, head, driven), legs = decision, set(pairwise((0, *stops, 0)))
    if driven:
        return (tail, head) in legs or (tail not in stops and head not in stops)
    return (tail, head) not in legs


def branched(seed, weighed=True):
    """A pricer under random decisions, random prices, and the routes that follow the decisions."""
    rng = np.random.default_rng(seed)
    instance = random_instance(seed, STOPS)
    duals = random_duals(rng, instance)
    decisions = [
        ArcChoice(*rng.choice(STOPS + 1, 2, replace=False), rng.random() < 0.4) for _ in range(3)
    ] + [StopCrew(rng.integers(1, STOPS), 1, rng.random() < 0.5)]
    clock = WallClock(Task(instance, TimeLimit(seconds=3600), Monitor()))
    windows = Windows.tightened(instance)
    pricer = Pricer(windows, clock)
    pricer.weighed = set(duals.per_route) if weighed else set()
    arcs = np.ones((instance.max_crew, STOPS + 1, STOPS + 1), bool)
    pricer.keep_to(reduce(arcs_left, decisions, arcs))
    tours = [Tour(crew, stops) for crew, stops, _ in all_routes(instance)]
    for decision in decisions:
        kept = [follows(decision, *tour[:2]) for tour in tours]
        assert follow(Columns.of(tours), decision).tolist() == kept
        tours = [tour for tour, is_kept in zip(tours, kept, strict=True) if is_kept]
    return instance, duals, pricer, Narrower(windows, pricer, clock), {t[:2] for t in tours}


def priced(seed, weighed=True):
    instance, duals, pricer, _, routes = branched(seed, weighed)
    truth = min([0, *(reduced_cost(instance, duals, *route) for route in routes)])
    columns, least = pricer.price(duals, EXACT)
    found = min([0, *(reduced_cost(instance, duals, t.crew, t.stops) for t in columns.tours())])
    return routes, truth, columns, least, found


@pytest.mark.parametrize("seed", range(150))
def test_it_finds_the_least_reduced_cost_under_cuts_and_branching(seed, monkeypatch):
    # So that it pauses and runs out of room too.
    monkeypatch.setattr(pricing, "WORK_PER_CALL", 50)
    monkeypatch.setattr(pricing, "FIRST_LABELS_PER_PLACE", 1)
    routes, truth, columns, least, found = priced(seed)
    assert truth - 2e-6 <= least <= truth + 1e-9
    assert found == pytest.approx(truth)
    assert {(tour.crew, tour.stops) for tour in columns.tours()} <= routes


@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed % 3 != 2])
def test_with_short_memories_and_no_loads_it_is_a_relaxation(seed, monkeypatch):
    monkeypatch.setattr(ng_sets, "FIRST_NEIGHBOURS", 3)
    _, truth, _, least, found = priced(seed, weighed=seed % 2)
    assert least <= truth + 1e-9
    assert found == pytest.approx(least, abs=2e-6)


@pytest.mark.parametrize("seed", range(90))
def test_narrowing_keeps_just_the_arcs_and_routes_within_the_gap(seed, monkeypatch):
    is_relaxed = seed % 2 and seed % 3 != 2
    monkeypatch.setattr(ng_sets, "FIRST_NEIGHBOURS", 3 if is_relaxed else 8)
    monkeypatch.setattr(narrowing, "PATHS_PER_CALL", 7)
    instance, duals, _, narrower, routes = branched(seed, weighed=not is_relaxed)
    costs = {route: reduced_cost(instance, duals, *route) for route in routes}
    gap = np.quantile([0, *costs.values()], 0.3) + 1e-4
    within = [Tour(*route) for route, cost in costs.items() if cost <= gap]
    arcs, listed = narrower.narrow(duals, gap)

    def legs(tours):
        return {(t.crew - 1, *leg) for t in tours for leg in pairwise((0, *t.stops, 0))}

    def shortest(columns):
        lengths = duals.per_distance * columns.lengths(instance)
        pairs = sorted(zip(lengths, columns.tours(), strict=True), reverse=True)
        return {(tour.crew, frozenset(tour.stops)): length for length, tour in pairs}

    kept = set(map(tuple, np.argwhere(arcs).tolist()))
    assert kept >= legs(within) if is_relaxed else kept == legs(within)
    assert shortest(listed.columns) == pytest.approx(shortest(Columns.of(within)))
    assert len(listed.rows) == len(shortest(listed.columns))
    full = replace(duals, cuts=duals.cuts.forgetting_nothing())
    truth = [reduced_cost(instance, full, *tour[:2]) for tour in listed.columns.tours()]
    assert listed.reduced_costs(full) == pytest.approx(truth)


@pytest.mark.parametrize("seed", range(10))
def test_each_cut_found_is_broken_by_its_solution_and_by_no_plan(seed):
    rng = np.random.default_rng(seed)
    tours = [Tour(1, tuple(1 + rng.permutation(STOPS)[: rng.integers(2, 4)])) for _ in range(9)]
    weights = rng.uniform(0.2, 0.5, len(tours))
    # Routes of one stop fill up what is left of each.
    weights /= (served := weights @ Columns.of(tours).visits(STOPS + 1)).max()
    used = Columns.of(tours + [Tour(1, (stop,)) for stop in range(1, STOPS + 1)])
    weights = np.append(weights, 1 - served[1:] / served.max())
    cuts = separate(used, weights, STOPS + 1, most=50)
    assert (weights @ cuts.coefficients(used) > cuts.most_pairs).all()
    order = 1 + rng.permutation(STOPS)
    for ends in (e for count in range(STOPS) for e in combinations(range(1, STOPS), count)):
        plan = Columns.of([Tour(1, tuple(part)) for part in np.split(order, ends)])
        assert (cuts.forgetting_nothing().coefficients(plan).sum(axis=0) <= cuts.most_pairs).all()


def test_five_half_routes_in_a_ring_are_cut_off_by_five_stops_alone():
    ring, halves = Columns.of([Tour(1, (k, k % 5 + 1)) for k in range(1, 6)]), np.full(5, 0.5)
    cuts = separate(ring, halves, places=7, most=10)
    assert (cuts.member[:, 1:6].tolist(), cuts.most_pairs.tolist()) == ([[True] * 5], [2])


def test_three_half_routes_over_three_stops_are_cut_off():
    halves = Columns.of([Tour(1, stops) for stops in ((1, 4, 2), (2, 3), (3, 1))])
    cuts = separate(halves, np.full(3, 0.5), places=6, most=10)
    assert np.flatnonzero(cuts.member[0]).tolist() == [1, 2, 3]
    assert np.flatnonzero(cuts.memory[0]).tolist() == [1, 2, 3, 4]
    others = Columns.of([Tour(1, (1, 5, 2)), Tour(1, (1, 2, 3)), Tour(1, (1, 4))])
    assert cuts.coefficients(halves + others)[:, 0].tolist() == [1, 1, 1, 0, 1, 0]


def test_out_of_memory_it_says_so_and_keeps_the_clique_bound(monkeypatch):
    instance = crewroute.read("R104_50")
    monkeypatch.setattr(pricing, "FIRST_LABELS_PER_PLACE", 1)
    monkeypatch.setattr(pricing, "LABEL_BYTES", 0)
    bound = crewroute.bound(instance, "exact", start=crewroute.solve(instance, iterations=100))
    assert (bound.status, bound.lower.vehicles, bound.lower.deliverymen) == (
        "memory_limit",
        5,
        None,
    )


def test_it_proves_a_distance_far_below_that_of_its_start():
    line = on_a_line((1, 1, 0, 99, 0), (2, 1, 0, 99, 0))
    line = replace(line, distance=[[0, 1, 1e4], [1e4, 0, 1], [1, 1e4, 0]])
    bound = crewroute.bound(line, "exact", start=plan_of(line, [Tour(1, (2, 1))]))
    assert (bound.status, bound.lower.distance) == ("optimal", 3)


def test_it_proves_all_three_objectives_from_a_poor_start():
    instance = crewroute.read("R105_25")
    start = crewroute.solve(instance, "hm", tabu_iterations=0)
    bound = crewroute.bound(instance, "exact", start=start, seconds=3600)
    assert bound.status == "optimal"
    assert start.score > bound.plan.score == (0, 5, 12, pytest.approx(569.2177, abs=1e-4))
