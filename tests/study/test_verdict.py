"""The verdict on the paper follows from the figures of the run, whatever they are."""

from dataclasses import replace

import pytest
from projects import ROOT

from crewroute.model.results import Progress, Score
from crewroute.study import manifest
from crewroute.study.analysis import (
    claims,
    conclusions,
    gaps,
    published,
    readings,
    standings,
    weights,
)
from crewroute.study.analysis.attempts import compare, score_figures
from crewroute.study.analysis.paper_tables import beside_paper, paper_table
from crewroute.study.run import Run


@pytest.fixture(scope="module")
def stored():
    return Run.load(manifest.study_in(ROOT / "results/reference"))


def with_hm(run, **changes):
    """The run, had Hm found the paper's figures but for these, by instance."""
    by_job = dict(run.by_job)
    for name, job in run.study.jobs.items():
        if job.label == "hm":
            _, *totals = published.scores(job.case)["paper"]
            figures = dict(zip(Score._fields[1:], totals, strict=True))
            by_job[name] = replace(by_job[name], **figures | changes.get(job.case.name, {}))
    return replace(run, by_job=by_job)


def verdicts(run):
    return claims.claims_table(run).frame.verdict


def test_the_papers_own_figures_match_but_for_its_errors(stored):
    run = with_hm(stored)
    found = verdicts(run)
    assert set(found.filter(regex="^Hm's .*(Table|R101|fleets)")) == {"matches"}
    assert found.index[found == "error in the paper"].tolist() == [
        "BKY02's vehicles, Table 2",
        "Vehicles, from H1's given fleet to Hm",
        "Distance, from H1 to Hm (section 5.1)",
    ]
    remark = claims.claims_table(run).frame.remark["BKY02's vehicles, Table 2"]
    assert remark == "no such plan exists for R102_25, R102_50"
    assert claims.tally(run).startswith("Of 14 figures")
    assert claims.tally(run).endswith(" and 3 are errors in the paper.")


def test_a_conclusion_follows_the_figures(stored):
    def found(run):
        return conclusions.conclusions_table(run).frame.verdict.tolist(), conclusions.headline(run)

    assert found(with_hm(stored)) == (["holds"] * 4, "The paper's conclusions hold")
    assert found(with_hm(stored, R112={"unserved": ("1",)})) == (
        ["fails", "holds", "holds", "holds"],
        "Of the paper's 4 conclusions, 1 fails",
    )
    wasteful = {name: {"vehicles": 40} for name in ("R101", "R102", "R103", "R104")}
    assert found(with_hm(stored, **wasteful))[0] == ["holds", "fails", "fails", "holds"]


def test_a_worse_total_is_counted_once(stored):
    def marks(run):
        frame = claims.claims_table(run).frame
        return frame.verdict[frame.kind == "figure"]

    worse = marks(with_hm(stored, R101={"deliverymen": 99}))
    assert worse[worse != marks(with_hm(stored))].to_dict() == {
        "Hm's deliverymen, Table 1": "worse"
    }


def test_each_set_of_weights_gives_what_a_start_of_h1_does(stored):
    frame = weights.weights_table(stored).frame
    for job in weights.varied_jobs(stored.study):
        starts = stored.by_job[job.name].details["starts"]
        found = frame.loc[["[1, 1, 1, 0]", "[1, 2, 1, 0]", "[1, 1, 0, 1]"], job.case.name]
        assert found.tolist() == [start["phases"][0]["unserved"] for start in starts]
    assert "The paper's 45.2 lies inside that range." in weights.range_in_words(stored)


def test_fleets_that_cancel_in_the_total_are_found_out_and_named(stored):
    run = with_hm(stored, R101={"vehicles": 21}, R102={"vehicles": 17}, R103={"vehicles": 12})
    assert verdicts(run)["Hm's vehicles, Table 1"] == "matches"
    assert verdicts(run)["Hm's fleets within one vehicle of the paper's"] == "worse"
    whole, subsets = (text for text in readings.reading_findings(run) if text.startswith("hm,"))
    assert "more than one vehicle over on R101 (21 against 19)." in whole
    assert "more than one vehicle over on none." in subsets
    assert "Not within" not in whole + subsets


@pytest.mark.parametrize(("people", "verdict"), [(62, "matches"), (63, "worse"), (37, "better")])
def test_a_total_matches_within_3_percent_on_either_side(stored, people, verdict):
    run = with_hm(stored, R101={"deliverymen": people})
    assert verdicts(run)["Hm's deliverymen, Table 1"] == verdict
    miss = f"Not within 3% of the paper's total: deliverymen ({359 + people} against 409"
    assert any(miss in text for text in readings.reading_findings(run)) == (verdict != "matches")


def test_a_shorter_distance_is_said_to_be_so(stored):
    run = with_hm(stored, R101={"distance": 2130.9 - 1814.67})
    claim = claims.claims_table(run).frame.loc["Hm's distance, Table 1"]
    assert (claim.printed, claim.this_run) == ("18,147", "16,332 (10.0% shorter)")
    assert claim.verdict == "better"


def test_a_short_budget_leaves_only_that_methods_claims_untested(stored):
    jobs = {
        name: replace(job, parameters={"seconds": 4}) if job.label == "bky02" else job
        for name, job in stored.study.jobs.items()
    }
    study = replace(stored.study, jobs=jobs)
    run = replace(stored, study=study)
    frame = claims.claims_table(run).frame.query("verdict != 'error in the paper'")
    assert ((frame.verdict == "not tested") == frame.index.str.contains("BKY02")).all()
    remark = frame.remark["Fleets that BKY02 proves, Table 1"]
    assert remark == "off the protocol; as it ran: matches"
    assert conclusions.conclusions_table(run).frame.verdict.tolist()[2:] == ["not tested"] * 2
    assert conclusions.headline(run) == "This run is no full test of the paper"


def test_h1s_vehicles_are_shown_as_an_input(stored):
    assert paper_table(stored, subsets=False).shown[1].label == "F"
    beside = beside_paper(stored, subsets=False).shown
    assert [(c.group, c.label) for c in beside if "h1_vehicles" in c.key] == [("Given", "F")]


def test_bounds_with_unequal_limits_are_compared_at_the_shorter(stored):
    job = next(j for j in stored.study.jobs.values() if (j.label, j.case.name) == ("bky02", "R102"))
    history = (Progress(1, 2, None), Progress(60, 3, None), Progress(61, 6, None))
    bound = replace(stored.by_job[job.name], history=history)
    run = replace(stored, by_job=stored.by_job | {job.name: bound})
    row = gaps.fleet_bounds_table(run).frame.loc["R102"]
    assert (row.bky02_lower_early, row.bky02_lower) == (3, bound.lower.vehicles)
    text = " ".join(gaps.gap_findings(run))
    assert "The budgets differ: bky02, 3600 s" in text
    assert "at an equal 60 s" in text


def test_every_job_has_its_row(stored):
    frame = standings.runs_table(stored).frame
    assert sorted(frame.job) == sorted(stored.study.jobs)
    assert frame.loc["R101"].query("method == 'lns'").seed.tolist() == [1, 2, 3]


def test_the_cost_is_the_later_literatures_and_only_for_a_complete_plan():
    assert score_figures(Score(0, 19, 45, 1720.11))["cost"] == pytest.approx(23.672011)
    assert score_figures(Score(1, 19, 45, 1720.11))["cost"] is None


def test_a_published_distance_counts_as_equal_within_its_rounding():
    ours = Score(0, 19, 45, 1720.114)
    assert [compare(ours, Score(0, 19, 45, d), 0.005) for d in (1720.1, 1720.11, 1721)] == [
        1,
        0,
        -1,
    ]
    assert compare(ours, Score(0, 19, 44, 9999), 0.005) == 1
