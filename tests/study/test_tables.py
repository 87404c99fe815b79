"""Tables, claims and findings."""

import csv
from dataclasses import replace

import pandas as pd
import pytest

from crewroute import InputError, Route
from crewroute.formats import results
from crewroute.study import steps
from crewroute.study.claims import claims_table
from crewroute.study.findings import paper_findings
from crewroute.study.jobs import Study
from crewroute.study.paper_tables import beside_paper, paper_table
from crewroute.study.protocol import departures
from crewroute.study.run import Run
from crewroute.study.table import Column, Table
from crewroute.views import tables


@pytest.fixture
def finish(config, tmp_path, monkeypatch):
    """Do the jobs of H1 and Hm on one instance, without Snakemake."""
    monkeypatch.chdir(tmp_path)

    def run(instance="R101", **problem):
        values = config("smoke", {"instances": {"whole": [instance], "subsets": []}})
        values["methods"] = {name: values["methods"][name] for name in ("h1", "hm")}
        values["problem"] |= problem
        study = Study.of(values)
        for job in study.jobs.values():
            steps.write_instance(job.case.source, job.case.settings, study.folder / job.case.file)
            steps.carry_out(job.order(study.folder))
        return Run.load(study)

    return run


def test_the_claims_are_recomputed_from_the_papers_tables(finish):
    claims = claims_table(finish()).frame
    assert claims.recomputed.tolist() == [
        *("+45.2 points", "+5.6%", "+186.0%", "+8.2%", "+8.2%", "5 of 12", "0.5 s", "235.5 s"),
        *("1 of 5", "4 of 10", "+1 to +12", "−2 to +4", "4 of 5", "12 of 15"),
    ]
    assert claims.this_run.iloc[0].endswith("(on 1 of the 12 instances)")
    assert claims.this_run.iloc[8:].isna().all()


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


def test_names_stay_text_in_every_form():
    names = pd.Index(["=1+1", r"a_b|<i>&\x{50%}"], name="instance")
    frame = pd.DataFrame({"v": [1.0, 2.0], "change": ["+5.6%", "-cmd"]}, names)
    table = Table("T", "", frame, [Column("v", "V", summed=True)])
    assert list(csv.reader(tables.as_csv(table).splitlines()))[1:] == [
        ["'=1+1", "1", "+5.6%"],
        [names[1], "2", "'-cmd"],
    ]
    assert r"| a_b\|\<i\>\&\\x{50%} | 2 |" in tables.as_markdown(table)
    latex = tables.as_latex(table)
    assert r"a\_b\textbar{}\textless{}i\textgreater{}\&\textbackslash{}x\{50\%\} & 2 \\" in latex
    assert r"Total & 3 \\" in latex
