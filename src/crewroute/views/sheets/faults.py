"""The rules that a plan breaks, each on the row that it concerns."""

from collections.abc import Sequence
from dataclasses import replace

from crewroute.checker.schedule import Violation
from crewroute.sentences.faults import sentence
from crewroute.views.sheets.lines import Line


def marked(
    lines: Sequence[Line], faults: Sequence[Violation], number: int | None
) -> tuple[Line, ...]:
    """The rows of the route of this number, or of the stops that are in none.

    A route's fault that concerns none of its stops goes on its first row.
    """
    rows = {line["stop"]: row for row, line in enumerate(lines) if line["order"] or not number}
    result = list(lines)
    for fault in faults:
        is_the_routes = number is not None and fault.route == number
        if is_the_routes or (fault.route is None and fault.stop in rows):
            line = result[row := rows.get(fault.stop, 0)]
            result[row] = replace(line, faults=(*line.faults, sentence(fault.cause)))
    return tuple(result)
