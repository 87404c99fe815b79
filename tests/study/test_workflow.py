"""The smoke study through Snakemake, in a folder with an awkward name."""

import csv
import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import crewroute

ROOT = Path(__file__).parents[2]
SMOKE = ["--configfile", "workflow/configs/smoke.yaml"]
PUBLISHING = {"tables": 1, "figures": 1, "report": 1, "all": 1}


def python(folder, *arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def rules_run(folder, *arguments):
    done = python(folder, "-m", "snakemake", "--cores", "8", *arguments)
    assert done.returncode == 0, done.stderr
    return Counter(re.findall(r"^(?:local)?rule (\w+):", done.stdout + done.stderr, re.MULTILINE))


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "the user's study"
    folder.mkdir()
    for name in ("Snakefile", "config.yaml", "workflow", "profiles"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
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
    assert report.index("departs from the paper") < report.index("Findings")
    pictures = report.count('src="data:image/png')
    assert pictures == len(list(run.glob("figures/*.pdf"))) >= 5
    assert len(re.findall(r'(?:src|href)="(?!#)', report)) == pictures


def test_a_plan_passes_against_the_name_and_against_the_written_file(finished):
    run = finished / "results/smoke"
    plan = next(run.glob("plans/R101_25.hm.*.json"))
    assert crewroute.load(plan).parameters["fleet"] == 8
    for source in ("R101_25", next(run.glob("instances/R101_25.*.vrp"))):
        done = python(finished, "-m", "crewroute", "check", source, plan)
        assert (done.returncode, done.stderr) == (0, "")


def test_a_second_run_has_nothing_to_do(finished):
    assert not rules_run(finished, *SMOKE)


def test_an_edit_reruns_what_it_touches_and_undoing_it_solves_nothing(project):
    config = project / "config.yaml"
    original = config.read_text()
    config.write_text(original.replace("tabu_flat_within: 0.01", "tabu_flat_within: 0.02"))
    assert rules_run(project, *SMOKE) == PUBLISHING | {"plan": 2}
    assert len(list(project.glob("results/smoke/plans/*.hm.*"))) == 4
    config.write_text(original)
    assert rules_run(project, "--dry-run", *SMOKE) == PUBLISHING


def test_a_restored_run_solves_only_what_was_not_stored(project):
    next(project.glob("results/smoke/plans/R101.h1.*")).unlink()
    assert python(project, "workflow/scripts/store.py", "store", "smoke").returncode == 0
    shutil.rmtree(project / "results/smoke")
    shutil.rmtree(project / ".snakemake")
    assert python(project, "workflow/scripts/store.py", "restore", "smoke").returncode == 0
    expected = PUBLISHING | {"instance": 2, "compile": 1, "plan": 1}
    assert rules_run(project, "--dry-run", *SMOKE) == expected


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("seconds: 3600", "seconds: -1", "config: methods.bky02.seconds: should be greater than 0"),
        ("run: paper", "run: paper: too", "config.yaml: line 5: mapping values are not allowed"),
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
