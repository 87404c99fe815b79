"""What must outlive an edit, a late order or a change of format, and what is said of it."""

import json
import re
from pathlib import Path

import pytest

import crewroute


def write(**files):
    for name, text in files.items():
        Path(f"{name}.csv").write_text(text.replace(" ", "\n"))


def loaded(name="new.json"):
    return json.loads(Path(name).read_text())


@pytest.mark.parametrize(
    ("column", "values", "flags", "left_out"),
    [
        ("priority", ("B", "B", "B"), "", "late"),
        ("priority", ("A", "B", "B"), "", "late"),
        ("priority", ("B", "B", "A"), "", "far"),
        ("prize", ("1", "1", "900"), "--objective cost", "late"),
    ],
)
def test_a_planned_order_gives_way_only_to_a_higher_priority(
    command, column, values, flags, left_out
):
    rows = "depot,0,0,, near,10,0,6,{} far,50,0,4,{} late,1,0,4,{}".format(*values)
    write(day=f"id,x,y,demand,{column} {rows}")
    Path("old.json").write_text('{"routes": [{"crew": 1, "stops": ["near", "far"]}]}')
    line = f"replan day.csv old.json --capacity 10 --fleet 1 {flags} --iterations 500"
    status, out, _ = command(f"{line} --out new.json")
    (dropped,) = (entry["stop"] for entry in loaded()["unserved"])
    assert (status, dropped == "late") == (0, left_out == "late")
    assert ("1 planned stop is dropped" in out) == (left_out != "late")


@pytest.mark.parametrize("output", ["--sheets t.csv", "--sheets t.xlsx", "--out t.sol"])
@pytest.mark.parametrize("cancelled", ["a", "b"])
def test_a_halt_whose_door_is_cancelled_is_mended(command, output, cancelled):
    rows = {"a": "a,9,0,1,5", "b": "b,10,0,1,5", "c": "c,0,30,1,5"}
    head = "id,x,y,demand,service depot,0,0,, "
    left = [name for name in rows if name != cancelled]
    write(day=head + " ".join(rows.values()), noon=head + " ".join(map(rows.get, left)))
    assert "[" in command(f"solve day.csv --capacity 9 --walk 2 --iterations 300 {output}")[1]
    status, out, _ = command(f"replan noon.csv {output.split()[1]} --iterations 300 --out new.json")
    assert (status, f"cancelled: {cancelled}" in out) == (0, True)
    assert sorted(loaded()["routes"][0]["stops"]) == left


def test_a_table_whose_vehicle_is_gone_is_mended(command):
    write(
        day="id,x,y,demand depot,0,0, a,5,0,1", fleet="id,capacity old,9", spare="id,capacity new,9"
    )
    command("solve day.csv --vehicles fleet.csv --iterations 50 --sheets t.csv")
    status, out, _ = command("replan day.csv t.csv --vehicles spare.csv --iterations 50")
    assert (status, "its vehicle is gone" in out) == (0, True)


@pytest.mark.parametrize("names", [("1.1", "1.10"), ("07", "7"), ("1e1", "10")])
@pytest.mark.parametrize("head", ["route,crew,stop", "route,helpers,id"])
def test_routes_whose_names_are_equal_numbers_are_two(command, names, head):
    write(day="id,x,y,demand depot,0,0, a,5,0,1 b,0,5,1", r=f"{head} {names[0]},1,a {names[1]},1,b")
    assert command("check day.csv r.csv --capacity 9 --out new.json")[0] == 0
    assert set(crewroute.load("new.json").route_names) == set(names)


def test_a_route_that_cannot_be_on_time_is_blamed_for_no_more_than_it_must(command):
    # It can leave at 90, rest after b from 150 to 180, and so be late at c alone.
    write(
        day="id,x,y,demand,opens,closes,service depot,0,0,,0,900, "
        "a,10,0,1,100,100,20 b,20,0,1,0,135,20 c,30,0,1,0,140,20",
        fleet="id,capacity,shift,break,break_opens,break_closes van,9,140,30,110,155",
        r="route,crew,stop 1,1,a 1,1,b 1,1,c",
    )
    status, out, _ = command("check day.csv r.csv --vehicles fleet.csv")
    assert (status, re.findall("broken: route 1 (.*)", out)) == (
        1,
        ["reaches stop c 50 minutes late", "is out 10 minutes past its shift of 140"],
    )


@pytest.mark.parametrize(
    ("prize", "flags", "vehicles", "cost"),
    [(4, "", 0, 8), (70, "--setup 30 --shift 70 --walk 2", 1, 100)],
)
def test_a_day_on_which_no_lone_stop_pays(command, prize, flags, vehicles, cost):
    write(day=f"id,x,y,demand,service,prize depot,0,0,,, a,6,8,1,4,{prize} b,6,9,1,4,{prize}")
    command(
        f"solve day.csv --capacity 9 --vehicle-cost 100 {flags} --iterations 999 --out new.json"
    )
    assert (loaded()["vehicles"], loaded()["cost"]) == (vehicles, cost)


@pytest.mark.parametrize(
    ("flags", "reason", "words"),
    [
        ("--capacity 10", "capacity", "One vehicle cannot carry all for the parking P"),
        ("--capacity 20 --shift 60 --max-crew 1", "fleet", "Its parking P is halted at once"),
    ],
)
def test_no_further_vehicle_is_advised_for_a_parking_place(command, flags, reason, words):
    write(day="id,x,y,demand,service,parking depot,0,0,,, P,9,0,,, a,9,1,6,20,P b,9,2,6,20,P")
    command(f"solve day.csv {flags} --iterations 200 --out new.json")
    (entry,) = loaded()["unserved"]
    assert (entry["reason"], words in entry["detail"]) == (reason, True)
    assert "One more vehicle" not in entry["detail"]


OVERTIME_DAY = {
    "day": "id,x,y,demand,service depot,0,0,, a,20,0,1,30 b,20,1,1,30",
    "fleet": "id,count,capacity,seats,shift,overtime,vehicle_cost van,2,9,1,90,30,100",
}


@pytest.mark.parametrize(
    ("flags", "vehicles", "overtime"),
    [
        ("", 1, "11"),
        ("--overtime 0", 2, None),
        ("--overtime 60 --shift 200", 1, "11"),
        ("--shift 80", 1, "21"),
        ("--settings firm.yaml", 2, None),
    ],
)
def test_the_flags_cap_the_shift_and_overtime_of_a_table(command, flags, vehicles, overtime):
    write(**OVERTIME_DAY)
    Path("firm.yaml").write_text("overtime: 5")
    line = f"solve day.csv --vehicles fleet.csv {flags} --iterations 300 --out new.json"
    _, out, errors = command(line)
    assert (loaded()["vehicles"], errors) == (vehicles, "")
    assert re.findall(r"overtime: (\d+) minutes", out) == ([overtime] if overtime else [])


def test_python_keeps_the_limits_in_a_file_of_settings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(day="id,x,y,demand depot,0,0, a,5,0,6 b,0,5,6 c,5,5,6")
    Path("firm.yaml").write_text("capacity: 9\nfleet: 2\ndeliverymen: 1\nseconds: 99")
    day = crewroute.read("day.csv", settings="firm.yaml")
    assert crewroute.solve(day, iterations=50).vehicles == 1
    assert crewroute.solve(day, iterations=50, deliverymen=9).vehicles == 2
    free = crewroute.solve(crewroute.read("day.csv", capacity=9), iterations=50)
    assert (free.vehicles, crewroute.replan(day, free, iterations=50).vehicles) == (3, 1)
    with pytest.raises(crewroute.InputError, match="deliverymen does not apply to the method h1"):
        crewroute.solve(day, "h1")
    assert crewroute.solve(day, "h1", deliverymen=None).vehicles == 2


def test_a_proof_keeps_the_fleet_that_was_asked_for(command):
    command("solve R101_10 --fleet 9 --iterations 0 --prove --out new.json")
    assert (loaded()["method"], loaded()["parameters"]["fleet"]) == ("exact", 9)


def test_check_states_the_settings_that_a_plan_brings(command):
    command("solve R101_10 --service-rate 8 --iterations 50 --out new.json")
    verdict = command("check R101_10 new.json")[1].splitlines()[-1]
    assert verdict.startswith("valid: ")
    assert verdict.endswith("(with --service-rate 8)")


@pytest.mark.parametrize("prices", ["--settings firm.yaml", "--vehicle-cost 100"])
def test_the_cheapest_row_of_a_tradeoff_is_the_plan_of_solve(command, prices):
    write(**OVERTIME_DAY)
    Path("firm.yaml").write_text("vehicle_cost: 100")
    day = "day.csv --capacity 9 --max-crew 1 --shift 90 --overtime 30 --iterations 200"
    assert command(f"tradeoff {day} {prices} --out rows")[0] == 0
    row = loaded("rows/fleet-1.json")
    assert (row["cost"], row["parameters"]["fleet"]) == (100, 1)


@pytest.mark.parametrize("output", ["--sheets t.csv", "--out t.json"])
def test_a_search_goes_on_under_the_settings_of_its_start(command, output):
    write(**OVERTIME_DAY)
    command(f"solve day.csv --vehicles fleet.csv --overtime 0 --iterations 50 {output}")
    command(f"solve day.csv --start {output.split()[1]} --iterations 200 --out new.json")
    assert (loaded()["vehicles"], loaded()["problem"]["overtime"]) == (2, 0)


@pytest.mark.parametrize(
    ("typed", "overtime", "fleet"), [("", 0, 2), ("--overtime 9 --fleet 5", 9, 5)]
)
def test_the_settings_of_every_day_do_not_loosen_todays_limits(command, typed, overtime, fleet):
    write(**OVERTIME_DAY)
    Path("firm.yaml").write_text("vehicles: fleet.csv\novertime: 30\nfleet: 3")
    usual = "--settings firm.yaml --iterations 50"
    command(f"solve day.csv {usual} --overtime 0 --fleet 2 --out old.json")
    command(f"replan day.csv old.json {usual} {typed} --out new.json")
    assert (loaded()["problem"]["overtime"], loaded()["parameters"]["fleet"]) == (overtime, fleet)


def test_a_route_that_is_added_by_hand_raises_the_limits(command):
    write(day="id,x,y,demand depot,0,0, a,5,0,6 b,0,5,6")
    routes = [{"crew": 1, "stops": [stop]} for stop in "ab"]
    Path("old.json").write_text(json.dumps({"parameters": {"fleet": 1}, "routes": routes}))
    command("replan day.csv old.json --capacity 9 --iterations 50 --out new.json")
    assert (loaded()["vehicles"], loaded()["unserved"]) == (2, [])


def test_a_number_below_zero_puts_a_stop_first(command):
    write(
        day="id,x,y,demand depot,0,0, a,5,0,1 b,0,5,1", r="route,crew,order,stop 1,1,1,a 1,1,-1,b"
    )
    command("check day.csv r.csv --capacity 9 --out new.json")
    assert loaded()["routes"][0]["stops"] == ["b", "a"]


def test_a_flag_is_never_taken_for_the_value_of_another(command):
    status, _, errors = command("solve R101_5 --out --people-first")
    assert (status, errors) == (
        2,
        "error: --out needs a value, and is followed by --people-first\n",
    )


@pytest.mark.parametrize("name", ["day.csv", "fleet.csv"])
def test_python_saves_over_no_input(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    write(**OVERTIME_DAY)
    day = crewroute.read("day.csv", vehicles="fleet.csv")
    with pytest.raises(crewroute.InputError, match="this would overwrite the"):
        crewroute.save(crewroute.solve(day, iterations=10), name, day)
