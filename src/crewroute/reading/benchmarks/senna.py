"""The layout of Senna, Coelho, Morabito and Munari (2024): parking places, and their customers.

The rules that the files leave out are those of that paper; docs/benchmark-files.md lists them.
"""

import re
from dataclasses import replace

import numpy as np

from crewroute.files import numbers
from crewroute.model.geometry import Grain, euclidean
from crewroute.model.instance import DEPOT, Floats, refuse_too_many_stops
from crewroute.reading.benchmarks import validation
from crewroute.reading.raw import RawInstance
from crewroute.support.errors import InputError

COLUMNS = ("number", "x", "y", "demand", "opens", "closes", "service", "cluster")
COSTS = {"vehicle_cost": 1000.0, "person_cost": 100.0, "distance_cost": 10.0, "walk_cost": 1.0}
#: The shortest paths among them take time in proportion to the cube of this.
MAX_PARKINGS = 1000

_HEADINGS = {
    "vehicles": re.compile(r"\s*VEHICLE", re.IGNORECASE),
    "places": re.compile(r"(?:^|\r)\s*CLU\s+NO\b", re.IGNORECASE | re.MULTILINE),
    "customers": re.compile(r"\s*CUST\s+NO\b", re.IGNORECASE),
}
Rows = list[tuple[int, list[str]]]


def recognises(head: str) -> bool:
    return _HEADINGS["places"].search(head) is not None


def parse(text: str, name: str) -> RawInstance:
    parts = _parts_of(text)
    places, customers = parts["places"], parts["customers"]
    if len(parts["vehicles"]) != 1 or len(parts["vehicles"][0][1]) != 2:
        raise InputError("expected the number of vehicles and their capacity, under VEHICLE")
    if not (places and customers):
        raise InputError("expected parking places under CLU NO., and customers under CUST NO.")
    for line, counts in parts["title"][-1:]:
        if counts != [str(len(places) - 1), str(len(customers))] and len(counts) == 2:
            found = f"{len(places) - 1} parking places and {len(customers)} customers follow"
            raise InputError(f"line {line} counts {' and '.join(counts)}, but {found}")
    if len(places) > MAX_PARKINGS + 1:
        raise InputError(f"it has too many parking places: the limit is {MAX_PARKINGS:,}")
    table = np.array(
        [[*_values(*row, 7), 0] for row in places] + [_values(*row, 8) for row in customers]
    )
    number, x, y, demand, opens, closes, service, cluster = table.T
    is_customer = np.arange(len(table)) >= len(places)
    ids = [f"{'P' * (not own)}{each:g}" for each, own in zip(number, is_customer, strict=True)]
    line, (count, capacity) = parts["vehicles"][0]
    raw = RawInstance(
        name=name,
        ids=tuple(ids),
        capacity=numbers.parse(capacity, f"line {line}"),
        coordinates=np.column_stack([x, y]),
        demand=demand * is_customer,
        opens=opens,
        closes=closes,
        service=service * is_customer,
        parking=["", *ids[1 : len(places)], *(f"P{k:g}" for k in cluster[len(places) :])],
        vehicle_rows=({"count": numbers.parse_count(count, f"line {line}")},),
        implied=COSTS,
    )
    validation.checked(raw, lambda row, _: f"line {(places + customers)[row][0]}")
    return _with_travel(raw, len(places))


def _parts_of(text: str) -> dict[str, Rows]:
    """The lines of numbers under each heading."""
    parts: dict[str, Rows] = {part: [] for part in ("title", *_HEADINGS)}
    part = "title"
    for number, line in enumerate(text.splitlines(), start=1):
        heading = next((name for name, pattern in _HEADINGS.items() if pattern.match(line)), None)
        part, words = heading or part, line.split()
        if words and not heading and (words[0][0].isdigit() or part in ("places", "customers")):
            parts[part].append((number, words))
    return parts


def _values(line: int, words: list[str], count: int) -> list[float]:
    if len(words) != count:
        raise InputError(f"line {line}: expected {count} values, not {len(words)}")
    pairs = zip(words, COLUMNS, strict=False)
    return [numbers.parse(word, f"line {line}, column {column}") for word, column in pairs]


def _with_travel(raw: RawInstance, places: int) -> RawInstance:
    assert raw.coordinates is not None
    refuse_too_many_stops(len(raw.ids) - 1)
    driven = euclidean(raw.coordinates, Grain("down")).copy()
    walks, parking = np.full_like(driven, np.inf), np.array(raw.parking)
    np.fill_diagonal(walks, 0)
    for name in raw.ids[DEPOT + 1 : places]:
        cluster = np.ix_(*[np.flatnonzero(parking == name)] * 2)
        walks[cluster] = _shortest_paths(driven[cluster])
    driven[:places, :places] = _shortest_paths(driven[:places, :places])
    return replace(raw, distance=driven, walks=walks)


def _shortest_paths(legs: Floats) -> Floats:
    for via in range(len(legs)):
        legs = np.minimum(legs, legs[:, via, np.newaxis] + legs[via])
    return legs
