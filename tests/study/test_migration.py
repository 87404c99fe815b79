"""Run folders that earlier releases wrote. Never edit those, nor loosen what is asked here."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from projects import ROOT, rules_run

from crewroute import search as lns
from crewroute.study import manifest
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.steps import result_files
from crewroute.study.store import STORE, restore, store

RELEASED = ROOT / "tests/released"
UNCAPPED = {"problem": {"caps": []}}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED / "96f6189/study", tmp_path / "project"))
    Path("runs").rename("results")
    shutil.copytree(RELEASED / "format-1/run", "results/tiny")
    monkeypatch.setattr(lns, "METHOD", replace(lns.METHOD, revision=99))


def config_of(run):
    """With the keys that the manual gives for going on with such a run."""
    if run == "tiny":
        values = json.loads((RELEASED / "format-1/run/run.json").read_text())["config"]
        values["methods"]["hm"]["tabu_crews"] = "frozen"
        return values
    return yaml.safe_load(Path({"old": "config.yaml"}.get(run, "grid.yaml")).read_text()) | UNCAPPED


def contents(folder):
    return {file.name: file.read_bytes() for file in result_files(folder)}


@pytest.mark.parametrize("run", ["tiny", "old", "grid"])
def test_it_opens_whole_and_the_same_once_it_is_written_anew(run):
    Path("mine.py").unlink()
    folder = Path("results", run)
    before = Run.load(manifest.study_in(folder))
    assert before.study.jobs.keys() == {file.stem for file in result_files(folder)}
    for name, result in before.by_job.items():
        job = before.study.jobs[name]
        assert job.own or job.revision == result.revision

    manifest.save(manifest.read(folder), folder)
    assert json.loads((folder / "run.json").read_text())["format"] == 3
    after = Run.load(manifest.study_in(folder))
    assert (after.by_job, after.faults) == (before.by_job, before.faults)


def test_each_job_keeps_its_label_its_start_and_its_limits():
    run = Run.load(manifest.study_in(Path("results/old")))
    jobs = {job.label: job for job in run.study.jobs.values()}
    assert jobs["hm"].parameters["tabu_crews"] == "full"
    assert jobs["exact"].start.parameters["tabu_crews"] == "frozen"
    assert jobs["exact"].start is jobs["hm-frozen"]
    assert [vehicle.shift for vehicle in jobs["clique"].case.instance.vehicles] == [300]
    assert list(run.faults.values()) == ["mine on R101_8: the function returned no plan."]


def test_a_grid_keeps_each_result_at_its_levels():
    run = Run.load(manifest.study_in(Path("results/grid")))
    assert len(run.study.grid.trials) == 4
    for trial in run.study.grid.trials:
        plan = run.by_job[trial.job.name]
        levels = str(plan.problem["max_crew"]), plan.parameters["tabu_crews"]
        assert tuple(trial.levels.values()) == levels


@pytest.mark.parametrize("run", ["tiny", "old", "grid"])
def test_nothing_is_left_to_solve_in_it_nor_after_storing_and_restoring(run):
    folder = Path("results", run)
    files = contents(folder)
    store("tiny")
    store(run)
    assert not manifest.resumed(Study.of(config_of(run))).jobs_left()
    assert contents(folder) == files
    shutil.rmtree(folder)
    restore(run)
    study = manifest.resumed(Study.of(config_of(run)))
    assert {job.file.name for job in study.jobs.values()} == files.keys()
    assert not study.jobs_left()
    assert manifest.study_in(STORE).config.run == "tiny"


def test_a_shift_that_now_caps_the_vehicles_makes_another_job():
    study = manifest.resumed(Study.of(config_of("old") | {"problem": {}}))
    assert [(job.label, job.case.name) for job in study.jobs_left()] == [("clique", "day")]


def test_an_unfinished_run_shows_what_it_has():
    next(Path("results/old").glob("bounds/day.*")).unlink()
    study = manifest.study_in(Path("results/old")).finished_part()
    assert ([job.case.name for job in study.unfinished], len(study.jobs)) == (["day"], 5)


def test_snakemake_solves_nothing_in_it():
    Path("caps.yaml").write_text(yaml.safe_dump(UNCAPPED))
    arguments = ["--snakefile", ROOT / "Snakefile", "--configfile", "caps.yaml", "--dry-run"]
    assert rules_run(Path(), *arguments).keys() == {
        "instance",
        "tables",
        "figures",
        "report",
        "all",
    }
