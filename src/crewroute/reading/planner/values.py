"""What the cells of a column look like, whatever its heading says."""

import re
from collections.abc import Callable
from contextlib import suppress

from crewroute.files.tables.grid import Cells, is_error
from crewroute.files.tables.numerals import Numerals
from crewroute.files.tables.times import Time, read_time, split_windows
from crewroute.files.text import tidy
from crewroute.reading.planner import vocabulary
from crewroute.support.errors import InputError

CELLS_TRIED = 200
DASHES = {"-", "–", "—"}
#: Reads a number with either decimal mark: enough to tell what a column holds.
ANY_NUMBER = Numerals(["0.5"], ",")

_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.])(\d\d?|[^\W\d]{3})\2(\d\d){1,2}(?!\d)")
_NUMBER = r"[-+]?\d+(?:{}\d+)?"
_PAIRS = [
    re.compile(rf"[(\[]?\s*({number})(?:{between})({number})\s*[)\]]?")
    for number, between in (
        (_NUMBER.format(r"\."), r"\s*[,;]\s*|\s+"),
        (_NUMBER.format(","), r"\s*;\s*|,?\s+|,(?=-)"),
    )
]

#: Units that no figure is turned into.
_PLAIN_UNITS = {"un", "units", "pcs", "stk", "szt", "colis", "colli", "km"}
_WITH_A_WORD = re.compile(r"\d[\d.,]* ?([^\s\d.,:-]+\.?)")

Form = Callable[[str], object]


def distinct(cells: Cells) -> Cells:
    """Those that say something, each once."""
    return [cell for cell in dict.fromkeys(cells) if tidy(cell) not in {"", *DASHES}]


def share(cells: Cells, fits: Form, *, hopeful: bool = False) -> float:
    """Of those that say something. A failed or unsaved formula fits if one is `hopeful`."""
    tried, passed = distinct(cells)[:CELLS_TRIED], 0
    for cell in tried:
        with suppress(InputError):
            passed += hopeful if cell.startswith("=") or is_error(cell) else bool(fits(cell))
    return passed / len(tried) if tried else 0


def number_in(cell: str) -> float | None:
    with suppress(InputError):
        return ANY_NUMBER.read(without_unit(cell)[0])
    return None


def time_in(cell: str) -> Time | None:
    with suppress(InputError):
        return read_time(cell, ANY_NUMBER)
    return None


def without_unit(cell: str) -> tuple[str, str]:
    """`12 kg` and `R$ 12` give 12, and the unit."""
    text = tidy(cell)
    match = re.fullmatch(r"(?:(?:R|US)?[$€£]\s*)?([\d.,' ]*\d)\s*(?:€|([^\W\d]\w*)\.?)?", text)
    if not match or match[1] == text:
        return cell, ""
    unit = match[2] or ""
    is_known = not unit or vocabulary.unit(unit) or unit.lower() in _PLAIN_UNITS
    return (match[1], unit) if is_known else (cell, "")


def share_a_unit(cells: Cells) -> bool:
    """Whether all are figures with one word after them, be it a word that we do not know."""
    figures = (_WITH_A_WORD.fullmatch(tidy(cell)) for cell in distinct(cells)[:CELLS_TRIED])
    units = {figure[1] if figure else "" for figure in figures}
    return len(units) == 1 and "" not in units


def split_pair(text: str) -> tuple[str, str] | None:
    """The two numbers of `-22.01,-47.89` or `(-22,01; -47,89)`, with decimal points."""
    for pair in _PAIRS:
        if match := pair.fullmatch(tidy(text).replace("−", "-")):
            return match[1].replace(",", "."), match[2].replace(",", ".")
    return None


def date_in(cell: str) -> str:
    match = _DATE.match(tidy(cell))
    return match[0] if match else ""


def is_date(cell: str) -> bool:
    """With no time of day. Many programs write midnight for none."""
    return bool(date_in(cell)) and not tidy(cell).removeprefix(date_in(cell)).strip("T0:.Z ")


def is_number(cell: str) -> bool:
    return number_in(cell) is not None


def count_texts(cells: Cells) -> int:
    """How much a row looks like a header in a language that we lack."""
    filled = distinct(cells)
    return 0 if any(is_number(cell) or time_in(cell) for cell in filled) else len(filled)


def is_degrees(cell: str) -> bool:
    return bool(re.fullmatch(r"[-−+]?1?\d?\d[.,]\d{3,}", tidy(cell)))


def is_time(cell: str) -> bool:
    return bool(re.fullmatch(r"0\d[0-5]\d", cell) or read_time(cell, ANY_NUMBER))


def is_clock(cell: str) -> bool:
    return read_time(cell, ANY_NUMBER).is_clock and not is_date(cell)


def is_window(cell: str) -> bool:
    return all(is_time(end) for window in split_windows(cell) for end in window)


def is_clock_window(cell: str) -> bool:
    return is_window(cell) and is_clock(split_windows(cell)[0][1])


#: By the unit of a field.
FORMS: dict[str, tuple[Form, str]] = {
    **dict.fromkeys(("number", "count", "load", "distance", "money"), (is_number, "numbers")),
    **dict.fromkeys(("minutes", "time of day"), (is_time, "minutes or clock times")),
    "window": (is_window, "windows, such as 8:00-12:00"),
    "pair": (split_pair, "pairs of numbers"),
    "status": (lambda cell: vocabulary.said(cell) in ("yes", "no"), "yes or no"),
}
