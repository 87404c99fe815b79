from dataclasses import replace

import highspy
import pytest
from builders import on_a_line

import crewroute
from crewroute.methods.interface import Proved, Tour
from crewroute.model.results import Lower
from crewroute.proofs.mip import bky02


@pytest.mark.parametrize(("name", "vehicles"), [("R101_25", 8), ("R105_25", 5), ("R101_50", 11)])
def test_it_proves_the_fleets_that_the_paper_proves(name, vehicles):
    bound = crewroute.bound(crewroute.read(name), "bky02", seconds=600)
    assert (bound.status, bound.lower.vehicles) == ("optimal", vehicles)
    lower = [point.lower for point in bound.history]
    assert lower == sorted(lower)
    assert lower[-1] == bound.history[-1].upper == vehicles


def test_stops_at_one_place_with_nothing_to_deliver_cannot_form_a_cycle():
    line = on_a_line((10, 1, 10, 10, 0), (-10, 0, 10, 10, 0), (-10, 0, 10, 10, 0))
    assert crewroute.bound(line, "bky02").lower == Lower(2)


def test_a_time_out_with_no_plan_is_a_result():
    bound = crewroute.bound(crewroute.read("R104_50"), "bky02", seconds=1e-6)
    assert (bound.status, bound.lower, bound.plan) == ("time_limit", Lower(1), None)


def test_a_plan_that_the_checker_rejects_is_dropped_and_the_bound_kept(monkeypatch):
    late = Proved("optimal", Lower(1), [Tour(3, (2, 1))])
    monkeypatch.setattr(bky02, "METHOD", replace(bky02.METHOD, run=lambda _: late))
    bound = crewroute.bound(on_a_line((10, 1, 0, 10, 0), (20, 1, 0, 90, 0)), "bky02")
    assert (bound.status, bound.lower, bound.plan) == ("bound", Lower(1), None)
    assert "reaches stop 1 20 minutes late" in bound.warnings[0]


@pytest.mark.parametrize("method", ["bky02", "bky02-tight"])
def test_an_instance_too_large_to_build_is_refused(method):
    with pytest.raises(crewroute.InputError, match=r"401 stops.*use the method exact"):
        crewroute.bound(on_a_line(*[(1, 1, 0, 9, 0)] * 401), method)


@pytest.mark.parametrize("method", ["bky02", "exact"])
def test_a_failure_of_the_solver_is_reported_as_one(method, monkeypatch):
    instance = crewroute.read("R105_25")
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    with pytest.raises(crewroute.SolverError, match="HiGHS failed"):
        crewroute.bound(instance, method)
