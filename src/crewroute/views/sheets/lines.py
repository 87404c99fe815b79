"""The columns and rows of the route table. Every figure comes from the checker's schedule."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise, takewhile
from typing import Literal, NamedTuple

from crewroute.checker.schedule import Activity, Loop, Schedule, Trip, Visit
from crewroute.model.day import ANYWHERE, FIRST, LAST
from crewroute.model.instance import Instance
from crewroute.model.results import Route
from crewroute.model.stop_rules import Window
from crewroute.model.vehicles import AT_LAST_STOP
from crewroute.reading.plans.headings import BREAK, LEAVE, PARK, RELOAD, RETURN
from crewroute.support.language import N_, _

Cell = str | float | None
#: How a number is written. `plain` serves for text too.
Form = Literal["plain", "time", "duration", "money"]
_POSITIONS = {ANYWHERE: "", FIRST: N_("first"), LAST: N_("last")}


class Column(NamedTuple):
    name: str
    form: Form = "plain"


def columns_of(instance: Instance) -> tuple[Column, ...]:
    """A day has those of the rules that it uses, and no others."""
    day = instance.day
    has_trips = any(kind.trips > 1 for kind in day.kinds)
    has_break = any(kind.break_minutes for kind in day.kinds)
    has_walks = instance.walking is not None
    has_open_end = any(kind.end == AT_LAST_STOP for kind in day.kinds)
    windows = range(1, max(map(len, day.windows)) + 1)
    collected = (m for m, amounts in zip(day.measures, day.collected, strict=True) if amounts.any())
    columns = [
        (Column("route"), True),
        (Column("vehicle"), day.names_vehicles),
        (Column("crew"), True),
        (Column("trip"), has_trips),
        (Column("order"), True),
        (Column("stop"), True),
        (Column("activity"), has_trips or has_break or has_walks or has_open_end),
        *((Column(name), has_walks) for name in ("halt", "person", "loop")),
        (Column("arrival", "time"), True),
        (Column("setup", "duration"), day.setup.any()),
        (Column("wait", "duration"), True),
        (Column("start", "time"), True),
        (Column("departure", "time"), True),
        (Column("back", "time"), has_walks),
        *((Column(name, "time"), True) for number in windows for name in window_names(number)),
        (Column("late", "duration"), instance.grace is not None),
        *((Column(measured("demand", measure)), True) for measure in day.measures),
        *((Column(measured("pickup", measure)), True) for measure in collected),
        *((Column(measured("load", measure)), True) for measure in day.measures),
        (Column("release", "time"), instance.release is not None),
        (Column("priority"), instance.priority is not None),
        (Column("territory"), instance.territory is not None),
        (Column("position"), instance.position is not None),
        (Column("prize", "money"), instance.prize is not None and day.by_cost),
        (Column("overtime", "duration"), any(kind.overtime for kind in day.kinds)),
        (Column("cost", "money"), day.is_priced),
    ]
    return tuple(column for column, is_in_use in columns if is_in_use)


def measured(word: str, measure: str) -> str:
    """`demand` for the main measure, and `demand_volume` for a further one."""
    return f"{word}_{measure}" if measure else word


def window_names(number: int) -> tuple[str, str]:
    return ("opens", "closes") if number == 1 else (f"opens_{number}", f"closes_{number}")


class Rest(NamedTuple):
    """Where a break is taken."""

    place: int
    #: Whether it comes before the work there, so that its row stands above that place's.
    is_on_arrival: bool


@dataclass(frozen=True)
class Line:
    """One row. It may hold figures that the table has no column for."""

    figures: dict[str, Cell]
    #: `None` for a break, a day that ends at its last stop, and an id that the instance lacks.
    place: int | None = None
    windows: Sequence[Window] = ()
    #: The loop on foot that begins with this customer.
    begins: Loop | None = None
    rest: Rest | None = None
    faults: tuple[str, ...] = ()

    def __getitem__(self, column: str) -> Cell:
        """`None` is a blank cell."""
        return self.figures.get(column)

    def adding(self, **figures: Cell) -> "Line":
        return replace(self, figures=self.figures | figures)

    @property
    def is_customer(self) -> bool:
        return self["activity"] is None


def route_lines(instance: Instance, route: Route, schedule: Schedule) -> list[Line]:
    """From its start, through the halts, the reloads and the break, to its end."""
    kind = instance.day.kinds[schedule.kind]
    hours = [(kind.opens, kind.closes)]
    start, depot = (_place_line(instance, at, hours) for at in (kind.start, kind.depot))
    # A day that ends at its last stop names no place, which would pass for a second visit.
    end = Line({}) if kind.end == AT_LAST_STOP else _place_line(instance, kind.end, hours)
    # The vehicle, the crew and the trip stand once, so that one edit changes each, and a moved
    # stop takes none along.
    leaving = start.adding(
        activity=LEAVE,
        vehicle=route.vehicle or kind.id,
        crew=schedule.crew,
        trip=1,
        departure=schedule.trips[0].leaves,
        **_measures(instance, "load", schedule.trips[0].load),
    )
    halts, lines = _halts(instance, depot, schedule), [leaving]
    is_on_arrival = False
    for activity in schedule.activities:
        if activity.work in ("service", "reload"):
            lines += next(halts)
        elif activity.work == "break":
            times = {"start": activity.begins, "departure": activity.ends}
            rest = Rest(instance.place_of[activity.place], is_on_arrival)
            lines.append(Line({"activity": BREAK, **times}, rest=rest))
        is_on_arrival = activity.work in ("drive", "setup")
    totals = {"overtime": schedule.overtime, "cost": schedule.cost}
    lines.append(end.adding(activity=RETURN, arrival=schedule.returns, **totals))
    if instance.is_classic:
        latest = iter(_latest_departures(instance, schedule))
        lines = [
            line.adding(latest_departure=next(latest, None)) if line["halt"] is None else line
            for line in lines
        ]
    return list(_numbered(_with_unknown_ids(instance, route, lines)))


def customer_line(instance: Instance, stop: str) -> Line:
    if stop not in instance.stop_index:
        return Line({"stop": stop})
    day, priority, place = instance.day, instance.priority, instance.stop_index[stop]
    return _place_line(instance, place, day.windows[place]).adding(
        **_measures(instance, "demand", day.delivered[:, place].tolist()),
        **_measures(instance, "pickup", day.collected[:, place].tolist()),
        release=_finite(day.release[place]),
        priority=None if priority is None else instance.display.priority(priority[place]),
        territory=day.territory[place],
        position=_POSITIONS[day.position[place]] and _(_POSITIONS[day.position[place]]),
        prize=_finite(day.prize[place]),
    )


def _numbered(lines: Iterable[Line]) -> Iterator[Line]:
    """The table's `order` places all that a planner may move. A page's `number` counts stops."""
    order, number = count(1), count(1)
    for line in lines:
        if line.is_customer:
            yield line.adding(order=next(order), number=next(number))
        elif line["activity"] in (RELOAD, PARK):
            yield line.adding(order=next(order))
        else:
            yield line


def _halts(instance: Instance, depot: Line, schedule: Schedule) -> Iterator[list[Line]]:
    """The rows of each halt and of each reload, in order."""
    yield from _visits(instance, schedule.trips[0])
    reloads = (activity for activity in schedule.activities if activity.work == "reload")
    later_trips = zip(pairwise(schedule.trips), reloads, strict=True)
    for number, ((before, trip), reload) in enumerate(later_trips, start=2):
        reloading = depot.adding(
            activity=RELOAD,
            trip=number,
            arrival=before.returns,
            wait=_idle_before(reload, before.returns, schedule),
            start=reload.begins,
            departure=trip.leaves,
            **_measures(instance, "load", trip.load),
        )
        yield [reloading]
        yield from _visits(instance, trip)


def _idle_before(reload: Activity, arrival: float, schedule: Schedule) -> float:
    rests = (each for each in schedule.activities if each.work == "break")
    resting = sum(r.ends - r.begins for r in rests if arrival < r.ends <= reload.begins)
    return max(reload.begins - arrival - resting, 0.0)


def _visits(instance: Instance, trip: Trip) -> Iterator[list[Line]]:
    for visit in trip.visits:
        place = instance.place_of[visit.stop]
        if visit.stop not in instance.stop_index:
            halt = _place_line(instance, place, instance.day.windows[place]).adding(activity=PARK)
        elif visit.loops:  # the door's window and load are its customer's, who has a row below
            halt = _place_line(instance, place, ()).adding(activity=PARK)
        else:
            halt = customer_line(instance, visit.stop)
        halt = halt.adding(
            arrival=visit.arrival,
            setup=float(instance.day.setup[place]),
            wait=visit.wait,
            start=visit.start,
            departure=visit.departure,
            late=_late(instance, visit.late),
            **_measures(instance, "load", visit.load),
        )
        yield [halt, *_walks(instance, visit)]


def _walks(instance: Instance, visit: Visit) -> Iterator[Line]:
    walked = Counter[int]()
    for loop in visit.loops:
        walked[loop.person] += 1
        for call in loop.calls:
            line = customer_line(instance, call.stop).adding(
                halt=visit.stop,
                person=loop.person,
                loop=walked[loop.person],
                arrival=call.arrival,
                wait=call.start - call.arrival,
                start=call.start,
                departure=call.departure,
                late=_late(instance, call.late),
                back=loop.returns if call is loop.calls[-1] else None,
            )
            yield replace(line, begins=loop) if call is loop.calls[0] else line


def _latest_departures(instance: Instance, schedule: Schedule) -> list[float]:
    """From the start and from each stop: the last that keeps every window, and is back as soon."""
    kind = instance.day.kinds[schedule.kind]
    latest, arrival, there = list[float](), schedule.returns, kind.end
    start = Visit(instance.ids[kind.start], schedule.leaves, schedule.leaves, schedule.leaves)
    for visit in reversed([start, *schedule.visits]):
        here = instance.place_of[visit.stop]
        latest.append(max(arrival - float(instance.driving[here, there]), visit.departure))
        service = visit.departure - visit.start
        arrival, there = min(latest[-1] - service, float(instance.closes[here])), here
    return latest[::-1]


def _with_unknown_ids(instance: Instance, route: Route, lines: list[Line]) -> Iterator[Line]:
    """The checker passes over a mistyped id. Its row stays, so that it can be mended."""
    halts = iter(route.stops)
    for line in lines:
        is_a_halt = line["activity"] == PARK or (line.is_customer and line["halt"] is None)
        if is_a_halt or line["activity"] == RETURN:
            # This uses up the line's own halt too.
            for halt in takewhile(lambda halt: halt not in instance.halt_index, halts):
                yield from (customer_line(instance, stop) for stop in route.served_at(halt))
        yield line
        if is_a_halt and (halt := str(line["stop"])) in route.walks:
            unknown = (stop for stop in route.served_at(halt) if stop not in instance.halt_index)
            yield from (Line({"stop": stop, "halt": halt}) for stop in unknown)


def _place_line(instance: Instance, place: int, windows: Sequence[Window]) -> Line:
    figures: dict[str, Cell] = {"stop": instance.ids[place]}
    for number, window in enumerate(windows, start=1):
        figures.update(zip(window_names(number), map(_finite, window), strict=True))
    return Line(figures, place, windows)


def _measures(instance: Instance, word: str, amounts: Sequence[float]) -> dict[str, Cell]:
    names = (measured(word, measure) for measure in instance.day.measures)
    return dict(zip(names, amounts, strict=True))


def _late(instance: Instance, minutes: float) -> float | None:
    """On a clock, less than half a minute still shows as one."""
    return (max(minutes, 1.0) if instance.display.clock else max(minutes, 0.1)) if minutes else None


def _finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
