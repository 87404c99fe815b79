"""CSV files, with any of the usual separators."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import islice

from crewroute.files.tables.grid import Block, Cells, Grid, blocks_of
from crewroute.support.errors import InputError

# The comma is last, as it may also be a decimal mark.
SEPARATORS = "\t;|,"
# Patterns walk a large text in place, where `io.StringIO` would take four bytes a character.
_LINE = re.compile(r"(?=.)[^\r\n]*\r?\n?", re.S)
#: Whole lines, few enough to stay in the processor's cache.
_PIECE = re.compile(r".{1,32768}[^\r\n]*\r?\n?", re.S)


def guard(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula.

    It may cut the row at the other separator, so what follows one is guarded too. So is an
    apostrophe, which lets `unguard` restore any text.
    """
    if re.fullmatch(r"-\d+([.,]\d+)?", text):
        return text
    return re.sub(r"""(^|[,;])(?=[-=+@']|"+[-=+@])""", r"\1'", text)


def unguard(cell: str) -> str:
    return re.sub(r"(^|[,;])'", r"\1", cell)


def grids(text: str, separators: str = SEPARATORS) -> list[Grid]:
    """The file as each separator would cut it. The right one is that which shows a header.

    `csv.Sniffer` cannot tell: a title, a decimal comma or a short first row defeats it.
    """
    return [
        Grid(rows=partial(_rows, text, mark), blocks=partial(_blocks, text, mark), separator=mark)
        for mark in separators
    ]


def _rows(text: str, separator: str) -> Iterator[Cells]:
    return _parse(_LINE.finditer(text), separator)


def _blocks(text: str, separator: str, skipped: int, width: int) -> Iterator[Block]:
    """Text with no quotes is simply split, which is four times as quick as parsing it."""
    lines, row = _LINE.finditer(text), skipped + 1
    deque(islice(_parse(lines, separator), skipped), maxlen=0)
    for match in _PIECE.finditer(text, next((line.start() for line in lines), len(text))):
        piece = match[0].replace("\r\n", "\n").replace("\r", "\n")
        if '"' in piece:
            yield from blocks_of(_parse(_LINE.finditer(text, match.start()), separator, row), width)
            return
        # Each line's end becomes a cell, which shows whether every row has the same width.
        cells = piece.replace("\n", f"{separator}\n{separator}").split(separator)
        ends, count = cells[width :: width + 1], piece.count("\n")
        if ends == ["\n"] * count and cells[count * (width + 1) :] == [""]:
            yield [cells[column : -1 : width + 1] for column in range(width)]
        else:
            yield from blocks_of(_parse(_LINE.finditer(piece), separator, row), width)
        row += count


def _parse(lines: Iterator[re.Match[str]], separator: str, row: int = 1) -> Iterator[Cells]:
    texts = (line[0] for line in lines)
    try:
        # Unless it is strict, a quote that is never closed swallows the later rows without a word.
        for cells in csv.reader(texts, delimiter=separator, skipinitialspace=True, strict=True):
            yield cells
            row += 1
    except csv.Error:
        raise InputError(
            f"row {row}: a quotation mark is not closed at the end of its cell, "
            f"or the cell has over {csv.field_size_limit():,} characters"
        ) from None
