"""Ids and numbers, as spreadsheets and hasty typists leave them."""

import math
import re
import unicodedata
from collections.abc import Sequence

from crewroute.files import numbers
from crewroute.files.tables.delimited import unguard
from crewroute.files.text import tidy


class Ids:
    """Finds a place or a vehicle by what is left of its id after a trip through a spreadsheet."""

    def __init__(self, ids: Sequence[str], guarded: bool) -> None:
        self._guarded = guarded
        self._by_text = {tidy(name): name for name in ids}
        self._alike: dict[str | float, list[str]] = {}
        for name in ids:
            self._alike.setdefault(likeness(name), []).append(name)

    def resolve(self, text: str) -> str:
        for spelling in (unguard(text) if self._guarded else text, text):
            if spelling in self._by_text:
                return self._by_text[spelling]
        alike = self._alike.get(likeness(text), [])
        return alike[0] if len(alike) == 1 else text


def likeness(text: str) -> str | float:
    """A spreadsheet that opens a CSV file saves 007 as 7, and a planner may type c07."""
    return value if math.isfinite(value := number_in(text)) else text.casefold()


def route_key(name: str) -> str:
    """One route or plate, however it was typed on each row. 1.1 and 1.10 are two."""
    text = " ".join(unicodedata.normalize("NFKC", name).split()).rstrip(".").casefold()
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)  # as programs write a whole number


def number_in(text: str) -> float:
    return numbers.value_of(text.replace(",", "."))
