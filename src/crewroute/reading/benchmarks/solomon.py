"""Solomon's text layout, in the many spellings that it has picked up since 1987.

After any heading come rows of seven numbers, the depot's first. Gehring and Homberger share it.
"""

import math
import re
from itertools import takewhile

import numpy as np

from crewroute.files import numbers
from crewroute.files.faults import Faults
from crewroute.model.instance import Floats, refuse_too_many_stops
from crewroute.reading.benchmarks import validation
from crewroute.reading.planner.vocabulary import classic_field
from crewroute.reading.raw import RawInstance
from crewroute.support.errors import InputError

COLUMNS = ("id", "x", "y", "demand", "opens", "closes", "service")
PICKUP_AND_DELIVERY_COLUMNS = 9

Line = tuple[int, list[str]]

VEHICLE_BLOCK = re.compile(r"^\W*NUMBER\W+CAPACITY\W*$", re.I | re.M)
OWN_HEADINGS = re.compile(r"cust\W*_?no|[xy]\W*_?coord|ready\W*_?time", re.I)
_LABEL = re.compile(r"(?P<capacity>capacity)|(?P<vehicles>vehicles?(\W+number)?|number)", re.I)
_TWO_WORD_HEADING = re.compile(r"(?<=\w) +(?=(no|number|time|date|coord)\b)", re.I)


def recognises(head: str) -> bool:
    return any(_is_row(_words(line)) for line in head.splitlines())


def has_other_headings(head: str) -> bool:
    """Whether each column has a heading, and nothing shows them to be in Solomon's order."""
    lines = [line for line in head.splitlines() if line.strip()]
    above = list(takewhile(lambda line: not _is_row(_words(line)), lines))
    if not above or any(OWN_HEADINGS.search(line) or _LABEL.match(line) for line in above):
        return False
    cells = re.split(r"[,;\t|]", above[-1].strip())
    fields = [classic_field(name) for name in (cells if len(cells) > 1 else above[-1].split())]
    return len(fields) == len(COLUMNS) and fields[1:3] != ["x", "y"] and {*fields} != {*COLUMNS}


def parse(text: str, name: str) -> RawInstance:
    heading, rows = _split(text)
    columns = _column_order(heading)
    table = _numbers(rows, columns)
    if table["id"][-1] == 999 and table["closes"][-1] <= 0:
        # The TSPTW collections end with such a row.
        rows, table = rows[:-1], {column: values[:-1] for column, values in table.items()}
    if not rows:
        raise InputError("it has no depot")
    fleet = _fleet(heading)
    raw = RawInstance(
        name=name,
        ids=tuple(words[columns.index("id")] for _, words in rows),
        capacity=fleet.get("capacity"),
        coordinates=np.column_stack([table["x"], table["y"]]),
        demand=table["demand"],
        opens=table["opens"],
        closes=table["closes"],
        service=table["service"],
        default_service="paper",
        vehicles=int(fleet["vehicles"]) if "vehicles" in fleet else None,
    )
    return validation.checked(raw, lambda row, _: f"line {rows[row][0]}")


def _words(line: str) -> list[str]:
    words = re.findall(r'[^\s;|"]+', line.replace("\u2212", "-"))
    if len(words) == len(COLUMNS) and not any(word.endswith(",") for word in words):
        return [word.replace(",", ".") for word in words]  # any comma is a decimal one
    return " ".join(words).replace(",", " ").split()


def _is_row(words: list[str]) -> bool:
    """Loosely, so that a damaged row is refused and not skipped as part of the heading."""
    count = sum(math.isfinite(numbers.value_of(word)) for word in words)
    return count >= max(len(COLUMNS) - 2, len(words) - 2)


def _split(text: str) -> tuple[list[tuple[int, str]], list[Line]]:
    heading: list[tuple[int, str]] = []
    rows: list[Line] = []
    for number, line in enumerate(text.splitlines(), start=1):
        words = _words(line.partition("#")[0])
        if not words or words == ["EOF"]:
            continue
        if rows or _is_row(words):
            rows.append((number, words))
        else:
            heading.append((number, line))
        if len(rows) % 1000 == 0:
            refuse_too_many_stops(len(rows) - 2)
    if not rows:
        raise InputError("it has no rows of stops in Solomon's layout")
    return heading, rows


def _column_order(heading: list[tuple[int, str]]) -> tuple[str, ...]:
    """Solomon's order, unless the heading names the same columns in another."""
    for _, line in heading:
        fields = tuple(
            classic_field(word) or "" for word in _words(_TWO_WORD_HEADING.sub("", line))
        )
        if sorted(fields) == sorted(COLUMNS):
            return fields
    return COLUMNS


def _numbers(rows: list[Line], columns: tuple[str, ...]) -> dict[str, Floats]:
    if all(len(words) == PICKUP_AND_DELIVERY_COLUMNS for _, words in rows):
        raise InputError(
            f"line {rows[0][0]}: nine values a row make Li and Lim's layout, "
            "and the model cannot hold its pickups and deliveries"
        )
    faults = Faults()
    table = np.zeros((len(rows), len(columns)))
    for values, (line, words) in zip(table, rows, strict=True):
        try:
            if len(words) != len(columns):
                raise InputError(
                    f"line {line}: a row of Solomon's layout has {len(columns)} values, "
                    f"and this has {len(words)}"
                )
            values[:] = [
                numbers.parse(word, f"line {line}, column {column}")
                for word, column in zip(words, columns, strict=True)
            ]
        except InputError as fault:
            faults.add(str(fault))
    faults.refuse()
    return dict(zip(columns, table.T, strict=True))


def _fleet(heading: list[tuple[int, str]]) -> dict[str, float]:
    """The vehicles and the capacity: each under or beside its label, or two bare numbers."""
    fleet: dict[str, float] = {}
    labels: list[str] = []
    for number, line in heading:
        own_labels = list(dict.fromkeys(str(match.lastgroup) for match in _LABEL.finditer(line)))
        words = _words(re.sub("[:=]", " ", _LABEL.sub(" ", line)))
        labels = own_labels or labels
        if not words:
            continue
        are_numbers = all(math.isfinite(numbers.value_of(word)) for word in words)
        if not labels and are_numbers and len(words) == 2:
            labels = ["vehicles", "capacity"]
        if len(words) == len(labels) and (are_numbers or len(labels) == 2):
            for label, word in zip(labels, words, strict=True):
                fleet[label] = numbers.parse(word, f"line {number}, {label}")
        labels = []
    return fleet
