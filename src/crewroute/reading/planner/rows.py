"""Which rows count today, and which of them are collections."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from crewroute.files.tables.columns import key_of
from crewroute.files.tables.grid import Cells
from crewroute.files.text import quoted, tidy
from crewroute.reading.doubts import Answer
from crewroute.reading.planner import depots, vocabulary
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.values import date_in, distinct, share
from crewroute.reading.planner.vocabulary import said
from crewroute.support.errors import InputError
from crewroute.support.wording import counted, first_few

#: A column with more values than this is no list of kinds, states or days.
FEW_VALUES = 7


def unwanted(records: Records, needed: Collection[int] = ()) -> set[int]:
    """The rows that `--where` leaves out, and the hidden ones. `needed` rows are no doubt."""
    out: set[int] = set()
    for key, wanted in records.settings.where:
        if records.owns(key):
            out |= _failing(records, key, wanted)
    hidden = {row for row, (n, _) in enumerate(records.rows) if n in records.table.grid.hidden}
    if records.assumed("hidden") == "skip":
        out |= hidden
    elif not records.assumed("hidden") and (hidden := hidden - out - {*needed}):
        names = first_few([records.ids[row] for row in sorted(hidden)])
        answers = records.assuming("hidden", {"skip": "leave them out", "read": "read them too"})
        records.doubt([], f"a filter or a hand has hidden the rows of {names}", *answers)
    return out


def _failing(records: Records, key: str, wanted: str) -> set[int]:
    column = records.column_named(key.removeprefix(records.prefix).removesuffix("!"), "--where")
    records.explained.add(column)
    cells, values = records.column(column), {tidy(each).casefold() for each in wanted.split("|")}
    rows = {row for row, c in enumerate(cells) if values & {tidy(c).casefold(), date_in(c) or None}}
    if key.endswith("!"):
        return rows
    if not rows:
        raise InputError(
            f"--where: no row has {quoted(wanted)} under {records.table.heading(column)}, "
            f"which holds {first_few(list(map(tidy, distinct(cells))))}"
        )
    return set(range(len(cells))) - rows


def _where(records: Records, column: int, values: Cells, *, keeps: bool = True) -> Answer:
    key = records.prefix + records.name_of(column) + ("" if keeps else "!")
    meaning = "only these rows count" if keeps else "all other rows count"
    return Answer(meaning, {"where": {key: "|".join(values)}})


def keep_todays_stops(records: Records, bases: Collection[str]) -> None:
    """The depots stay, and so do the parking places of the stops that do."""
    names = {*bases, tidy(records.settings.depot or "").casefold()} - {""}
    stated = depots.stated(records)
    needed = {*stated, *(row for row, name in enumerate(records.ids) if name.casefold() in names)}
    if not needed and not depots.has_load(records, 0) and not records.settings.depot:
        needed = {0}
    if not (out := unwanted(records, needed)):
        return
    kept = set(range(len(records.rows))) - out
    parkings = records.cells("parking")
    named = {tidy(parkings[row]).casefold() for row in kept} - {""}
    needed |= {row for row, name in enumerate(records.ids) if name.casefold() in named}
    # An export may have a depot's row for each day, or a depot for each branch.
    needed -= set(stated) if kept.intersection(stated) else set()
    known = {records.ids[row] for row in kept}
    kept |= {row for name, row in {records.ids[r]: r for r in needed}.items() if name not in known}
    if not kept:
        raise InputError("every row is hidden, or left out by --where")
    left_out = counted(len(records.rows) - len(kept), "row")
    records.notes.append(f"Hidden or not asked for, and so left out: {left_out}.")
    records.keep(sorted(kept))


def doubt_the_stops(records: Records) -> None:
    """A column may show that the rows are not one day's deliveries."""
    marks = [records.columns["depot"]] if "depot" in records.columns else []
    for column in (*marks, *records.unexplained()):
        heading, cells = records.table.heading(column), records.column(column)
        meant, values = vocabulary.meanings(heading), list(map(tidy, distinct(cells)))
        if len(days := _days(meant, values)) > 1:
            answers = [
                Answer("plan that day", _where(records, column, [day]).settings, lasts=False)
                for day in days[:FEW_VALUES]
            ]
            answers.insert(len(answers) if len(days) <= FEW_VALUES else 0, records.ignoring(column))
            records.doubt([column], f"holds {len(days)} days, and a plan is for one", *answers)
        elif len(values) > FEW_VALUES or "vehicle" in meant:
            continue
        elif cancelled := [value for value in values if said(value) == "cancelled"]:
            answers = [_where(records, column, cancelled, keeps=False), records.ignoring(column)]
            records.doubt([column], "marks orders that may not be due", *answers)
        elif "activity" not in (*records.columns, *records.settings.headings()):
            _take_activity(records, column, meant, values)


def _days(meant: frozenset[str], values: Cells) -> Cells:
    """When an order was placed or billed says nothing of when it is due."""
    if meant & {"other", "id", "name"} or ("order" in meant and not meant & {"drop", "end"}):
        return []
    if share(values, date_in) > 0.5:
        return list(dict.fromkeys(filter(None, map(date_in, values))))
    if share(values, lambda value: said(re.sub("-feira$", "", value)) == "weekday") > 0.5:
        return values
    return values if meant & {"day", "date"} and meant <= {"day", "date", "drop", "who"} else []


def _take_activity(records: Records, column: int, meant: frozenset[str], values: Cells) -> None:
    says, letters = set(map(said, values)), {value.upper() for value in values if len(value) == 1}
    is_about_it = "delivery" in says or meant & {"type", "pickup"}
    if "collection" in says and says <= {"collection", "delivery", "depot"} and is_about_it:
        records.columns["activity"] = column
    elif "collection" in says or ("type" in meant and letters in ({"P", "D"}, {"C", "E"})):
        answer = records.choosing({"activity": column}, "the loads of those rows are collected")
        question = "may mark rows as collections"
        records.doubt([column], question, answer, records.choosing({"activity": None}))


def collections(records: Records) -> list[bool]:
    cells = records.cells("activity")
    return [said(cell) == "collection" or tidy(cell).upper() in ("P", "C") for cell in cells]


def out_of_service(records: Records) -> set[int]:
    """The rows of the vehicles that stay at home."""
    out = unwanted(records)
    for column in records.unexplained():
        heading, cells = records.table.heading(column), list(map(tidy, records.column(column)))
        counts = Counter(cell for row, cell in enumerate(cells) if row not in out)
        says, meant = {said(value) for value in counts if value}, vocabulary.meanings(heading)
        is_open = "available" not in (
            *records.columns,
            *records.settings.headings(of_vehicles=True),
        )
        if "broken" in says and says <= {"working", "broken"} and is_open:
            records.columns["available"] = column
        elif len(counts) > 1 and says != {"working"} and _may_be_a_state(meant, says, [*counts]):
            answers = list(_states(records, column, counts, meant))
            records.doubt([column], "may say which vehicles are out of service", *answers)
    cells = records.cells("available")
    for row, cell in enumerate(cells):
        if tidy(cell) and said(cell) not in ("yes", "no", "working", "broken"):
            records.fault(row, "available", f"{quoted(cell)} is neither yes nor no")
    # Where some are ticked and none is crossed out, a blank is a no.
    off = ("no", "broken") if {"no", "broken"} & set(map(said, cells)) else ("",)
    return out | {row for row, cell in enumerate(cells) if said(cell) in off and any(cells)}


def _may_be_a_state(meant: frozenset[str], says: set[str], values: Cells) -> bool:
    keys = list(filter(None, map(key_of, values[:FEW_VALUES])))
    # As `aktiv` and `inaktiv` do, in a language that we lack.
    denies = any(len(a) > 3 and a != b and b.endswith(a) for a in keys for b in keys)
    is_marked = says <= {"yes", "no"} and not meant & {"id", "count", "cost", "other"}
    return bool(is_marked or "broken" in says or "status" in meant or (denies and not meant))


def _states(
    records: Records, column: int, counts: Counter[str], meant: frozenset[str]
) -> Iterator[Answer]:
    """Most of a fleet is at work, as a rule."""
    is_reversed = said(records.table.heading(column)) == "broken"
    values = [value for value, _ in counts.most_common()]
    working = [v for v in values if said(v) in (("no",) if is_reversed else ("yes", "working"))]
    working = working or values[:1]
    are_most = 3 * sum(counts[value] for value in working) >= 2 * counts.total()
    is_likely = "status" in meant or is_reversed or (are_most and not meant)
    answers = [_where(records, column, working), _where(records, column, working, keeps=False)]
    answers.insert(2 if is_likely else 0, records.ignoring(column))
    yield from answers
