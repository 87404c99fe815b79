"""PyVRP reads our VRPLIB files as the same problem, or they say that it will not."""

from dataclasses import replace

import numpy as np
import pytest
import pyvrp
from days import random_day
from days_on_foot import random_day_on_foot
from formats.spreadsheets import saved

import crewroute
from crewroute import Vehicle
from crewroute.reading.benchmarks import vrplib

#: PyVRP's `exact` rounding counts in thousandths.
SCALE, ENDLESS = 1000, 10**9
R101 = crewroute.read("R101_5")


def ours(values):
    return pytest.approx(np.minimum(values, ENDLESS), abs=1 / SCALE)


def theirs(values):
    return np.minimum(np.array(values) / SCALE, ENDLESS)


def assert_the_same_problem(path, instance):
    data, stops = pyvrp.read(path, "exact"), instance.stop_places
    clients = data.clients()
    assert [client.location for client in clients] == stops
    assert theirs([client.tw_early for client in clients]) == ours(instance.opens[stops])
    assert theirs([client.tw_late for client in clients]) == ours(instance.closes[stops])
    assert theirs([client.delivery[0] for client in clients]) == ours(instance.demand[stops])
    for kind in data.vehicle_types():
        number = int(kind.name.split(",")[0])
        counts = np.cumsum([min(each.count, instance.stops) for each in instance.day.kinds])
        index = np.searchsorted(counts, number, side="right")
        own = instance.day.kinds[index]
        limits = [kind.capacity[0], kind.tw_late, kind.shift_duration, kind.max_distance]
        assert theirs(limits) == ours([own.capacity[0], own.closes, own.shift, own.max_distance])
        assert (kind.start_depot, kind.fixed_cost / SCALE) == (own.depot, own.vehicle_cost)
        assert not own.distance_cost or kind.unit_distance_cost == own.distance_cost
        places = [own.depot, *(stop for stop in stops if instance.day.may_serve[index, stop])]
        legs = np.ix_(places, places)
        assert theirs(data.distance_matrix(kind.profile)[legs]) == ours(instance.distance[legs])
        assert theirs(data.duration_matrix(kind.profile)[legs]) == ours(instance.time[legs])


def written(tmp_path, instance):
    path = saved(tmp_path / "t.vrp", vrplib.compose(instance))
    assert crewroute.read(path).digest == instance.digest
    return path


def test_a_day_with_no_caveat_is_the_same_to_pyvrp(tmp_path):
    days = (random_day(seed, share=0.1) for seed in range(240))
    days = (day if day.day.by_cost else replace(day, prize=None) for day in days)
    plain = [day for day in days if not vrplib.caveat_of(day)]
    assert len(plain) > 10
    for day in plain:
        assert_the_same_problem(written(tmp_path, day), day)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"closes": np.full(6, np.inf)},
        {"closes": [np.inf, 1e12, np.inf, 1e12 + 1, 900, 900], "capacity": np.inf},
        {"closes": np.full(6, np.inf), "vehicles": [Vehicle(count=2, shift=300, distance_cost=2)]},
    ],
)
def test_no_limit_is_no_limit_to_pyvrp(tmp_path, change):
    instance = replace(R101, **change)
    assert not vrplib.caveat_of(instance)
    assert_the_same_problem(written(tmp_path, instance), instance)


def test_stops_at_one_door_are_no_distance_apart_to_pyvrp(tmp_path):
    doors = np.random.default_rng(0).uniform(0, 99, (20, 2)).round(3).repeat(2, axis=0)
    rows = (f"{n},{x},{y},{min(n, 1)}\n" for n, (x, y) in enumerate(doors))
    instance = crewroute.read(
        saved(tmp_path / "s.csv", "id,x,y,demand\n" + "".join(rows)), capacity=9
    )
    assert_the_same_problem(written(tmp_path, instance), instance)


SECOND_DEPOT = {
    "vehicles": [Vehicle(id="a"), Vehicle(id="b", depot="5")],
    "demand": R101.demand * (np.arange(6) < 5),
    "service": R101.service * (np.arange(6) < 5),
}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"time": 2 * R101.distance}, "travel times that differ"),
        ({"time": np.where(np.eye(6, k=1), np.inf, R101.distance)}, "legs that cannot"),
        ({"vehicles": [Vehicle(count=3, distance_cost=0.9)]}, "distance_cost that is no whole"),
        (SECOND_DEPOT, "a depot that comes after a stop"),
    ],
)
def test_what_pyvrp_would_misread_is_named(tmp_path, change, words):
    head = written(tmp_path, replace(R101, **change)).read_text().splitlines()
    assert (words in head[1], head[2]) == (True, "TYPE : DAY")


def test_a_day_on_foot_reads_back_the_same_and_says_that_others_miss_the_walks(tmp_path):
    for seed in range(30):
        day = random_day_on_foot(seed)
        day = day if day.day.by_cost else replace(day, prize=None)
        assert "walks" in written(tmp_path, day).read_text().splitlines()[1]


def test_walks_in_metres_read_back_the_same(tmp_path):
    table = "id,lat,lon,demand,parking\nD,60.1,24.9,0,\nP,60.11,24.9,0,\nA,60.111,24.9,2,P\n"
    path = saved(tmp_path / "s.csv", table + "B,60.12,24.9,2,\n")
    written(tmp_path, crewroute.read(path, capacity=9, walk=150, carry=3, walk_cost=2))


LKH = """NAME : t
TYPE : VRPSPDTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 9
DISTANCE : 0
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 1 2 1 0 3 2 3 0
PICKUP_AND_DELIVERY_SECTION
1 0 0 100 0 0 0
2 0 10 20 6 4 5
3 0 30 40 3 7 0
DEPOT_SECTION
1
-1
"""


@pytest.mark.parametrize("kind", ["VRPSPD", "VRPSPDTW", "VRPMPD", "MVRPB"])
def test_lkhs_pickup_and_delivery_at_one_stop_is_read(tmp_path, kind):
    day = crewroute.read(saved(tmp_path / "t", LKH.replace("VRPSPDTW", kind)))
    assert (day.pickup.tolist(), day.demand.tolist()) == ([0, 4, 7], [0, 5, 0])
    assert (day.opens.tolist(), day.closes.tolist()) == ([0, 10, 30], [100, 20, 40])
    assert (day.service[0].tolist(), len(day.vehicles)) == ([0, 6, 3], 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("VRPSPDTW", "PDPTW", "loads that go from one stop to another"),
        ("TYPE : VRPSPDTW\n", "", "it needs a TYPE"),
        ("DISTANCE : 0", "DISTANCE : 50", "programs differ on whether this limit"),
        ("6 4 5", "4 5", "line 13, PICKUP_AND_DELIVERY_SECTION: .* should be 6, not 5"),
        ("10 20", "20 10", "line 13: stop 1 closes before it opens"),
    ],
)
def test_lkhs_other_files_are_refused_for_their_own_reason(tmp_path, old, new, cause):
    with pytest.raises(crewroute.InputError, match=cause):
        crewroute.read(saved(tmp_path / "t", LKH.replace(old, new)))
