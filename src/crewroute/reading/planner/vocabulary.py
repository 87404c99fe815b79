"""How a heading is known: by its whole name, or else by its words and by values that fit."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from crewroute.files.tables.columns import key_of
from crewroute.files.tables.grid import Cells
from crewroute.files.tables.numerals import Numerals
from crewroute.files.tables.times import read_time, split_windows
from crewroute.files.text import tidy
from crewroute.reading.planner import words
from crewroute.support.errors import InputError

#: A shorter name is one slip away from too many honest words.
SHORTEST_NEAR_MISS = 5
#: A match by words ranks from here on, after any by name.
BY_WORDS = 100
MOST_WORDS = 9
CELLS_TRIED = 200
DASHES = {"-", "–", "—"}

#: Reads a number with either decimal mark: enough to tell what a column holds.
ANY_NUMBER = Numerals(["0.5"], ",")


class Match(NamedTuple):
    field: str
    rank: int


class Vocabulary:
    """`names` has each field's whole names in ranks, parted by "|".

    `patterns` has, likewise in ranks, the meanings that a heading's words must have and then,
    after "+", those that they may have too. Any other known meaning rules a heading out, so
    `unit_weight` is no load; an unknown word does not, so `SHIPMENT_WEIGHT_KG` is one.
    """

    def __init__(self, names: Mapping[str, str], patterns: Mapping[str, str], free: str) -> None:
        self.names = {
            key_of(name): Match(field, rank)
            for field, ranks in names.items()
            for rank, alike in enumerate(ranks.split("|"))
            for name in alike.split(",")
        }
        self._patterns = [
            (Match(field, BY_WORDS + rank), {*needed.split()}, {*f"{needed} {may} {free}".split()})
            for field, (ranks, _, may) in ((f, p.partition("+")) for f, p in patterns.items())
            for rank, alike in enumerate(ranks.split("|"))
            for needed in alike.split(",")
        ]

    def matches(self, heading: str) -> Iterator[Match]:
        """All that it may be, going by the heading alone."""
        if named := self.names.get(key_of(heading)):
            yield named
        if len(words.words(heading)) <= MOST_WORDS:
            meant = words.meanings(heading)
            yield from (match for match, needed, may in self._patterns if needed <= meant <= may)


def nearly(heading: str, names: Iterable[str]) -> str | None:
    """The first of `names` that is one letter, or one swap of neighbours, away."""
    from rapidfuzz.distance import OSA  # only a table with columns of its own waits for it

    long_enough = (name for name in names if len(name) >= SHORTEST_NEAR_MISS)
    return next((name for name in long_enough if OSA.distance(key_of(heading), name) <= 1), None)


def share(cells: Cells, fits: Callable[[str], object]) -> float:
    """Of the cells that are not blank. A formula without a result may be anything."""

    def passes(cell: str) -> bool:
        try:
            return cell.startswith("=") or bool(fits(cell))
        except InputError:
            return False

    filled = list(dict.fromkeys(cell for cell in cells if tidy(cell) not in {"", *DASHES}))[
        :CELLS_TRIED
    ]
    return sum(map(passes, filled)) / len(filled) if filled else 0


def without_unit(cell: str) -> tuple[str, str]:
    """`12 kg` and `R$ 12` give 12, and the unit."""
    match = re.fullmatch(r"(?:(?:R|US)?[$€£]\s*)?([\d.,' ]*\d)\s*(?:€|([^\W\d]\w*))?", tidy(cell))
    if not match or match[1] == tidy(cell) or (match[2] and not words.unit(match[2])):
        return cell, ""
    return match[1], match[2] or ""


def is_number(cell: str) -> bool:
    ANY_NUMBER.read(without_unit(cell)[0])
    return True


def is_time(cell: str) -> bool:
    return bool(re.fullmatch(r"0\d[0-5]\d", cell) or read_time(cell, ANY_NUMBER))


def is_clock(cell: str) -> bool:
    return read_time(cell, ANY_NUMBER).is_clock


def is_window(cell: str) -> bool:
    return all(is_time(end) for window in split_windows(cell) for end in window)
