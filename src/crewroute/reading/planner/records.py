"""The rows of a table, read a column at a time. A cell at fault is noted, and reading goes on."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace

import numpy as np

from crewroute.files.faults import Faults
from crewroute.files.tables.columns import SECONDS_IN, key_of, unit_seconds, words_of
from crewroute.files.tables.grid import Cells, Table
from crewroute.files.tables.numerals import Numerals
from crewroute.files.tables.times import read_time
from crewroute.files.text import quoted, tidy
from crewroute.model.instance import Floats
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.values import DASHES, without_unit
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few

MAX_ROWS = 100_000
HEADINGS_SHOWN = 20
TOTAL_NAMES = ("total", "totals", "totais", "totalgeral", "grandtotal", "sum", "soma")
_UNIT_WORDS = {
    *vocabulary.UNIT_OF,
    *SECONDS_IN,
    "hh",
    "mm",
    "ss",
    "hhmm",
    "deg",
    "degrees",
    "graus",
}
_UNIT_WORDS |= {"graus", "km", "mi", "m", "un", "units", "pcs", "r", "usd", "eur", "brl"}


class Records:
    def __init__(self, table: Table, noun: str) -> None:
        """`noun` is what a row is: a stop or a vehicle."""
        self.table, self.noun = table, noun
        self.faults = Faults()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        #: The column of each field.
        self.columns: dict[str, int] = {}
        self.rows = self._read_rows()
        self.ids: list[str] = []
        self.numerals = Numerals((), table.grid.separator)
        if self.rows and _holds_units(self.rows[0][1]):
            number, units = self.rows.pop(0)
            pairs = zip(table.header, (tidy(unit).strip("()[]") for unit in units), strict=False)
            header = [f"{name} ({unit})" if words_of(unit) else name for name, unit in pairs]
            self.table = replace(table, header=header)
            self.notes.append(f"Row {number} holds the units of the {noun}s' columns.")

    def _read_rows(self) -> list[tuple[int, Cells]]:
        rows = []
        for number, cells in self.table.body():
            if overflow := self.table.overflow(number, cells):
                self.faults.add(overflow)
            if [tidy(cell) for cell in cells] != self.table.header:  # as atop each printed page
                rows.append((number, cells))
            if len(rows) > MAX_ROWS:
                raise InputError(f"it has too many rows: the limit is {MAX_ROWS:,}")
        self.faults.refuse()
        return rows

    def settle(self, chosen: Mapping[str, str], spell: str = "") -> dict[str, int | None]:
        """The column that the user chose for each field. A blank name chooses none."""
        settled: dict[str, int | None] = {}
        for field, name in chosen.items():
            found = columns_named(self.table, name)
            if name and len(found) != 1:
                cause = f"{len(found)} columns are" if found else "no column is"
                raise self.refusal(
                    f"--column {spell}{field}: {cause} named {quoted(name)}", listing=True
                )
            settled[field] = found[0] if name else None
        return settled

    def refusal(self, cause: str, *, listing: bool = False) -> InputError:
        """For a fault of the header."""
        found = first_few([heading for heading in self.table.header if heading], HEADINGS_SHOWN)
        place = self.table.place(self.table.header_row)
        return InputError(f"{place}: {cause}" + f" (it has {found})" * listing)

    def begin(self, texts: Container[str]) -> None:
        """Once the columns are known. The fields in `texts` prove nothing of the decimal mark."""
        if not self.rows:
            raise self.refusal("no rows follow the header")
        samples = (c for field in self.columns if field not in texts for c in self.cells(field))
        self.numerals = Numerals(samples, self.table.grid.separator)

    def name_rows(self) -> None:
        """Without a column of ids, the rows are numbered."""
        numbers = map(str, range(1, len(self.rows) + 1))
        self.ids = list(map(tidy, self.cells("id")) if "id" in self.columns else numbers)
        for row, name in enumerate(self.ids):
            if not name:
                self.fault(row, "id", "the cell is blank")

    def ends_with_total(self) -> bool:
        label = next(cell for cell in self.rows[-1][1] if cell.strip())
        return len(self.rows) > 1 and key_of(label) in TOTAL_NAMES

    def drop_last(self) -> None:
        self.notes.append(f"Row {self.rows.pop()[0]} holds totals, and is left out.")

    def column(self, column: int | None) -> Cells:
        return ["" if column is None or column >= len(row) else row[column] for _, row in self.rows]

    def cells(self, field: str) -> Cells:
        """A dash stands for a blank."""
        cells = self.column(self.columns.get(field))
        return (
            cells if field == "id" else ["" if cell.strip() in DASHES else cell for cell in cells]
        )

    def heading(self, field: str) -> str:
        return self.table.heading(self.columns[field]) if field in self.columns else ""

    def unread(self) -> list[int]:
        """The columns that hold something, and are no field."""
        width = max((len(cells) for _, cells in self.rows), default=0)
        others = (column for column in range(width) if column not in self.columns.values())
        return [column for column in others if any(map(tidy, self.column(column)))]

    def headings(self, columns: Iterable[int]) -> str:
        return first_few([self.table.heading(column) for column in columns], HEADINGS_SHOWN)

    def place(self, row: int, field: str) -> str:
        """Row 0 is the one that `--depot` adds."""
        number = self.rows[row][0]
        return self.table.place(number, self.columns.get(field)) if number else "--depot"

    def fault(self, row: int, field: str, cause: object) -> None:
        whose = f" ({self.noun} {self.ids[row]})" if self.ids[row] and field != "id" else ""
        self.faults.add(f"{self.place(row, field)}: {cause}{whose}")

    def numbers(
        self, field: str, read: Callable[[str], float], needed: Container[int] = ()
    ) -> Floats:
        """A blank cell is a fault in the `needed` rows. It is `nan`, as is any cell at fault."""
        values = np.full(len(self.rows), np.nan)
        for row, cell in enumerate(self.cells(field) if field in self.columns else ()):
            if tidy(cell) or row in needed:
                try:
                    values[row] = read(cell)
                except InputError as fault:
                    self.fault(row, field, fault)
        return values

    def minutes(self, field: str, needed: Container[int] = ()) -> Floats:
        unit = unit_seconds(self.heading(field))
        return self.numbers(field, lambda c: read_time(c, self.numerals, unit).minutes, needed)

    def unit(self, field: str) -> tuple[str, str, float] | None:
        """The unit of load that the heading states, or else the first cell that has one."""
        in_cells = (without_unit(cell)[1] for cell in self.cells(field))
        return vocabulary.unit(self.heading(field)) or vocabulary.unit(
            next(filter(None, in_cells), "")
        )

    def amounts(
        self, field: str, needed: Container[int] = (), unit: tuple[str, str, float] | None = None
    ) -> Floats:
        """Loads or sums of money. Those whose own unit is known are turned into `unit`."""
        own = self.unit(field)
        unit = unit if unit and own and unit[0] == own[0] else own

        def read(cell: str) -> float:
            text, suffix = without_unit(cell)
            stated, value = vocabulary.unit(suffix) or own, self.numerals.read(text)
            if not stated or not unit or stated == unit:
                return value
            if stated[0] != unit[0]:
                raise InputError(f"{quoted(cell)} is not in {unit[1]}, as the column is")
            return round(value * stated[2] / unit[2], 9)

        return self.numbers(field, read, needed)

    def account(self, title: str, rest: str) -> list[str]:
        """Which column was read as what, and which were not."""
        read = [
            field if self.heading(field) == field else f"{self.heading(field)} as {field}"
            for field in sorted(self.columns, key=self.columns.__getitem__)
        ]
        unread = f" {rest}: {self.headings(others)}." if (others := self.unread()) else ""
        return [f"{title}: {', '.join(read)}.{unread}"]


def columns_named(table: Table, name: str) -> list[int]:
    """As it is spelt; or else by its words, without its unit, or as a column's letter."""
    spellings: list[Callable[[str], object]] = [tidy, words_of, key_of]
    for spell in spellings:
        found = [c for c, each in enumerate(table.header) if each and spell(each) == spell(name)]
        if found:
            return found
    return [c for c in range(min(len(table.header), 26)) if chr(ord("A") + c) == name]


def _holds_units(cells: Cells) -> bool:
    filled = [found for cell in cells if (found := words_of(cell))]
    units = sum(_UNIT_WORDS.issuperset(found) for found in filled)
    has_number = any(found[0].isdecimal() for found in filled)
    # A depot may be called L or T, and have nothing else in its row.
    is_lone_id = len(filled) == 1 and cells[0].strip()
    return 2 * units >= len(filled) and not has_number and not is_lone_id
