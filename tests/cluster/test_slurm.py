"""The smoke study through a real Slurm: `make test-slurm`."""

import re

import pytest
from projects import SMOKE, new_project, rules_run, snakemake, tables_without_times

pytestmark = pytest.mark.slurm

# This Slurm keeps no accounts for sacct to read, and the default pace is meant for a busy cluster.
ON_SLURM = [
    *("--profile", "profiles/slurm"),
    *("--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "2"),
    *("--seconds-between-status-checks", "2"),
]
# Enough for lns to count as more than instant, so that a plan is submitted and a bound waits on it.
LONGER = "methods: {lns: {iterations: 200000}}"


def test_the_tables_are_those_of_a_local_run(slurm, tmp_path):
    local, cluster = new_project(tmp_path / "local"), new_project(tmp_path / "cluster")
    (tmp_path / "longer.yaml").write_text(LONGER)
    overlays = [*SMOKE, tmp_path / "longer.yaml"]
    rules = rules_run(local, *overlays)
    snakemake(cluster, *ON_SLURM, *overlays)
    assert tables_without_times(cluster / "results/smoke") == tables_without_times(
        local / "results/smoke"
    )

    finished = slurm.read_text()
    assert finished.count("JobState=COMPLETED") == rules["plan"] + rules["bound"] == 4
    # lns, bky02, bky02-tight and exact, each with the time and the memory of its own budget.
    assert sorted(re.findall(r"TimeLimit=(\d+)", finished)) == ["6", "6", "6", "8"]
    assert sorted(map(int, re.findall(r"mem=(\d+)M", finished))) == [601, 3601, 3601, 3673]
    assert "Nothing to be done" in snakemake(cluster, *ON_SLURM, *overlays)
