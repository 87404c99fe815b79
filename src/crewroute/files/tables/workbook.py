"""Workbooks, as .xlsx, .xls or .ods. Each cell becomes the text that its author sees.

calamine reads the values of all three, quickly enough for a matrix. `looks` has the rest.
"""

import io
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import partial
from typing import Any
from zipfile import ZipFile

from python_calamine import (
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from crewroute.files.disk import MEGABYTE, XLS_SIGNATURE
from crewroute.files.tables import number_formats
from crewroute.files.tables.frames import text_of
from crewroute.files.tables.grid import Cells, Grid, NumberCell
from crewroute.files.tables.looks import Looks, Ods, Xls, Xlsx
from crewroute.support.errors import InputError

MAX_UNPACKED_BYTES = 256 * MEGABYTE


def grids(data: bytes) -> list[Grid]:
    """The visible sheets."""
    try:
        archived = None if data.startswith(XLS_SIGNATURE) else _open_archive(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        source = archived or Xls(data)
        return [
            _grid(book, source.looks(sheet.name))
            for sheet in book.sheets_metadata
            if (sheet.typ, sheet.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise InputError("the workbook has a password: save a copy without one") from None
    except BaseException as error:  # Rust's panic is no Exception
        raise InputError(f"the workbook is damaged ({error!s:.80})") from None


def _open_archive(data: bytes) -> Xlsx | Ods:
    archive = ZipFile(io.BytesIO(data))
    # zipfile never unpacks more than an entry declares.
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"the workbook unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE} MB, "
            "which is the limit: save the table as CSV"
        )
    if damaged := archive.testzip():
        raise ValueError(damaged)
    parts = archive.namelist()
    if "xl/workbook.xml" in parts:
        return Xlsx(archive)
    if "content.xml" in parts:
        return Ods(archive)
    raise InputError("this is no .xlsx, .xls or .ods workbook: save it as one of these, or as CSV")


def _grid(book: CalamineWorkbook, looks: Looks) -> Grid:
    sheet = book.get_sheet_by_name(looks.sheet)
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)

    def put(row: int, column: int, value: object) -> None:
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = value

    for (row, column), value in looks.values.items():
        put(row, column, value)
    for row, values in enumerate(rows):
        like = row if looks.last_row is None else min(row, looks.last_row)
        for column, code in looks.formats.get(like, {}).items():
            if column < len(values):
                values[column] = _formatted(values[column], code)
    # A cell merged over several rows holds its value for each, though only one stores it.
    merged = set()
    for (top, column), (bottom, _) in sheet.merged_cell_ranges or looks.merges:
        if top < len(rows) and column < len(rows[top]):
            for row in range(top + 1, min(bottom + 1, len(rows))):
                put(row, column, rows[top][column])
                merged.add((row + 1, column))
    return Grid(
        rows=partial(_texts, rows),
        sheet=looks.sheet,
        active=looks.active,
        hidden={row + 1 for row in looks.hidden},
        hidden_columns=looks.hidden_columns,
        merged=merged,
    )


def _formatted(value: Any, code: str) -> Any:
    if type(value) is date and number_formats.shows_time(code):
        return datetime.combine(value, time())
    if type(value) in (int, float) and isinstance(cell := text_of(value), NumberCell):
        return number_formats.shown(cell, code)
    return value


def _texts(rows: list[list[Any]]) -> Iterator[Cells]:
    for values in rows:
        cells = list(map(_text, values))
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _text(value: Any) -> str:
    if isinstance(value, date) and value.year <= 1904:  # 25:30, counted from either first day
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - (datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31))
    return text_of(value)
