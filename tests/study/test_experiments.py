"""Grids, their statistics and their reports."""

import math
import statistics
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crewroute
from crewroute import InputError
from crewroute.study.experiment import comparison, summary
from crewroute.study.experiment.comparison import findings, holm, signed_rank
from crewroute.study.experiment.summary import Outcomes
from crewroute.study.planning import Study
from crewroute.study.report import publish
from crewroute.study.run import Run

SMALL = {
    "instances": ["R101_12", "R105_12", "RC101_12"],
    "methods": {"hm": {"tabu_iterations": 5}, "lns": {"iterations": 30}},
    "seeds": [1, 2, 3],
    "vary": {"max_crew": [1, 3]},
}


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plan(config):
    return lambda **keys: Study.of(config({"run": "trial", "experiment": SMALL | keys}))


@pytest.mark.parametrize(
    ("overlay", "jobs", "factors"),
    [
        ("seats", 12 * 5 * 3, ["max_crew"]),
        ("service", 12 * 9 * 3, ["service_rate", "crew_exponent"]),
        ("classes", 56 * 2 * 3, ["class", "max_crew"]),
    ],
)
def test_a_shipped_experiment_runs_in_place_of_the_study(config, overlay, jobs, factors):
    study = Study.of(config(overlay))
    assert (len(study.jobs), study.methods, study.grid.factors) == (jobs, ["lns"], factors)
    assert Study.of(study.config.as_dict()).jobs.keys() == study.jobs.keys()


def test_a_parameter_multiplies_only_its_own_method_and_seeds_only_those_that_take_one(plan):
    methods = {"h1": {}, "lns": {}}
    study = plan(methods=methods, vary={"lns.seconds": [1, 2, "2.0"], "max_crew": [2, 2.0]})
    solvers = [trial.solver for trial in study.grid.trials if trial.instance == "R101_12"]
    assert solvers == ["h1", *["lns (seconds 1)"] * 3, *["lns (seconds 2)"] * 3]


def test_levels_that_build_the_same_instance_share_their_jobs(plan):
    study = plan(vary={"max_crew": [1, 2], "crew_exponent": [0.5, 1]})
    assert (len(study.grid.trials), len(study.jobs)) == (3 * 4 * 6, 3 * 3 * 6)


def test_a_group_is_a_class(plan):
    trials = plan(instances=["first_five", "C101", "c101"]).grid.trials
    families = {trial.instance: trial.family for trial in trials}
    assert families == {f"R10{n}": "first_five" for n in range(1, 6)} | {"C101": "C1"}


@pytest.mark.parametrize("service", ["paper", "given"])
def test_the_exponent_divides_a_lone_drivers_time_by_that_power_of_the_crew(service):
    times = crewroute.read("R101", service=service, max_crew=4, crew_exponent=0.5).service
    assert times[0, 1] == {"paper": 20, "given": 10}[service]
    assert times[3] == pytest.approx(times[0] / 2)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"methods": {"sweep": {}}}, "methods.sweep: unknown method"),
        ({"instances": ["subset"]}, "instances: subset: no such group.*did you mean subsets"),
        ({"methods": {}}, "methods: no method is left"),
        ({"methods": {"lns": {"second": 1}}}, "methods.lns.second: unknown key .did you mean sec"),
        ({"methods": {"lns": {"seed": 1}}}, "methods.lns.seed: .*under seeds"),
        ({"methods": {"lns": {"seconds": -1}}}, "methods.lns.seconds: should be greater"),
        ({"vary": {"max_crews": [1]}}, "vary.max_crews: .*did you mean max_crew"),
        ({"vary": {"h1.fleet": [1]}}, "vary.h1.fleet: this is neither"),
        ({"vary": {"lns.seed": [1]}}, "vary.lns.seed: this is neither"),
        ({"vary": {"lns.seconds": ["long"]}}, "vary.lns.seconds: should be a valid number"),
        ({"vary": {"max_crew": [1, 0]}}, "vary.max_crew: should be greater"),
        ({"vary": {"max_crew": 3}}, "vary.max_crew: should be a list"),
        ({"vary": {"max_crew": []}}, "vary.max_crew: .*at least 1"),
        ({"vary": {"crew_exponent": [1.5]}}, "vary.crew_exponent: should be less"),
        ({"vary": {"service": ["given"], "service_rate": [1, 2]}}, "vary.service_rate: it changes"),
        ({"instances": ["lost.csv"]}, "instances: lost.csv: no such file"),
        ({"instances": []}, "instances: there is no instance"),
        ({"instances": ["R101", {"source": "R101", "stops": 5}]}, "instances: R101 is listed"),
        ({"instances": ["R101", "R101_100"]}, "instances: R101 and R101_100 are the same"),
        (
            {"instances": ["first_five", "r1"]},
            "instances: R101 is listed in both first_five and",
        ),
        ({"vary": {"lns.seconds": [1, 2]}}, "vary.lns.seconds: .*while iterations is set"),
        ({"methods": {"lns": None}}, "methods: no method is left"),
        ({"colour": 1}, "colour: unknown key"),
    ],
)
def test_a_wrong_grid_is_refused_with_the_place_and_the_cause(plan, keys, message):
    with pytest.raises(InputError, match=f"^config: experiment.{message}"):
        plan(**keys)


def test_a_huge_grid_is_refused_before_any_file_is_read(plan):
    levels = list(range(1, 1001))
    with pytest.raises(InputError, match=r"make 6,000,000 jobs: the limit is 20,000"):
        plan(instances=["lost.csv"], vary={"capacity": levels, "service_rate": levels})


def test_the_summary_has_the_mean_the_best_and_the_spread_over_the_seeds(plan):
    run = Run.carry_out(plan())
    row = summary.summary_table(Outcomes.of(run)).frame.query("max_crew == '3' and `class` == 'R1'")
    scores = [
        [
            crewroute.solve(crewroute.read(name), iterations=30, seed=seed).score
            for name in ("R101_12", "R105_12")
        ]
        for seed in (1, 2, 3)
    ]
    totals = [sum(score.distance for score in by_seed) for by_seed in scores]
    best = [min(by_instance) for by_instance in zip(*scores, strict=True)]
    assert len(set(totals)) > 1
    assert row.loc["lns", ["instances", "seeds"]].tolist() == [2, 3]
    assert row.distance_mean["lns"] == pytest.approx(statistics.mean(totals))
    assert row.distance_sd["lns"] == pytest.approx(statistics.stdev(totals))
    assert row.distance_best["lns"] == pytest.approx(sum(score.distance for score in best))
    assert row.deliverymen_best["lns"] == sum(score.deliverymen for score in best)


@pytest.mark.parametrize(
    "gains", [[1, 2, 3, 4, 5, 6], [3, -1, 2, 0, 2, -2, 5], [-1, -1, -1, -1, 1], [4], [0, 0]]
)
def test_the_signed_rank_test_agrees_with_trying_every_sign(gains):
    kept = pd.Series([gain for gain in gains if gain], dtype=float)
    ranks = kept.abs().rank().to_numpy()
    seen = ranks @ np.sign(kept)
    all_signs = [abs(ranks @ signs) for signs in product((-1, 1), repeat=len(kept))]
    expected = np.mean(np.array(all_signs) >= abs(seen)), seen / max(ranks.sum(), 1)
    assert signed_rank(np.array(gains, float)) == pytest.approx(expected)


@pytest.mark.parametrize(("better", "worse"), [(11, 3), (15, 5), (20, 36), (170, 130)])
def test_on_signs_alone_it_is_the_sign_test(better, worse):
    count = better + worse
    tail = sum(math.comb(count, fewer) for fewer in range(min(better, worse) + 1)) / 2**count
    p_value, _ = signed_rank(np.array([1.0] * better + [-1.0] * worse))
    assert p_value == pytest.approx(2 * tail, rel=1e-9 if count <= 200 else 0.2)


def test_holms_correction():
    adjusted = holm(np.array([0.04, 0.01, 0.03, 0.6]))
    assert adjusted == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_a_comparison_pairs_by_instance_and_judges_whole_plans_in_order(plan):
    outcomes = Outcomes.of(Run.carry_out(plan(methods={"lns": {"iterations": 500}})))
    frame = comparison.settings_table(outcomes).frame
    assert list(frame.index.unique()) == [
        f"{scope}, with lns" for scope in ("all instances", "class R1", "class RC1")
    ]
    rows = frame.loc["all instances, with lns"].set_index("measure")
    means = outcomes.runs.groupby(["max_crew", "instance"]).vehicles.mean()
    assert rows.difference.Vehicles == pytest.approx((means["3"] - means["1"]).mean())
    # More seats save vehicles at the cost of people, and the vehicles come first.
    assert rows.loc["Whole plan", ["better", "same", "worse", "effect"]].tolist() == [3, 0, 0, 1]
    assert rows.worse.Deliverymen > 0
    assert rows.p["Whole plan"] == 0.25


def counts(table):
    return table.frame[["measure", "better", "same", "worse"]].to_numpy().tolist()


def test_the_better_method_proves_more_and_the_better_setting_needs_less(plan):
    study = plan(instances=["R105_25"], methods={"clique": {}, "exact": {}})
    outcomes = Outcomes.of(Run.carry_out(study))
    assert counts(comparison.methods_table(outcomes)) == [["Bound on vehicles", 1, 0, 0]]
    assert counts(comparison.settings_table(outcomes))[-1] == ["Bound on vehicles", 1, 0, 0]


def test_an_infeasible_level_is_shown_and_hides_no_other(plan):
    methods = {"h1": {}, "exact": {}}
    study = plan(instances=["R105_12"], methods=methods, vary={"capacity": [4, 200]})
    outcomes = Outcomes.of(Run.carry_out(study))
    assert "The runs of exact end: 1 as infeasible, 1 as optimal." in findings(outcomes)
    assert summary.summary_table(outcomes).frame.infeasible.tolist() == [0, 0, 1, 0]
    rows = comparison.methods_table(outcomes).frame.set_index("measure")
    feasible = outcomes.runs.query("capacity == '200'").set_index("method")
    assert rows.mean_a.Distance == feasible.distance["h1"]
    # H1 has a plan at both levels, and exact at one.
    assert rows.worse["Whole plan"] == 1


def test_an_experiment_does_not_replace_the_papers_run(config):
    with pytest.raises(InputError, match="run: an experiment needs a name of its own"):
        Study.of(config({"experiment": SMALL}))


def test_the_report_has_a_figure_for_each_factor_and_keeps_names_as_text(plan):
    Path("=<b>&.csv").write_text("id,x,y,demand,service\ndepot,0,0,0,0\na,3,4,5,9\nb,1,1,2,3\n")
    study = plan(
        instances=["R101_12", {"source": "=<b>&.csv", "capacity": 6}],
        methods={"h1": {}, "lns": {}, "clique": {}},
        vary={"max_crew": [1, 2], "lns.iterations": [5, 50]},
    )
    run = Run.carry_out(study)
    for write in publish.PARTS.values():
        write(run)
    figures = {file.stem for file in study.folder.glob("figures/*.png")}
    assert figures == {"by_method", "by_class", "by_max_crew", "by_lns_iterations"}
    report = (study.folder / "report.html").read_text()
    assert "=&lt;b&gt;&amp;.csv" in report
    assert "=<b>" not in report
    assert "protocol" not in report
    assert "\n=" not in (study.folder / "tables/runs.csv").read_text()

    publish.write_figures(
        Run.carry_out(plan(instances=["R101_12"], methods={"h1": {}, "hm": None, "lns": None}))
    )
    assert [file.stem for file in study.folder.glob("figures/*.png")] == ["by_max_crew"]
