"""The trade-off between vehicles and people, against full enumeration."""

import csv
from dataclasses import replace
from pathlib import Path

import pytest
from builders import on_a_line, random_instance
from enumeration import all_scores
from formats.spreadsheets import saved

import crewroute
from crewroute.methods.monitor import Monitor
from crewroute.planning import frontier
from crewroute.reading.benchmarks import vrplib

# A crew of 4 serves all three in time. Two vehicles need as many people, and three need only 3.
FLAT_STEP = on_a_line(*[(1, 1, 0, 200, 96)] * 3, day=100, max_crew=4)
FLAT_STEP = replace(FLAT_STEP, service=[[0, *[minutes] * 3] for minutes in (96, 96, 48, 32)])


def true_frontier(instance):
    scores = all_scores(instance)
    fewest_unserved = min(unserved for unserved, _, _ in scores)
    points = [(w, v, length) for (u, v, w), length in scores.items() if u == fewest_unserved]
    fleets = range(min(v for _, v, _ in points), min(points)[1] + 1)
    return {fleet: min(point for point in points if point[1] <= fleet) for fleet in fleets}


def assert_is_true(instance):
    found = crewroute.tradeoff(instance, iterations=3000)
    truth = true_frontier(instance)
    assert list(found) == list(truth)
    for fleet, plan in found.items():
        assert (plan.deliverymen, plan.vehicles, plan.distance) == pytest.approx(truth[fleet])
        assert crewroute.check(instance, plan).ok
    return found


def test_the_frontier_equals_full_enumeration():
    lengths = [len(assert_is_true(random_instance(seed, stops=7))) for seed in range(60)]
    assert sum(length > 1 for length in lengths) >= 3


def test_the_sweep_goes_past_a_vehicle_that_saves_nobody():
    found = assert_is_true(FLAT_STEP)
    assert {fleet: plan.deliverymen for fleet, plan in found.items()} == {1: 4, 2: 4, 3: 3}


def test_ctrl_c_keeps_the_plans_so_far():
    def press_ctrl_c(_, text):
        if text.startswith("fewest people"):
            raise KeyboardInterrupt

    found, interrupted = frontier.sweep(FLAT_STEP, {"iterations": 300}, Monitor(press_ctrl_c))
    assert interrupted
    assert [plan.deliverymen for plan in found.values()] == [4]


@pytest.mark.parametrize(
    ("person_cost", "costs", "cheapest"), [(10, [61, 61, 93], 0), (99, [417, 417, 360], 2)]
)
def test_the_command_marks_the_cheapest_and_keeps_each_plan(command, person_cost, costs, cheapest):
    saved(Path("day.vrp"), vrplib.compose(FLAT_STEP))
    prices = f"--vehicle-cost 20 --person-cost {person_cost} --distance-cost 0.5"
    status, out, errors = command(f"tradeoff day.vrp --iterations 3000 {prices} --out t")
    assert (status, errors) == (0, "")
    assert ["yes" in line for line in out.splitlines()[-3:]] == [n == cheapest for n in range(3)]
    rows = list(csv.DictReader(Path("t/tradeoff.csv").read_text().splitlines()))
    assert [float(row["cost"]) for row in rows] == costs
    assert [row["cheapest"] for row in rows].index("yes") == cheapest
    assert Path("t/tradeoff.png").read_bytes().startswith(b"\x89PNG")
    for row in rows:
        status, out, _ = command(f"check day.vrp t/{row['plan']}")
        assert status == 0
        assert f"{row['deliverymen']} deliverymen" in out


def test_a_day_that_cannot_be_served_says_so(command):
    saved(Path("day.csv"), "id,x,y,demand\ndepot,0,0,0\nBig,1,1,11")
    status, out, errors = command("tradeoff day.csv --capacity 10 --iterations 10 --out t")
    assert status == 0
    assert "unserved (capacity): Big" in out
    assert "1 stop is not served" in errors


def test_a_negative_cost_is_refused(command):
    status, _, errors = command("tradeoff R101_5 --person-cost -1 --out t")
    assert status == 2
    assert "--person-cost: should be greater than or equal to 0" in errors
    assert not Path("t").exists()
