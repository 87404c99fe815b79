"""XLSX workbooks. Each cell becomes the text that its author sees.

calamine reads the values, many times as fast as openpyxl. It makes a blank of an error and of a
formula without a result, and knows no formats, so those few cells are looked up in the XML.
"""

import html
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from crewroute.files.disk import MEGABYTE
from crewroute.files.tables.frames import text_of
from crewroute.files.tables.grid import Cells, Grid, NumberCell
from crewroute.support.errors import InputError

MAX_UNPACKED_BYTES = 256 * MEGABYTE
#: Blank ones count, as one stray cell far to the right makes a large sheet from few bytes.
MAX_CELLS = 20_000_000

_DIGIT_MASK = re.compile(r"[-() ]*0[-0() ]+")
_BUILT_IN_DATE_AND_TIME = "22"
_FILLED = re.compile(rb"""\br=["']([A-Z]+)(\d+)["'][^<>/]*>""")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_RESULT = re.compile(rb"<(?:\w+:)?v\b[^<>]*>([^<]*)")
_ATTRIBUTE = re.compile(rb"""(\w+)=["']([^"']*)""")
#: An error, a formula, or a cell of one of some styles: its attributes and its content.
_SPECIAL = (
    rb"""<(?:\w+:)?c\b(?=[^<>]*\b(?:t=["']e|s=["'](?:%b))["']|[^<>/]*>\s*<(?:\w+:)?f\b)"""
    rb"([^<>/]*)>((?s:.){0,40000}?)</(?:\w+:)?c>"
)


def grids(data: bytes) -> list[Grid]:
    """The visible sheets."""
    with _reading():
        book = _Book(data)
        view = book.about.find(".//{*}workbookView")
        active = 0 if view is None else int(view.get("activeTab", 0))
        return [
            Grid(rows=_Sheet(book, sheet).rows, sheet=sheet.attrib["name"], active=at == active)
            for at, sheet in enumerate(book.about.iterfind(".//{*}sheet"))
            if sheet.get("state", "visible") == "visible" and "chartsheets" not in book.part(sheet)
        ]


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except (
        BaseException
    ) as error:  # the parsers let out all sorts, and Rust's panic is no Exception
        raise InputError(f"the workbook is damaged ({error!s:.80})") from None


class _Book:
    def __init__(self, data: bytes) -> None:
        self.archive = ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" not in self.archive.namelist():
            raise InputError("this is not an XLSX workbook: save it as .xlsx or .csv")
        # zipfile never unpacks more than an entry declares.
        if sum(entry.file_size for entry in self.archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(
                f"the workbook unpacks to over {MAX_UNPACKED_BYTES // MEGABYTE} MB, "
                "which is the limit: save the table as CSV"
            )
        if damaged := self.archive.testzip():
            raise ValueError(damaged)
        self.about = self._xml("xl/workbook.xml")
        self._parts = {
            x.get("Id"): x.get("Target", "") for x in self._xml("xl/_rels/workbook.xml.rels")
        }
        self.values = CalamineWorkbook.from_filelike(io.BytesIO(data))

    def part(self, sheet: Element) -> str:
        target = self._parts[next(v for key, v in sheet.items() if key.endswith("}id"))]
        return target[1:] if target.startswith("/") else f"xl/{target}"

    @cached_property
    def formats(self) -> dict[bytes, str]:
        """By style, those that make a code of a number, or show a date's time."""
        if "xl/styles.xml" not in self.archive.namelist():
            return {}
        styles = self._xml("xl/styles.xml")
        codes = {_BUILT_IN_DATE_AND_TIME: "h"} | {
            each.attrib["numFmtId"]: re.sub(r'[\\"]', "", each.get("formatCode", ""))
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (codes.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/*"))
        telling = re.compile(rf"{_DIGIT_MASK.pattern}|.*h.*", re.I)
        return {b"%d" % at: code for at, code in enumerate(used) if telling.fullmatch(code)}

    @property
    def awaits_calculation(self) -> bool:
        settings = self.about.find("{*}calcPr")
        return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")

    def _xml(self, part: str) -> Element:
        return fromstring(self.archive.read(part))


class _Sheet:
    def __init__(self, book: _Book, entry: Element) -> None:
        self._book, self._name, self._part = book, entry.attrib["name"], book.part(entry)

    def rows(self) -> Iterator[Cells]:
        for values in self._values:
            cells = list(map(_text, values))
            while cells and not cells[-1]:
                cells.pop()
            yield cells

    @cached_property
    def _values(self) -> list[list[Any]]:
        with _reading():
            xml = self._book.archive.read(self._part)
            height, width = self._extent(xml)
            sheet = self._book.values.get_sheet_by_name(self._name)
            rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
            rows += [[] for _ in range(height - len(rows))]
            for row in rows:
                row += [""] * (width - len(row))
            self._mend(rows, xml)
            # A cell merged over several rows holds its value for each, though only one stores it.
            for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
                for row in rows[top + 1 : bottom + 1]:
                    row[left : left + 1] = rows[top][left : left + 1]
            return rows

    def _extent(self, xml: bytes) -> tuple[int, int]:
        columns, numbers = {b"A"}, {b"0"}
        for cell in _FILLED.finditer(xml):
            columns.add(cell[1])
            numbers.add(cell[2])
        height, width = max(map(int, numbers)), max(map(_column_number, columns))
        if height * max(width, 10) > MAX_CELLS:
            raise InputError(
                f"sheet {self._name} spans over {MAX_CELLS:,} cells, which is the limit"
            )
        return height, width

    def _mend(self, rows: list[list[Any]], xml: bytes) -> None:
        formats = self._book.formats
        special = [
            (
                dict(_ATTRIBUTE.findall(attributes)),
                _FORMULA.search(content),
                _RESULT.search(content),
            )
            for attributes, content in re.findall(_SPECIAL % b"|".join(formats), xml)
        ]
        # A program that cannot calculate saves 0 for every formula, and asks for that to be done.
        are_placeholders = self._book.awaits_calculation and all(
            result[1] in (b"", b"0") for _, formula, result in special if formula and result
        )
        for cell, formula, result in special:
            saved, kind = result[1] if result else b"", cell.get(b"t", b"n")
            is_unsaved = formula and kind == b"n" and (are_placeholders or not saved)
            if not (where := re.fullmatch(rb"([A-Z]+)(\d+)", cell.get(b"r", b""))):
                if is_unsaved or kind == b"e":
                    raise InputError(
                        f"sheet {self._name} has an error, or a formula with no result"
                    )
                continue
            row, column = rows[int(where[2]) - 1], _column_number(where[1]) - 1
            if formula and is_unsaved:
                row[column] = f"={html.unescape(formula[1].decode()) or '…'}"
            elif kind == b"e":
                row[column] = saved.decode()
            else:
                row[column] = _formatted(row[column], formats.get(cell.get(b"s", b""), ""))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _formatted(value: Any, code: str) -> Any:
    """A format such as `000` or `00000-000` is part of a code: 7 is then the id 007."""
    if type(value) is date and "h" in code.lower():
        return datetime.combine(value, time())
    text = text_of(value) if type(value) in (int, float) else ""
    if text.isdecimal() and _DIGIT_MASK.fullmatch(code) and len(text) <= code.count("0"):
        digits = iter(text.zfill(code.count("0")))
        shown = "".join(next(digits) if mark == "0" else mark for mark in code)
        return NumberCell(shown.strip(), float(value))
    return value


def _text(value: Any) -> str:
    if isinstance(value, date) and value.year <= 1904:  # 25:30, counted from either first day
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        value = moment - (datetime(1904, 1, 1) if value.year == 1904 else datetime(1899, 12, 31))
    return text_of(value)
