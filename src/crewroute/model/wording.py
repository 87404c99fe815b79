"""Counts and lists, as messages and reports write them."""

from collections.abc import Sequence

NAMES_LISTED = 6


def counted(number: float, one: str, many: str = "") -> str:
    return f"{number:,.0f} {one if number == 1 else many or one + 's'}"


def listing(names: Sequence[str]) -> str:
    if len(names) > NAMES_LISTED:
        return f"{', '.join(names[: NAMES_LISTED - 1])} and {len(names) - NAMES_LISTED + 1} more"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
