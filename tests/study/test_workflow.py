"""The smoke study through Snakemake, in a folder with an awkward name."""

import csv
import os
import re
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import pytest
import yaml
from projects import ROOT, SMOKE, new_project, python, rules_run, snakemake, tables_without_times

import crewroute
from crewroute import methods
from crewroute.study import environment

PUBLISHING = {"tables": 1, "figures": 1, "report": 1, "all": 1}
GRID = """
run: grid
experiment:
  instances: [{source: day.csv, capacity: 9}]
  methods: {lns: {iterations: 300}}
  seeds: [1, 2]
  vary: {max_crew: [1, 2]}
"""
FAULT_IN_ONE_JOB = """import sys
if '"seed":2' in sys.argv[1] and '"max_crew":1' in sys.argv[1]:
    1 / 0
"""
OWN = """
problem: {speed: 50}
methods:
  mine: {function: my_search.py:solve, instances: [whole], seeds: [1, 2], options: {alpha: 3}}
  theirs: {plans: their_plans/, instances: [whole]}
""" + "".join(f"  {name}: null\n" for name in methods.HEURISTICS | methods.BOUNDS)
MY_SEARCH = """from crewroute import Route
def solve(instance, seed, alpha):
    return [Route(alpha, (stop,)) for stop in instance.ids[1:]]
"""
DAY = "id,x,y,demand,service,closes\ndepot,0,0,0,0,99\na,3,4,5,40,9\nb,4,4,2,9,30\nc,9,0,4,5,\n"


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = new_project(tmp_path_factory.mktemp("study") / "the user's study")
    rules_run(folder, *SMOKE)
    return folder


@pytest.fixture
def project(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / finished.name)


def test_it_makes_the_tables_the_figures_and_a_self_contained_report(finished):
    run = finished / "results/smoke"
    (row,) = csv.DictReader((run / "tables/table2.csv").read_text().splitlines())
    assert list(row)[:8] == [
        *("instance", "hm_vehicles", "hm_deliverymen", "hm_distance", "hm_seconds"),
        *("bky02_upper", "bky02_lower", "bky02_seconds"),
    ]
    assert (row["instance"], row["bky02_upper"], row["bky02_lower"]) == ("R101_25", "8", "8")
    assert {file.suffix for file in run.glob("tables/table1.*")} == {".csv", ".md", ".tex"}

    report = (run / "report.html").read_text()
    assert report.index("departs from the paper") < report.index('id="claims"')
    assert report.count('href="data:application/pdf') == report.count("<figure id=") == 6
    elsewhere = re.findall(r'(?:src|href)="(?!#|data:)([^"]*)', report)
    assert {address.split("/")[2] for address in elsewhere} == {"github.com", "doi.org"}


def test_a_plan_passes_against_the_name_and_against_the_written_file(finished):
    run = finished / "results/smoke"
    plan = next(run.glob("plans/R101_25.hm.*.json"))
    assert crewroute.load(plan).parameters["fleet"] == 8
    for source in ("R101_25", next(run.glob("instances/R101_25.*.vrp"))):
        done = python(finished, "-m", "crewroute", "check", source, plan)
        assert (done.returncode, done.stderr) == (0, "")


def test_a_proof_is_verified_and_marked_so(finished):
    run = finished / "results/smoke"
    (row,) = csv.DictReader((run / "tables/gaps.csv").read_text().splitlines())
    assert (row["instance"], row["proved"], row["verified"]) == ("R101_25", "V, T, D", "V, T, D")
    done = python(finished, "-m", "crewroute", "verify", "R101_25", *run.glob("certificates/*"))
    assert (done.returncode, "Proved optimal" in done.stdout) == (0, True)


def test_snakemakes_linter_finds_nothing(finished):
    assert "Congratulations" in snakemake(finished, "--lint", *SMOKE)


def test_snakemakes_own_report_holds_the_results(project):
    snakemake(project, "--report", "all.zip", *SMOKE)
    held = {Path(name).name for name in zipfile.ZipFile(project / "all.zip").namelist()}
    assert {"conclusions.csv", "table1.csv", "against_paper.png"} <= held


def test_the_jobs_conda_environment_has_the_versions_that_make_installs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    *base, own = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert own == {"pip": ["--requirement requirements.txt", "--editable ."]}
    *same_base, of_jobs = yaml.safe_load(environment.for_jobs(ROOT).read_text())["dependencies"]
    assert same_base == base
    pins = (ROOT / "requirements.txt").read_text().splitlines()
    assert of_jobs == {"pip": [*pins, f"--editable {ROOT.resolve().as_uri()}"]}


def test_a_second_run_has_nothing_to_do(finished):
    assert not rules_run(finished, *SMOKE)


def test_an_edit_reruns_what_it_touches_and_undoing_it_solves_nothing(project):
    config = project / "config.yaml"
    original = config.read_text()
    config.write_text(original.replace("tabu_flat_within: 0.01", "tabu_flat_within: 0.02"))
    assert rules_run(project, *SMOKE) == PUBLISHING | {"instant": 4}
    assert len(list(project.glob("results/smoke/plans/*.hm.*"))) == 8
    config.write_text(original)
    assert rules_run(project, "--dry-run", *SMOKE) == PUBLISHING


def test_a_restored_run_solves_only_what_was_not_stored(project):
    next(project.glob("results/smoke/plans/R101.h1.*")).unlink()
    assert python(project, "workflow/scripts/store.py", "store", "smoke").returncode == 0
    shutil.rmtree(project / "results/smoke")
    shutil.rmtree(project / ".snakemake")
    assert python(project, "workflow/scripts/store.py", "restore", "smoke").returncode == 0
    expected = PUBLISHING | {"instance": 2, "compile": 1, "instant": 1}
    assert rules_run(project, "--dry-run", *SMOKE) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seconds: 3600", "seconds: -1", "config: methods.bky02.seconds: should be greater than 0"),
        ("run: paper", "run: paper: too", "config.yaml: line 5: not YAML: mapping values"),
    ],
)
def test_a_wrong_config_gets_one_message_before_any_job(project, old, new, message):
    config = project / "config.yaml"
    config.write_text(config.read_text().replace(old, new))
    done = python(project, "-m", "snakemake", "--cores", "1")
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not (project / "results/paper").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([*SMOKE, "--configfile=slip.yaml"], "Snakemake heeds only the last --configfile"),
        ([*SMOKE, "slip.yaml"], "config: methods.bky2: unknown method (did you mean bky02?)"),
    ],
)
def test_a_slip_that_would_cost_hours_is_refused(tmp_path, arguments, message):
    project = new_project(tmp_path / "slip")
    (project / "slip.yaml").write_text("methods: {hm-frozen: null, bky2: null}")
    done = python(project, "-m", "snakemake", "--dry-run", *arguments)
    assert done.returncode == 2
    assert message in done.stderr


def test_own_methods_run_from_a_folder_that_holds_nothing_else(tmp_path):
    (tmp_path / "mine.yaml").write_text(OWN)
    (tmp_path / "my_search.py").write_text(MY_SEARCH)
    (tmp_path / "their_plans").mkdir()
    overlays = [ROOT / "workflow/configs/smoke.yaml", "mine.yaml"]
    arguments = ["--snakefile", ROOT / "Snakefile", "--configfile", *overlays]
    printed = snakemake(tmp_path, "--cores", "2", *arguments)
    assert "warning: theirs on R101: the plan is missing" in printed
    assert printed.count("warning: R101: speed has no effect") == 2
    plans = map(crewroute.load, tmp_path.glob("results/smoke/plans/R101.mine.*"))
    assert sorted((plan.seed, plan.deliverymen) for plan in plans) == [(1, 300), (2, 300)]
    assert (tmp_path / "results/smoke/report.html").exists()


def test_a_killed_run_resumes_and_gives_the_same_tables(finished, tmp_path):
    project = new_project(tmp_path / "killed")
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *SMOKE]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=project, start_new_session=True, **quiet) as run:
        while run.poll() is None and len(list(project.glob("results/smoke/plans/*.json"))) < 2:
            time.sleep(0.05)
        os.killpg(run.pid, signal.SIGKILL)
    assert not (project / "results/smoke/tables").exists()
    rules_run(project, *SMOKE)
    assert tables_without_times(project / "results/smoke") == tables_without_times(
        finished / "results/smoke"
    )


def test_a_failed_job_of_a_grid_is_named_and_alone_is_run_again(tmp_path):
    project = new_project(tmp_path / "grid")
    (project / "grid.yaml").write_text(GRID)
    (project / "day.csv").write_text(DAY)
    script = project / "workflow/scripts/solve.py"
    sound = script.read_text()
    script.write_text(FAULT_IN_ONE_JOB + sound)
    failed = python(project, "-m", "snakemake", "--cores", "2", "--configfile", "grid.yaml")
    assert failed.returncode == 1
    (log,) = set(re.findall(r"log: (\S+) \(check log", failed.stderr))
    assert "ZeroDivisionError" in (project / log).read_text()
    assert len(list(project.glob("results/grid/plans/*.json"))) == 3

    script.write_text(sound)
    assert rules_run(project, "--configfile", "grid.yaml") == PUBLISHING | {"instant": 1}
    rows = csv.DictReader((project / "results/grid/tables/summary.csv").read_text().splitlines())
    assert [(row["max_crew"], row["vehicles_mean"]) for row in rows] == [("1", "2"), ("2", "2")]
