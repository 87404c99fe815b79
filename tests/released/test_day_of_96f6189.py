"""A plan with vehicles and walks, as 96f6189 wrote it, under `--shift 150 --overtime 0`.

Those flags then filled blanks only, so its one route is out for longer than they allow today.
"""

import json
import shutil
from pathlib import Path

import pytest

FILES = ["plan.json", "plan.sol", "routes.csv", "routes.xlsx"]


@pytest.fixture(autouse=True)
def _stored(tmp_path):
    shutil.copytree(Path(__file__).parent / "96f6189/day", tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("file", FILES)
@pytest.mark.parametrize("flags", ["", "--vehicles fleet.csv --shift 2:30 --overtime 0"])
def test_it_is_checked_under_the_limits_that_it_was_made_with(command, file, flags):
    status, out, errors = command(f"check day.csv {file} {flags} --out again.json")
    assert (status, "other data" in errors) == (0, False)
    assert "valid: 1 vehicle, 1 deliveryman" in out
    assert "overtime: " in out
    assert command("check day.csv again.json")[0] == 0
    routes = [json.loads(Path(name).read_text())["routes"] for name in ("plan.json", "again.json")]
    assert routes[0] == routes[1]


def test_a_limit_that_is_typed_anew_caps_the_table(command):
    status, out, _ = command("check day.csv plan.json --overtime 1")
    assert status == 1
    assert "past its shift of 180 and overtime of 1" in out


@pytest.mark.parametrize(("flags", "vehicles"), [("", 1), ("--overtime 0", 2)])
def test_it_is_mended_under_them_unless_one_is_typed(command, flags, vehicles):
    assert command(f"replan day.csv plan.json {flags} --iterations 300 --out new.json")[0] == 0
    assert json.loads(Path("new.json").read_text())["vehicles"] == vehicles


def test_a_search_goes_on_from_it(command):
    flags = "--vehicles fleet.csv --shift 150 --overtime 0"
    assert command(f"solve day.csv {flags} --start plan.json --iterations 50")[0] == 0
    assert "no cap on the vehicles' own shift and overtime" in command("check day.csv plan.json")[1]
