"""The rules that a plan breaks, each on the row that it concerns."""

from collections.abc import Sequence
from dataclasses import replace

from crewroute.checker import phrases
from crewroute.checker.schedule import Rule, Violation
from crewroute.model.instance import Instance
from crewroute.support.language import N_, _, spoken
from crewroute.views.sheets.lines import Line

#: The checker speaks English. In another language, a fault is told by its rule and its size.
RULES: dict[Rule, str] = {
    "stops": N_("a stop is unknown, missing or repeated"),
    "crew": N_("the crew does not fit the vehicle or the walks"),
    "capacity": N_("over the capacity"),
    "leg": N_("no way leads here"),
    "window": N_("late"),
    "day": N_("outside the working day"),
    "totals": N_("the plan's totals are not those of its routes"),
    "vehicle": N_("the vehicle is unknown, or is used too often"),
    "allowed": N_("this vehicle is not allowed here"),
    "territory": N_("more than one territory"),
    "trips": N_("too many trips, or an empty one"),
    "release": N_("leaves before its goods are ready"),
    "break": N_("the break is outside its hours"),
    "shift": N_("past the shift"),
    "range": N_("past the vehicle's range"),
    "walk": N_("this walk is not allowed"),
    "carry": N_("more than one person may carry"),
}


def told(instance: Instance, fault: Violation) -> str:
    if spoken() == "en":
        return fault.message
    size = ""
    if fault.amount and fault.rule in ("window", "day", "release", "break", "shift"):
        size = phrases.minutes(fault.amount)
    elif fault.amount and fault.rule in ("range", "walk"):
        size = phrases.length(instance, fault.amount)
    elif fault.amount and fault.rule in ("capacity", "carry"):
        size = f"+{phrases.figure(fault.amount)}"
    return _(RULES[fault.rule]) + (size and f" ({size})")


def marked(
    instance: Instance, lines: Sequence[Line], faults: Sequence[Violation], number: int | None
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
            result[row] = replace(line, faults=(*line.faults, told(instance, fault)))
    return tuple(result)
