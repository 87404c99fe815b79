"""Parking places, from a table and from Senna's layout: what is read, checked and planned."""

from pathlib import Path

import pytest

import crewroute
from crewroute import InputError, Route
from crewroute.model.walking import MAX_AT_A_PARKING
from crewroute.reading.plans.listing import assemble

TABLE = """id,x,y,demand,opens,closes,service,parking
depot,0,0,,0,300,,
Gate,30,0,,,,,
a,30,3,4,,,10,Gate
b,34,0,5,0,45,10,Gate
c,60,0,1,,,5,
d,60,2,1,,,5,
"""
SENNA = """made_up_2_3

2 3

VEHICLE
NUMBER CAPACITY
 2 50

CLU NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
 0  0 0  0 0 200  0
 1 10 0  9 0 100 10
 2 20 1  7 0 100 10

CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME CLUSTER
 0 10 2  4 0 200  5 1
 1 10 4  5 0 200  5 1
 2 22 2  7 0 200  5 2
"""


@pytest.fixture
def read(tmp_path):
    def read(text=TABLE, name="day.csv", **flags):
        (tmp_path / name).write_text(text)
        flags = flags if name.endswith(".txt") else {"capacity": 100} | flags
        return crewroute.read(tmp_path / name, **flags)

    return read


def test_a_parking_is_no_stop_however_its_name_is_typed(read):
    day = read()
    assert set(day.stop_index) == set("abcd")
    assert read(TABLE.replace("10,Gate", "10, GATE ")).digest == day.digest


def test_a_parking_that_nobody_needs_is_not_visited(read):
    with pytest.warns(UserWarning, match="no customer names, and are not visited: Bay"):
        day = read(TABLE + "Bay,9,9,,,,,\n")
    assert set(day.stop_index) == set("abcd")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("e,1,1,1,,,5,Gaet", "no row has the id .Gaet.*Gate"),
        ("e,1,1,1,,,5,c", "which has a load or a service"),
        ("e,1,1,1,,,5,depot", "names the depot"),
        ("\n".join(f"e{k},1,1,1,,,5,Gate" for k in range(MAX_AT_A_PARKING)), "the limit is 200"),
    ],
    ids=["unknown", "a customer", "the depot", "too many"],
)
def test_a_wrong_parking_is_refused_with_its_cause(read, row, cause):
    with pytest.raises(InputError, match=cause):
        read(TABLE + row)


@pytest.mark.parametrize(
    ("crew", "walks", "flags", "broken"),
    [
        (2, {"Gate": [["a"], ["b"]]}, {}, []),
        (1, {"Gate": [["ba"]]}, {}, []),
        (1, {"Gate": [["ab"]]}, {}, [("window", "b", 19)]),
        (1, {"Gate": [["ba"]]}, {"carry": 8}, [("carry", "b", 1)]),
        (1, {"Gate": [["a"], ["b"]]}, {}, [("crew", "Gate", 1)]),
        (1, {"Gate": [["ba"]], "c": [["cd"]]}, {"walk": 2}, []),
        (1, {"Gate": [["ba"]], "c": [["cd"]]}, {"walk": 1.5}, [("walk", "d", 0.5)]),
        (1, {"Gate": [["ba"]], "c": [["cd"]]}, {}, [("walk", "c", None), ("walk", "d", None)]),
    ],
)
def test_the_checker_names_what_a_halt_breaks_and_by_how_much(read, crew, walks, flags, broken):
    day, halts = read(**flags), ("Gate", "c") if "c" in walks else ("Gate", "c", "d")
    walks = {
        halt: tuple(tuple(map(tuple, loops)) for loops in people) for halt, people in walks.items()
    }
    verdict = crewroute.check(day, assemble(day, [Route(crew, halts, walks=walks)], []))
    assert [(each.rule, each.stop, each.amount) for each in verdict.violations] == broken


def test_sennas_layout_has_its_papers_travel_and_costs_and_its_plan_reads_back(read, tmp_path):
    day = read(SENNA, "senna.txt")
    plan = crewroute.solve(day, iterations=500)
    # 10 + 10 + 20 driven; 2 + 2 + 4 and 2 + 2 walked.
    assert (plan.distance, plan.walked, plan.cost) == (40, 12, 1000 + 100 + 10 * 40 + 12)
    crewroute.save(plan, tmp_path / "plan.json")
    assert crewroute.load(tmp_path / "plan.json") == plan


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2 3\n", "2 4\n", "counts 2 and 4, but 2 parking places and 3 customers follow"),
        ("5 2\n", "5\n", "line 17: expected 8 values, not 7"),
        ("5 2\n", "5 9\n", "line 17.*P9"),
    ],
)
def test_a_damaged_file_of_sennas_is_refused_with_its_line(read, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(SENNA.replace(old, new), "senna.txt")


def test_the_largest_cluster_is_shared_out_evenly(read):
    shops = (f"s{k},{30 + k % 15 / 10},{k // 15 / 10},1,,,3,Gate" for k in range(MAX_AT_A_PARKING))
    day = read("\n".join([*TABLE.splitlines()[:3], *shops]), capacity=200, walk_speed=3)
    (route,) = crewroute.solve(day, iterations=20).routes
    served = [sum(map(len, loops)) for loops in route.walks["Gate"]]
    assert (route.crew, sum(served)) == (3, MAX_AT_A_PARKING)


def test_the_example_of_a_market_is_served_from_its_parking_places():
    day = crewroute.read(Path(__file__).parents[2] / "examples" / "market.csv")
    plan = crewroute.solve(day, iterations=500)
    assert not plan.unserved
    assert {"Market gate", "Loading bay"} <= {halt for r in plan.routes for halt in r.walks}
