"""The columns that state a day's rules for a stop."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from crewroute.files.tables.grid import Cells
from crewroute.files.text import quoted, tidy
from crewroute.model.display import Display
from crewroute.model.instance import Floats
from crewroute.reading.planner.records import Records
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few, suggest


def read(records: Records, vehicles: Sequence[str]) -> dict[str, Any]:
    """The keywords of `StopRules` that have no times of day."""

    def load(field: str) -> Floats:
        unit = records.unit(field.replace("pickup", "demand", 1))
        return np.nan_to_num(records.amounts(field, unit=unit))

    def further(word: str) -> dict[str, Floats]:
        return {f[len(word) :]: load(f) for f in records.columns if f.startswith(word)}

    spelt: dict[str, str] = {}
    territories = map(tidy, records.cells("territory"))
    return {
        "pickup": load("pickup"),
        "further_demand": further("demand_"),
        "further_pickup": further("pickup_"),
        "setup": records.minutes("setup"),
        "priority": _priority(records),
        "prize": np.nan_to_num(records.amounts("prize"), nan=np.inf),
        "allowed": _allowed(records, vehicles),
        "territory": [spelt.setdefault(name.casefold(), name) for name in territories],
    }


def _priority(records: Records) -> Floats:
    by_letter = are_letters(records.cells("priority"))

    def read(cell: str) -> float:
        if not by_letter:
            return records.numerals.read(cell)
        if not re.fullmatch("[A-Z]", letter := tidy(cell).upper()):
            raise InputError(f"{quoted(cell)} is not one letter, as the other priorities are")
        return ord("Z") + 1 - ord(letter)

    values = np.nan_to_num(records.numbers("priority", read), nan=-np.inf)
    stated = np.unique(values[values > -np.inf])[::-1]
    order = [f"{v:g}" if not by_letter else str(Display(lettered=True).priority(v)) for v in stated]
    if len(order) > 1:
        ranking = f"The priorities rank {first_few(order)}, the highest first."
        # High, medium and low, or alta, média and baixa, are not in the alphabet's order.
        are_initials = "M" in order and {*"ABCHLM"}.issuperset(order)
        if are_initials:
            records.warnings.append(f"{ranking} If they are initials, write A, B, C or numbers.")
        else:
            records.notes.append(ranking)
    return values


def _allowed(records: Records, ids: Sequence[str]) -> list[Sequence[str] | None]:
    spelt = {name.casefold(): name for name in ids} | {name: name for name in ids}
    allowed: list[Sequence[str] | None] = []
    for row, cell in enumerate(map(tidy, records.cells("vehicles"))):
        marks = r"\|" if "|" in cell or cell.casefold() in spelt else "[,;/]"
        names = list(filter(None, map(str.strip, re.split(marks, cell))))
        found = {name: spelt.get(name, spelt.get(name.casefold(), "")) for name in names}
        for name in [name for name in names if not found[name]][:1]:
            cause = f"no vehicle has the id {quoted(name)}{suggest(name, list(ids))}"
            records.fault(row, "vehicles", cause)
        allowed.append(list(filter(None, found.values())) or None)
    return allowed


def are_letters(cells: Cells) -> bool:
    filled = list(filter(None, map(tidy, cells)))
    return 2 * sum(map(str.isalpha, filled)) > len(filled)
