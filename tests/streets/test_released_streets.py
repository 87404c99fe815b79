"""What 96f6189 stored on streets keeps OSRM's car, which takes a street closed to trucks."""

import json
import shutil
from pathlib import Path

import pytest
import towns

import crewroute
from crewroute.study import manifest
from crewroute.study.planning import Study
from crewroute.study.run import Run

pytestmark = pytest.mark.osrm


@pytest.fixture(autouse=True)
def _released_files(tmp_path):
    shutil.copytree(towns.RELEASED, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize("plan", ["plan.json", "routes.csv", "plan.json --streets town.osm"])
def test_a_plan_is_checked_and_written_again_under_its_own_travel(run, plan):
    for line in (f"check stops.csv {plan} --sheets again.csv", "check stops.csv again.csv"):
        status, out, errors = run(line)
        assert (status, errors) == (0, "")
        assert "for a car, as in the stored plan" in out
        assert "distance 1.70" in out


@pytest.mark.parametrize("flag", ["--truck-weight 7.5", "--truck-height 3.2"])
def test_a_truck_flag_holds_it_to_the_truck(run, flag):
    _, out, errors = run(f"check stops.csv plan.json {flag}")
    assert "for a truck of 7.5 t and 3.2 m" in out
    assert "with other data or settings" in errors


def test_a_new_plan_records_its_truck_and_is_checked_with_it(run):
    solve = "solve stops.csv --streets town.osm --capacity 9 --method h1 --out new.json"
    for flag, size, km in (("", (7.5, 3.2), 2.5), ("--truck-weight 3", (3, 3.2), 1.7)):
        run(f"{solve} {flag}")
        plan = crewroute.load("new.json")
        assert (plan.problem["truck_weight"], plan.problem["truck_height"]) == size
        assert plan.distance == pytest.approx(km, abs=0.005)
        assert run("check stops.csv new.json")[::2] == (0, "")


def test_a_run_folder_opens_whole_and_a_new_run_takes_the_truck():
    (plan,) = Run.load(manifest.study_in(Path("run"))).everything
    assert plan.distance == pytest.approx(1.7, abs=0.005)

    new = Study.of(json.loads(Path("run/run.json").read_text())["config"])
    manifest.write(new)
    (case,) = manifest.study_in(new.folder).cases
    assert case.settings.truck_weight == 7.5
