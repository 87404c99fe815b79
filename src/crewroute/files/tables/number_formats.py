"""What a number's format adds to its meaning: it makes a code of it, or gives it a unit.

A format that only rounds, groups the digits or shows a currency changes nothing.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from crewroute.files import numbers
from crewroute.files.tables.grid import NumberCell

_TOKEN = re.compile(
    r"""  "(?P<quoted> [^"]* )" | \\ (?P<escaped> . )
        | (?P<ignored> \[ [^\]]* \] | [_*] . )  # a colour, a currency, or padding
        | (?P<digits> general | [0#?.,]+ (e [-+] 0+)? )
        | (?P<plain> . )""",
    re.X | re.I,
)
_UNIT = re.compile(r"[^\W\d]\w*\.?")
_AMOUNT = re.compile(
    rf"-?(?P<whole>\d[\d\s.,]*?)([.,](?P<decimals>\d\d?))?(?P<unit>\s*{_UNIT.pattern})"
)


class _Format(NamedTuple):
    #: The text around each run of digits, so one more than there are runs.
    texts: list[str]
    runs: list[str]


def shown(cell: NumberCell, code: str) -> NumberCell:
    """7 is `C007` under `"C"000`, and 0.5 is `0.5 h` under `0.0 "h"`."""
    texts, runs = _parse(code)
    if len(runs) == 1 and _UNIT.fullmatch(texts[1].strip()):
        return _with_unit(cell, texts[0], runs[0], texts[1])
    is_mask = runs and all(re.fullmatch("[0#]+|general", run) for run in runs)
    if is_mask and cell.isdecimal() and "%" not in texts[-1]:
        return NumberCell(_masked(cell, texts, runs), cell.value)
    return cell


def shows_time(code: str) -> bool:
    return "h" in re.sub(r'"[^"]*"|\[[^\]]*\]', "", code.lower())


def code_that_shows(text: str, value: float) -> str:
    """For an .ods file, which keeps each cell's text beside its value."""
    if match := _AMOUNT.fullmatch(text):
        whole = re.sub(r"\D", "", match["whole"])
        zeros = "0" * len(whole) if whole.startswith("0") else "0"
        in_thousands = "," if abs(value) > 2 * (float(whole) + 1) else ""
        return f'{zeros}.{"0" * len(match["decimals"] or "")}{in_thousands}"{match["unit"]}"'
    digits = re.sub(r"\D", "", text)
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}([\s.,']\d{3})+", text)
    if digits and float(digits) == value and not is_grouped:
        return "".join("0" if mark.isdecimal() else f"\\{mark}" for mark in text)
    return ""


@lru_cache(maxsize=256)
def _parse(code: str) -> _Format:
    """Its first section, which is for positive numbers."""
    texts, runs = [""], []
    for token in _TOKEN.finditer(code):
        if token["plain"] == ";":
            break
        if token["digits"]:
            runs.append(token["digits"].lower())
            texts.append("")
        else:
            texts[-1] += token["quoted"] or token["escaped"] or token["plain"] or ""
    return _Format(texts, runs)


def _with_unit(cell: NumberCell, before: str, run: str, after: str) -> NumberCell:
    """Unrounded. Each comma that ends the run divides by a thousand, to show kg as t."""
    value = cell.value / 1000 ** (len(run) - len(run.rstrip(",")))
    whole, _, decimals = numbers.spell(value).partition(".")
    whole_run, _, decimal_run = run.partition(".")
    decimals = decimals.ljust(decimal_run.count("0"), "0")
    if len(decimals) == 3:
        decimals += "0"  # 1.125 could be taken for thousands
    number = f"{whole.zfill(whole_run.count('0'))}.{decimals}".rstrip(".")
    return NumberCell(f"{before}{number}{after}".strip(), value, after.strip())


def _masked(digits: str, texts: list[str], runs: list[str]) -> str:
    """The runs fill from the right, and the first takes all that is left."""
    filled = texts[-1]
    for text, run in zip(reversed(texts[1:-1]), reversed(runs[1:]), strict=True):
        filled = text + digits[-len(run) :].zfill(run.count("0")) + filled
        digits = digits[: -len(run)]
    return (texts[0] + digits.zfill(runs[0].count("0")) + filled).strip()
