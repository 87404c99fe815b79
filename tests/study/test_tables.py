"""Tables, claims and findings."""

import csv
import re
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from crewroute import InputError, Route, SolverError
from crewroute.model.results import Lower
from crewroute.reading.plans import results
from crewroute.study.analysis import audit, gaps, readings
from crewroute.study.analysis.claims import claims_table
from crewroute.study.analysis.paper_tables import beside_paper, paper_findings, paper_table
from crewroute.study.analysis.protocol import departures
from crewroute.study.analysis.search_tables import totals_over_time
from crewroute.study.planning import Study
from crewroute.study.report import publish, tables
from crewroute.study.run import Run
from crewroute.study.table import Column, ResultTable


@pytest.fixture
def finish(config, tmp_path, monkeypatch):
    """Do the jobs of some methods on one instance, without Snakemake."""
    monkeypatch.chdir(tmp_path)

    def run(instance="R101", methods=("h1", "hm"), **problem):
        values = config("smoke")
        values["methods"] = {m: values["methods"][m] | {"instances": [instance]} for m in methods}
        values["problem"] |= problem
        return Run.carry_out(Study.of(values))

    return run


def test_the_claims_are_recomputed_from_the_papers_tables(finish):
    claims = claims_table(finish()).frame
    assert claims.recomputed.tolist() == [
        *("151", "409", "18,147", "71", "156", "10,585", "22 of 22", "19", "45.2"),
        *("4 of 10", "95", "72", "+5.6%", "+8.2%", "0.5 s", "236 s"),
        *("22 of 22", "+45.2 points", "+186.0%", "+8.2%", "5 of 12", "1 of 5"),
        *("+1 to +12", "−2 to +4", "4 of 5", "12 of 15"),
    ]
    assert set(claims.verdict[claims.self_consistent]) == {"not tested"}
    assert claims.remark["Hm's vehicles, Table 1"] == "1 of 12 instances; the paper there: 19"
    assert claims.this_run.filter(like="BKY02").isna().all()


def test_table_1_holds_the_plans_figures_beside_the_published_ones(finish):
    run = finish()
    hm = run.plan(run.study.cases[0], "hm")
    row = beside_paper(run, subsets=False).frame.loc["R101"]
    assert (row.hm_vehicles, row.hm_deliverymen, row.hm_distance) == hm.score[1:]
    assert (row.paper_hm_vehicles, row.paper_h1_unserved) == (19, 32)
    sentence = f"Hm needs {hm.vehicles} vehicles and {hm.deliverymen} deliverymen; the paper has 19"
    assert any(sentence in finding for finding in paper_findings(run))


def test_published_figures_do_not_stand_beside_a_changed_instance(finish):
    run = finish(service_rate=1)
    assert len(paper_table(run, subsets=False).frame) == 1
    assert beside_paper(run, subsets=False).frame.empty
    assert claims_table(run).frame.this_run.isna().all()
    assert not any("paper" in finding for finding in paper_findings(run))


def test_each_departure_from_the_protocol_is_named(finish):
    found = departures(finish(max_crew=2))
    assert "problem.max_crew is 2, not 3." in found
    assert "hm.tabu_iterations is 200, which the protocol leaves unset." in found
    assert "h1 did not run on R102, R103, R104, R105, R106 and 6 more." in found
    assert "bky02 did not run." in found


def test_the_config_as_shipped_departs_in_nothing(config):
    assert departures(Run(Study.of(config()), {})) == []


def test_a_tampered_plan_stops_the_tables(finish):
    study = finish().study
    file = study.folder / list(study.jobs.values())[-1].file
    plan = results.read_plan(file)
    results.write(replace(plan, routes=tuple(Route(1, r.stops) for r in plan.routes)), file)
    with pytest.raises(InputError, match=f"{file.name}: route .* late"):
        Run.load(study)


def test_the_audit_finds_the_impossible_plan_and_the_distance_to_the_optimum(finish):
    run = finish("R102_25", ("lns", "clique", "exact"))
    ((published, cause),) = audit.impossible_table(run).frame.to_numpy()
    assert published == "a BKY02 plan of 5 vehicles"
    assert cause.startswith("no two of these 7 stops")
    gap = gaps.gap_table(run).frame.loc["R102_25"]
    assert (gap.vehicles, gap.lower_deliverymen, gap.gap_distance_percent) == (7, 11, 0)
    assert (gap.proved, gap.bound_by) == ("V, T, D", "exact")
    excess = audit.excess_table(run).frame.loc["R102_25"]
    assert (excess.excess_vehicles, excess.excess_deliverymen, excess.bky02_excess) == (0, 0, -2)
    assert excess.excess_distance_percent == pytest.approx(100 * (689 / 572.495 - 1), abs=0.01)


def test_a_plan_above_its_bound_is_not_called_proved(finish):
    run = finish("R105_25", ("lns", "clique"))
    gap = gaps.gap_table(run).frame.loc["R105_25"]
    assert (gap.vehicles, gap.lower_vehicles, gap.gap_vehicles, gap.proved) == (5, 4, 1, "nothing")
    assert audit.impossible_table(run).frame.empty


@pytest.mark.parametrize("lower", [Lower(6), Lower(5, 16), Lower()])
def test_a_bound_above_a_checked_plan_stops_the_run(finish, lower):
    study = finish("R105_25", ("lns", "clique")).study
    file = study.folder / list(study.jobs.values())[-1].file
    results.write(replace(results.read(file), lower=lower), file)
    with pytest.raises(SolverError, match=r"R105_25: the bound of clique.*above a checked plan"):
        Run.load(study)


def test_totals_over_time_start_once_every_plan_is_complete():
    traces = [[[1, 3, 1, 1, 5], [2, 0, 4, 9, 50], [6, 0, 3, 8, 60]], [[3, 0, 2, 2, 7]]]
    plans = [SimpleNamespace(details={"trace": trace}, unserved=()) for trace in traces]
    totals = totals_over_time(plans, np.array([2.5, 3, 7]))
    np.testing.assert_equal(totals, [[np.nan] * 3, [6, 11, 57], [5, 10, 67]])


def test_a_run_with_none_of_the_papers_methods_or_instances_has_a_report(finish):
    Path("<i>day.csv").write_text("id,demand\ndepot,0\n<b>$x$,1\nbig,99\n")
    Path("t.csv").write_text(",depot,<b>$x$,big\ndepot,0,1,1\n<b>$x$,1,0,1\nbig,1,1,0\n")
    run = finish({"source": "<i>day.csv", "capacity": 5, "times": "t.csv"}, ("lns", "clique"))
    for write in (publish.write_tables, publish.write_figures, publish.write_report):
        write(run)
    report = (run.study.folder / "report.html").read_text()
    assert "&lt;i&gt;day" in report
    assert "<i>" not in report
    assert "leaves 1 stop unserved" in report
    assert "no plan exists" in report
    assert "Beside the paper" not in report
    assert "tests none of the paper" in report


def test_names_stay_text_in_every_form():
    names = pd.Index(["=1+1", r"a_b|<i>&\x{50%}"], name="instance")
    frame = pd.DataFrame({"v": [1.0, 2.0], "change": ["+5.6%", "-cmd"]}, names)
    table = ResultTable("T", "", frame, [Column("v", "V", summed=True)])
    assert list(csv.reader(tables.as_csv(table).splitlines()))[1:] == [
        ["'=1+1", "1", "+5.6%"],
        [names[1], "2", "'-cmd"],
    ]
    assert r"| a_b\|\<i\>\&\\x{50%} | 2 |" in re.sub(" +", " ", tables.as_markdown(table))
    latex = re.sub(" +", " ", tables.spell(table, "a b}", "tex"))
    assert r"a\_b\textbar{}\ensuremath{<}i\ensuremath{>}\&\textbackslash{}x\{50\%\}\strut}" in latex
    assert "\\midrule\nTotal & 3 \\\\" in latex
    assert r"\label{tab:a-b-}" in latex


def test_a_table_that_is_longer_than_a_page_breaks_across_pages_in_latex():
    frame = pd.DataFrame({"v": range(100)}).rename_axis("instance")
    latex = tables.spell(ResultTable("T", "", frame, [Column("v", "V", "Plan")]), "t", "tex")
    assert (latex.count("{longtable}"), latex.count("{tabular}"), latex.count("{Plan}")) == (
        2,
        0,
        2,
    )


def test_both_readings_of_hm_stand_beside_the_papers(finish):
    run = finish("R105_25", ("hm", "hm-frozen"))
    row = readings.readings_table(run, subsets=True).frame.loc["R105_25"]
    for label in ("hm", "hm-frozen"):
        assert row[f"{label}_distance"] == run.plan(run.study.cases[0], label).distance
    assert row.paper_distance == 959.4
    assert list(readings.readings(run.study).values()) == list(readings.READINGS.values())


def test_an_empty_table_is_valid_latex():
    frame = pd.DataFrame({"v": []}).rename_axis("instance")
    table = ResultTable("T", "", frame, [Column("v", "V")])
    assert r"\begin{tabular}{l}" in tables.spell(table, "t", "tex")


def test_a_wide_table_is_cut_into_parts_in_latex_each_with_a_label():
    columns = [Column(f"c{n}", f"c{n}", f"g{n // 3}") for n in range(12)]
    frame = pd.DataFrame({c.key: [10**6 + n] for n, c in enumerate(columns)}, ["R101"])
    latex = tables.spell(ResultTable("T", "", frame, columns), "wide", "tex")
    assert re.findall(r"label{(.*)}", latex) == ["tab:wide", "tab:wide-2"]
    assert re.findall(r"1,000,(\d+)", latex) == [f"{n:03}" for n in range(12)]


def test_hms_cpu_seconds_are_those_of_all_its_starts_in_every_table(finish):
    run = finish()
    table = paper_table(run, subsets=False)
    (column,) = (each for each in table.shown if each.label == "CPU s")
    starts = run.plan(run.study.cases[0], "hm").details["starts"]
    assert table.frame[column.key]["R101"] == pytest.approx(sum(s["cpu_seconds"] for s in starts))
