"""A day's settings and limits outlive every chain of commands that its plan goes through."""

import json
from collections import Counter
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import crewroute

SETTINGS = {
    "max_crew": [1, 2],
    "setup": [2, 5],
    "unit_minutes": [1.5, 3],
    "territories": [True],
    "day": ["0-400", "30-500"],
    "round": ["nearest", "tenth"],
    "vehicles": ["fleet.csv"],
    "shift": [110, 150],
    "overtime": [0, 20],
    "trips": [2, 3],
    "reload": [10],
    "walk": [6, 12],
    "carry": [5],
    "objective": ["ranked", "cost"],
    "vehicle_cost": [50, 90],
    "time_cost": [12],
    "overtime_cost": [30],
}
LIMITS = {"fleet": [3, 4], "deliverymen": [4, 6], "people_first": [True]}
FLEET = "id,count,capacity,shift,overtime\nvan,3,12,200,40\ntruck,2,25,,\n"
#: How each kind of file is asked for.
OUTPUTS = {"json": "--out", "sol": "--out", "csv": "--sheets", "xlsx": "--sheets"}


def drawn(rng, choices):
    return {k: each[rng.integers(len(each))] for k, each in choices.items() if rng.random() < 0.45}


def write_day(rng, name, stops):
    """The first of its orders is cancelled by noon, and the last comes in."""
    rows = [
        f"s{stop},{x},{y},{rng.integers(1, 7)},{rng.integers(3, 15)},{rng.choice(['N', 'S', ''])}"
        for stop, (x, y) in enumerate(rng.integers(-20, 21, (stops, 2)))
    ]
    head = ["id,x,y,demand,service,territory", "depot,0,0,,,"]
    Path(f"{name}.csv").write_text("\n".join([*head, *rows[:-1]]))
    Path(f"{name}-noon.csv").write_text("\n".join([*head, *rows[1:]]))


def as_flags(values):
    flags = (f"--{key.replace('_', '-')} {value}" for key, value in values.items())
    return " ".join(flags).replace(" True", "")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("first", OUTPUTS)
def test_no_setting_is_lost(command, first):
    Path("fleet.csv").write_text(FLEET)
    used = Counter()
    for seed, (second, third) in enumerate(product(OUTPUTS, repeat=2)):
        rng = np.random.default_rng([seed, list(OUTPUTS).index(first)])
        write_day(rng, "day", 8)
        settings, limits = drawn(rng, SETTINGS) | {"capacity": 15}, drawn(rng, LIMITS)
        flags = as_flags(settings | limits)
        if seed % 2:
            Path("firm.yaml").write_text(json.dumps(settings | limits))
            flags = "--settings firm.yaml"
        for line in (
            f"solve day.csv {flags} --iterations 200 {OUTPUTS[first]} a.{first}",
            f"check day.csv a.{first} {OUTPUTS[second]} b.{second}",
            f"replan day-noon.csv b.{second} --iterations 200 {OUTPUTS[third]} c.{third}",
            f"check day-noon.csv c.{third} --out d.json",
        ):
            status, _, errors = command(line)
            assert (status, "other data" in errors) == (0, False), (line, flags, errors)
        noon, last = crewroute.read("day-noon.csv", **settings), crewroute.load("d.json")
        assert last.problem == noon.problem
        assert crewroute.check(noon, last).ok
        assert {key: last.parameters.get(key) for key in limits} == limits
        morning = crewroute.load(f"a.{first}", crewroute.read("day.csv", **settings))
        planned = {stop for route in morning.routes for stop in route.customers} - {"s0"}
        assert planned.isdisjoint(entry.stop for entry in last.unserved)
        used.update([*settings, *limits])
    assert used.keys() >= {*SETTINGS, *LIMITS}
