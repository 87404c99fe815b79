"""The column that names each customer's parking place."""

from crewroute.files.tables.grid import Cells
from crewroute.files.text import quoted, tidy
from crewroute.reading.planner.records import Records
from crewroute.support.wording import first_few, suggest

_WORK = ("demand", "pickup", "service")


def names_places(records: Records, cells: Cells) -> bool:
    """Whether some cell is the id of a row with no load. Else it may be a yes, a fee or minutes."""
    ids = map(tidy, records.cells("id")) if "id" in records.columns else ()
    empty = _rows_without(records, "0.,:")
    places = {name.casefold() for row, name in enumerate(ids) if row and row in empty}
    return any(tidy(cell).casefold() in places for cell in cells)


def read(records: Records, stops: set[int]) -> list[str]:
    """A parking place that nobody needs today names itself, so that it is no stop."""
    ids = records.ids
    spelt = {name.casefold(): name for name in ids} | {name: name for name in ids}
    parking = []
    for row, cell in enumerate(map(tidy, records.cells("parking"))):
        parking.append(spelt.get(cell, spelt.get(cell.casefold(), "")) if cell else "")
        if cell and not parking[-1]:
            records.fault(row, "parking", f"no row has the id {quoted(cell)}{suggest(cell, ids)}")
    if named := set(parking) - {""}:
        blank = sorted(stops & _rows_without(records, ""))
        if unused := [row for row in blank if not parking[row] and ids[row] not in named]:
            records.warnings.append(
                f"With no load and no service, these are taken as parking places that no customer "
                f"names, and are not visited: {first_few([ids[row] for row in unused])}."
            )
        for row in unused:
            parking[row] = ids[row]
    return parking


def _rows_without(records: Records, ignored: str) -> set[int]:
    """The rows whose loads and service hold nothing but the `ignored` characters."""
    rows = set(range(len(records.rows)))
    for field in records.columns:
        if field.startswith(_WORK):
            rows -= {
                row for row, cell in enumerate(records.cells(field)) if tidy(cell).strip(ignored)
            }
    return rows
