"""A cause is data: it is stored, and worded in each language."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest
from builders import on_a_line

import crewroute
from crewroute import Route, Vehicle
from crewroute.checker.reasons import with_causes
from crewroute.model.results import Cause, Unserved
from crewroute.reading.plans.listing import assemble
from crewroute.sentences import faults, unserved
from crewroute.support.language import speaking

CHECKER = Path(crewroute.__file__).parent / "checker"
# Too large, closed too soon, and one that could be served.
LINE = on_a_line((10, 999.5, 0, 99, 0), (38.8, 1, 0, 10, 0), (5, 1, 0, 99, 0), day=100)
DAYS = {"classic": LINE, "day": replace(LINE, vehicles=[Vehicle(id="van")])}


def in_portuguese(instance, plan):
    with speaking("pt"):
        return [unserved.detail(instance, entry) for entry in plan.unserved]


def test_each_cause_that_the_checker_finds_has_its_sentence_and_none_is_idle():
    source = "".join(path.read_text("utf-8") for path in CHECKER.glob("*.py"))
    worded = {*faults.OF_A_ROUTE, *faults.OF_THE_PLAN, *unserved.SENTENCES}
    assert set(re.findall(r'(?:cause|_note)\(\s*"([\w.]+)"', source)) <= worded
    assert {name for name in worded if f'"{name}"' not in source} == set()


def test_a_fault_is_english_data_and_is_worded_in_the_language_that_is_spoken():
    with speaking("pt"):
        plan = assemble(LINE, [Route(1, ("2",), name="{x}")], ["1", "3"])
        (fault,) = crewroute.check(LINE, plan).violations
        assert faults.sentence(fault.cause) == "a rota {x} chega à parada 2 com 28,8 min de atraso"
    assert (fault.rule, fault.route, fault.stop) == ("window", 1, "2")
    assert fault.message == "route {x} reaches stop 2 28.8 minutes late"
    assert plan.unserved[1].detail == "The plan leaves it out."


@pytest.mark.parametrize("instance", DAYS.values(), ids=DAYS)
def test_a_stored_plan_is_worded_in_portuguese_with_its_causes_or_without(instance, tmp_path):
    plan = assemble(instance, [], ["1", "2", "3", "typo"])
    expected = in_portuguese(instance, plan)
    for text, words in zip(expected, ["999,5", "29 minutos", "de fora", "de fora"], strict=True):
        assert words in text
    crewroute.save(plan, path := tmp_path / "plan.json")
    assert in_portuguese(instance, crewroute.load(path)) == expected

    record = json.loads(path.read_text("utf-8"))
    for entry in record["unserved"]:
        del entry["causes"]
    path.write_text(json.dumps(record))
    assert in_portuguese(instance, with_causes(instance, crewroute.load(path))) == expected


@pytest.mark.parametrize(
    "causes",
    [(), (Cause("newer"),), (Cause("prize"),), (Cause("lengthen_the_day", {"minutes": None}),)],
)
def test_a_detail_whose_causes_are_unknown_is_shown_as_it_is(causes):
    plan = replace(assemble(LINE, [], []), unserved=(Unserved("1", "fleet", "Closed.", causes),))
    assert in_portuguese(LINE, with_causes(LINE, plan)) == ["Closed."]
