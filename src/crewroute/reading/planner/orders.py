"""Rows with one id and one place are the orders of one stop."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crewroute.files import numbers
from crewroute.files.text import tidy
from crewroute.reading.planner.records import Records
from crewroute.reading.raw import RawInstance
from crewroute.support.wording import counted, first_few

#: What only one of a stop's rows need state.
_SHARED = ("x", "y", "lat", "lon", "opens", "closes", "window", "service", "territory", "parking")
#: How each rule of the orders gives the stop's.
_JOINED = {"pickup": np.add, "further_demand": np.add, "further_pickup": np.add, "prize": np.add}
_JOINED |= dict.fromkeys(("setup", "priority", "release"), np.fmax)  # type: ignore[arg-type]


def grouped(records: Records, depots: Sequence[int]) -> list[list[int]]:
    """The rows of each id. A blank among them takes what another of them states."""
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(records.ids):
        rows_of.setdefault(name or f"\0{row}", []).append(row)
    shared = [c for field, c in records.columns.items() if field.partition("_")[0] in _SHARED]
    for first, *others in rows_of.values():
        if {first, *others}.intersection(depots):
            for row in others:
                _refuse_repeat(records, row, first)
            continue
        lines = [records.rows[row][1] for row in (first, *others)] if others else []
        for column in shared:
            stated = next((cells[column] for cells in lines if tidy(cells[column])), "")
            for cells in lines:
                cells[column] = cells[column] if tidy(cells[column]) else stated
    return list(rows_of.values())


def _refuse_repeat(records: Records, row: int, first: int, why: str = "") -> None:
    repeat = f"the id {records.ids[row]} is repeated from {records.place(first, '')}"
    records.fault(row, "id", repeat + why)


def merged(raw: RawInstance, groups: list[list[int]], records: Records) -> RawInstance:
    """Loads add, the longest service counts, and the strictest of each other rule holds."""
    several = [group for group in groups if len(group) > 1]
    if not several:
        return raw
    for first, *others in several:
        for row in others:
            _compare(raw, records, first, row)
    order, firsts = np.concatenate(groups), [group[0] for group in groups]
    cuts = np.cumsum([0, *map(len, groups)])[:-1]

    def joined(values: Any, how: np.ufunc) -> Any:
        if isinstance(values, dict):
            return {name: joined(each, how) for name, each in values.items()}
        return how.reduceat(values[..., order], cuts, axis=-1)

    rules = {k: joined(values, _JOINED[k]) for k, values in raw.rules().items() if k in _JOINED}
    if raw.allowed:
        rules["allowed"] = [_allowed(raw.allowed, group, records) for group in groups]
    records.faults.refuse()
    return replace(
        raw.rules_at(firsts),
        **rules,
        ids=tuple(raw.ids[row] for row in firsts),
        depot=firsts.index(raw.depot),
        demand=joined(raw.demand, np.add),
        service=joined(raw.service, np.maximum),
        opens=raw.opens[firsts],
        closes=raw.closes[firsts],
        coordinates=None if raw.coordinates is None else raw.coordinates[firsts],
        display=replace(raw.display, columns=_listed(raw, groups, records)),
    )


def _compare(raw: RawInstance, records: Records, first: int, row: int) -> None:
    def differs(of: Callable[[int], object]) -> bool:
        return of(first) != of(row)

    points, further, territory = raw.coordinates, raw.further_windows, raw.territory
    other = f"differs from that of the stop's other order, in {records.place(first, '')}"
    if points is not None and not np.array_equal(points[first], points[row], equal_nan=True):
        _refuse_repeat(records, row, first, ", at another place; --column id=… names other ids")
    elif differs(lambda at: (raw.opens[at], raw.closes[at], further and further[at])):
        field = next(f for f in ("window", "opens", "closes", "") if f in records.columns or not f)
        records.fault(row, field, f"the window {other}")
    elif territory and differs(territory.__getitem__):
        records.fault(row, "territory", f"the territory {other}")
    elif raw.parking and differs(raw.parking.__getitem__):
        records.fault(row, "parking", f"the parking {other}")


def _allowed(
    allowed: Sequence[Sequence[str] | None], group: list[int], records: Records
) -> list[str] | None:
    stated = [set(names) for row in group if (names := allowed[row]) is not None]
    if stated and not set.intersection(*stated):
        records.fault(group[-1], "vehicles", "no vehicle is allowed for all of the stop's orders")
    return sorted(set.intersection(*stated)) if stated else None


def _listed(
    raw: RawInstance, groups: list[list[int]], records: Records
) -> dict[str, tuple[str, ...]]:
    """For the sheets: each order's own texts and load, in the same sequence."""

    def listed(texts: Sequence[str]) -> str:
        return texts[0] if len(set(texts)) == 1 else "; ".join(text or "–" for text in texts)

    several = [group for group in groups if len(group) > 1]
    records.notes.append(
        f"{sum(map(len, several)):,} rows are the orders of {counted(len(several), 'stop')}: "
        "their loads are added."
    )
    twice = [g for g in several if len({tuple(records.rows[row][1]) for row in g}) < len(g)]
    if twice:
        names = first_few([raw.ids[group[0]] for group in twice])
        records.warnings.append(
            f"Two rows are the same in every cell, and both count: stop {names}."
        )
    columns = {
        heading: tuple(listed([texts[row] for row in group]) for group in groups)
        for heading, texts in raw.display.columns.items()
    }
    loads = (" + ".join(map(numbers.spell, raw.demand[g].tolist())) * (len(g) > 1) for g in groups)
    return columns | {"orders (loads)" if "orders" in columns else "orders": tuple(loads)}
