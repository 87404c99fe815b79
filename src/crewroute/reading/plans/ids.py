"""Ids and numbers, as spreadsheets and hasty typists leave them."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence

from crewroute.files import numbers
from crewroute.files.tables.delimited import unguard
from crewroute.files.text import tidy


def likeness(text: str) -> str | float:
    """A spreadsheet that opens a CSV file saves 007 as 7, and a planner may type c07."""
    return value if math.isfinite(value := number_in(text)) else text.casefold()


class Ids:
    """Finds a place or a vehicle by what is left of its id after a trip through a spreadsheet."""

    def __init__(
        self, ids: Sequence[str], guarded: bool, key: Callable[[str], str | float] = likeness
    ) -> None:
        self._guarded, self._key = guarded, key
        self._by_text = {tidy(name): name for name in ids}
        self._alike: dict[str | float, list[str]] = {}
        for name in ids:
            self._alike.setdefault(key(name), []).append(name)

    def resolve(self, text: str) -> str:
        for spelling in (unguard(text) if self._guarded else text, text):
            if spelling in self._by_text:
                return self._by_text[spelling]
        alike = self._alike.get(self._key(text), [])
        return alike[0] if len(alike) == 1 else text


def plate_key(name: str) -> str | float:
    """ABC-1234 is abc1234."""
    return likeness(re.sub(r"[\s-]", "", route_key(name)))


def route_key(name: str) -> str:
    """One route, however it was typed on each row. 1.1 and 1.10 are two."""
    text = " ".join(unicodedata.normalize("NFKC", name).split()).rstrip(".").casefold()
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)  # as programs write a whole number


def natural_order(name: str) -> tuple[tuple[int, str], ...]:
    """R2 comes before R10."""
    parts = re.findall(r"(\d{1,18})|(\D+)", route_key(name))
    return tuple((int(digits), "") if digits else (-1, rest) for digits, rest in parts)


def number_in(text: str) -> float:
    return numbers.value_of(text.replace(",", "."))


def position(text: str) -> float:
    """`nan` if it is none. It may be written as 3º or #3."""
    return number_in(re.sub(r"^#|[º°ª]$", "", text))
