"""The coordinates of a table's rows, and the slips that put a stop in the wrong place."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from crewroute.files.text import quoted, tidy
from crewroute.model.geometry import great_circle_km
from crewroute.model.instance import Floats
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.records import Records
from crewroute.support.errors import InputError

DEGREES = {"lat": ("latitude", 90), "lon": ("longitude", 180)}
#: A place is far if it lies this many times as far from the middle as most do; and, in km, at
#: least so far if a slip would explain it, or else so far.
FAR_TIMES, FAR_WITH_A_CAUSE, FAR_WITHOUT = 10, 50, 500
#: The most that a day's work spans, in degrees.
USUAL_DEGREES = 5

_NUMBER = r"[-+]?\d+(?:{}\d+)?"
_PAIRS = [
    re.compile(rf"[(\[]?\s*({number})(?:{between})({number})\s*[)\]]?")
    for number, between in (
        (_NUMBER.format(r"\."), r"\s*[,;]\s*|\s+"),
        (_NUMBER.format(","), r"\s*;\s*|,?\s+|,(?=-)"),
    )
]


def split_pair(text: str) -> tuple[str, str] | None:
    """The two numbers of `-22.01,-47.89` or `(-22,01; -47,89)`, with decimal points."""
    match = next(
        filter(None, (pair.fullmatch(tidy(text).replace("−", "-")) for pair in _PAIRS)), None
    )
    return (match[1].replace(",", "."), match[2].replace(",", ".")) if match else None


def is_geographic(records: Records) -> bool:
    return bool(records.columns.keys() & {"lat", "lat_lon"})


def axes(records: Records) -> tuple[str, str]:
    return ("lat", "lon") if is_geographic(records) else ("x", "y")


def tells_apart(records: Records, column: int) -> bool:
    """Whether, as the ids, the column would name each row and put no stop at two places."""
    spots = list(zip(*map(records.cells, (*axes(records), "lat_lon")), strict=True))
    names = list(map(tidy, records.column(column)))
    if not any(map(any, spots)):
        return all(names[:-1]) and len(set(names)) == len(names)
    placed = {(name, spot) for name, spot in zip(names, spots, strict=True) if any(spot)}
    return len(placed) == len({name for name, _ in placed if name})


def read(records: Records, *, has_matrix: bool) -> Floats | None:
    """A row's blank coordinates are `nan`, and a fault unless there is a matrix."""
    if {"lat", "x"} <= records.columns.keys() and not has_matrix:
        raise records.refusal(
            "it has both x, y and lat, lon: choose with --column lat=… --column lon=…"
        )
    needed = () if has_matrix else range(len(records.rows))
    if "lat_lon" in records.columns:
        meant = [
            w[:2]
            for w in vocabulary.words(records.heading("lat_lon"))
            if w[:2] in ("la", "lo", "ln")
        ]
        order = (1, 0) if meant[-1:] == ["la"] and len(meant) > 1 else (0, 1)
        reads = (partial(_half, half, field) for half, field in zip(order, DEGREES, strict=True))
        return np.column_stack([records.numbers("lat_lon", each, needed) for each in reads])
    if axes(records)[0] not in records.columns:
        return None
    return np.column_stack(
        [records.numbers(f, partial(_coordinate, records, f), needed) for f in axes(records)]
    )


def _half(half: int, field: str, cell: str) -> float:
    if pair := split_pair(cell):
        return _in_degrees(field, float(pair[half]), pair[half])
    if half:
        return np.nan  # the fault is told once
    raise InputError(f"{quoted(cell)} is not a latitude and a longitude")


def _coordinate(records: Records, field: str, cell: str) -> float:
    if field not in DEGREES:
        return records.numerals.read(cell)
    return _in_degrees(field, records.numerals.read(cell, grouped=False), cell)


def _in_degrees(field: str, value: float, cell: str) -> float:
    what, limit = DEGREES[field]
    if abs(value) > limit:
        raise InputError(f"a {what} lies from -{limit} to {limit}, and this is {tidy(cell)}")
    return value


def look_like_degrees(points: Floats) -> bool:
    """A small patch of a plane, well away from its origin, with many decimals."""
    middle = np.median(points, axis=0)
    spread = np.median(np.abs(points - middle).max(axis=1))
    is_fine = np.mean(np.round(points, 1) != points) > 0.5
    in_range = np.abs(middle).max() <= 180 and np.abs(middle).min() <= 90
    return bool(in_range and is_fine and spread < min(1, np.abs(middle).max() / USUAL_DEGREES))


def strays(points: Floats, depot: int, *, geographic: bool) -> Iterator[tuple[int, str, str]]:
    """Each row that lies far from all the others, how far, and the likely cause if one fits."""
    if len(points) < 3:
        return
    middle = np.median(points, axis=0)

    def away(others: Floats) -> Floats:
        return great_circle_km(middle, others) if geographic else np.hypot(*(others - middle).T)

    distances = away(points)
    if geographic:
        reach = max(FAR_TIMES * np.median(distances), FAR_WITH_A_CAUSE)
    else:  # a plane has no scale, and its depot may be far from a cluster
        reach = FAR_TIMES**2 * max(np.median(distances), distances[depot]) or np.inf
    far = np.flatnonzero(distances > reach).tolist()
    for row in far:
        one, other = points[row]
        mended = {
            "a minus sign is lost or stray": [(-one, other), (one, -other), (-one, -other)],
            "the two are swapped": [(other, one)],
        }
        causes = [
            cause for cause, tries in mended.items() if away(np.array(tries)).min() < reach / 2
        ]
        causes = causes if one or other else ["0, 0 stands for an address that was not found"]
        is_alone = len(far) <= 1 + len(points) // 20 and (
            distances[row] > FAR_WITHOUT or not geographic
        )
        if causes or is_alone:
            yield row, f"{distances[row]:,.0f}{' km' * geographic}", "".join(causes[:1])
