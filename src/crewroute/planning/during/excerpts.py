"""Instances that are made of some rows of another."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crewroute.model.instance import Instance
from crewroute.model.rules import STOP_RULES
from crewroute.model.stop_rules import StopRules


def excerpt(instance: Instance, rows: Sequence[int], blanks: int = 0) -> dict[str, Any]:
    """The fields of those rows and of so many further ones, which have no load, rule or leg.

    The caller may change them, and then gives them to `replace`.
    """

    def padded(values: Any, blank: Any) -> Any:
        if isinstance(values, Mapping):
            return {name: padded(each, 0.0) for name, each in values.items()}
        return (
            np.append(values, [blank] * blanks)
            if isinstance(values, np.ndarray)
            else [*values, *[blank] * blanks]
        )

    def legs(matrix: np.ndarray) -> np.ndarray:
        among = np.pad(matrix[np.ix_(rows, rows)], (0, blanks), constant_values=np.inf)
        np.fill_diagonal(among, 0)
        return among

    rules = StopRules(**instance.rules()).rules_at(rows).rules()
    fields = {name: padded(values, STOP_RULES[name].blank) for name, values in rules.items()}
    for name in ("demand", "opens", "closes"):
        fields[name] = padded(getattr(instance, name)[rows], 0.0)
    walking = instance.walking
    return fields | {
        "ids": [instance.ids[row] for row in rows],
        "service": np.pad(instance.service[:, rows], ((0, 0), (0, blanks))),
        "distance": legs(instance.distance),
        "time": legs(instance.time),
        "walking": walking and replace(walking, distance=legs(walking.distance)),
        "coordinates": None,
        "display": replace(instance.display, columns={}, degrees=None, streets=None),
    }


def with_parkings(instance: Instance, customers: Sequence[int]) -> list[int]:
    parkings = {int(instance.day.parking[stop]) for stop in customers} - {0}
    return [*sorted(parkings), *customers]
