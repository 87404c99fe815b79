"""Solomon's 56 instances (Solomon, 1987), shipped as package data."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from crewroute.reading.raw import RawInstance

STOPS = 100


@cache
def _classes() -> dict[str, Any]:
    """A class's instances share their places, demands and vehicles, and differ in windows."""
    data = json.loads(files(__package__).joinpath("data/solomon.json").read_text("utf-8"))
    return dict(data["classes"])


def names_by_class() -> dict[str, list[str]]:
    return {name: list(family["instances"]) for name, family in _classes().items()}


def split_name(name: str) -> tuple[str, int | None] | None:
    """`r101_25` gives `("R101", 25)`; a name that is not built in gives `None`."""
    match = re.fullmatch(r"([A-Z]+\d)(\d\d)(?:_([1-9]\d{0,5}))?", name.upper())
    if not match or match[1] + match[2] not in names_by_class().get(match[1], ()):
        return None
    return match[1] + match[2], int(match[3]) if match[3] else None


def read(name: str) -> RawInstance:
    family = _classes()[name[:-2]]
    own = family["instances"][name]
    return RawInstance(
        name=name,
        ids=tuple(map(str, range(STOPS + 1))),
        capacity=family["capacity"],
        coordinates=np.column_stack([family["x"], family["y"]]).astype(float),
        demand=np.array(family["demand"], dtype=float),
        opens=np.array(own["opens"], dtype=float),
        closes=np.array(own["closes"], dtype=float),
        service=np.array([0.0] + [family["service"]] * STOPS),
        default_service="paper",
        fleets={int(stops): fleet for stops, fleet in own["fleet"].items()},
    )
