"""How a workbook's sheets look, which calamine does not tell: formats, errors and hidden rows.

Rows and columns count from 0 here.
"""

import io
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

import xlrd
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS
from pydantic import TypeAdapter

from crewroute.files.tables import number_formats
from crewroute.files.tables.grid import is_error
from crewroute.support.errors import InputError

#: Blank ones count, as one stray cell far to the right makes a large sheet from few bytes.
MAX_CELLS = 20_000_000
#: Only a matrix has so many numbers in a row, or so many rows.
MATRIX_WIDTH, MATRIX_HEIGHT = 200, 101_000
MATRIX_ROWS_LOOKED_AT = 30

_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_ODS_CONFIG = "{urn:oasis:names:tc:opendocument:xmlns:config:1.0}"
_DURATION = TypeAdapter(timedelta)

Place = tuple[int, int]


@dataclass
class Looks:
    sheet: str
    active: bool = False
    hidden: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    #: The code of each number's format, by row and column.
    formats: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    #: What calamine loses: an error, a formula with no result, and a whole number's last digits.
    values: dict[Place, object] = field(default_factory=dict)
    #: The first and last cell of each merged range, where calamine does not find them.
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    #: In a matrix, the last row that was looked at. Those below it are taken to look the same.
    last_row: int | None = None
    _height: int = 0
    _width: int = 10

    def reach(self, row: int, column: int) -> None:
        """Note a filled cell. This comes before calamine makes room for all up to it."""
        self._height, self._width = max(self._height, row + 1), max(self._width, column + 1)
        if self._height * self._width > MAX_CELLS:
            raise InputError(
                f"sheet {self.sheet} spans over {MAX_CELLS:,} cells, which is the limit"
            )


class Xlsx:
    """openpyxl reads the cells. Its `load_workbook` refuses the strict format, and the styles
    and filters that many business programs write, so the sheets are handed to its parser.
    """

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._book = fromstring(archive.read("xl/workbook.xml"))
        links = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        self._parts = {link.get("Id"): link.get("Target", "") for link in links}
        self._codes = self._format_codes()

    def looks(self, name: str) -> Looks:
        sheets = self._book.findall(".//{*}sheet")
        at = [sheet.get("name") for sheet in sheets].index(name)
        looks = Looks(name, active=at == int(self._setting("workbookView", "activeTab") or 0))
        part = self._parts[next(link for key, link in sheets[at].items() if key.endswith("}id"))]
        xml = self._archive.read(part[1:] if part.startswith("/") else f"xl/{part}")
        looks.hidden_columns.update(self._hidden_columns(xml))
        formulas, numbered_rows = {}, 0
        for row, element, cells in self._rows(xml):
            if element.get("hidden") in ("1", "true") or element.get("ht") in ("0", "0.0"):
                looks.hidden.add(row)
            for cell, source in zip(cells, element, strict=True):
                column, value, kind = cell["column"] - 1, cell["value"], cell["data_type"]
                formula = source.findtext("{*}f")
                if value is not None or formula is not None:
                    looks.reach(row, column)
                if kind == "e" or (isinstance(value, int) and value > 2**53):
                    looks.values[row, column] = value
                if kind in ("n", "d") and (code := self._codes.get(cell["style_id"])):
                    looks.formats[row][column] = code
                if kind == "n" and formula is not None:
                    formulas[row, column] = f"={formula or '…'}", value
            count = sum(isinstance(cell["value"], int | float) for cell in cells)
            numbered_rows += count > 0
            if numbered_rows > (MATRIX_ROWS_LOOKED_AT if count > MATRIX_WIDTH else MATRIX_HEIGHT):
                looks.last_row = row
                looks.reach(*self._stated_corner(xml))
                break
        # A program that cannot calculate saves 0 for every formula, and asks for that to be done.
        awaits_calculation = self._setting("calcPr", "fullCalcOnLoad") in ("1", "true")
        are_placeholders = awaits_calculation and not any(value for _, value in formulas.values())
        for place, (formula, value) in formulas.items():
            if value is None or are_placeholders:
                looks.values[place] = formula
        return looks

    @staticmethod
    def _hidden_columns(xml: bytes) -> Iterator[int]:
        for _, element in iterparse(io.BytesIO(xml), events=("start",)):
            if element.tag.endswith("}sheetData"):
                return
            if element.tag.endswith("}col") and element.get("hidden") in ("1", "true"):
                last = min(int(element.get("max", 0)), MATRIX_WIDTH)
                yield from range(max(int(element.get("min", 1)) - 1, 0), last)

    @staticmethod
    def _rows(xml: bytes) -> Iterator[tuple[int, Element, list[Any]]]:
        source = io.BytesIO(xml.replace(_STRICT, SHEET_MAIN_NS.encode(), 1))
        # Texts are calamine's to read, so any will do here.
        parser: Any = WorkSheetParser(source, defaultdict(str), data_only=True)
        for _, element in iterparse(source):
            if element.tag.endswith("}row"):
                number, cells = parser.parse_row(element)
                yield number - 1, element, cells
                element.clear()

    @staticmethod
    def _stated_corner(xml: bytes) -> Place:
        for _, element in iterparse(io.BytesIO(xml), ["start"]):
            if element.tag.endswith("}dimension"):
                _, _, width, height = range_boundaries(element.attrib["ref"])
                return (height or 1) - 1, (width or 1) - 1
            if element.tag.endswith("}sheetData"):
                break
        return 0, 0

    def _setting(self, tag: str, name: str) -> str | None:
        element = self._book.find(f".//{{*}}{tag}")
        return None if element is None else element.get(name)

    def _format_codes(self) -> dict[int, str]:
        """By style, all but the general format."""
        if "xl/styles.xml" not in self._archive.namelist():
            return {}
        styles = fromstring(self._archive.read("xl/styles.xml"))
        codes = BUILTIN_FORMATS | {
            int(each.attrib["numFmtId"]): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = (codes.get(int(xf.get("numFmtId", 0))) for xf in styles.iterfind("{*}cellXfs/*"))
        return {style: code for style, code in enumerate(used) if code and code != "General"}


class Xls:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
            logfile=io.StringIO(),
        )

    def looks(self, name: str) -> Looks:
        book, sheet = self._book, self._book.sheet_by_name(name)
        hidden = {row for row, info in sheet.rowinfo_map.items() if info.hidden}
        looks = Looks(name, active=bool(sheet.sheet_visible), hidden=hidden)
        looks.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    looks.values[row, column] = xlrd.error_text_from_code[cell.value]
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    used = book.format_map.get(book.xf_list[cell.xf_index].format_key)
                    looks.formats[row][column] = (used and used.format_str) or ""
        return looks


class Ods:
    def __init__(self, archive: ZipFile) -> None:
        tables = fromstring(archive.read("content.xml")).iter(f"{_ODS_TABLE}table")
        self._active = None
        if "settings.xml" in archive.namelist():
            settings = fromstring(archive.read("settings.xml"))
            self._active = settings.findtext(f".//*[@{_ODS_CONFIG}name='ActiveTable']")
        # calamine reads every sheet of such a file as it opens it, so all are measured now.
        self._looks = {looks.sheet: looks for looks in map(self._read, tables)}

    def looks(self, name: str) -> Looks:
        return self._looks[name]

    def _read(self, table: Element) -> Looks:
        name = table.get(f"{_ODS_TABLE}name", "")
        looks = Looks(name, active=name == self._active)
        for columns, style in _repeated(table.iter(f"{_ODS_TABLE}table-column"), "columns"):
            if style.get(f"{_ODS_TABLE}visibility", "visible") != "visible":
                looks.hidden_columns.update(columns[:MATRIX_WIDTH])
        for rows, line in _repeated(table.iter(f"{_ODS_TABLE}table-row"), "rows"):
            for columns, cell in _repeated(iter(line), "columns"):
                if text := "".join(t for part in cell.iterfind("{*}p") for t in part.itertext()):
                    looks.reach(rows[-1], columns[-1])
                    if line.get(f"{_ODS_TABLE}visibility", "visible") != "visible":
                        looks.hidden.update(rows)
                    for row in rows:
                        for column in columns:
                            self._note(looks, row, column, cell, text)
        return looks

    @staticmethod
    def _note(looks: Looks, row: int, column: int, cell: Element, text: str) -> None:
        if (height := int(cell.get(f"{_ODS_TABLE}number-rows-spanned", 1))) > 1:
            looks.merges.append(((row, column), (row + height - 1, column)))
        kind = cell.get(f"{_ODS_OFFICE}value-type")
        if is_error(text):
            looks.values[row, column] = text
        elif kind == "float":
            value = float(cell.attrib[f"{_ODS_OFFICE}value"])
            looks.formats[row][column] = number_formats.code_that_shows(text, value)
        elif kind == "time":  # calamine knows none past 24:00
            duration = cell.attrib[f"{_ODS_OFFICE}time-value"]
            looks.values[row, column] = _DURATION.validate_python(duration)
        elif kind == "date" and ":" in text:
            looks.formats[row][column] = "h:mm"


def _repeated(elements: Iterator[Element], what: str) -> Iterator[tuple[range, Element]]:
    """An .ods file writes a run of like rows or cells once. Each comes with its whole run."""
    first = 0
    for element in elements:
        count = int(element.get(f"{_ODS_TABLE}number-{what}-repeated", 1))
        yield range(first, first + count), element
        first += count
