"""Which columns of the stops are the load, and its further measures.

A further measure is read only if a vehicle limits it, so a table that merely has one stays classic.
"""

from collections.abc import Mapping

from crewroute.files.tables.columns import key_of, words_of
from crewroute.reading.planner import vocabulary
from crewroute.reading.planner.loads import Measure, measure_of
from crewroute.reading.planner.stop_columns import StopColumns
from crewroute.reading.planner.values import is_number, share
from crewroute.reading.planner.vocabulary import BY_WORDS, MEASURED, STOPS

#: By column, the best first.
Measures = dict[int, Measure]

_NO_LOAD = {"lat", "lon", "time", "date", "id", "address", "start", "end", "window", "span"}


def take(header: StopColumns, limits: Measures) -> dict[int, str]:
    """`limits` are the vehicles' columns of capacity. Returns the field of each that has a load."""
    records, found = header.records, {word: _measured(header, word) for word in MEASURED}
    _take_demand(header, found["demand"], limits)
    own = measure_of(records.heading("demand"))
    capacities = {c: field for c in limits if (field := _take_measure(header, found, limits[c]))}

    def is_of_the_load(measure: Measure) -> bool:
        if measure.family and own.family:
            return measure.family == own.family
        is_further = measure.family == "volume" or (measure.name and measure.family != "weight")
        return measure.name == own.name or not is_further

    pickups = (
        (rank, c, measure_of(records.table.header[c])) for rank, c in header.still_open("pickup")
    )
    header.take_if_fit(
        "pickup", sorted((r + bool(m.label), c) for r, c, m in pickups if is_of_the_load(m))
    )
    for word, measures in found.items():
        for column, measure in measures.items():
            is_twin = word == "demand" and measure.family == own.family
            is_further = measure.name or (
                measure.family and "demand" in records.columns and not is_twin
            )
            if is_further and column not in records.columns.values():
                header.warn(
                    [column],
                    f"is not read, as no vehicle has a capacity_{measure.label}: give that in "
                    f"--vehicles or, if the capacity is for it, {header.flag(word, column)}.",
                )
    return capacities


def _measured(header: StopColumns, word: str) -> Measures:
    """The columns that hold some measure of the demand, or of the pickup."""
    records = header.records
    columns = [records.columns[word]] if word in records.columns else []
    columns += [column for _, column in sorted(header.candidates.get(word, ()))]
    for column, heading in enumerate(records.table.header):
        head = STOPS.names.get((words_of(heading) or [""])[0])
        is_named = head and head.field == word and measure_of(heading).name
        if is_named and not vocabulary.meanings(heading) & _NO_LOAD:
            columns.append(column)
    measures = {}
    for column in columns:
        heading = records.table.header[column]
        if share(records.column(column), is_number):
            measures[column] = measure_of(heading)
        elif measure_of(heading).name and header.holds(column) and key_of(heading) != word:
            header.warn([column], f"is not read as a {word}, as it holds no numbers.")
    return measures


def _take_demand(header: StopColumns, measures: Measures, limits: Measures) -> None:
    records, found = header.records, header.still_open("demand")
    of = {column: measure_of(records.table.header[column]) for _, column in found}
    # A volume gives way to a weight, and to any other load that is known by its name.
    others = [(rank, c) for rank, c in found if of[c].family != "volume"]
    if any(c in measures and (rank < BY_WORDS or of[c].family == "weight") for rank, c in others):
        found = others
    tied = [column for rank, column in found if rank == found[0][0]]
    unmeasured = [column for column in tied if not of[column].label]
    best = unmeasured or [column for column in tied if limits and of[column].family == "weight"]
    if len(best) == 1 and (not unmeasured or found[0][0] == 0):
        found = [(rank, c) for rank, c in found if c in best or c not in tied]
    header.take_by_name("demand", found)
    if "demand" not in records.columns:
        # `demand_weight` is a further measure if the vehicles have a `capacity_weight`.
        limited = {limit.name for limit in limits.values()} - {""}
        header.take_if_fit("demand", [(rank, c) for rank, c in found if of[c].name not in limited])
    is_volume = (load := of.get(records.columns.get("demand", -1))) and load.family == "volume"
    if is_volume and all(limit.family != "volume" for limit in limits.values()):
        records.warnings.append(
            f"The load is read from {records.heading('demand')}, so the capacity must be a volume "
            "too. --column demand=HEADING confirms it, or names another column."
        )


def _take_measure(header: StopColumns, found: Mapping[str, Measures], limit: Measure) -> str:
    """Read the columns that `limit` is for. Returns its field, or a blank if there are none."""
    columns, tail = header.records.columns, f"_{limit.label}"
    for word, measures in found.items():
        taken = {column for field, column in columns.items() if field != "demand"}
        match = limit.among((c, measure) for c, measure in measures.items() if c not in taken)
        if match is None or word + tail in header.settled:
            continue
        if match == columns.get("demand"):
            return "capacity"
        columns[word + tail] = match
    return f"capacity{tail}" if any(word + tail in columns for word in MEASURED) else ""
