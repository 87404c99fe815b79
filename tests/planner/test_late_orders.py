"""`crewroute replan`, as a dispatcher runs it."""

import json
from pathlib import Path

import pytest

import crewroute

#: Three trucks of 10 leave for three corners.
ORDERS = {
    "east 1": "10,0,5", "east 2": "11,0,4", "west 1": "-10,0,6", "west 2": "-11,0,3",
    "north": "0,10,7",
}  # fmt: skip
TRUCKS = {"ABC-1234": ["east 1", "east 2"], "DEF-5678": ["west 1", "west 2"], "GHI-9012": ["north"]}


def day_with(changed=(), trucks=(*TRUCKS, "SPARE")):
    rows = [f"{name},{row}" for name, row in (ORDERS | dict(changed)).items() if row]
    Path("day.csv").write_text("\n".join(["id,x,y,demand", "depot,0,0,0", *rows]))
    Path("trucks.csv").write_text("\n".join(["id,capacity", *(f"{each},10" for each in trucks)]))


@pytest.fixture
def replan(command):
    routes = [{"vehicle": plate, "crew": 1, "stops": stops} for plate, stops in TRUCKS.items()]
    routes[1] |= {"name": "West", "columns": {"driver": "Ana"}}
    Path("old.json").write_text(
        json.dumps({"problem": {"vehicles": "trucks.csv"}, "routes": routes})
    )
    return lambda flags="": command(
        f"replan day.csv old.json --iterations 500 --out new.json {flags}"
    )


def routes():
    plan = crewroute.load("new.json")
    return {
        name: sorted(each.stops) for name, each in zip(plan.route_names, plan.routes, strict=True)
    }


def test_an_unchanged_day_keeps_its_routes(replan):
    day_with()
    status, out, _ = replan()
    assert (status, routes()) == (0, dict(zip(["1", "West", "3"], TRUCKS.values(), strict=True)))
    assert "0 stops moved, of 10 allowed" in out
    assert "route West (DEF-5678): no change" in out
    assert crewroute.load("new.json").routes[1].columns == {"driver": "Ana"}


def test_routes_keep_their_numbers_when_an_earlier_one_is_no_longer_needed(replan):
    day_with({"east 1": "", "east 2": "", "late": "0,11,1"})
    _, out, _ = replan()
    assert routes() == {"West": ["west 1", "west 2"], "3": ["late", "north"]}
    assert "route 1 (ABC-1234): no longer needed; cancelled: east 1, east 2" in out
    assert "route 3 (GHI-9012): new: late" in out


def test_a_move_comes_before_a_vehicle_and_the_limit_says_what_it_costs(replan):
    day_with({"late": "-12,0,4"})
    _, out, errors = replan()
    assert routes()["West"] == ["late", "west 1"]
    assert "gives west 2 to route 3" in out
    assert "takes west 2 from route West" in out
    assert "limit" not in errors

    _, out, errors = replan("--moves 0")
    assert routes()["4"] == ["late"]
    assert "route 4 (SPARE): a new route; new: late" in out
    assert "The limit of 0 moves costs 1 vehicle: a plan with 1 does not" in errors

    _, _, errors = replan("--moves 0 --fleet 3")
    assert "The limit of 0 moves leaves out" in errors


def test_the_stops_of_a_truck_that_is_gone_are_no_moves(replan):
    day_with(trucks=["ABC-1234", "GHI-9012", "SPARE"])
    _, out, _ = replan("--moves 0")
    assert not crewroute.load("new.json").unserved
    assert "route West (DEF-5678): its vehicle is gone" in out
    assert "0 stops moved" in out


@pytest.mark.parametrize("word", ["West", "west", "2", "DEF-5678", "def5678", "Ana"])
def test_a_locked_route_stays_less_its_cancelled_stops(replan, word):
    day_with({"west 1": "", "late": "-12,0,1"})
    _, out, _ = replan(f"--lock {word}")
    assert routes()["West"] == ["west 2"]
    assert "route West (DEF-5678): locked; cancelled: west 1" in out


@pytest.mark.parametrize(
    ("change", "flags", "cause"),
    [
        ({"changed": {"west 2": "-11,0,5"}}, "--lock West", "no longer holds: it carries 11"),
        ({"trucks": ["ABC-1234"]}, "--lock West", "no longer holds: its vehicle DEF-5678 is gone"),
        ({}, "--lock Wets", "no such route, plate or number (did you mean West?)"),
        ({}, "--lock 1 --lock 3 --fleet 1", "2 routes are locked, and the fleet is 1"),
        ({}, "--moves -1", "--moves"),
        ({}, "--method hm", "only the method lns"),
        ({"changed": dict.fromkeys(ORDERS) | {"other": "1,1,1"}}, "", "none of the stops"),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(replan, change, flags, cause):
    day_with(**change)
    status, _, errors = replan(flags)
    assert (status, Path("new.json").exists()) == (2, False)
    assert cause in errors


def test_all_routes_may_be_locked(replan):
    day_with({"late": "1,1,1"}, trucks=TRUCKS)
    status, out, _ = replan("--lock 1 --lock 2 --lock 3")
    assert (status, len(routes())) == (0, 3)
    assert "unserved (fleet): late" in out


def test_a_classic_plan_keeps_its_fleet_and_reads_from_a_sheet(command):
    day_with()
    command("solve day.csv --capacity 10 --fleet 3 --iterations 50 --out old.json --sheets old.csv")
    day_with({"north": "", "late": "0,-9,8", "later": "0,-8,8"})
    status, _, _ = command("replan day.csv old.csv --iterations 200 --out new.json")
    assert (status, crewroute.load("new.json").vehicles) == (0, 3)
    command("replan day.csv old.csv --fleet 9 --iterations 200 --out new.json")
    assert crewroute.load("new.json").vehicles == 4
    day = crewroute.read("day.csv", capacity=10)
    plan = crewroute.replan(day, crewroute.load("old.json"), iterations=200, lock=1)
    assert (plan.vehicles, len(plan.unserved)) == (3, 1)


@pytest.mark.parametrize("stops", [["east 1", "east 2"], ["east 2", "east 1"]])
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_loaded_truck_is_not_turned_round_for_nothing(command, stops, seed):
    day_with({"west 1": "-10,0,1", "west 2": "-11,3,1", "north": "-10,6,9", "late": "-12,1,1"})
    routes = [stops, ["west 1", "west 2"], ["north"]]
    old = [{"vehicle": v, "crew": 1, "stops": r} for v, r in zip(TRUCKS, routes, strict=True)]
    Path("old.json").write_text(json.dumps({"problem": {"vehicles": "trucks.csv"}, "routes": old}))
    _, out, _ = command(f"replan day.csv old.json --iterations 500 --seed {seed} --out new.json")
    assert "route 1 (ABC-1234): no change" in out
    assert list(crewroute.load("new.json").routes[0].stops) == stops
