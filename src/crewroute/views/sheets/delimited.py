"""The route table as CSV, with the separator and the decimal mark of the input."""

import csv
import io
from itertools import zip_longest

from crewroute.formats.text import tidy
from crewroute.model.instance import Instance
from crewroute.model.results import Plan
from crewroute.views.sheets.content import FIGURES, TIMES_OF_DAY, Cell, Sheets, amount

# A spreadsheet runs a cell that starts with one of the first four. The apostrophe that guards them
# is itself guarded, so that reading can take one off.
GUARDED = ("=", "+", "-", "@", "'")


def render(instance: Instance, plan: Plan) -> bytes:
    sheets, file = Sheets.of(instance, plan), io.StringIO()
    writer = csv.writer(file, delimiter=";" if instance.display.semicolons else ",")
    writer.writerow(map(_as_text, sheets.header()))
    for line in sheets.lines:
        cells = zip_longest([*sheets.cells(line), None], FIGURES, fillvalue="")
        writer.writerow(_spell(sheets, cell, column) for cell, column in cells)
    return file.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles accents


def _spell(sheets: Sheets, cell: Cell, column: str) -> str:
    if isinstance(cell, str):
        return _as_text(cell)
    if column in TIMES_OF_DAY:
        text = sheets.time(cell)
    else:
        text = sheets.duration(cell) if column == "wait" else amount(cell)
    return text.replace(".", ",") if sheets.instance.display.semicolons else text


def _as_text(text: str) -> str:
    text = tidy(text)
    return f"'{text}" if text.startswith(GUARDED) else text
