"""A damaged file gives a result or one clear message, and never a traceback."""

import io
import json
import random
import re
import zipfile
from dataclasses import replace

import pytest
from builders import random_instance
from formats import test_benchmark_files as benchmarks
from formats import test_matrix_files as matrices
from formats.spreadsheets import as_csv, as_xlsx, saved

import crewroute
from crewroute.reading.benchmarks import vrplib

TRIALS = 120
SCRAPS = [
    *(
        b"",
        b" ",
        b"\n",
        b"\r",
        b"\t",
        b",",
        b";",
        b":",
        b'"',
        b"#",
        b"-",
        b"\0",
        b"\xff",
        b"[]",
        b"{}",
    ),
    *(
        b"0",
        b"-1",
        b"0.5",
        b"1e999",
        b"1e300",
        b"9" * 5000,
        b"nan",
        b"inf",
        b"-inf",
        b"null",
        b"true",
    ),
    *(b"8:30", b"depot", b"EOF", b"=A1", "²".encode(), "٣".encode(), b'"\\ud800"'),
]
DAY = [
    ["id", "lat", "lon", "demand", "opens", "closes", "service_1", "service_2", "capacity", "note"],
    ["depot", -21.1, -47.8, 0, "7:00", "17:00", 0, 0, 9, ""],
    ["A", -21.2, -47.7, 1.5, "8h30", "2:15 PM", 20, 12, "", "ring"],
    ["B", -21.0, -47.9, 2, "", "", 30, 20, "", ""],
]
INSTANCES = {
    "Solomon": benchmarks.CANONICAL.encode(),
    "Cordeau": benchmarks.CORDEAU.encode(),
    "VRP-REP": benchmarks.VRP_REP.encode(),
    "VRPLIB": vrplib.compose(random_instance(0, stops=2)).encode(),
    "VRPLIB with matrices": vrplib.compose(random_instance(1, stops=2)).encode(),
    "CSV": as_csv(DAY),
    "XLSX": as_xlsx(DAY),
}
MATRICES = {
    "square": as_csv(matrices.SQUARE),
    "pairs": as_csv(matrices.PAIRS),
    "OSRM": json.dumps(matrices.REPLY).encode(),
}


def damage(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        return damage_inside(content, rng)
    parts = (
        re.findall(rb"[\w.]+|[^\w.]", content) if rng.random() < 0.7 else content.splitlines(True)
    )
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(parts))
        parts[at] = rng.choice([rng.choice(SCRAPS), rng.choice(SCRAPS), rng.choice(parts), b""])
    damaged = b"".join(parts)
    return damaged[: rng.randrange(len(damaged) + 1)] if rng.random() < 0.1 else damaged


def damage_inside(workbook, rng):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as before, zipfile.ZipFile(file, "w") as after:
        victim = rng.choice([*before.namelist(), *["xl/worksheets/sheet1.xml"] * 10])
        for name in before.namelist():
            part = before.read(name)
            after.writestr(name, damage(part, rng) if name == victim else part)
    return file.getvalue()


def assert_survives(path, content, use):
    rng, messages = random.Random(1), []
    for _ in range(TRIALS // 3 if content.startswith(b"PK") else TRIALS):
        saved(path, damage(content, rng))
        try:
            use(path)
        except crewroute.InputError as error:
            # A doubt has a line for each answer.
            is_a_doubt = isinstance(error, crewroute.DoubtError)
            messages.append(str(error.doubts[0] if is_a_doubt else error))
    assert messages
    for message in messages:
        assert message.startswith(f"{path}: ")
        assert message.count("\n") <= 6


@pytest.mark.parametrize("kind", INSTANCES)
def test_a_damaged_instance(tmp_path, kind):
    assert_survives(tmp_path / "instance", INSTANCES[kind], crewroute.read)


@pytest.mark.parametrize("kind", MATRICES)
def test_a_damaged_matrix(tmp_path, kind):
    stops = saved(tmp_path / "stops.csv", matrices.STOPS)
    assert_survives(
        tmp_path / "times",
        MATRICES[kind],
        lambda path: crewroute.read(stops, capacity=1, times=path),
    )


@pytest.mark.parametrize("suffix", [".json", ".sol", ".csv", ".xlsx"])
def test_a_damaged_plan(tmp_path, suffix):
    instance, path = random_instance(3, stops=5), tmp_path / f"plan{suffix}"
    crewroute.save(replace(crewroute.solve(instance, "h1"), details={}), path, instance)
    assert_survives(
        path,
        path.read_bytes(),
        lambda path: crewroute.check(instance, crewroute.load(path, instance)),
    )
