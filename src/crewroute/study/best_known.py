"""A researcher's own list of best known values, for comparison only. No method reads it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Literal, NamedTuple

from crewroute.files.disk import blaming, read_content
from crewroute.files.tables.columns import key_of
from crewroute.files.tables.finding import find_tables, grids_in
from crewroute.files.tables.grid import Cells, Table
from crewroute.files.tables.numerals import Numerals
from crewroute.files.text import quoted, tidy
from crewroute.study.cases import Case
from crewroute.support.errors import InputError
from crewroute.support.wording import first_few

NAME_HEADINGS = ("instance", "name")
#: Of several, the first counts. Those that do not name their measure stand for the cost.
VALUE_HEADINGS = ("best", "bestknown", "bks", "cost", "distance")


class BestKnown(NamedTuple):
    measure: Literal["cost", "distance"]
    values: dict[Case, float]


def read(path: Path, cases: Iterable[Case]) -> BestKnown:
    """The values of those instances that the list has."""
    with blaming(path):
        tables = find_tables(grids_in(read_content(path)), _score)
        if len(tables) != 1:
            raise InputError(
                "it should hold one table, with a column instance and one of best, cost or distance"
            )
        (table,) = tables
        value_column = _columns(table.header, VALUE_HEADINGS)[0]
        values = _values(table, _columns(table.header, NAME_HEADINGS)[0], value_column, cases)
        heading = key_of(table.header[value_column])
        unpriced = [case.name for case in values if not case.instance.day.is_priced]
        if unpriced and heading not in ("cost", "distance"):
            raise InputError(
                f"the column {table.heading(value_column)} may hold costs or distances, as there "
                f"are no prices in {first_few(unpriced)}; call it cost or distance"
            )
        return BestKnown("distance" if heading == "distance" else "cost", values)


def _columns(header: Cells, headings: tuple[str, ...]) -> list[int]:
    keys = list(map(key_of, header))
    return [keys.index(heading) for heading in headings if heading in keys]


def _score(header: Cells) -> int:
    return sum(1 for headings in (NAME_HEADINGS, VALUE_HEADINGS) if _columns(header, headings))


def _values(table: Table, names: int, column: int, cases: Iterable[Case]) -> dict[Case, float]:
    """A row names an instance, or its file, in any letter case."""
    by_name = {name.casefold(): c for c in cases for name in (Path(c.source).name, c.name)}
    rows = list(table.body())
    numerals = Numerals((cells[column] for _, cells in rows), table.grid.separator)
    values: dict[Case, float] = {}
    for row, cells in rows:
        name = tidy(cells[names]).casefold()
        case = by_name.get(name) or by_name.get(Path(name).stem)
        if case is None or not tidy(cells[column]):
            continue
        if fault := table.overflow(row, cells):
            raise InputError(fault)
        with blaming(table.place(row, column)):
            value = numerals.read(cells[column])
            if value <= 0:
                raise InputError(f"a gap needs a value above 0, not {quoted(cells[column])}")
            if values.setdefault(case, value) != value:
                raise InputError(f"an earlier row gives {case.name} another value")
    if not values:
        raise InputError("it has a value for no instance of this run")
    return values
