"""No bound passes the optimum, however large, small or near to a limit the numbers are."""

from dataclasses import replace

import highspy
import numpy as np
import pytest
from builders import on_a_line, random_instance
from certificates import assert_verified
from enumeration import all_routes, optimum

import crewroute
from crewroute import methods
from crewroute.methods.interface import Task, Tour
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import TimeLimit
from crewroute.methods.running import plan_of
from crewroute.model.instance import TOLERANCE
from crewroute.model.results import Lower, Score
from crewroute.proofs.mip.conditioning import condition
from crewroute.proofs.windows import Windows

SEEDS = range(2)
NO_LIMIT = [2147483647, 1e12, 1e30]


def prove(instance, method, start=None):
    task = Task(instance, TimeLimit(seconds=600), Monitor(), start, certify=True)
    proved = methods.load(method).run(task)
    if proved.proofs:
        assert_verified(instance, proved)
    return proved


def scaled(instance, size, rng):
    names = ("opens", "closes", "service", "time", "distance", "demand", "capacity")
    return replace(instance, **{name: getattr(instance, name) * size for name in names})


def offset(instance, size, rng):
    shift = size * rng.choice([-1, 1])
    opens = instance.opens + shift
    opens[0] -= rng.choice([0, size])
    return replace(instance, opens=opens, closes=instance.closes + shift)


def partly_unlimited(instance, size, rng):
    """Some closing times, some legs and perhaps the capacity stand far above the rest."""
    places, huge = len(instance.ids), 1000 + size
    never_closes = rng.random(places) < 0.6
    never_closes[0] = rng.random() < 0.8
    no_road = (rng.random((places, places)) < rng.choice([0, 0.3, 0.6])) & ~np.eye(
        places, dtype=bool
    )
    return replace(
        instance,
        closes=np.where(never_closes, rng.choice([huge, 3 * huge, np.inf]), instance.closes),
        capacity=rng.choice([huge, instance.capacity]),
        time=np.where(no_road & (rng.random() < 0.7), huge, instance.time),
        distance=np.where(no_road, huge, instance.distance),
    )


def only_just_feasible(instance, size, rng):
    """One route serves every stop, and uses up nearly all of the tolerance at each limit."""
    distance = np.minimum(instance.distance, 40)
    instance = replace(instance, time=np.minimum(instance.time, 40), distance=distance)
    instance = replace(rng.choice([scaled, offset])(instance, size, rng), distance=distance)
    order = rng.permutation(instance.stops) + 1
    plan = plan_of(instance, [Tour(instance.max_crew, tuple(order))])
    (driven,) = crewroute.check(instance, plan).schedules
    starts = np.empty(len(instance.ids))
    starts[[*order, 0]] = [*(visit.start for visit in driven.visits), driven.returns]

    def just_below(value):
        limit = value - 0.99 * TOLERANCE
        return np.where(value - limit > TOLERANCE, value, limit)

    closes = np.maximum(just_below(starts), instance.opens)
    instance = replace(instance, closes=closes, capacity=just_below(driven.load or 1))
    assert crewroute.check(instance, plan).ok
    return instance


@pytest.mark.parametrize("power", range(-3, 15))
@pytest.mark.parametrize("change", [scaled, offset, partly_unlimited, only_just_feasible])
def test_no_bound_passes_the_optimum(change, power):
    for seed in (len(SEEDS) * (power + 3) + each for each in SEEDS):
        rng = np.random.default_rng(seed)
        instance = change(random_instance(seed, 5), 1.0137 * 10.0**power, rng)
        best = Score(*optimum(instance))
        for method in methods.BOUNDS:
            lower = prove(instance, method).lower
            assert not lower.exceeds(best), (seed, method)
            if change is only_just_feasible:
                assert lower.vehicles == 1, (seed, method)
            elif change is scaled and method != "clique" and not best.unserved:
                assert lower.vehicles == best.vehicles, (seed, method)


def never_closing(limit):
    time = [
        [0, 45, 13, 41, 26, 41, 42],
        [45, 0, 32, 5, 23, 41, 55],
        [13, 32, 0, 28, 14, 36, 42],
        [41, 5, 28, 0, 18, 37, 51],
        [26, 23, 14, 18, 0, 25, 36],
        [41, 41, 36, 37, 25, 0, 16],
        [42, 55, 42, 51, 36, 16, 0],
    ]
    loads, opens = [15, 15, 36, 35, 20, 33], 1.0137 * np.array([88, 115, 26, 117, 10, 36])
    closes = 1.0137 * np.array([limit, 154, limit, 135, limit, 113])
    stops = zip([0] * 6, loads, opens, closes, [20.274] * 6, strict=True)
    line = on_a_line(*stops, day=1.0137 * limit, capacity=1000, max_crew=1)
    return replace(line, distance=time, time=1.0137 * np.array(time))


@pytest.mark.parametrize("method", methods.BOUNDS)
@pytest.mark.parametrize("limit", [*NO_LIMIT, np.inf])
def test_a_huge_closing_time_is_no_limit(method, limit):
    assert prove(never_closing(limit), method).lower.vehicles == 1


@pytest.mark.parametrize("method", ["bky02", "bky02-tight", "exact"])
@pytest.mark.parametrize("huge", NO_LIMIT)
def test_small_windows_still_bind_beside_huge_legs_and_limits(method, huge):
    """Any two of the first three stops can share a vehicle, but not all three."""
    line = on_a_line(*[(1, 1, 0, 15, 10)] * 3, (2, 1, 0, huge, 0), day=huge, max_crew=1)
    time = line.time.copy()
    time[1, 4] = time[4, 2] = huge / 2
    proved = prove(replace(line, time=time, distance=time, capacity=huge), method)
    assert (proved.status, proved.lower.vehicles) == ("optimal", 2)


@pytest.mark.parametrize("method", methods.BOUNDS)
def test_loads_and_legs_may_use_the_checkers_tolerance(method):
    loads = on_a_line(*[(1, 50.00000045, 0, 99, 0)] * 2)
    time = 33.33333363 * (1 - np.eye(3))
    legs = replace(on_a_line(*[(1, 1, 0, 100, 0)] * 2, day=100), time=time)
    for instance in (loads, legs):
        assert any(len(stops) == 2 for _, stops, _ in all_routes(instance))
        assert prove(instance, method).lower.vehicles == 1


def test_a_start_plan_on_a_huge_leg_does_not_blur_the_proof_of_distance():
    line = on_a_line(*[(x, 1, 0, 999, 0) for x in (5, 1, 4, 2, 3, -2)], max_crew=1)
    distance = line.distance.copy()
    distance[1, 2] = 1e14
    proved = prove(replace(line, distance=distance), "exact", [Tour(1, (1, 2, 3, 4, 5, 6))])
    assert proved.lower == Lower(1, 1, 14)


def test_the_bound_that_highs_rounds_up_at_its_time_limit_is_not_taken(monkeypatch):
    info = highspy.HighsInfo()
    info.mip_dual_bound, info.primal_solution_status = 3, highspy.kSolutionStatusNone
    timed_out = highspy.HighsModelStatus.kTimeLimit
    monkeypatch.setattr(highspy.Highs, "getInfo", lambda _: info)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: timed_out)
    assert prove(never_closing(1000), "bky02").lower == Lower(1)


def test_times_that_overflow_are_refused():
    line = on_a_line((1, 1, 0, np.inf, 0), day=np.inf)
    with pytest.raises(crewroute.InputError, match="too large to add up"):
        prove(replace(line, time=1e308 * (1 - np.eye(2))), "clique")


@pytest.mark.parametrize("name", [f"R10{n}_{size}" for n in range(1, 6) for size in (25, 50, 100)])
def test_the_papers_instances_keep_their_numbers(name):
    instance = crewroute.read(name)
    windows = Windows.as_given(instance)
    allowed = windows.arcs(instance.max_crew)
    numbers, origin = condition(windows, allowed), instance.opens[1:].min()
    durations = instance.service[-1][:, np.newaxis] + instance.time
    assert (numbers.durations == durations)[1:][allowed[1:]].all()
    assert (numbers.opens + origin == instance.opens)[1:].all()
    assert (numbers.demand == instance.demand).all()
    assert numbers.closes + origin == pytest.approx(instance.closes, abs=2e-4)
    assert numbers.capacity == pytest.approx(instance.capacity, abs=2e-4)
