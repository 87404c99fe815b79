"""Whatever text a route table is given, it gives back."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import crewroute
from crewroute import Instance, Route, Vehicle
from crewroute.checker.checking import completed
from crewroute.model.display import Display
from crewroute.reading.plans.listing import assemble

PIECES = ["_x0041_", "_x005F_", "_x000d", "_", "x0042_", *"'\"=+-@,;|\\#<&é", "a b", "1e3", "#N/A"]


def texts(rng, count):
    """No two are alike, even to a spreadsheet."""
    return ["".join(rng.choice(PIECES, rng.integers(1, 5))) + f"k{k}" for k in range(count)]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize("seed", range(4))
def test_ids_names_headings_and_values_read_back(tmp_path, seed, suffix):
    rng, size = np.random.default_rng(seed), 40
    ids, vehicles = ("depot", "A_x0041_", "AA", *texts(rng, size - 2)), texts(rng, size)
    legs, headings = 1 - np.eye(size + 1), texts(rng, 8)
    day = Instance(
        name="day",
        ids=ids,
        capacity=1,
        demand=np.zeros(size + 1),
        opens=np.zeros(size + 1),
        closes=np.full(size + 1, 99),
        service=np.zeros((1, size + 1)),
        distance=legs,
        time=legs,
        vehicles=[Vehicle(id=each) for each in vehicles],
        display=Display(semicolons=bool(seed % 2)),
    )
    routes = [
        Route(1, (stop,), vehicle, name=name)
        for stop, vehicle, name in zip(ids[1:], vehicles, texts(rng, size), strict=True)
    ]
    routes = [replace(r, columns=dict(zip(headings, texts(rng, 8), strict=True))) for r in routes]
    plan = completed(day, assemble(day, routes, []))
    crewroute.save(plan, path := tmp_path / f"s{suffix}", day, language="pt" if seed > 1 else "en")
    assert list(map(vars, crewroute.load(path, day).routes)) == list(map(vars, plan.routes))


@pytest.mark.parametrize("sheet", ["s.csv", "s.xlsx"])
@pytest.mark.parametrize("separator", [",", ";"])
def test_settings_read_back(command, sheet, separator):
    fleet = "a,'b;=c,@_x0041_.csv"
    Path(fleet).write_text("id,capacity\nvan,9")
    Path("day.csv").write_text("id,lat,lon,demand\nA,-21.16,-47.83,1".replace(",", separator))
    Path("routes.csv").write_text("route,crew,stop\n1,1,A")
    flags = f"--depot -21.15,-47.85 --vehicles {fleet}"
    first = command(f"check day.csv routes.csv {flags} --sheets {sheet}")
    status, output, errors = command(f"check day.csv {sheet}")
    assert (first[0], status, errors) == (0, 0, "")
    assert output.splitlines()[-1] == first[1].splitlines()[-1]
