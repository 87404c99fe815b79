from dataclasses import dataclass, fields, replace

import numpy as np
import pytest
from builders import on_a_line, random_instance
from enumeration import all_routes

import crewroute
from crewroute import methods
from crewroute.checker.reachability import earliest_starts, latest_starts
from crewroute.checker.reasons import NO_ROOM, explain_unserved
from crewroute.model.service import with_paper_service

LINE = on_a_line((10, 4, 0, 15, 12), (20, 5, 28, 30, 6), day=60, capacity=9)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ids": ("0", "a", "a")}, "the id a is used 2 times"),
        ({"capacity": 0}, "capacity must be above 0"),
        ({"demand": [0, -1, 5]}, "stop 1 has a negative demand"),
        ({"demand": [0, np.nan, 5]}, "stop 1: its demand must be a number"),
        ({"demand": [1, 1, 5]}, "stop 0 is taken as the depot, but has a demand"),
        ({"service": [[1, 2, 2]]}, "stop 0 is taken as the depot, but has a service time"),
        ({"demand": [0, 1]}, "shape"),
        ({"opens": [0, np.nan, 28]}, "stop 1: its opening time"),
        ({"closes": [60, 15, 27]}, "stop 2 closes before it opens"),
        ({"service": [[0, 2, 2], [0, 1, 3]]}, "stop 2 takes longer with a larger"),
        ({"time": [[0, 1, 1], [1, 0, np.nan], [1, 1, 0]]}, "the time from 1 to 2"),
    ],
)
def test_a_wrong_instance_is_refused_with_the_cause(change, message):
    with pytest.raises(crewroute.InputError, match=message):
        replace(LINE, **change)


def test_an_instance_cannot_be_changed_through_its_arrays():
    demand = np.array([0.0, 1, 2])
    instance = replace(LINE, demand=demand)
    demand[1] = 7
    assert instance.demand[1] == 1
    with pytest.raises(ValueError, match="read-only"):
        instance.demand[1] = 7


def test_the_digest_follows_the_data_and_not_the_name():
    assert replace(LINE, name="other", fleet=4).digest == LINE.digest
    assert replace(LINE, time=LINE.time * 2).digest != LINE.digest
    assert replace(LINE, capacity=10).digest != LINE.digest


def test_digests_stay_as_stored_results_have_them():
    assert crewroute.read("R101_25").digest == "afebf6c5b409c3b0"


def test_the_paper_service_is_twice_the_demand_unless_the_day_is_too_short():
    stops = (10, 6, 0, 99, 0), (30, 30, 0, 99, 0), (10, 30, 72, 99, 0), (60, 5, 0, 99, 0)
    service = with_paper_service(on_a_line(*stops, day=100), rate=2).service
    assert service[0].tolist() == [0, 12, 100 - 30 - 30, 100 - 72 - 10, 0]
    assert service[1].tolist() == [0, 6, 20, 9, 0]


def test_each_unserved_stop_gets_its_reason():
    stops = (10, 200, 0, 99, 0), (30, 1, 0, 29, 0), (40, 1, 0, 99, 63), (40, 1, 0, 99, 60)
    reasons = explain_unserved(on_a_line(*stops, day=100), [1, 2, 3, 4], NO_ROOM)
    assert [entry.reason for entry in reasons] == ["capacity", "window", "window", "fleet"]


@pytest.mark.parametrize("seed", range(60))
def test_no_route_starts_a_stop_outside_its_reach(seed):
    instance = random_instance(seed, stops=5)
    earliest, latest = earliest_starts(instance), latest_starts(instance)
    for crew, stops, _ in all_routes(instance):
        here, clock = 0, instance.opens[0]
        for stop in stops:
            start = max(clock + instance.time[here, stop], instance.opens[stop])
            assert earliest[stop] - 1e-6 <= start <= latest[stop] + 1e-6
            here, clock = stop, start + instance.service[crew - 1, stop]


@dataclass(frozen=True, eq=False, kw_only=True)
class WithTolls(crewroute.Instance):
    tolls: np.ndarray | None = None


def with_tolls(tolls):
    return WithTolls(**{each.name: getattr(LINE, each.name) for each in fields(LINE)}, tolls=tolls)


def test_a_new_field_enters_the_digest_only_where_it_is_used():
    unused, one, other = (with_tolls(t).digest for t in (None, np.zeros(3), np.ones(3)))
    assert unused == LINE.digest
    assert len({unused, one, other}) == 3


@pytest.mark.parametrize("method", [*methods.HEURISTICS, *methods.BOUNDS])
def test_every_method_refuses_a_new_field_by_name(method):
    run = crewroute.solve if method in methods.HEURISTICS else crewroute.bound
    with pytest.raises(crewroute.InputError, match="tolls"):
        run(with_tolls(np.ones(3)), method)
