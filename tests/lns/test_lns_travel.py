"""The search asks one function for travel, and keeps a vehicle's three places apart."""

import re
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest

from crewroute import Instance, Vehicle, search
from crewroute.methods.interface import Task
from crewroute.methods.parameters import LnsParameters

DEPOT, START, END = range(3)
STOPS, RELOAD, PAUSE = range(3, 8), 5, 7


def test_only_travel_and_the_set_up_read_the_matrix_of_times():
    kernels = Path(search.__file__).parent.glob("kernels/**/*.py")
    pattern = re.compile(r"\b(day|problem|roads)\.time\b")
    readers = {file.name for file in kernels if pattern.search(file.read_text(encoding="utf-8"))}
    assert readers == {"travel.py", "neighbours.py"}


def trace_of(distance, **rules):
    """The last row, for one truck that needs two trips. No column names a start or an end."""
    is_stop = np.arange(len(distance)) >= STOPS[0]
    truck = Vehicle(id="truck", trips=2, reload=RELOAD, **rules)
    yards = [Vehicle(id=f"at {place}", count=0, depot=str(place)) for place in (START, END)]
    instance = Instance(
        name="three places",
        ids=tuple(map(str, range(len(distance)))),
        capacity=3,
        demand=1.0 * is_stop,
        opens=np.zeros(len(distance)),
        closes=np.where(is_stop, 1000.0, 2000.0),
        service=np.zeros((1, len(distance))),
        distance=distance,
        time=2 * distance,
        vehicles=[truck, *yards],
    )
    own, *others = instance.day.kinds
    instance.day.kinds = (replace(own, start=START, end=END), *others)
    found = search.METHOD.run(Task(instance, LnsParameters(iterations=2000)))
    return found.details["trace"][-1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("pause", [0, PAUSE])
def test_a_route_runs_from_its_start_by_way_of_the_depot_to_its_end(seed, pause):
    points = np.random.default_rng(seed).integers(0, 40, (STOPS.stop, 2))
    distance = np.abs(points[:, np.newaxis] - points).sum(axis=2).astype(float)
    shortest = min(
        sum(distance[leg] for leg in pairwise((START, *order[:cut], DEPOT, *order[cut:], END)))
        for order in permutations(STOPS)
        for cut in (2, 3)
    )
    closes = 2 * shortest + RELOAD + pause
    rules = {"break_minutes": pause, "break_opens": 0, "break_closes": 100} if pause else {}
    assert trace_of(distance, closes=closes, **rules)[1:] == [0, 1, 1, shortest]
    assert trace_of(distance, closes=closes - 1, **rules)[1] > 0
