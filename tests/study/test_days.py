"""Days as the instances of a study and of an experiment. The plans are made by hand."""

from pathlib import Path

import numpy as np
import pytest

from crewroute.study import idle_keys
from crewroute.study.analysis import standings
from crewroute.study.experiment import break_even, comparison, summary
from crewroute.study.planning import Study
from crewroute.study.report import contents, publish
from crewroute.study.report.charts.chart import sheet
from crewroute.study.report.charts.experiment import helper_wage
from crewroute.study.run import Run

# Each stop takes a lone driver an hour, and lies a minute away. A shift is 62 minutes.
STOPS = "id,x,y,demand,service,priority\ndepot,0,0,0,0,\nA,1,0,1,60,A\nB,1,0,1,60,B\nC,1,0,1,60,B\n"
FLEET = "id,count,capacity,shift,vehicle_cost\nvan,3,9,62,100\ntruck,1,9,62,500\n"
METHODS = """
from crewroute import Route

def vans(instance, seed):
    if instance.max_crew == 3:
        return [Route(3, ("A", "B", "C"), "van")]
    if instance.day.kinds[0].overtime:
        return [Route(1, ("A", "B"), "van"), Route(1, ("C",), "van")]
    return [Route(1, (stop,), "van") for stop in "ABC"]

def three_vans(instance, seed):
    return [Route(1, (stop,), "van") for stop in "ABC"]

def one_truck(instance, seed):
    return [Route(3, ("A", "B", "C"), "truck")]

def urgent(instance, seed):
    return [Route(1, ("A",), "van")]

def many(instance, seed):
    return [Route(2, ("B", "C"), "van")]
"""
DAY = {"source": "day.csv", "vehicles": "fleet.csv", "person_cost": 10, "overtime_cost": 30}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"day.csv": STOPS, "fleet.csv": FLEET, "by_hand.py": METHODS}.items():
        Path(name).write_text(text)


def sections(*names, **keys):
    return {name: {"function": f"by_hand.py:{name}", **keys} for name in names}


def experiment(*names, **vary):
    grid = {"instances": [DAY], "methods": sections(*names), "vary": vary}
    return Run.carry_out(Study.of({"run": "trial", "experiment": grid}))


def test_a_study_goes_by_cost_and_shows_it():
    methods = sections("one_truck", "three_vans", instances=[DAY])
    run = Run.carry_out(Study.of({"run": "trial", "methods": methods}))
    table = standings.plans_table(run, subsets=False)
    assert table.frame.loc["day", ["one_truck_cost", "three_vans_cost"]].tolist() == [530, 330]
    assert "the instance's own costs" in table.note
    _, of_vans = standings.standing_findings(run)
    assert "at a cost of 330.00" in of_vans
    assert "better on 1, the same on 0 and worse on 0" in of_vans
    publish.write_figures(run)
    publish.write_report(run)
    page = (run.study.folder / "report.html").read_text("utf-8")
    assert "by required stops unserved, then by cost" in page
    assert "<b>three_vans</b>: the best plan" in page
    assert "van, crew of 1, distance 2.0, leaves at 0, back at 62, cost 110.00" in page


def test_costs_of_two_kinds_have_no_total():
    classic = {"source": "day.csv", "stops": 1, "capacity": 9}
    Path("day.csv").write_text(STOPS.replace("priority", "remark"))
    run = Run.carry_out(
        Study.of({"run": "t", "methods": sections("urgent", instances=[DAY, classic])})
    )
    table = standings.plans_table(run, subsets=False)
    assert table.frame.urgent_cost.tolist() == pytest.approx([110, 1.1002])
    assert table.totals()[1:5] == ["2", "2", "4.0", ""]


@pytest.mark.parametrize("pair", [("many", "urgent"), ("one_truck", "three_vans")])
def test_an_experiment_judges_a_whole_plan_by_priority_and_cost(pair):
    frame = comparison.methods_table(summary.Outcomes.of(experiment(*pair))).frame
    verdicts = frame.set_index("measure")[["better", "worse"]]
    assert verdicts.loc["Whole plan"].tolist() == [1, 0]
    assert verdicts.loc["Stops unserved" if "many" in pair else "Vehicles"].tolist() == [0, 1]


def test_plans_for_different_objectives_have_no_order():
    outcomes = summary.Outcomes.of(experiment("vans", objective=["ranked", "cost"]))
    whole_plan = comparison.settings_table(outcomes).frame.iloc[0]
    assert (whole_plan.measure, whole_plan.unknown) == ("Whole plan", 1)


def test_the_table_of_vehicles_can_be_varied():
    Path("dear.csv").write_text(FLEET.replace("100", "200"))
    outcomes = summary.Outcomes.of(experiment("vans", vehicles=["fleet.csv", "dear.csv"]))
    frame = summary.summary_table(outcomes).frame
    rows = frame[["vehicles_file", "vehicles_best", "cost_best"]].to_numpy().tolist()
    assert rows == [["fleet.csv", 1, 130], ["dear.csv", 1, 230]]


def test_helpers_break_even_where_both_plans_cost_the_same():
    run = experiment("vans", overtime=[0, 60], max_crew=[1, 3])
    frame = break_even.break_even_table(run).frame
    # A van and its driver cost 110, and an hour of overtime 30. Two helpers replace the rest.
    assert frame.lone_cost.tolist() == [330, 250]
    assert frame.lone_overtime_minutes.tolist() == [0, 60]
    assert frame.break_even.tolist() == [110, 70]
    assert frame.wage.tolist() == [10, 10]
    assert summary.summary_table(summary.Outcomes.of(run)).frame.cost_best.tolist() == [
        330,
        130,
        250,
        130,
    ]
    assert idle_keys.warnings(run.study, {}) == ()
    assert "The break-even wage is 70.00" in contents.findings_of(run)[1]
    (axes,) = sheet(helper_wage(run)).axes
    for line, wage in zip(axes.lines, (110, 70), strict=False):
        assert np.interp(wage, *line.get_data()) == pytest.approx(0, abs=1e-9)


def test_the_shipped_experiment_on_helpers_is_a_grid_of_days(config, monkeypatch):
    monkeypatch.chdir(Path(__file__).parents[2])
    study = Study.of(config("helpers"))
    assert len(study.cases) == 4
    assert break_even.applies(study.grid)
