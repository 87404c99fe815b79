"""VRPLIB: others' files are read right or refused by name, and ours lose nothing."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
import vrplib as vrplib_package
from builders import random_instance
from formats.spreadsheets import refusal, saved
from hypothesis import given, settings
from hypothesis import strategies as st

import crewroute
from crewroute.reading.benchmarks import vrplib

KEYWORDS = "NAME: t\nDIMENSION : 3\nCAPACITY 9\nEDGE_WEIGHT_TYPE : EUC_2D\n"
SECTIONS = (
    "NODE_COORD_SECTION\n1\t0\t0\n3 1 2\n2 3.00 4.00\n",
    "DEMAND_SECTION :\n1 0\n# a remark\n2 5\n3 4 # another\n",
    "TIME_WINDOW_SECTION\n1 0 100\n2 10 20\n3 30 40\n",
    "SERVICE_TIME : 6\nDEPOT_SECTION\n1\n-1\n",
)
TEXT = KEYWORDS + "".join(SECTIONS)


def test_sections_and_nodes_come_in_any_order(tmp_path):
    for parts in itertools.permutations(SECTIONS):
        instance = crewroute.read(saved(tmp_path / "t", "".join(parts) + KEYWORDS + "EOF\nrubbish"))
        assert (instance.name, instance.ids, instance.capacity) == ("t", ("0", "1", "2"), 9)
        assert (instance.demand.tolist(), instance.opens.tolist()) == ([0, 5, 4], [0, 10, 30])
        assert instance.service.tolist() == [[0, 6, 6], [0, 3, 3], [0, 2, 2]]
        assert instance.distance[0].tolist() == [0, 5, 5**0.5]


@pytest.mark.parametrize(
    ("kind", "flags", "distance"),
    [
        ("EXACT_2D", {}, 5**0.5),
        ("FLOOR_2D", {}, 2),
        ("CEIL_2D", {}, 3),
        ("FLOOR_2D\nSCALE : 100", {}, 2.23),
        ("CEIL_2D\nSCALE : 10", {}, 2.3),
        ("FLOOR_2D", {"round": "none"}, 5**0.5),
        ("EUC_2D", {"round": "nearest"}, 2),
        ("EUC_2D", {"round": "tenth"}, 2.2),
    ],
)
def test_rounding(tmp_path, kind, flags, distance):
    instance = crewroute.read(saved(tmp_path / "t", TEXT.replace("EUC_2D", kind)), **flags)
    assert instance.distance[0].tolist() == [0, 5, distance]


@pytest.mark.parametrize(
    ("layout", "values"),
    [
        ("FULL_MATRIX", "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_explicit_matrices(tmp_path, layout, values):
    text = f"DIMENSION: 4\nCAPACITY: 1\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{values}"
    matrix = crewroute.read(saved(tmp_path / "t", text)).distance
    assert matrix.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


def test_the_depot_may_be_any_node(tmp_path):
    text = KEYWORDS + SECTIONS[0] + "SERVICE_TIME : 6\nDEPOT_SECTION\n3\n-1"
    instance = crewroute.read(saved(tmp_path / "t", text))
    assert (instance.ids, instance.service[0].tolist()) == (("2", "0", "1"), [0, 6, 6])
    assert instance.distance[0].tolist() == [0, 5**0.5, 8**0.5]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1\n-1", "1\n2\n-1", "line 19, DEPOT_SECTION: the model cannot hold a depot without"),
        ("NAME: t", "DISTANCE: 50", "line 1, DISTANCE: programs differ on whether this limit"),
        ("NAME: t", "TYPE: OVRP", "cannot hold the problem 'OVRP'"),
        ("NAME: t", "COLOUR: red", "line 1, COLOUR: this name is unknown"),
        ("NAME: t", "CAPACITY: 5", "line 3: CAPACITY is repeated from line 1"),
        ("EUC_2D", "GEO", "'GEO' cannot be read"),
        ("EUC_2D", "EXPLICIT", "EXPLICIT needs an EDGE_WEIGHT_SECTION"),
        ("2 5\n", "", "DEMAND_SECTION: node 2 has no row"),
        ("2 5\n", "3 5\n", "line 13: node 3 is repeated from line 12"),
        ("2 5\n", "2 5 1\n", "should be 1, not 2"),
        ("2 5\n", "2 five\n", "line 12, DEMAND_SECTION: 'five' is not a number"),
        ("10 20", "20 10", "line 16: stop 1 closes before it opens"),
        (": 6", ": -6", "line 18, SERVICE_TIME: stop 1 has a negative service time"),
        (": 3", ": 10002", "10,001 stops are too many"),
    ],
)
def test_what_cannot_be_held_is_refused_by_name(tmp_path, old, new, cause):
    assert cause in refusal(saved(tmp_path / "t", TEXT.replace(old, new)))


AWKWARD = st.sampled_from(["EOF", "A_SECTION", "a: b", "007", "#1", '"', "%41", "", "x y"])


@settings(max_examples=60)
@given(st.integers(0, 999), st.lists(AWKWARD | st.text(), min_size=9, max_size=9, unique=True))
def test_any_instance_reads_back_the_same_here_and_in_the_vrplib_package(
    tmp_path_factory, seed, ids
):
    instance = random_instance(seed)
    if seed % 4:
        instance = replace(instance, name=ids[-1], ids=tuple(ids[: instance.stops + 1]))
    path = saved(tmp_path_factory.getbasetemp() / "round-trip.vrp", vrplib.compose(instance))

    again = crewroute.read(path)
    assert (again.digest, again.ids) == (instance.digest, instance.ids)
    assert np.array_equal(again.coordinates, instance.coordinates)

    theirs = vrplib_package.read_instance(path)
    assert theirs["capacity"] == instance.capacity
    assert theirs["demand"].tolist() == instance.demand.tolist()
    assert theirs["time_window"][:, 1].tolist() == instance.closes.tolist()
    assert theirs["service_time"].tolist() == instance.service[0].tolist()
    assert theirs["edge_weight"] == pytest.approx(instance.distance)


def test_edge_values_read_back_the_same(tmp_path):
    """No limit on the load or the day, and matrices that differ only in a missing leg."""
    instance = random_instance(0, stops=3)
    time = instance.time.copy()
    time[1, 2] = np.inf
    instance = replace(instance, time=time, capacity=np.inf, closes=np.full(4, np.inf))
    assert crewroute.read(saved(tmp_path / "t", vrplib.compose(instance))).digest == instance.digest


def test_the_summary_says_when_euc_2d_is_left_unrounded(tmp_path):
    path = saved(tmp_path / "t.vrp", vrplib.compose(crewroute.read("R101_5")))
    assert "EUC_2D is left unrounded" in crewroute.read(path).notes[-1]
    assert not crewroute.read(path, round="nearest").notes
