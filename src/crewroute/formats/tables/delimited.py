"""CSV files, with any of the usual separators."""

import csv
import io
from collections.abc import Iterator
from functools import partial

from crewroute.formats.tables.grid import Cells, Grid
from crewroute.formats.text import encoding_of
from crewroute.model.errors import InputError

# The comma is last, as it may also be a decimal mark.
SEPARATORS = "\t;|,"


def grids(data: bytes) -> list[Grid]:
    """The file as each separator would cut it. The right one is that which shows a header."""
    encoding = encoding_of(data)
    return [
        Grid(rows=partial(_rows, data, encoding, separator), separator=separator)
        for separator in SEPARATORS
    ]


def _rows(data: bytes, encoding: str, separator: str) -> Iterator[Cells]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace", newline="")
    # Unless it is strict, a quote that is never closed swallows the later rows without a word.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    last_good_line = 0
    try:
        for cells in reader:
            yield cells
            last_good_line = reader.line_num
    except csv.Error:
        raise InputError(
            f"line {last_good_line + 1}: a quotation mark is not closed at the end of its cell, "
            f"or the cell has over {csv.field_size_limit():,} characters"
        ) from None
