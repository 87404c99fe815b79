"""Cordeau's layout, with one depot or several, and with time windows or without.

type vehicles stops depots
longest_duration capacity      (for each depot)
id x y service demand frequency count_of_patterns patterns… opens closes

A single depot has the first row, and several have the last ones.
"""

import math
import re
from dataclasses import replace

import numpy as np

from crewroute.files import numbers
from crewroute.model.instance import DEPOT, refuse_too_many_stops
from crewroute.reading.benchmarks import validation
from crewroute.reading.raw import RawInstance
from crewroute.support.errors import InputError

WITH_WINDOWS, WITH_DEPOTS = (4, 6), (2, 6)
OTHER_TYPES = {
    **dict.fromkeys((1, 5), "visits over several days, which the model cannot hold"),
    **dict.fromkeys((3, 7), "vehicles that only some stops allow, which are read only from VRPLIB"),
}
COLUMNS = ("x", "y", "service", "demand", "opens", "closes")
WORDS_BEFORE_PATTERNS = 7

_START = re.compile(r"\s*[0-7]([ \t]+\d+){3}[ \t]*[\r\n]\s*[\d.]+[ \t]+[\d.]+[ \t]*[\r\n]")


def recognises(head: str) -> bool:
    return _START.match(head) is not None


def parse(text: str, name: str) -> RawInstance:
    lines = enumerate(map(str.split, text.splitlines()), start=1)
    (top, counts), *rest = (line for line in lines if line[1])
    kind, vehicles, stops, depots = (numbers.parse_count(word, f"line {top}") for word in counts)
    if kind in OTHER_TYPES:
        raise InputError(f"line {top}: this is Cordeau's type {kind}, with {OTHER_TYPES[kind]}")
    refuse_too_many_stops(stops)
    depots = max(depots, 1) if kind in WITH_DEPOTS else 1
    limits, rows = [_limits(*line) for line in rest[:depots]], rest[depots:]
    if len(rows) != stops + depots:
        homes = "a depot" if depots == 1 else f"{depots} depots"
        raise InputError(
            f"line {top} counts {stops} stops and {homes}, but {len(rows)} rows follow"
        )
    table = np.array([_values(*row, kind in WITH_WINDOWS, depots) for row in rows])
    x, y, service, demand, opens, closes = table.T
    raw = RawInstance(
        name=name,
        ids=tuple(words[0] for _, words in rows),
        capacity=limits[0]["capacity"],
        coordinates=np.column_stack([x, y]),
        demand=demand,
        opens=opens,
        closes=closes,
        service=service,
        vehicles=vehicles,
    )
    if kind in WITH_DEPOTS:
        fleets = zip(raw.ids[stops:], limits, strict=True)
        own = tuple({"id": home, "depot": home, "count": vehicles, **each} for home, each in fleets)
        raw = replace(raw, depot=stops, vehicle_rows=own)
    elif (shift := limits[0].get("shift", math.inf)) < closes[DEPOT] - opens[DEPOT]:
        raw = replace(raw, vehicle_rows=({"count": math.inf, "shift": shift},))
    return validation.checked(raw, lambda row, _: f"line {rows[row][0]}")


def _limits(line: int, words: list[str]) -> dict[str, float]:
    if len(words) != 2:
        raise InputError(f"line {line}: expected a depot's longest duration and its capacity")
    longest, capacity = (numbers.parse(word, f"line {line}") for word in words)
    return {"capacity": capacity} | ({"shift": longest} if longest else {})


def _values(line: int, words: list[str], has_window: bool, depots: int) -> list[float]:
    patterns = numbers.parse_count(words[6], f"line {line}") if len(words) > 6 else 0
    if len(words) != (expected := WORDS_BEFORE_PATTERNS + patterns + 2 * has_window):
        raise InputError(f"line {line}: expected {expected} values, not {len(words)}")
    if 0 < patterns < depots:
        raise InputError(f"line {line}: a stop that only some depots may serve cannot be read")
    values = [
        numbers.parse(word, f"line {line}, column {column}")
        for word, column in zip(words[1:5] + words[-2:] * has_window, COLUMNS, strict=False)
    ]
    return values if has_window else [*values, 0, math.inf]
