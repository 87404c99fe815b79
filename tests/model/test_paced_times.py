"""Times that follow from the distances and a speed are written out only for whoever asks."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import crewroute
from crewroute.model.legs import Paced, count_legs, longest_legs


def town(speed=25, **settings):
    rng, count = np.random.default_rng(1), 30
    lat, lon = rng.normal([[-21.2], [-47.8]], 0.04, (2, count + 1)).round(5)
    opens = rng.choice([480, 600, 720], count)
    columns = {
        "id": ["depot", *(f"C{number}" for number in range(count))],
        "lat": lat,
        "lon": lon,
        "demand": [0, *rng.integers(1, 20, count)],
        "service": [0, *rng.integers(10, 50, count)],
        "opens": [450, *opens],
        "closes": [1000, *opens + 90],
    }
    return crewroute.read(pd.DataFrame(columns), capacity=100, speed=speed, **settings)


@pytest.mark.parametrize("on_time", ["off", 95])
@pytest.mark.parametrize("settings", [{}, {"shift": 480}, {"service": "paper"}])
def test_reading_solving_and_checking_write_no_times_out(settings, on_time, monkeypatch):
    def refuse(paced):
        assert paced.pace == 1, "a whole matrix of times was made"
        return paced.legs

    monkeypatch.setattr(Paced, "whole", refuse)
    day = town(**settings)
    plan = crewroute.solve(day, iterations=200, on_time=on_time)
    assert crewroute.check(day, plan).ok
    assert not plan.unserved


@pytest.mark.parametrize("speed", [25, 60, 90])
def test_it_is_the_instance_that_has_its_times_written_out(speed):
    day = town(speed)
    written = replace(day, time=day.distance * (60 / speed))
    assert day.digest == written.digest == pickle.loads(pickle.dumps(day)).digest
    assert isinstance(day.time, np.ndarray)
    assert np.array_equal(day.time, written.time)
    assert not day.time.flags.writeable
    one, other = (crewroute.solve(each, iterations=3000, on_time="off") for each in (day, written))
    assert one.score.counts == other.score.counts


def test_other_distances_leave_the_times_as_they_were():
    day = town()
    for changed in (
        replace(day, distance=2 * day.distance),
        day.changed(distance=2 * day.distance),
    ):
        assert np.array_equal(changed.time, day.time)


def test_missing_legs_are_neither_counted_nor_the_longest():
    legs = np.array([[0, 3, np.inf], [4, 0, 5], [np.inf, np.inf, 0]])
    assert longest_legs(legs).tolist() == [3, 5, 0]
    assert [each.tolist() for each in count_legs(legs)] == [[1, 2, 0], [1, 1, 1]]
