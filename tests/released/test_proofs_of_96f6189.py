"""Bounds and certificates, as 96f6189 wrote them.

The proof of R110_25 was made without cuts, so that it has splits.
"""

import json
import shutil
from dataclasses import asdict
from pathlib import Path

import pytest

import crewroute

STORED = Path(__file__).parent / "96f6189/proofs"


@pytest.fixture(autouse=True)
def _stored(tmp_path):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("file", "vehicles", "people", "distance"),
    [
        ("R105_25.certificate.json", 5, 12, "569.22"),
        ("R102_25.certificate.json.gz", 9, 13, "762.09 (with --service-rate 4)"),
        ("R110_25.certificate.json.gz", 4, 8, "476.17"),
        ("R103_50.certificate.json.gz", 7, 17, "834.64"),
    ],
)
def test_a_certificate_verifies(command, file, vehicles, people, distance):
    status, out, _ = command(f"verify {file.split('.')[0]} {file}")
    assert status == 0
    assert (
        f"at least {vehicles} vehicles, then {people} deliverymen, then distance {distance}" in out
    )
    assert "Proved optimal" in out


@pytest.mark.parametrize(
    "name",
    [
        "R101_25.clique",
        "R101_25.shift",
        "R101_25.bky02",
        "R104_50.bky02",
        "R105_25.bky02-tight",
        "R105_25.exact",
    ],
)
def test_a_bound_opens_whole_and_its_plan_passes_the_check(command, name):
    stored = json.loads((STORED / f"{name}.json").read_text())
    bound = crewroute.load(f"{name}.json")
    for key in ("method", "revision", "status", "problem", "parameters", "details"):
        assert getattr(bound, key) == stored[key]
    assert asdict(bound.lower) == stored["lower"]
    assert [asdict(point) for point in bound.history] == stored["history"]
    routes = [(r["crew"], tuple(r["stops"])) for r in (stored["plan"] or {}).get("routes", ())]
    assert [(r.crew, r.stops) for r in (bound.plan.routes if bound.plan else ())] == routes
    if routes:
        assert command(f"check {name.split('.')[0]} {name}.json")[0] == 0
