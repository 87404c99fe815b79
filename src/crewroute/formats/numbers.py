"""Numbers in researchers' text files."""

import math

from crewroute.model.errors import InputError


def parse(word: str, line: int, what: str, *, endless: bool = False) -> float:
    """The value of `word`, which may be `inf` only if `endless`."""
    try:
        value = float(word)
    except ValueError:
        value = math.nan
    if math.isfinite(value) or (endless and value == math.inf):
        return value
    raise InputError(f"line {line}: {what} should be a number, not {word[:40]!r}")


def spell(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(float(value)).removesuffix(".0")
