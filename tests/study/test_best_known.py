"""Gaps to a researcher's own list of values."""

from pathlib import Path

import pytest

from crewroute import InputError
from crewroute.study.analysis.known_gaps import known_gap_findings, known_gaps_table
from crewroute.study.planning import Study
from crewroute.study.report import contents
from crewroute.study.run import Run

DAY = "id,x,y,demand\ndepot,0,0,0\na,3,4,5\n"


@pytest.fixture
def study_with(tmp_path, monkeypatch):
    """One stop, 5 away: its plan has a distance of 10, and costs 1.101."""
    monkeypatch.chdir(tmp_path)

    def study(listed):
        Path("day.csv").write_text(DAY)
        Path("best.csv").write_text(listed)
        instances = [{"source": "day.csv", "capacity": 9}, "R101_5"]
        methods = {"hm": {"instances": instances, "tabu_iterations": 1}}
        return Study.of({"run": "mine", "best_known": "best.csv", "methods": methods})

    return study


@pytest.mark.parametrize(
    ("listed", "gap"),
    [
        ("instance,distance\nday,8\nother,1\n", 25),
        ("Our list\n\nName;Note;Distance\nDAY.csv;x;12,5\nR101_5;open;\n", -20),
        ("instance,distance,cost\nday,8,1\n", 10.1),
    ],
)
def test_a_gap_is_in_the_measure_that_the_list_names(study_with, listed, gap):
    run = Run.carry_out(study_with(listed))
    assert known_gaps_table(run).frame.hm_gap_percent.to_dict() == {"day": pytest.approx(gap)}
    assert f"is {gap:.2f}%, on 1 instance of the 2" in next(known_gap_findings(run))
    assert "best_known" in [item.name for item in contents.tables_of(run.study)]


@pytest.mark.parametrize(
    ("listed", "message"),
    [
        ("instance,value\nday,8\n", "it should hold one table"),
        ("instance,best\nday,8\n", "the column best may hold costs or distances"),
        ("instance,cost\nnight,8\n", "a value for no instance"),
        ("instance,cost\nday,8\nday,9\n", "row 3, column cost: an earlier row"),
        ("instance,cost\nday,0\n", "above 0"),
        ("instance,cost\nday,8,5\n", "it has 3 cells"),
        ("instance,cost\nday,open\n", "is not a number"),
    ],
)
def test_a_list_that_could_be_misread_is_refused_before_any_job(study_with, listed, message):
    with pytest.raises(InputError, match=rf"best_known: best\.csv: .*{message}"):
        study_with(listed)
