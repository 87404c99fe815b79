"""A route's name, and the columns that a dispatcher adds, go through every round trip."""

import json
from dataclasses import replace

import pytest
from builders import on_a_line
from formats.spreadsheets import saved

import crewroute
from crewroute import Route
from crewroute.reading.plans.listing import assemble

LINE = on_a_line(*((x, 1, 0, 99, 0) for x in range(1, 6)))
NAMED = (
    Route(
        2, ("1", "2", "3"), name="North 2", columns={"driver": "=Ana", "plate": "007", "km": 9.5}
    ),
    Route(1, ("4",)),
    Route(1, ("5",), name="01", columns={"driver": "Bia"}),
)


def plan_of(*routes):
    return assemble(LINE, routes, [])


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_names_and_columns_read_back(tmp_path, suffix):
    crewroute.save(plan_of(*NAMED), path := tmp_path / f"plan{suffix}", LINE)
    assert list(map(vars, crewroute.load(path, LINE).routes)) == list(map(vars, NAMED))


def test_a_route_with_neither_is_written_as_it_was_released(tmp_path):
    crewroute.save(plan_of(*NAMED), path := tmp_path / "plan.json")
    assert json.loads(path.read_text("utf-8"))["routes"][1] == {"crew": 1, "stops": ["4"]}


def test_no_two_routes_go_by_one_name():
    names = (None, "1", "a", "A", "unserved", None)
    plan = plan_of(*(Route(1, (), name=name) for name in names))
    assert plan.route_names == ("2", "1", "a", "A (2)", "unserved (2)", "6")


def test_the_checker_calls_a_route_by_its_name():
    (violation,) = crewroute.check(LINE, plan_of(replace(NAMED[0], crew=9), *NAMED[1:])).violations
    assert violation.message.startswith("route North 2 has a crew of 9")


@pytest.mark.parametrize(
    ("cells", "drivers"),
    [
        ("Ana,,,Bia,", ["Ana", "Bia"]),
        ("Ana,Ana,Ana,,", ["Ana", None]),
        ("Bia,Ana,Ana,Bia,Bia", ["Ana", "Bia"]),  # the first stop was moved from Bia's route
        (",ring twice,,,", [None, None]),
        ("a,b,c,d,e", [None, None]),
    ],
)
def test_a_column_is_the_routes_if_each_states_one_value(tmp_path, cells, drivers):
    rows = zip(("N", "n", "N", "S", "S"), "12345", cells.split(","), strict=True)
    table = "route,stop,driver,crew\n" + "".join(f"{','.join(row)},1\n" for row in rows)
    plan = crewroute.load(saved(tmp_path / "s.csv", table), LINE)
    assert plan.route_names == ("N", "S")
    assert [route.columns.get("driver") for route in plan.routes] == drivers
