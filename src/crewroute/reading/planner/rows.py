"""Which rows count today, and which of them is the depot."""

import re
from collections import Counter
from collections.abc import Collection, Iterator

from crewroute.files.tables.columns import key_of, words_of
from crewroute.files.tables.grid import Cells, NumberCell
from crewroute.files.text import quoted, tidy
from crewroute.reading.doubts import Answer
from crewroute.reading.planner import places, vocabulary
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.values import date_in, distinct, share, split_pair
from crewroute.reading.planner.vocabulary import said
from crewroute.support.errors import InputError
from crewroute.support.wording import counted, first_few

#: In ranks, as for columns: a customer may well be called Depósito.
DEPOT_NAMES = ("depot", "deposito")
HOW_TO_NAME = (
    "give the depot with --depot LAT,LON or --depot ID, and its hours with --day 7:00-17:00"
)
#: A column with more values than this is no list of kinds, states or days.
FEW_VALUES = 7


def unwanted(records: Records, needed: Collection[int] = ()) -> set[int]:
    """The rows that `--where` leaves out, and the hidden ones. `needed` rows are no doubt."""
    out: set[int] = set()
    for key, wanted in records.settings.where:
        if key.startswith("vehicles.") == bool(records.prefix):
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
    stated = _stated_depots(records)
    depots = {*stated, *(row for row, name in enumerate(records.ids) if name.casefold() in names)}
    if not depots and not _has_load(records, 0) and not records.settings.depot:
        depots = {0}
    if not (out := unwanted(records, depots)):
        return
    kept = set(range(len(records.rows))) - out
    parkings = records.cells("parking")
    named = {tidy(parkings[row]).casefold() for row in kept} - {""}
    depots |= {row for row, name in enumerate(records.ids) if name.casefold() in named}
    # An export may have a depot's row for each day, or a depot for each branch.
    depots -= set(stated) if kept.intersection(stated) else set()
    known = {records.ids[row] for row in kept}
    kept |= {row for name, row in {records.ids[r]: r for r in depots}.items() if name not in known}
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


def marked(cells: Cells, heading: str) -> list[int]:
    """The rows that a column such as `is_depot` or `type` marks as depots, if they are few."""
    says = [said(cell) if words_of(cell) else "no" for cell in cells]
    is_flag = "type" not in vocabulary.meanings(heading) and {"yes", "no"}.issuperset(says)
    rows = [row for row, each in enumerate(says) if each == ("yes" if is_flag else "depot")]
    return rows if 2 * len(rows) <= len(says) else []


def find_depot(records: Records, bases: Collection[str]) -> tuple[int, bool]:
    """The depot's row, and whether it was only taken to be. `bases` are the vehicles' depots."""
    stated, chosen = _stated_depots(records), records.settings.depot
    folded = [name.casefold() for name in records.ids]
    at_a_base = [row for row, name in enumerate(folded) if name in bases]
    if chosen and tidy(chosen).casefold() in folded:
        name = tidy(chosen)
        depot = records.ids.index(name) if name in records.ids else folded.index(name.casefold())
        others = set(stated) - {depot, *at_a_base}
        records.notes += [f"The other depot, {records.ids[row]}, is left out." for row in others]
        records.keep([row for row in range(len(folded)) if row not in others])
        return depot - sum(row < depot for row in others), False
    for row in stated[1:]:
        if row not in at_a_base and records.ids[row] != records.ids[stated[0]]:
            cause = "more than one depot needs --vehicles that start from each, or --depot ID"
            records.fault(row, "id", cause)
    if chosen:
        return _placed(records, chosen, stated[0] if stated else None), False
    if stated:
        return stated[0], False
    depot = at_a_base[0] if at_a_base and ("" not in bases or _has_load(records, 0)) else 0
    which = "the first" if depot == 0 else "a vehicle's"
    records.notes.append(f"No row is named depot, so {which}, {records.ids[depot]}, is the depot.")
    return depot, not at_a_base or depot != at_a_base[0]


def _stated_depots(records: Records) -> list[int]:
    """By their ids, or else by a mark. A customer's type may be Warehouse, but it has a load."""
    keys = ["".join(words_of(name)) for name in records.ids]
    for name in DEPOT_NAMES:
        if name in keys:
            return [row for row, key in enumerate(keys) if key == name]
    rows = marked(records.cells("depot"), records.heading("depot"))
    is_doubtful = len(rows) > 1 or "type" in vocabulary.meanings(records.heading("depot"))
    return [row for row in rows if not (is_doubtful and _has_load(records, row))]


def _has_load(records: Records, row: int) -> bool:
    column = records.columns.get("demand")
    return column is not None and bool(tidy(records.rows[row][1][column]).strip("0.,-"))


def _placed(records: Records, chosen: str, row: int | None) -> int:
    """Put the depot at a pair of coordinates, in a row of its own if it has none."""
    pair = split_pair(chosen)
    if not pair:
        raise InputError(
            f"--depot: {quoted(chosen)} is neither a row's id nor a pair such as -22.01,-47.89"
        )
    if row is None:
        row = 0
        records.rows.insert(0, (0, [""] * len(records.table.header)))
        records.ids.insert(0, DEPOT_NAMES[0])
    else:
        records.notes.append(f"--depot replaces the coordinates in the row of {records.ids[row]}.")
    cells, columns = records.rows[row][1], records.columns
    if "lat_lon" in columns:
        cells[columns["lat_lon"]] = ", ".join(pair[::-1] if places.is_east_first(records) else pair)
    for field, text in zip(places.axes(records), pair, strict=False):
        if field in columns:
            cells[columns[field]] = NumberCell(text, float(text))
    return row
