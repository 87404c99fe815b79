"""The committed reference run, and the commands that keep one."""

from pathlib import Path

import pytest

import crewroute
from crewroute.study.planning import Study
from crewroute.study.store import restore, store

REFERENCE = Path(__file__).parents[2] / "results/reference"


def test_each_stored_result_is_a_job_of_the_config_and_passes_the_checker(config):
    jobs = Study.of(config()).jobs
    files = list(REFERENCE.glob("*/*.json"))
    assert files
    for file in files:
        instance, result = jobs[file.stem].case.instance, crewroute.load(file)
        plan = result.plan if isinstance(result, crewroute.Bound) else result
        assert result.problem["digest"] == instance.digest
        assert plan is None or crewroute.check(instance, plan).ok


def test_nothing_is_restored_from_a_store_with_an_unknown_format(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    crewroute.save(crewroute.solve(crewroute.read("R101_5"), "h1"), "results/mine/plans/a.json")
    store("mine")
    Path("results/reference/plans/b.json").write_text('{"format": 99, "routes": []}')
    with pytest.raises(crewroute.InputError, match=r"b\.json: .*99"):
        restore("other")
    assert not Path("results/other").exists()
