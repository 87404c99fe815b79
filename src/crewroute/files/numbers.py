"""Numbers in researchers' text files."""

import math

from crewroute.files.text import quoted
from crewroute.support.errors import InputError

#: No real time, load or coordinate comes near this, and sums and squares of it stay finite.
LARGEST = 1e15


def value_of(word: str) -> float:
    """The value of `word`, or `nan` if it is no number."""
    try:
        return math.nan if "_" in word else float(word)
    except ValueError:
        return math.nan


def parse(word: str, place: str, *, endless: bool = False) -> float:
    """The value of `word`, which may be `inf` only if `endless`."""
    value = value_of(word)
    if abs(value) <= LARGEST or (endless and value > 0):
        return value
    cause = "is not a number" if math.isnan(value) else "is too large"
    raise InputError(f"{place}: {quoted(word)} {cause}")


def parse_count(word: str, place: str) -> int:
    value = parse(word, place)
    if value < 0 or not value.is_integer():
        raise InputError(f"{place}: {quoted(word)} is not a whole number from 0 up")
    return int(value)


def spell(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")
