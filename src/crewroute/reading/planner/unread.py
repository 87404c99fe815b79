"""Name the columns that were not read, and may be what the plan goes without."""

from collections.abc import Callable

from crewroute.files.tables.columns import key_of
from crewroute.files.tables.grid import Cells
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.stop_columns import StopColumns
from crewroute.reading.planner.values import is_clock, is_number, is_time, is_window, share


def warn(header: StopColumns, *, has_service: bool) -> None:
    records, unread = header.records, header.records.unread()
    fields = {*records.columns, *header.settled}

    def holding(fits: Callable[[str], object], *meanings: str) -> list[int]:
        def is_meant(column: int) -> bool:
            return not vocabulary.meanings(records.table.heading(column)).isdisjoint(meanings)

        untold = (c for c in unread if c not in header.told and (not meanings or is_meant(c)))
        return [column for column in untold if share(records.column(column), fits) > 0.5]

    if "window" not in fields and (lacking := [f for f in ("opens", "closes") if f not in fields]):
        if found := holding(lambda cell: ":" in cell.replace("h", ":") and is_window(cell)):
            header.warn(found, f"may hold windows: {header.flag('window', found[0])} reads them.")
        elif found := sorted({*holding(is_clock), *holding(is_time, "window", "start", "end")}):
            flags = " ".join(map(header.flag, lacking[-len(found) :], found))
            header.warn(found, f"may hold the stops' hours: if so, give {flags}.")
    has_service = has_service or bool(fields & {"service", "service_1"})
    if not has_service and (found := holding(is_time, "service", "span", "time")):
        header.warn(
            found, f"may be the service time: if so, give {header.flag('service', found[0])}."
        )
    if not any(field.startswith("demand") for field in fields):
        others = holding(is_number, "lat", "lon", "id", "cost", "date")
        found = holding(is_number, "load", "count", *vocabulary.UNITS) or holding(is_number)
        text = "No column is read as the load, so every demand is 0."
        if found := [column for column in found if column not in others] or found:
            text += f" If it is {'one of ' * (len(found) > 1)}{records.headings(found)}, say so, "
            text += f"as in {header.flag('demand', found[0])}."
        records.warnings.append(text)
    for column in unread:
        if remark := _remark(records.table.heading(column), records.column(column)):
            header.warn([column], remark)


def _remark(heading: str, cells: Cells) -> str:
    """Of a column that shows the rows not to be one day's deliveries."""
    meant, values = vocabulary.meanings(heading), set(map(key_of, cells)) - {""}
    if meant - {"drop"} == {"date"} and vocabulary.is_understood(heading):
        dates = {cell.split()[0].partition("T")[0] for cell in cells if cell.strip()}
        return f"holds {len(dates)} dates, and all rows are planned for one day." * (len(dates) > 1)
    if "type" in meant and values & {"pickup", "collection", "coleta"}:
        return "marks some rows as pickups, but a load is collected only if it stands under pickup."
    return ""
