"""The committed reference run and experiments, and the commands that keep a run."""

import gzip
import json
import shlex
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from pydantic import create_model

import crewroute
from crewroute import methods
from crewroute import search as lns
from crewroute.cli.app import main
from crewroute.study import manifest
from crewroute.study.analysis import gaps
from crewroute.study.analysis.certificates import certificates_of
from crewroute.study.analysis.protocol import departures
from crewroute.study.experiment import comparison, summary
from crewroute.study.listing import kept_revisions
from crewroute.study.planning import Study
from crewroute.study.report import page, publish
from crewroute.study.run import Run
from crewroute.study.steps import carry_out, certificate_of
from crewroute.study.store import restore, store, was_starved
from crewroute.verifier import certificate
from crewroute.verifier.claims import verify

REFERENCE = Path(__file__).parents[2] / "results/reference"
EXPERIMENT = {"instances": ["R101_5"], "methods": {"lns": {}}, "vary": {"max_crew": [1, 2]}}


@pytest.fixture(scope="module")
def reference():
    return Run.load(manifest.study_in(REFERENCE))


@pytest.fixture
def later_lns(monkeypatch):
    """Gives lns a new parameter, and any other changes."""
    method = methods.load("lns")

    def change(threads=1, **changes):
        later = create_model(
            "Later", __base__=method.parameters, threads=(int, threads), patience=(int, 5)
        )
        monkeypatch.setattr(lns, "METHOD", replace(method, parameters=later, **changes))

    return change


def test_the_stored_run_outlives_a_parameter_a_default_and_a_revision(reference, later_lns):
    later_lns(threads=2, revision=99)
    assert Run.load(manifest.study_in(REFERENCE)).by_job == reference.by_job


def test_a_restored_run_has_nothing_left_to_solve(config, later_lns, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(REFERENCE, "results/reference", ignore=shutil.ignore_patterns("*.gz", "*.p??"))
    later_lns(revision=99)
    restore("paper")
    study = manifest.resumed(Study.of(config()))
    assert (len(study.jobs), study.jobs_left()) == (196, [])
    assert any("revision 99, and this run keeps 66" in line for line in kept_revisions(study))

    manifest.write(study)
    later_lns(revision=100)
    left = manifest.resumed(Study.of(config())).jobs_left()
    assert {job.label for job in left} == {"lns", "bky02-tight", "exact"}


def lns_study(**keys):
    section = {"instances": ["R101_5"], "iterations": 9, **keys}
    return manifest.resumed(Study.of({"run": "mine", "methods": {"lns": section}}))


def test_a_new_parameter_solves_again_only_away_from_its_default(later_lns, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manifest.write(Run.carry_out(lns_study()).study)
    later_lns()
    assert not lns_study().jobs_left()
    assert lns_study(patience=0).jobs_left()
    manifest.write(lns_study(patience=0))
    assert not lns_study().jobs_left()
    later_lns(revision=99)
    assert lns_study().jobs_left()


def test_the_jobs_of_one_method_may_have_two_revisions(later_lns, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first = methods.load("lns").revision
    manifest.write(Run.carry_out(lns_study()).study)
    store("mine")
    later_lns(revision=99)
    restore("mine")
    study = lns_study(seeds=[1, 2])
    (left,) = study.jobs_left()
    carry_out(left.order(study.folder))
    manifest.write(study)
    run = Run.load(manifest.study_in(study.folder))
    assert [job.revision for job in run.study.jobs.values()] == [first, 99]
    assert [plan.revision for plan in run.everything] == [first, 99]


def test_an_experiment_opens_with_the_trials_that_it_had(later_lns, tmp_path):
    def trials(study):
        return [replace(t, job=(t.job.label, t.job.file)) for t in study.grid.trials]

    experiment = EXPERIMENT | {"methods": {"lns": {}, "twin": {"method": "lns"}}}
    study = replace(Study.of({"run": "mine", "experiment": experiment}), folder=tmp_path)
    manifest.write(study)
    later_lns(threads=2, revision=99)
    stored = manifest.study_in(tmp_path)
    assert trials(stored) == trials(study)
    assert stored.grid.factors == ["method", "max_crew"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"plans/', '"../', "file: String should match"),
        ('"instance": "R101.', '"instance": "R1.', "which it does not list"),
    ],
)
def test_a_damaged_manifest_is_refused(mine, old, new, message):
    file = mine.folder / manifest.NAME
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(crewroute.InputError, match=rf"run\.json: .*{message}"):
        manifest.study_in(mine.folder)


def test_each_stored_result_is_a_job_of_the_run_and_passes_the_checker(reference):
    files = list(REFERENCE.glob("*/*.json"))
    assert {file.stem for file in files} == reference.by_job.keys()
    for file in files:
        job, result = reference.study.jobs[file.stem], crewroute.load(file)
        plan = result.plan if isinstance(result, crewroute.Bound) else result
        assert plan is None or crewroute.check(job.case.instance, plan).ok
        assert result.parameters.items() <= job.parameters.items()
        assert result.revision == job.revision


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
    assert sum(file.stat().st_size for file in REFERENCE.rglob("*")) < 25e6


@pytest.mark.parametrize("name", sorted(path.name for path in REFERENCE.glob("experiments/*")))
def test_the_committed_tables_of_an_experiment_follow_from_its_runs(config, monkeypatch, name):
    monkeypatch.chdir(REFERENCE.parents[1])
    monkeypatch.setattr(lns, "METHOD", replace(lns.METHOD, revision=5))  # as their jobs' names have
    folder, study = REFERENCE / "experiments" / name, Study.of(config(name))
    figures = dict.fromkeys(summary.figure_columns(study.grid), float)
    runs = pd.read_csv(folder / "runs.csv", dtype=str).astype(figures)
    assert runs.job.tolist() == [trial.job.name for trial in study.grid.trials]
    outcomes = summary.Outcomes(study.grid, runs.assign(status=""))
    builders = {"summary": summary.summary_table, "paired_settings": comparison.settings_table}
    if not study.grid.settings:
        builders = {"summary": summary.summary_table, "paired_methods": comparison.methods_table}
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


def test_each_stored_proof_was_verified(reference):
    for case in reference.study.cases:
        bound = reference.bound(case, "exact")
        assert bound.details["verified"] == ["vehicles", "deliverymen", "distance"]


def test_the_command_that_is_shown_verifies_each_subset(reference, monkeypatch, capsys):
    monkeypatch.chdir(REFERENCE.parents[1])
    subsets = [each for each in certificates_of(replace(reference)) if each.job.case.is_subset]
    assert len(subsets) == 10
    for each in subsets:
        assert each.verified == reference.by_job[each.job.name].lower
        monkeypatch.setattr(sys, "argv", shlex.split(each.command))
        with pytest.raises(SystemExit) as leaving:
            main()
        assert (leaving.value.code, "Proved optimal" in capsys.readouterr().out) == (0, True)


def test_a_certificate_is_stored_whole_and_counts_only_for_what_it_holds(tmp_path, monkeypatch):
    def verified():
        run = Run.load(manifest.study_in(Path("results/reference")))
        return gaps.gap_table(run).frame.verified["R101_25"]

    monkeypatch.chdir(tmp_path)
    exact = {"instances": ["R101_25"], "seconds": 60, "verify_seconds": 60}
    run = Run.carry_out(Study.of({"run": "mine", "methods": {"exact": exact}}))
    manifest.write(run.study)
    publish.write_figures(run)
    (shown,) = certificates_of(run)
    assert page.render(run).count(f"<code>{shown.command}</code>") == 2
    store("mine")
    file = certificate_of(Path("results/reference", shown.job.file))
    assert file.read_bytes() == Path(shown.file).read_bytes()
    assert verified() == "V, T, D"

    record = json.loads(gzip.decompress(file.read_bytes()))
    del record["checksum"], record["proofs"]["distance"]
    record["lower"]["distance"] = None
    certificate.write(record, file)
    assert verified() == "V, T"
    file.unlink()
    assert verified() == "nothing"


def test_each_optimum_of_the_56_has_a_whole_certificate_that_passed():
    table = pd.read_csv(REFERENCE / "solomon/gaps.csv", index_col=0)
    optimal = table[table.proved == "V, T, D"]
    files = {crewroute.load(f).instance: f for f in REFERENCE.glob("solomon/bounds/*.json")}
    assert len(optimal) >= 38
    for name in optimal.index.intersection(list(files)):
        bound, claim = crewroute.load(files[name]), certificate.read(certificate_of(files[name]))
        assert (claim.is_intact, claim.lower) == (True, bound.lower)
        assert claim.lower.distance == pytest.approx(optimal.distance[name])
        assert bound.details["verified"] == ["vehicles", "deliverymen", "distance"]


@pytest.mark.parametrize("name", [f"R10{n}_{stops}" for stops in (25, 50) for n in range(1, 6)])
def test_a_stored_front_is_proved_from_end_to_end_and_is_that_of_the_manual(name):
    folder, instance = REFERENCE / "fronts" / name, crewroute.read(name)
    rows = pd.read_csv(folder / "tradeoff.csv")
    for row in rows.itertuples():
        claim = certificate.read(folder / row.certificate)
        assert claim.limits.people_first
        assert (claim.limits.fleet or instance.stops) >= row.fleet
        verdict = crewroute.check(instance, crewroute.load(folder / row.plan))
        assert verdict.ok
        assert verdict.score == pytest.approx((0, *vars(claim.lower).values()))
        assert (row.deliverymen, row.proved) == (claim.lower.deliverymen, "optimal")
    assert rows.certificate.iloc[-1] == "proof-any.json.gz"
    below = certificate.read(folder / f"proof-{rows.fleet[0] - 1}.json.gz")
    assert (below.limits.fleet, below.lower.vehicles) == (rows.fleet[0] - 1, None)
    for file in folder.glob("*.gz") if instance.stops == 25 else ():
        assert list(verify(instance, certificate.read(file)))
    steps = rows.drop_duplicates("deliverymen").itertuples()
    line = ", ".join(f"{row.vehicles} / {row.deliverymen}" for row in steps)
    assert f"| {name} | {line} |" in (REFERENCE.parents[1] / "docs/benchmarks.md").read_text()


def test_a_kept_proof_still_names_the_plan_that_it_began_from(config, tmp_path, monkeypatch):
    def earlier_starts(study):
        return {job.name: job.earlier_start for job in study.jobs.values() if job.earlier_start}

    monkeypatch.chdir(tmp_path)
    shutil.copytree(REFERENCE, "results/reference", ignore=shutil.ignore_patterns("*.gz", "*.p??"))
    restore("paper")
    manifest.write(manifest.resumed(Study.of(config())))
    stored = earlier_starts(manifest.study_in(REFERENCE))
    assert stored
    assert earlier_starts(manifest.study_in(Path("results/paper"))) == stored
