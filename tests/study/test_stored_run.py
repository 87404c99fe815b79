"""The committed reference run and experiments, and the commands that keep a run."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import crewroute
from crewroute import methods
from crewroute import search as lns
from crewroute.study import manifest, released
from crewroute.study.analysis.protocol import departures
from crewroute.study.experiment import comparison, summary
from crewroute.study.planning import Study
from crewroute.study.report import page, publish
from crewroute.study.run import Run
from crewroute.study.steps import certificate_of
from crewroute.study.store import restore, store, was_starved
from crewroute.verifier import certificate
from crewroute.verifier.proof import verify

REFERENCE = Path(__file__).parents[2] / "results/reference"
EXPERIMENT = {"instances": ["R101_5"], "methods": {"lns": {}}, "vary": {"max_crew": [1, 2]}}


@pytest.fixture(scope="module")
def reference():
    return Run.load(manifest.study_in(REFERENCE))


def test_each_job_of_the_stored_run_has_its_name_under_todays_config(config, reference):
    revisions = manifest.read(REFERENCE).revisions
    assert reference.study.jobs.keys() <= Study.of(config(), revisions).jobs.keys()


@pytest.fixture
def later_lns(monkeypatch):
    """Gives lns a new parameter, a changed default, and any other changes."""
    method = methods.load("lns")

    class Later(method.parameters):
        threads: int = 2
        patience: int = 5

    def change(**changes):
        monkeypatch.setattr(lns, "METHOD", replace(method, parameters=Later, **changes))
        released.added_to.cache_clear()

    yield change
    released.added_to.cache_clear()


def test_the_stored_run_outlives_a_parameter_a_default_and_a_revision(reference, later_lns):
    later_lns(revision=99, neutral={"patience": 0})
    study = manifest.study_in(REFERENCE)
    assert study.jobs.keys() == reference.study.jobs.keys()
    assert {job.parameters.get("patience") for job in study.jobs.values()} == {None, 0}


@pytest.mark.parametrize(
    "section", [{"methods": {"lns": {"instances": ["R101_5"]}}}, {"experiment": EXPERIMENT}]
)
def test_a_manifest_records_the_defaults_and_revisions_of_its_day(section, later_lns, tmp_path):
    study = replace(Study.of({"run": "mine"} | section), folder=tmp_path)
    manifest.write(study)
    later_lns(revision=99)
    assert manifest.study_in(tmp_path).jobs.keys() == study.jobs.keys()
    assert Study.of({"run": "mine"} | section).jobs.keys().isdisjoint(study.jobs)


def test_a_new_parameter_renames_jobs_only_away_from_its_neutral_value(later_lns):
    def names(**parameters):
        section = {"instances": ["R101_5"], "threads": 1, **parameters}
        return list(Study.of({"run": "mine", "methods": {"lns": section}}).jobs)

    before = names()
    later_lns()
    assert names() == before != names(patience=0)
    later_lns(neutral={"patience": 0})
    assert names() != before == names(patience=0)


def test_each_stored_result_is_a_job_of_the_run_and_passes_the_checker(reference):
    files = list(REFERENCE.glob("*/*.json"))
    assert {file.stem for file in files} == reference.by_job.keys()
    for file in files:
        job, result = reference.study.jobs[file.stem], crewroute.load(file)
        plan = result.plan if isinstance(result, crewroute.Bound) else result
        assert plan is None or crewroute.check(job.case.instance, plan).ok
        assert released.added_to(job.method) | result.parameters == job.parameters


def test_each_stored_bound_is_proved_or_had_its_whole_budget(reference):
    for bound in (bound for case in reference.study.cases for bound in reference.bounds(case)):
        if bound.status not in ("optimal", "bound"):
            assert bound.status == "time_limit"
            assert bound.wall_seconds >= bound.parameters["seconds"]
            assert not was_starved(bound)


def test_the_committed_tables_hold_the_figures_of_the_stored_results(reference, tmp_path):
    """If this fails after `make store`, run `make reference`. A new column or wording passes."""
    publish.write_tables(replace(reference, study=replace(reference.study, folder=tmp_path)))
    for name in ("table1", "table2"):
        old, new = (pd.read_csv(each / f"tables/{name}.csv") for each in (REFERENCE, tmp_path))
        shared = old.select_dtypes("number").columns.intersection(new.columns)
        assert "hm_vehicles" in shared
        pd.testing.assert_frame_equal(old[shared], new[shared])


def test_the_stored_run_stays_small():
    assert sum(file.stat().st_size for file in REFERENCE.rglob("*")) < 15e6


@pytest.mark.parametrize("name", sorted(path.name for path in REFERENCE.glob("experiments/*")))
def test_the_committed_tables_of_an_experiment_follow_from_its_runs(config, monkeypatch, name):
    monkeypatch.chdir(REFERENCE.parents[1])
    folder, study = REFERENCE / "experiments" / name, Study.of(config(name), released.REVISIONS)
    figures = dict.fromkeys(summary.figure_columns(study.grid), float)
    runs = pd.read_csv(folder / "runs.csv", dtype=str).astype(figures)
    assert runs.job.tolist() == [trial.job.name for trial in study.grid.trials]
    outcomes = summary.Outcomes(study.grid, runs.assign(status=""))
    builders = {"summary": summary.summary_table, "paired_settings": comparison.settings_table}
    for table, build in builders.items():
        committed = pd.read_csv(folder / f"{table}.csv").select_dtypes("number")
        built = build(outcomes).frame[committed.columns].to_numpy(float)
        assert built == pytest.approx(committed.to_numpy(), abs=1e-6, nan_ok=True)


@pytest.fixture
def mine(config, tmp_path, monkeypatch):
    """A finished run of two jobs."""
    monkeypatch.chdir(tmp_path)
    methods = {"h1": {"instances": ["R101", "R102"]}}
    study = Study.of(config() | {"run": "mine", "instances": {}, "methods": methods})
    Run.carry_out(study)
    manifest.write(study)
    return study


def test_an_unfinished_run_shows_what_it_has_and_says_what_it_lacks(mine):
    next(mine.folder.glob("plans/R102.*")).unlink()
    store("mine")
    run = Run.load(manifest.study_in(Path("results/reference")).finished_part())
    assert [case.name for case in run.study.cases] == ["R101"]
    assert "The run is not finished. These jobs are missing: 1 of h1." in departures(run)


def test_the_report_says_which_jobs_ran_on_which_processor(mine):
    run = Run.load(mine)
    publish.write_figures(run)
    assert "faster processor" not in page.render(run)
    for name, processor in zip(mine.jobs, ["Old <1>", "New"], strict=True):
        run.by_job[name] = replace(run.by_job[name], processor=processor)
    assert {"<li>New: 1 of h1.</li>", "<li>Old &lt;1&gt;: 1 of h1.</li>"} <= {
        line.strip() for line in page.render(run).splitlines()
    }


def test_a_job_that_was_short_of_a_core_is_not_stored(mine):
    bound = crewroute.bound(crewroute.read("R101_5"), "clique")
    starved = replace(bound, status="time_limit", cpu_seconds=8, wall_seconds=10)
    crewroute.save(starved, mine.folder / "bounds/starved.json")
    assert "starved.json is left out" in store("mine")[1]
    assert not Path("results/reference/bounds").exists()


@pytest.mark.parametrize("file", ["plans/b.json", "run.json"])
def test_nothing_is_restored_from_a_store_with_an_unknown_format(mine, file):
    store("mine")
    Path("results/reference", file).write_text('{"format": 99, "routes": []}')
    with pytest.raises(crewroute.InputError, match=rf"{file}: its format is 99"):
        restore("other")
    assert not Path("results/other").exists()


def test_the_table_of_all_56_follows_from_its_stored_bounds():
    table = pd.read_csv(REFERENCE / "solomon/gaps.csv", index_col=0)
    files = [*REFERENCE.glob("solomon/bounds/*.json"), *REFERENCE.glob("bounds/R1??.exact.*")]
    assert len(files) == 56
    for bound in map(crewroute.load, files):
        row = table.loc[bound.instance]
        verdict = crewroute.check(crewroute.read(bound.instance), bound.plan)
        assert verdict.ok
        assert verdict.score == pytest.approx((0, row.vehicles, row.deliverymen, row.distance))
        assert row.lower_vehicles == bound.lower.vehicles


def test_each_stored_proof_was_verified_and_those_of_the_subsets_still_are(reference):
    for case in reference.study.cases:
        (file,) = REFERENCE.glob(f"bounds/{case.name}.exact.*")
        bound, claim = crewroute.load(file), certificate.read(certificate_of(file))
        assert bound.details["verified"] == list(vars(bound.lower))
        assert claim.lower.vehicles == bound.lower.vehicles
        if case.instance.stops < 100:
            assert claim.lower == bound.lower
            assert list(verify(case.instance, claim)) == bound.details["verified"]
