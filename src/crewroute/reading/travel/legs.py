"""The places and the values of a matrix, whatever its shape."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from crewroute.files.tables.columns import unit_seconds, words_of
from crewroute.files.tables.grid import Cells, Table
from crewroute.files.tables.numerals import Numerals
from crewroute.files.tables.times import read_time
from crewroute.files.text import tidy
from crewroute.model.instance import Floats
from crewroute.support.errors import InputError

Measure = Literal["time", "distance"]

#: Words that tell, in the name of a column or a sheet, what it measures.
MEASURES: dict[Measure, set[str]] = {
    "time": {
        *("time", "times", "traveltime", "duration", "durations", "minutes", "min", "seconds"),
        *("tempo", "tempos", "duracao", "minutos", "segundos"),
    },
    "distance": {"distance", "distances", "dist", "km", "meters", "metres", "miles"}
    | {"distancia", "distancias", "metros"},
}
NO_LEG = ("inf", "+inf", "infinity", "∞")
#: How many cells are looked at to learn the decimal mark.
SAMPLE_CELLS = 2_000
UNKNOWN = -1


class Places(dict[str, int]):
    """The index of the place that a cell names, or `UNKNOWN`. Case counts only if it must."""

    def __init__(self, ids: Sequence[str]) -> None:
        self.ids = ids
        self._exact = {name: place for place, name in enumerate(ids)}
        counts = Counter(name.casefold() for name in ids)
        self._folded = {
            n.casefold(): p for n, p in self._exact.items() if counts[n.casefold()] == 1
        }

    def __missing__(self, cell: str) -> int:
        name = tidy(cell)
        self[cell] = self._exact.get(name, self._folded.get(name.casefold(), UNKNOWN))
        return self[cell]

    def of_all(self, cells: Cells) -> NDArray[np.intp]:
        return np.fromiter(map(self.__getitem__, cells), np.intp, len(cells))

    def leg(self, start: int, end: int) -> str:
        return f"from {self.ids[start]} to {self.ids[end]}"


class Values:
    """Reads the cells of one matrix."""

    def __init__(
        self,
        table: Table,
        measure: Measure,
        samples: Iterator[str],
        heading: str,
        seconds: int | None,
    ) -> None:
        """`seconds` is the unit of a bare time, unless the heading states one."""
        self.measure = measure
        self._numerals = Numerals(islice(samples, SAMPLE_CELLS), table.grid.separator)
        self._unit = unit_seconds(heading) or seconds if measure == "time" else None

    def read_many(self, cells: Cells) -> tuple[Floats, dict[int, InputError]]:
        """The values, and what is wrong with each cell that has none."""
        values = self._numerals.read_many(cells)
        if values is not None:
            return values if self._unit in (None, 60) else values * self._unit / 60, {}
        values, faults = np.zeros(len(cells)), {}
        for position, cell in enumerate(cells):
            try:
                values[position] = self._read(cell)
            except InputError as fault:
                faults[position] = fault
        return values, faults

    def _read(self, cell: str) -> float:
        if cell.strip().lower() in NO_LEG:
            return math.inf
        if not cell.strip():
            raise InputError("the cell is blank (write inf if there is no direct leg)")
        if self.measure == "time":
            value = read_time(cell, self._numerals, self._unit).minutes
        else:
            value = self._numerals.read(cell)
        if value < 0:
            raise InputError(f"{value:g} is negative")
        return value


def measure_of(heading: str) -> Measure | None:
    words = words_of(heading)
    return next((measure for measure, known in MEASURES.items() if known.intersection(words)), None)
