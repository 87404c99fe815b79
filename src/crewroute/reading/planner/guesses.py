"""What the values of an unread column show, in any language. Each guess is put as a doubt."""

import re
from difflib import SequenceMatcher
from itertools import pairwise
from statistics import median

from crewroute.files.text import tidy
from crewroute.reading.doubts import Answer
from crewroute.reading.planner import places, vocabulary
from crewroute.reading.planner.columns import Columns
from crewroute.reading.planner.records import Records
from crewroute.reading.planner.stop_columns import is_short
from crewroute.reading.planner.values import (
    Form,
    distinct,
    is_clock,
    is_clock_window,
    is_degrees,
    is_number,
    number_in,
    share,
    split_pair,
    time_in,
)

#: A heading with one of these meanings is about something else than a load or a time.
_HARMLESS = {"id", "name", "address", "other", "type", "plate", "zone", "date", "day", "fuel"}
_NOT_OF_A_STOP = {"cost", "lat", "lon", "x", "y", "point", "distance", "range", "speed", "person"}
_NOT_OF_A_STOP |= {"vehicle", "priority", "prize", "depot", "trips", "capacity"}
#: In a table of vehicles these outweigh the harmless ones, as in `driver cost`.
_OF_A_DAY = {"cost", "shift", "start", "end", "break", "span", "trips", "overtime", "speed"}
_SURELY_AN_ID = {"id", "code", "cod", "codigo", "ref"}
_LOADS = {"load", "count", "pickup", *vocabulary.UNITS}
_TIMES = {"service", "span", "time"}
#: No load or time is this long a run of digits.
_CODE = re.compile(r"0\d+|\+?\d{7,}")
_ANY_RULE = "may be a limit or a price: --column vehicles.FIELD=HEADING reads it"
_LONGEST_SERVICE, _MOST_ALIKE, _MOST_OFFERED = 240, 50, 8


def of_stops(header: Columns, limits: list[str], *, has_matrix: bool) -> None:
    """`limits` are the further measures that the vehicles limit."""
    records, settings = header.records, header.records.settings
    if not has_matrix:
        _coordinates(header)
    if header.lacks("id"):
        apart = [c for c in records.unexplained() if places.tells_apart(records, c)]
        ids = [c for c in apart[:1] if c == 0 or not _is_quantity(records, c)]
        answers = [records.choosing({"id": column}) for column in ids]
        numbered = records.choosing({"id": None}, "number the rows")
        records.doubt(ids, "may be the id" if ids else "no column is the id", *answers, numbered)
    _hours(header, _NOT_OF_A_STOP | _LOADS | {"order"})
    loads = _likeliest(records, "demand", _quantities(records, _NOT_OF_A_STOP | _TIMES))
    has_load = any(field.startswith("demand") for field in records.columns)
    if loads and not has_load and header.lacks("demand"):
        header.ask("demand", loads)
        records.explained -= {*loads[1:]}  # one of them may be the service
        del loads[0]
    others = (column for column in loads if _meant(records, column).isdisjoint(vocabulary.UNITS))
    fields = filter(header.lacks, (f"demand_{name}" for name in limits))
    for field, column in zip(fields, others, strict=False):
        header.ask(field, [column])
    if header.lacks("service") and settings.unit_minutes is None and settings.service != "paper":
        found = _holding(records, is_short, _NOT_OF_A_STOP | _LOADS)
        found = _likeliest(records, "service", [c for c in found if _is_a_duration(records, c)])
        if found:
            is_likely = _is_hinted(records, "service", found[0]) or _is_round(records, found[0])
            header.ask("service", found, is_likely=is_likely)


def _likeliest(records: Records, field: str, columns: list[int]) -> list[int]:
    """By their headings, and then by their values: minutes are round, and loads are not."""

    def doubt_of(column: int) -> tuple[bool, bool]:
        is_odd = _is_round(records, column) != (field == "service")
        return not _is_hinted(records, field, column), is_odd

    return sorted(columns, key=doubt_of)[:_MOST_OFFERED]


def _is_hinted(records: Records, field: str, column: int) -> bool:
    is_meant = _meant(records, column) & (_TIMES if field == "service" else _LOADS)
    return bool(is_meant or re.search(vocabulary.HINTS[field], records.table.heading(column), re.I))


def _is_round(records: Records, column: int) -> bool:
    return all(value % 5 == 0 for value in _numbers(records, column))


def of_vehicles(header: Columns, *, has_capacity: bool) -> None:
    """Nearly any figure of a vehicle may be a limit or a price."""
    records = header.records
    _hours(header, {"break"})
    for column in _quantities(records, set()):
        meant, values = _meant(records, column), _numbers(records, column)
        is_few = max(values) <= _MOST_ALIKE and all(value.is_integer() for value in values)
        may_be_a_load = meant <= _LOADS and not (is_few and _has_larger(records, column))
        measures = [f"capacity_{name}" for name in vocabulary.UNITS if meant == {name}]
        if "speed" in meant:
            if not (records.settings.speed or records.settings.times):
                speed = Answer("all drive at its lowest, in km/h", {"speed": min(values) or 1})
                records.doubt([column], "may be the speed", speed, records.ignoring(column))
        elif may_be_a_load and not has_capacity and header.lacks("capacity"):
            header.ask("capacity", [column])
        elif measures and header.lacks(measures[0]):
            header.ask(measures[0], [column])
        elif not meant and is_few and header.lacks("count") and not _lists_each_truck(records):
            header.ask("count", [column])
        else:
            records.doubt([column], _ANY_RULE, records.ignoring(column))
    for column in _holding(records, lambda cell: re.fullmatch(r"\d\d?[:h]\d.*", cell), set()):
        records.doubt([column], _ANY_RULE, records.ignoring(column))


def _has_larger(records: Records, column: int) -> bool:
    most = max(_numbers(records, column))
    return any(max(_numbers(records, other)) > most for other in _quantities(records, {"cost"}))


def _lists_each_truck(records: Records) -> bool:
    """As plates show, or names that repeat."""
    names = records.column(0)
    plates = share(names, lambda name: re.search(r"[A-Z].*\d{3}|\d{3}.*[A-Z]", name))
    return plates > 0.5 or len(distinct(names)) < len(names)


def _coordinates(header: Columns) -> None:
    records = header.records
    lacking = [field for field in ("lat", "lon") if header.lacks(field)]
    found = [c for c in records.unexplained() if share(records.column(c), is_degrees) > 0.5]
    if len(lacking) == 2 <= len(found):
        first = f" {records.table.heading(found[0]).lower()} "
        is_east = re.search(r"lon|lng|[\W_]x[\W_]", first)
        if is_east or max(map(abs, _numbers(records, found[0]))) > 90:
            found = found[1::-1]
    if lacking and len(found) >= len(lacking):
        orders = dict.fromkeys((tuple(found[: len(lacking)]), tuple(found[: len(lacking)][::-1])))
        answers = (records.choosing(dict(zip(lacking, each, strict=True))) for each in orders)
        records.doubt(found[: len(lacking)], "may be the place, in degrees", *answers)
        records.columns |= dict(zip(lacking, found, strict=False))
    elif header.lacks("lat_lon") and (pairs := _holding(records, _is_a_place, set())):
        header.ask("lat_lon", pairs[:1], "may be the latitude and then the longitude")


def _is_a_place(cell: str) -> bool:
    return all(map(is_degrees, split_pair(cell) or [""]))


def _hours(header: Columns, not_meant: set[str]) -> None:
    records = header.records
    lacking = [field for field in ("opens", "closes") if header.lacks(field)]
    if "window" in header.settled or not lacking:
        return
    if header.lacks("window") and (found := _holding(records, is_clock_window, not_meant)):
        header.ask("window", found[:1], "may be the hours")
        return
    clocks = _holding(records, is_clock, not_meant)
    found = [c for c in clocks if share(records.column(c), is_short) < 1]
    if len(lacking) == 2 and len(found) < 2:
        found = _ends_in_numbers(records, not_meant) or found
    found = sorted(found[: len(lacking)], key=lambda column: _middle(records, column))
    if found:
        ends = dict(zip(lacking[-len(found) :], found, strict=True))
        answers = [records.choosing(ends), records.choosing(dict.fromkeys(lacking))]
        if len(found) < len(lacking):
            is_a_start = "start" in _meant(records, found[0])
            answers.insert(0 if is_a_start else 1, records.choosing({"opens": found[0]}))
        records.doubt(found, "may be the hours", *answers)
        records.columns |= ends


def _ends_in_numbers(records: Records, not_meant: set[str]) -> list[int]:
    """Two columns side by side, of which the second is always the later time."""

    def are_ends(pair: tuple[int, int]) -> bool:
        lines = zip(*(map(number_in, records.column(column)) for column in pair), strict=True)
        spans = [(opens, closes) for opens, closes in lines if opens is not None and closes]
        times = [time for span in spans for time in span]
        are_hours = all(5 <= time <= 24 for time in times)
        are_round = (
            all(time % 5 == 0 for time in times) and max(times, default=0) > _LONGEST_SERVICE
        )
        is_alike = likeness(pair) > 0.6 and max(times, default=0) > _LONGEST_SERVICE
        is_later = all(opens < closes for opens, closes in spans)
        return bool(spans) and is_later and (are_hours or are_round or is_alike)

    def likeness(pair: tuple[int, int]) -> float:
        first, second = map(records.table.heading, pair)
        return SequenceMatcher(None, first, second).ratio()

    numbers = _holding(records, is_number, not_meant)
    pairs = [pair for pair in pairwise(numbers) if pair[1] == pair[0] + 1 and are_ends(pair)]
    return list(max(reversed(pairs), key=lambda pair: likeness(pair) > 0.6, default=()))


def _is_a_duration(records: Records, column: int) -> bool:
    values = _numbers(records, column)
    if _meant(records, column) & _TIMES or not values:
        return True
    are_seconds = all(value % 60 == 0 for value in values)
    return _is_quantity(records, column) and (1 < median(values) <= _LONGEST_SERVICE or are_seconds)


def _quantities(records: Records, not_meant: set[str]) -> list[int]:
    return [c for c in _holding(records, is_number, not_meant) if _is_quantity(records, c)]


def _is_quantity(records: Records, column: int) -> bool:
    """As codes, years, coordinates and the numbers of the rows are not."""
    cells, values = records.column(column), _numbers(records, column)
    if not any(values) or min(values) < 0 or share(cells, lambda c: _CODE.fullmatch(tidy(c))) > 0.5:
        return False
    if _meant(records, column):
        return True
    counts_up = len(values) > 3 and all(later - value == 1 for value, later in pairwise(values))
    are_years = all(1980 < value < 2100 for value in values) and any(v % 50 for v in values)
    are_codes = len({len(tidy(cell)) for cell in distinct(cells)}) == 1 and min(values) > 9999
    return not (counts_up or are_years or (are_codes and any(value % 50 for value in values)))


def _holding(records: Records, fits: Form, not_meant: set[str]) -> list[int]:
    """The unexplained columns with such values, under a heading that does not rule them out."""
    return [
        column
        for column in records.unexplained()
        if _meant(records, column).isdisjoint(_HARMLESS | not_meant)
        and share(records.column(column), fits) > 0.5
    ]


def _meant(records: Records, column: int) -> frozenset[str]:
    """Less a harmless meaning that the rest of the heading outweighs."""
    heading = "".join(records.table.header[column : column + 1])
    meant, is_understood = vocabulary.meanings(heading), vocabulary.is_understood(heading)
    if records.prefix and meant & _OF_A_DAY:
        return meant - _HARMLESS
    if is_understood and meant and meant <= {"order", "who"}:
        return frozenset({"id"})
    if not is_understood and _SURELY_AN_ID.isdisjoint(vocabulary.words(heading)):
        meant -= {"id", "name"}  # `Nombre de colis` and `Numero colli` are loads
    # When an order was placed is harmless, and when it is to be delivered is not.
    return meant - {"order", "date", "day"} if "drop" in meant else meant


def _numbers(records: Records, column: int) -> list[float]:
    values = map(number_in, distinct(records.column(column)))
    return [value for value in values if value is not None]


def _middle(records: Records, column: int) -> float:
    times = filter(None, map(time_in, distinct(records.column(column))))
    return median([time.minutes for time in times] or [0])
