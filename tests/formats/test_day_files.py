"""Benchmark files of days, and their solutions."""

import math
from dataclasses import replace

import pytest
import vrplib as vrplib_package
from days import random_day, stops_of
from formats.spreadsheets import refusal, saved
from formats.test_benchmark_files import CORDEAU, VRP_REP

import crewroute
from crewroute import InputError, Route, Vehicle
from crewroute.checker.checking import completed
from crewroute.reading.benchmarks import vrplib
from crewroute.reading.plans import plan_file, solution
from crewroute.reading.plans.listing import assemble

DAY = """NAME: t
TYPE: MDVRPTW
DIMENSION: 5
VEHICLES: 3
VEHICLES_MAX_DURATION: 90
SERVICE_TIME: 2
NODE_COORD_SECTION
1 0 0
2 10 0
3 13 4
4 7 4
5 1 3
DEMAND_SECTION
1 0
2 0
3 8
4 8
5 1
CAPACITY_SECTION
1 5
2 9
3 9
VEHICLES_FIXED_COST_SECTION
1 50
2 70
3 70
VEHICLES_DEPOT_SECTION
1 1
2 2
3 2
VEHICLES_RELOAD_DEPOT_SECTION
1
2 2
3 2
VEHICLES_ALLOWED_CLIENTS_SECTION
1 5
2 3 5
3 3 4 5
RELEASE_TIME_SECTION
1 0
2 0
3 0
4 30
5 0
PRIZE_SECTION
1 0
2 0
3 0
4 0
5 6
DEPOT_SECTION
1
2
EOF
"""
SOLUTION = "Route #1:\nRoute #2:\nRoute #3: 2 1 3\n"


@pytest.fixture
def day(tmp_path):
    return crewroute.read(saved(tmp_path / "t.vrp", DAY))


def test_pyvrps_sections(day):
    shared = {"shift": 90, "distance_cost": 1}
    large = Vehicle(id="2", capacity=9, depot="1", trips=math.inf, vehicle_cost=70, **shared)
    small = Vehicle(id="1", capacity=5, depot="0", vehicle_cost=50, **shared)
    assert day.vehicles == (small, large, replace(large, id="3"))
    assert (day.depots, day.service[0].tolist()) == ((0, 1), [0, 0, 2, 2, 2])
    assert day.allowed == (None, None, ("2", "3"), ("3",), None)
    assert (day.release[3], day.prize.tolist()) == (30, [math.inf] * 4 + [6])


def test_backhauls_and_a_count_of_reloads(tmp_path):
    text = DAY.replace("DEMAND", "LINEHAUL").replace("RELEASE_TIME", "BACKHAUL")
    day = crewroute.read(saved(tmp_path / "t", f"VEHICLES_MAX_RELOADS: 2\n{text}"))
    assert (day.demand[3], day.pickup[3], [v.trips for v in day.vehicles]) == (8, 30, [1, 3, 3])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "CAPACITY_SECTION: vehicle 4 has no row, and VEHICLES is 4"),
        ("VEHICLES: 3", "VEHICLES: 99999", "line 4, VEHICLES: there must be from 1 to 10,000"),
        ("NAME: t", "CAPACITY: 5", "line 19, CAPACITY_SECTION: line 1, CAPACITY states it too"),
        ("1 50", "1 -5", "line 23, VEHICLES_FIXED_COST_SECTION: vehicle 1: its vehicle_cost"),
        ("1\n2 2\n3 2\nVEHICLES_A", "1 2\n2 2\n3 2\nVEHICLES_A", "cannot hold a reload away"),
        ("1 1\n2 2", "1 3\n2 2", "line 28, VEHICLES_DEPOT_SECTION: a vehicle needs one node of"),
        ("1 1\n2 2", "1 2\n2 2", "cannot hold a depot without a vehicle"),
        ("2 3 5", "2 3 6", "line 37, VEHICLES_ALLOWED_CLIENTS_SECTION: there is no node 6"),
        ("5 6", "5 -6", "line 50: stop 4 has a negative prize"),
        ("MDVRPTW", "VRPB", "cannot hold the problem 'VRPB'"),
        ("PRIZE", "MUTUALLY_EXCLUSIVE_GROUP", "cannot hold groups"),
        ("PRIZE", "PICKUP_AND_DELIVERY", "cannot hold loads that go from one stop to another"),
    ],
)
def test_what_cannot_be_held_is_refused_by_name(tmp_path, old, new, cause):
    assert cause in refusal(saved(tmp_path / "t", DAY.replace(old, new)))


def test_a_solution_has_its_vehicles_reloads_and_prizes_given_up(day):
    plan = solution.parse(SOLUTION, day).plan
    assert plan.routes == (Route(1, ("2", "3"), "3", (1,)),)
    assert [(each.stop, each.reason) for each in plan.unserved] == [("4", "prize")]
    verdict = crewroute.check(day, plan)
    assert (verdict.ok, verdict.cost) == (True, 70 + 20 + 6)
    assert solution.compose(day, plan).replace(" \n", "\n").startswith(SOLUTION)
    with pytest.raises(InputError, match="line 3: it calls at the depot 0, and its vehicle's is 1"):
        solution.parse(SOLUTION.replace("2 1 3", "2 0 3"), day)


@pytest.mark.parametrize(
    ("cost", "is_wrong"),
    [
        *((right, False) for right in (96, 960, 9600, 96001, 0.96)),
        (20, True),
        (961, True),
        (96009, True),
    ],
)
def test_a_cost_in_a_solvers_own_units_is_recognised(day, cost, is_wrong):
    listing = solution.parse(f"{SOLUTION}Cost: {cost}", day)
    assert listing.misstates_cost(day, crewroute.check(day, listing.plan)) == is_wrong


def test_a_solutions_cost_tells_how_its_distances_were_rounded(tmp_path):
    path = saved(tmp_path / "t.vrp", DAY)
    file = plan_file.read(saved(tmp_path / "t.sol", "Route #1: 4\nRoute #3: 2 1 3\nCost: 1462"))
    found = file.rounded_as_stated(crewroute.read(path), lambda r: crewroute.read(path, round=r))
    assert (found.settings.round, found.distance[0, 4]) == ("tenth", 3.1)


def test_any_day_reads_back_the_same_and_says_what_others_would_miss(tmp_path):
    for seed in range(60):
        day = random_day(seed)
        if day.territory:
            day = replace(
                day, territory=[name and f"{name}: #=EOF_SECTION\\" for name in day.territory]
            )
        day = day if day.day.by_cost else replace(day, prize=None)
        path = saved(tmp_path / "t.vrp", text := vrplib.compose(day))
        assert crewroute.read(path).digest == day.digest, seed
        theirs = vrplib_package.read_instance(path)
        assert theirs["vehicles"] == len(theirs["capacity"]) == sum(v.count for v in day.vehicles)
        assert day.setup is None or (theirs["type"] == "DAY" and "setup" in theirs["comment"]), text


def test_pyvrps_sections_alone_hold_a_day_of_theirs(day, tmp_path):
    text = vrplib.compose(day)
    assert not vrplib.caveat_of(day)
    text = text[: text.index("DAY_VEHICLES")] + text[text.rindex("DEPOT_SECTION") :]
    again = crewroute.read(saved(tmp_path / "again", text.replace("DAY :", "COMMENT :")))
    assert (again.allowed, again.prize.tolist()) == (day.allowed, day.prize.tolist())
    assert [replace(v, trips=1) for v in again.vehicles] == [
        replace(v, trips=1) for v in day.vehicles
    ]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"shift"', '"shfit"', "DAY_VEHICLES_SECTION: .*shfit"),
        ('"prize"=6', '"prize"=-6', "negative"),
    ],
)
def test_our_own_sections_are_checked(day, tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        crewroute.read(saved(tmp_path / "t", vrplib.compose(day).replace(old, new)))


def test_a_solution_of_any_day_reads_back_as_the_same_routes():
    for seed in range(40):
        day = replace(random_day(seed), allowed=None)
        first, last = day.vehicles[0], day.vehicles[-1]
        vehicles = [*day.vehicles, replace(last, id="Route 66: #2")]
        day = replace(
            day, vehicles=vehicles, ids=(*day.ids[:-1], "shop" if seed % 2 else day.ids[-1])
        )
        a, b, c, d, e = (day.ids[stop] for stop in stops_of(day))
        routes = [Route(2, (e, a, c), "Route 66: #2", (1, 2)), Route(1, (b,), first.id)]
        if seed % 3 == 0:
            routes[1] = replace(routes[1], leaves=1.25)
        plan = completed(day, assemble(day, routes, [d]))
        again = completed(day, solution.parse(solution.compose(day, plan), day).plan)
        assert again == plan, seed


@pytest.mark.parametrize("value", ["NaN", "1e999", '"8:00"', '"inf"', "true"])
@pytest.mark.parametrize("key", ["leaves", "break"])
def test_a_routes_times_are_finite_numbers(tmp_path, key, value):
    text = f'{{"routes": [{{"crew": 1, "stops": ["1"], "{key}": {value}}}]}}'
    with pytest.raises(InputError, match=f"{key}|NaN"):
        crewroute.load(saved(tmp_path / "plan.json", text))


def test_cordeaus_depots_and_longest_duration(tmp_path):
    one = crewroute.read(saved(tmp_path / "t", CORDEAU.replace("0 200", "100 200")))
    assert one.vehicles == (Vehicle(count=math.inf, shift=100),)
    rows = ["1 3 4 5 6 1 2 1 2", "2 0 0 0 0 0 0", "3 9 9 0 0 0 0"]
    for kind, window, closes in ((2, "", math.inf), (6, " 0 70", 70)):
        text = f"{kind} 4 1 2\n50 20\n0 30\n" + "".join(f"{row}{window}\n" for row in rows)
        day = crewroute.read(saved(tmp_path / "t", text))
        assert day.vehicles == (
            Vehicle(id="2", depot="2", count=4, capacity=20, shift=50),
            Vehicle(id="3", depot="3", count=4, capacity=30),
        )
        assert (day.ids, day.demand[1], day.closes[1]) == (("2", "1", "3"), 6, closes)


def test_vrp_reps_profiles_and_longest_duration(tmp_path):
    short = crewroute.read(saved(tmp_path / "t", VRP_REP.replace(">230<", ">100<")))
    assert (short.vehicles[0].shift, short.closes[0]) == (100, math.inf)
    second = "<departure_node>9</departure_node><capacity>9</capacity><fix_cost>7</fix_cost>"
    text = VRP_REP.replace("</fleet>", f"<vehicle_profile>{second}</vehicle_profile></fleet>")
    text = text.replace("</nodes>", '<node id="9"><cx>1</cx><cy>1</cy></node></nodes>')
    assert crewroute.read(saved(tmp_path / "t", text)).vehicles == (
        Vehicle(id="1", depot="0", count=25, capacity=200, shift=230),
        Vehicle(id="2", depot="9", count=math.inf, capacity=9, vehicle_cost=7, distance_cost=1),
    )
