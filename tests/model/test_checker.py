"""Each rule of the checker, with a plan that breaks it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from builders import on_a_line

from crewroute import Plan, Route, check
from crewroute.model.results import Unserved

# A lone driver leaves stop 1 at 10 + 12 = 22, and reaches stop 2 at 32; two reach it at 26.
LINE = on_a_line((10, 4, 0, 15, 12), (20, 5, 28, 30, 6), day=60, capacity=9)


def plan(*routes, unserved=(), **stated):
    totals = {"vehicles": len(routes), "deliverymen": sum(crew for crew, _ in routes)}
    return Plan(
        **({"distance": math.nan} | totals | stated),
        routes=tuple(Route(crew, tuple(stops)) for crew, stops in routes),
        unserved=tuple(Unserved(stop, "fleet") for stop in unserved),
    )


def broken(instance, candidate):
    return [(v.rule, v.stop, v.amount) for v in check(instance, candidate).violations]


def test_a_valid_plan_gets_its_schedule_and_score():
    verdict = check(LINE, plan((2, "12"), distance=40))
    assert verdict.ok
    assert verdict.score == (0, 1, 2, 40)
    (schedule,) = verdict.schedules
    assert [(v.arrival, v.wait, v.start, v.departure) for v in schedule.visits] == [
        (10, 0, 10, 16),
        (26, 2, 28, 31),
    ]
    assert (schedule.returns, schedule.load) == (51, 9)


def test_an_unserved_stop_is_counted_and_breaks_no_rule():
    verdict = check(LINE, plan((1, "1"), unserved="2"))
    assert verdict.ok
    assert verdict.score == (1, 1, 1, 20)


@pytest.mark.parametrize(
    ("candidate", "expected"),
    [
        (plan((1, "12")), ("window", "2", 2)),
        (plan((1, "1")), ("stops", "2", None)),
        (plan((2, "12"), (1, "1")), ("stops", "1", None)),
        (plan((2, "12"), unserved="2"), ("stops", "2", None)),
        (plan((2, "129")), ("stops", "9", None)),
        (plan((2, "102")), ("stops", "0", None)),
        (plan((2, "12"), (1, "")), ("stops", None, None)),
        (plan((4, "12")), ("crew", None, None)),
        (plan((0, "1"), (1, "2")), ("crew", None, None)),
        (plan((2, "12"), vehicles=2), ("totals", None, 1)),
        (plan((2, "12"), deliverymen=1), ("totals", None, -1)),
        (plan((2, "12"), distance=39.5), ("totals", None, -0.5)),
    ],
)
def test_a_broken_plan_breaks_exactly_its_rule(candidate, expected):
    assert broken(LINE, candidate) == [expected]
    assert not check(LINE, candidate)


def test_an_overload_is_measured():
    assert broken(replace(LINE, capacity=7.5), plan((2, "12"))) == [("capacity", None, 1.5)]


def test_a_late_return_is_measured():
    assert broken(replace(LINE, closes=[50, 15, 30]), plan((2, "12"))) == [("day", None, 1)]


def test_the_day_starts_when_the_depot_opens():
    assert broken(replace(LINE, opens=[6, 0, 28]), plan((3, "12"))) == [("window", "1", 1)]


def test_a_missing_leg_is_named():
    time = LINE.time.copy()
    time[1, 2] = np.inf
    assert broken(replace(LINE, time=time), plan((2, "12"))) == [("leg", "2", None)]


def test_time_and_distance_are_read_from_their_own_matrices():
    verdict = check(replace(LINE, distance=np.triu(LINE.distance) * 100), plan((2, "12")))
    assert verdict.ok
    assert verdict.score.distance == 2000


@pytest.mark.parametrize(("excess", "ok"), [(9e-7, True), (2e-6, False)])
def test_the_tolerance_is_a_millionth(excess, ok):
    assert check(replace(LINE, closes=[60, 10 - excess, 30]), plan((2, "12"))).ok == ok
    assert check(replace(LINE, capacity=9 - excess), plan((2, "12"))).ok == ok
