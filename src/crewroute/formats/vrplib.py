"""VRPLIB files. A stop's id is its node number less one, as in that format's solution files.

Two sections of our own keep what the standard ones cannot: `CREW_SERVICE_TIME_SECTION`, with a
column for each crew size, and `TRAVEL_TIME_SECTION`, where time differs from distance.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from crewroute.formats import numbers
from crewroute.formats.draft import Draft
from crewroute.model.errors import InputError
from crewroute.model.geometry import euclidean
from crewroute.model.instance import Floats, Instance, refuse_too_many_stops

Row = tuple[int, list[str]]


def recognises(text: str) -> bool:
    return re.search(r"^\s*(DIMENSION\s*:|[A-Z_]+_SECTION\b)", text, re.MULTILINE) is not None


def parse(text: str, name: str) -> Draft:
    file = _split(text)
    size = int(file.number("DIMENSION") or 0)
    if size < 1:
        raise InputError("it needs a DIMENSION of 1 or more")
    refuse_too_many_stops(size - 1)
    windows = file.table("TIME_WINDOW", size, 2)
    demand = file.table("DEMAND", size, 1)
    alone = file.table("SERVICE_TIME", size, 1)
    by_crew = file.table("CREW_SERVICE_TIME", size, None)
    service = np.zeros(size) if alone is None else alone[:, 0]
    draft = Draft(
        name=file.keywords.get("NAME", (0, name))[1],
        ids=tuple(str(node) for node in range(size)),
        capacity=file.number("CAPACITY"),
        demand=np.zeros(size) if demand is None else demand[:, 0],
        opens=np.zeros(size) if windows is None else windows[:, 0],
        closes=np.full(size, np.inf) if windows is None else windows[:, 1],
        service=service if by_crew is None else by_crew.T,
        default_service="given",
        coordinates=file.table("NODE_COORD", size, 2),
        distance=file.matrix("EDGE_WEIGHT", size),
        time=file.matrix("TRAVEL_TIME", size),
    )
    if [words for _, words in file.sections.pop("DEPOT", [])] not in ([], [["1"], ["-1"]]):
        raise InputError("DEPOT_SECTION must name node 1 as the only depot")
    if file.sections:
        raise InputError(f"the model cannot hold its {next(iter(file.sections))}_SECTION")
    return draft


def compose(instance: Instance) -> str:
    """A file that reads back as `instance`, bit for bit."""
    points = instance.coordinates
    is_euclidean = points is not None and np.array_equal(instance.distance, euclidean(points))
    lines = [
        f"NAME : {' '.join(instance.name.split())}",
        "COMMENT : Distances are not rounded. Service times are for a lone driver, then by crew.",
        "TYPE : VRPTW",
        f"DIMENSION : {instance.stops + 1}",
        f"CAPACITY : {numbers.spell(instance.capacity)}",
        f"EDGE_WEIGHT_TYPE : {'EUC_2D' if is_euclidean else 'EXPLICIT'}",
    ]
    if not is_euclidean:
        lines += ["EDGE_WEIGHT_FORMAT : FULL_MATRIX", "EDGE_WEIGHT_SECTION"]
        lines += map(_spell_row, instance.distance)
    if instance.time is not instance.distance:
        lines += _section("TRAVEL_TIME", instance.time)
    if points is not None:
        lines += _section("NODE_COORD", points)
    lines += _section("DEMAND", instance.demand[:, np.newaxis])
    lines += _section("TIME_WINDOW", np.column_stack([instance.opens, instance.closes]))
    lines += _section("SERVICE_TIME", instance.service[:1].T)
    lines += _section("CREW_SERVICE_TIME", instance.service.T)
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _spell_row(values: Iterable[float]) -> str:
    return " ".join(map(numbers.spell, values))


def _section(name: str, table: Floats) -> list[str]:
    rows = (f"{node} {_spell_row(row)}" for node, row in enumerate(table, start=1))
    return [f"{name}_SECTION", *rows]


@dataclass
class _File:
    """Keywords and sections. Reading a section removes it, so what is left was not understood."""

    keywords: dict[str, tuple[int, str]] = field(default_factory=dict)
    sections: dict[str, list[Row]] = field(default_factory=dict)

    def number(self, keyword: str) -> float | None:
        if keyword not in self.keywords:
            return None
        line, word = self.keywords[keyword]
        return numbers.parse(word, line, keyword, endless=keyword == "CAPACITY")

    def table(self, section: str, size: int, columns: int | None) -> Floats | None:
        """The rows of a section, each of which starts with its node's number."""
        if (rows := self.sections.pop(section, None)) is None:
            return None
        if len(rows) != size:
            raise InputError(f"{section}_SECTION has {len(rows)} rows, but DIMENSION is {size}")
        columns = columns or max(len(rows[0][1]) - 1, 1)
        table = np.empty((size, columns))
        for node, (line, words) in enumerate(rows, start=1):
            if words[0] != str(node) or len(words) != columns + 1:
                raise InputError(f"line {line}: expected node {node} and {columns} values")
            table[node - 1] = [numbers.parse(w, line, section, endless=True) for w in words[1:]]
        return table

    def matrix(self, section: str, size: int) -> Floats | None:
        if section != "EDGE_WEIGHT":
            return self.table(section, size, size)
        if (rows := self.sections.pop(section, None)) is None:
            return None
        values = [numbers.parse(w, line, section, endless=True) for line, row in rows for w in row]
        if len(values) != size * size:
            raise InputError(f"{section}_SECTION has {len(values)} values, not {size} × {size}")
        return np.reshape(values, (size, size))


def _split(text: str) -> _File:
    file = _File()
    rows: list[Row] | None = None
    for line, content in enumerate(map(str.strip, text.splitlines()), start=1):
        keyword, colon, value = map(str.strip, content.partition(":"))
        if content == "EOF":
            break
        if keyword.endswith("_SECTION"):
            rows = file.sections.setdefault(keyword.removesuffix("_SECTION"), [])
        elif colon:
            file.keywords[keyword] = (line, value)
        elif content and rows is None:
            raise InputError(f"line {line}: expected a keyword or a section")
        elif content and rows is not None:
            rows.append((line, content.split()))
    return file
