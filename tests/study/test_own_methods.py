"""A researcher's own function or folder of plans, in the study and in an experiment."""

import json
import shutil
import sys
from pathlib import Path

import pytest
from projects import ROOT

import crewroute
from crewroute import InputError
from crewroute.study import manifest
from crewroute.study.estimate import instant_methods, job_seconds
from crewroute.study.experiment import comparison, summary
from crewroute.study.experiment.comparison import findings
from crewroute.study.planning import Study
from crewroute.study.run import Run
from crewroute.study.store import store

SEARCH = """
import crewroute
from crewroute import Route

def solve(instance, seed, alpha=1):
    return {}
"""
ALONE = "[Route(alpha, (stop,)) for stop in instance.ids[1:]]"
NAMES = ["R101_5", "R102_5"]
MINE = {"function": "my_search.py:solve", "seeds": [1, 2], "options": {"alpha": 3}}
THEIRS = {"plans": "their_plans/"}
ROUTES = {"routes": [{"crew": 1, "stops": [stop]} for stop in range(1, 6)]}


@pytest.fixture(autouse=True)
def in_a_researchers_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    returning(ALONE)
    Path("their_plans").mkdir()
    Path("their_plans/R101_5.json").write_text(json.dumps(ROUTES))
    Path("their_plans/r102_5.SOL").write_text("".join(f"Route #{n}: {n}\n" for n in range(1, 6)))


def returning(expression):
    Path("my_search.py").write_text(SEARCH.format(expression))


def study_of(**sections):
    methods = {label: {"instances": NAMES} | section for label, section in sections.items()}
    return Study.of({"run": "own", "methods": methods})


def test_both_kinds_give_checked_plans_under_their_labels():
    run = Run.carry_out(study_of(mine=MINE, theirs=THEIRS))
    assert (run.study.methods, run.faults) == (["mine", "theirs"], {})
    for case in run.study.cases:
        mine, (theirs,) = run.plans(case, "mine"), run.plans(case, "theirs")
        assert [(p.method, p.seed, p.deliverymen) for p in mine] == [
            ("mine", 1, 15),
            ("mine", 2, 15),
        ]
        assert mine[1].parameters == {"alpha": 3, "seed": 2}
        assert theirs.score == pytest.approx((0, 5, 5, 2 * case.instance.distance[0].sum()))


@pytest.mark.parametrize(
    ("expression", "score"),
    [
        ("[Route(seed, [1]), Route(1, [])]", (4, 1, 1)),
        (
            "crewroute.Plan(vehicles=5, deliverymen=15, distance=float('nan'), routes="
            + ALONE
            + ")",
            (0, 5, 15),
        ),
    ],
)
def test_a_function_may_return_a_plan_or_loose_routes(expression, score):
    returning(expression)
    run = Run.carry_out(study_of(mine=MINE))
    assert run.plan(run.study.cases[0], "mine").score[:3] == score


def test_a_module_serves_as_well_as_a_file():
    Path("their_package").mkdir()
    Path("their_package/__init__.py").write_text("from their_package.inner import solve\n")
    inner = Path("my_search.py").rename("their_package/inner.py")
    section = {"function": "their_package:solve"}
    before = Run.carry_out(study_of(mine=section)).by_job
    assert [plan.seed for plan in before.values()] == [1, 1]
    inner.write_text(inner.read_text() + "# edited\n")
    assert study_of(mine=section).jobs.keys().isdisjoint(before)


@pytest.mark.parametrize(
    ("expression", "sentence"),
    [
        ("1 / 0", "the function raised ZeroDivisionError: division by zero."),
        ("__import__('sys').exit(3)", "the function raised SystemExit: 3."),
        ("None", "the function returned no plan."),
        ("[[1, 2]]", "the function returned [[1, 2]], not a Plan or a list of Route."),
        (
            "[Route(1.5, ('1',))]",
            "a Route needs a whole number as its crew, and a list of stops; "
            "any reloads and times must be numbers.",
        ),
        ("[Route(4, ('1',))]", "the plan is broken: route 1 has a crew of 4, outside 1 to 3."),
        ("[Route(1, ('9',))]", "the plan is broken: 9 is not a stop of this instance."),
        (
            "crewroute.Plan(vehicles=1, deliverymen=15, distance=float('nan'), routes="
            + ALONE
            + ")",
            "the plan is broken: the plan states vehicles 1, but its routes make 5.",
        ),
    ],
)
def test_a_failure_is_that_jobs_fault_alone(expression, sentence):
    returning(f"({expression}) if (instance.name, seed) == ('R101_5', 2) else {ALONE}")
    run = Run.carry_out(study_of(mine=MINE))
    assert list(run.faults.values()) == [f"mine on R101_5: {sentence}"]
    assert run.by_job.keys() == run.study.jobs.keys() - run.faults.keys()
    assert [plan.seed for plan in run.plans(run.study.cases[0], "mine")] == [1]


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("R101_5.json", None, "the plan is missing: the folder has no R101_5.json or R101_5.sol"),
        ("R101_5.json", "{", "R101_5.json: line 1: this is not JSON"),
        (
            "R101_5.json",
            '{"routes": []}',
            "broken: stop 1 is neither in a route nor unserved, and 4",
        ),
        ("R101_5.sol", "Route #1: 1", "both R101_5.json and R101_5.sol"),
    ],
)
def test_a_missing_or_broken_file_is_a_fault(file, text, cause):
    path = Path("their_plans", file)
    path.write_text(text) if text else path.unlink()
    run = Run.carry_out(study_of(theirs=THEIRS))
    (fault,) = run.faults.values()
    assert cause in fault
    assert len(run.by_job) == 1


def test_an_edit_renames_only_the_jobs_of_that_file():
    def renamed():
        jobs = study_of(mine=MINE, theirs=THEIRS, clique={}).jobs
        return {(job.label, job.case.name) for name, job in jobs.items() if name not in before.jobs}

    before = study_of(mine=MINE, theirs=THEIRS, clique={})
    Path("their_plans/R101_5.json").write_text(json.dumps(ROUTES, indent=1))
    assert renamed() == {("theirs", "R101_5")}
    returning(ALONE + " # edited")
    assert renamed() == {("theirs", "R101_5"), ("mine", "R101_5"), ("mine", "R102_5")}
    with pytest.raises(InputError, match=r"my_search\.py:solve: .*changed since the run began"):
        Run.carry_out(before)


def test_a_stored_run_opens_without_the_researchers_files():
    Path("their_plans/R101_5.json").unlink()
    run = Run.carry_out(study_of(mine=MINE, theirs=THEIRS))
    manifest.write(run.study)
    store("own")
    Path("my_search.py").unlink()
    shutil.rmtree("their_plans")
    stored = Run.load(manifest.study_in(Path("results/reference")).finished_part())
    assert (stored.by_job, stored.faults) == (run.by_job, run.faults)
    assert (len(stored.by_job), len(stored.faults)) == (5, 1)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ({}, "unknown method mine: .*needs method, function or plans"),
        ({"function": "my_search.py"}, "function should be file.py:name or module:name"),
        ({"function": "lost.py:solve"}, "lost.py: no such file"),
        ({"function": "lost:solve"}, "lost: importing it raised ModuleNotFoundError"),
        ({"function": "my_search.py:solv"}, "no function solv .did you mean solve"),
        (MINE | {"options": {"alfa": 1}}, "cannot be called as solve.instance, alfa=…, seed=…"),
        (MINE | {"options": {"seed": 1}}, "seed: .*under seeds"),
        (MINE | {"options": {"alpha": float("inf")}}, "alpha: should be text, a finite number"),
        (MINE | {"alpha": 1}, "alpha: unknown key .a function's own go under options"),
        (MINE | THEIRS, "give function or plans, not both"),
        (MINE | {"start_from": "mine"}, "start_from: this method takes no start"),
        ({"plans": "lost/"}, "lost/: no such file or directory"),
        (THEIRS | {"seeds": [1]}, "seeds: this method leaves nothing to chance"),
        (THEIRS | {"options": {}}, "options: only a function takes options"),
    ],
)
def test_a_wrong_section_is_refused_before_any_job(section, message):
    with pytest.raises(InputError, match=f"^config: methods.mine.*{message}"):
        study_of(mine=section)


@pytest.mark.parametrize("label", ["lns", "../up", "a.b", "my method"])
def test_a_label_is_no_built_in_name_and_is_safe_in_a_path(label):
    with pytest.raises(InputError, match=r"built-in method's name|letters, digits"):
        study_of(**{label: THEIRS})


def test_the_option_seconds_is_what_a_job_is_taken_to_need():
    Path("my_search.py").write_text("def solve(instance, **options): ...")
    study = study_of(mine=MINE | {"options": {"seconds": 100}}, theirs=THEIRS)
    assert {job.label: job_seconds(job) for job in study.jobs.values()} == {
        "mine": 102,
        "theirs": 2,
    }
    assert instant_methods(study) == ["theirs"]


def test_an_experiment_varies_an_option_and_counts_a_fault_as_no_plan():
    Path("their_plans/R101_5.json").unlink()
    methods = {"mine": {"function": MINE["function"]}, "theirs": THEIRS}
    experiment = {"instances": NAMES, "methods": methods, "vary": {"mine.alpha": [1, 2]}}
    run = Run.carry_out(Study.of({"run": "own", "experiment": experiment}))
    outcomes = summary.Outcomes.of(run)
    totals = summary.summary_table(outcomes).frame.deliverymen_mean
    assert totals.dropna().to_dict() == {"mine (alpha 1)": 10, "mine (alpha 2)": 20}
    pairs = comparison.methods_table(outcomes).frame.set_index(["a", "b", "measure"]).sort_index()
    whole = pairs.loc["mine (alpha 2)", "theirs", "Whole plan"]
    assert (whole.better, whole.worse) == (1, 1)
    assert "The runs of theirs end: 1 as broken or missing." in findings(outcomes)


def test_the_worked_example_reaches_the_proved_fleet_of_a_small_instance():
    section = {"function": f"{ROOT}/examples/pyvrp_search.py:solve", "options": {"iterations": 200}}
    run = Run.carry_out(study_of(pyvrp=section | {"instances": ["R101_25"]}))
    (plan,) = run.by_job.values()
    assert plan.score[:2] == (0, 8)
    assert crewroute.check(crewroute.read("R101_25"), plan).ok
