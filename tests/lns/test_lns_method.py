"""What a user of lns can rely on. `solve` passes every plan through the checker."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from builders import on_a_line

import crewroute
from crewroute import Vehicle
from crewroute.methods import running
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import LnsParameters
from crewroute.search import tuning
from crewroute.search.incumbent import TRACE_ENTRIES


@pytest.fixture(scope="module")
def r105():
    return crewroute.read("R105_50")


def test_it_is_the_default_method(r105):
    assert crewroute.solve(r105, iterations=0).method == "lns"


def test_a_seed_repeats_and_another_differs(r105):
    first, again, other = (crewroute.solve(r105, iterations=900, seed=seed) for seed in (4, 4, 5))
    assert first.routes == again.routes != other.routes
    assert first.details["iterations"] == 900


@pytest.mark.parametrize("budget", [{"iterations": 0}, {"seconds": 0}])
def test_no_budget_still_gives_a_complete_plan(r105, budget):
    assert not crewroute.solve(r105, **budget).unserved


def test_it_reaches_the_proven_fleet_and_crews():
    assert crewroute.solve(crewroute.read("R101_25"), iterations=20_000).score.counts == (0, 8, 15)


def test_no_stops_give_an_empty_plan():
    plan = crewroute.solve(on_a_line())
    assert (plan.score, plan.stopped_by) == ((0, 0, 0, 0), "done")


def test_each_stop_left_out_has_its_reason():
    too_large, too_far = (1, 101, 0, 100, 0), (50, 1, 0, 10, 0)
    east, also_east, west = (10, 1, 10, 10, 0), (11, 1, 11, 11, 0), (-10, 1, 10, 10, 0)
    instance = on_a_line(too_large, too_far, east, also_east, west)
    plan = crewroute.solve(instance, fleet=1, iterations=500)
    reasons = {entry.stop: entry.reason for entry in plan.unserved}
    assert reasons == {"1": "capacity", "2": "window", "5": "fleet"}


def test_people_first_trades_a_vehicle_for_a_person():
    # One vehicle needs a crew of three to be in time for the second stop.
    instance = on_a_line((1, 1, 1, 1, 30), (2, 1, 12, 12, 0))
    assert crewroute.solve(instance, iterations=300).score[1:3] == (1, 3)
    assert crewroute.solve(instance, iterations=300, people_first=True).score[1:3] == (2, 2)


def test_stops_in_reach_only_by_way_of_each_other_are_served():
    stops = 6
    ring = np.where(np.roll(np.eye(stops + 1), 1, axis=1), 1.0, np.inf)
    np.fill_diagonal(ring, 0)
    instance = replace(on_a_line(*[(0, 1, 0, 100, 1)] * stops), time=ring, distance=ring)
    assert crewroute.solve(instance, iterations=2000).score == (0, 1, 1, stops + 1)


def test_capacity_and_day_may_be_endless():
    stops = [(x, 5, 0, math.inf, 9) for x in (3, 1, -2)]
    instance = on_a_line(*stops, day=math.inf, capacity=math.inf)
    assert crewroute.solve(instance, iterations=500).score == (0, 1, 1, 10)


@pytest.mark.parametrize("unit", [2.0**-30, 2.0**30])
def test_the_unit_of_distance_changes_nothing(r105, unit):
    plain = crewroute.solve(r105, iterations=2000)
    scaled = crewroute.solve(replace(r105, distance=r105.distance * unit), iterations=2000)
    assert scaled.routes == plain.routes


def test_it_goes_on_from_a_start_plan(r105):
    start = crewroute.solve(r105, iterations=5000)
    assert crewroute.solve(r105, start=start, iterations=0).routes == start.routes
    assert crewroute.solve(r105, start=start, iterations=50, seed=2).score <= start.score


@pytest.mark.parametrize("limits", [{"fleet": 4}, {"deliverymen": 9}, {"deliverymen": 1}])
def test_a_start_plan_is_cut_down_to_the_limits(r105, limits):
    start = crewroute.solve(r105, iterations=500)
    plan = crewroute.solve(r105, start=start, iterations=500, **limits)
    assert 0 < plan.vehicles <= limits.get("fleet", math.inf)
    assert plan.deliverymen <= limits.get("deliverymen", math.inf)


def test_threads_each_spend_the_budget(r105):
    plan = crewroute.solve(r105, iterations=3000, threads=3)
    assert plan.details["iterations"] == 9000
    assert not plan.unserved


def test_the_trace_improves_and_ends_at_the_plan(r105):
    plan = crewroute.solve(r105, iterations=20_000)
    trace = plan.details["trace"]
    assert 2 <= len(trace) <= TRACE_ENTRIES
    assert all(a[0] <= b[0] and a[1:] > b[1:] for a, b in pairwise(trace))
    assert trace[-1][1:] == pytest.approx(list(plan.score))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_hands_back_the_best_plan_so_far(r105, threads):
    def press_ctrl_c(fraction, _):
        monitor.interrupted |= fraction > 0

    monitor = Monitor(press_ctrl_c)
    parameters = LnsParameters(iterations=10**12, threads=threads)
    with pytest.raises(running.Interrupted) as stop:
        running.solve(r105, "lns", parameters, monitor=monitor)
    assert stop.value.result.stopped_by == "interrupt"
    assert not stop.value.result.unserved


def test_where_only_vehicles_cost_routes_are_still_short():
    ranked = crewroute.solve(crewroute.read("C201_25", max_crew=1), iterations=3000)
    priced = crewroute.read("C201_25", max_crew=1, vehicle_cost=300)
    plan = crewroute.solve(priced, iterations=3000)
    assert plan.cost == 300 * ranked.vehicles
    assert plan.distance <= 1.05 * ranked.distance


def test_sliding_saves_more_people_on_a_long_plan_with_full_vehicles(monkeypatch):
    rng, count = np.random.default_rng(2), 600
    opens, demand = rng.uniform(150, 1100, count), rng.integers(1, 36, count)
    x, y = rng.uniform(-100, 100, (2, count))
    stops = zip(range(count), x, y, demand, opens, opens + 10, 4 * demand, strict=True)
    columns = ["id", "x", "y", "demand", "opens", "closes", "service"]
    table = pd.DataFrame([("depot", 0, 0, 0, 0, 1400, 0), *stops], columns=columns)
    instance = crewroute.read(table, capacity=round(demand.sum() / 54.7))
    slid = crewroute.solve(instance, iterations=150_000)
    monkeypatch.setattr("crewroute.search.tuning.LONG_PLAN", count + 1)
    assert slid.score.counts < crewroute.solve(instance, iterations=150_000).score.counts


def a_fleet(*vehicles, **changes):
    """Four stops that fill two vehicles of the usual size."""
    day = on_a_line(*[(x, 5, 0, 200, 6) for x in (-20, -10, 10, 20)], day=300, capacity=10)
    return replace(day, vehicles=vehicles, **changes)


def test_like_vehicles_get_the_classic_search_and_keep_their_names_and_their_count():
    day = a_fleet(Vehicle(id="a"), Vehicle(id="b"), Vehicle(id="spare", count=0))
    assert day.has_classic_routes
    plan = crewroute.solve(day, iterations=300)
    assert (sorted(route.vehicle for route in plan.routes), plan.distance) == (["a", "b"], 80)
    short = crewroute.solve(a_fleet(Vehicle(id="a")), iterations=300)
    assert [entry.reason for entry in short.unserved] == ["fleet", "fleet"]


@pytest.mark.parametrize(
    "own", [{"capacity": 5}, {"seats": 1}, {"opens": 150}, {"closes": 30}, {"trips": 2}]
)
def test_a_vehicle_with_a_limit_of_its_own_needs_the_search_of_a_day(own):
    for others in ([], [Vehicle(id="usual")]):
        day = a_fleet(Vehicle(id="odd", count=4, **own), *others)
        assert not day.has_classic_routes
        assert crewroute.check(day, crewroute.solve(day, iterations=100)).ok


def test_with_one_seat_the_classic_search_spends_a_vehicle_to_save_distance():
    day = on_a_line(*[(x, q, 0, 900, 0) for x, q in ((50, 4), (50, 4), (1, 6), (1, 6))], max_crew=1)
    day = replace(day, capacity=10)
    assert replace(day, objective="cost").has_classic_routes
    ranked = crewroute.solve(day, iterations=500)
    cheapest = crewroute.solve(replace(day, objective="cost"), iterations=500)
    assert (ranked.vehicles, ranked.distance) == (2, 200)
    assert (cheapest.vehicles, cheapest.cost) == (3, 104)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_raised_prizes_keep_long_routes_until_they_pay(seed, monkeypatch):
    rng, count = np.random.default_rng(seed), 300
    angle = rng.integers(6, size=count) * math.tau / 6
    x, y = 150 * np.array([np.cos(angle), np.sin(angle)]) + rng.normal(0, 22, (2, count))
    opens, prize = rng.uniform(200, 1500, count), rng.uniform(10, 28, count)
    stops = zip(range(count), x, y, opens, opens + 500, prize, strict=True)
    columns = ["id", "x", "y", "opens", "closes", "prize"]
    table = pd.DataFrame([("depot", 0, 0, 0, 2400, None), *stops], columns=columns)
    table = table.assign(demand=[0] + [1] * count, service=[0] + [10] * count)
    day = crewroute.read(table, capacity=55, max_crew=1, objective="cost")
    lured = crewroute.solve(day, iterations=15_000)
    monkeypatch.setattr(tuning, "CHEAPEN", tuning.CHEAPEN._replace(lure=1.0))
    assert lured.cost < 0.98 * crewroute.solve(day, iterations=15_000).cost
