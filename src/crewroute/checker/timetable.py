"""The checker's clock: a route as a list of tasks, and the start that makes its day shortest."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Literal, NamedTuple, Protocol

from crewroute.model.instance import TOLERANCE, Instance
from crewroute.model.stop_rules import Window
from crewroute.model.vehicles import Kind

Work = Literal["drive", "setup", "service", "reload", "break"]

ANY_TIME = ((-math.inf, math.inf),)


class Span(NamedTuple):
    """One way to do a task. Begun at t, up to `latest`, it is done at max(t + minutes, ends)."""

    minutes: float
    ends: float
    latest: float


class OnFoot(Protocol):
    """Walks, which take longer or shorter by the hour."""

    def end(self, sets_off: float) -> float: ...

    def spans(self) -> Iterable[Span]: ...


def first_start(windows: Sequence[Window], clock: float) -> float:
    """The soonest from `clock` on, or `clock` itself if every window has closed."""
    in_time = (max(clock, opens) for opens, closes in windows if clock <= closes + TOLERANCE)
    return next(in_time, clock)


class Task(NamedTuple):
    """Work that no break interrupts. It starts inside a window; `place` is where it ends."""

    work: Work
    place: int
    minutes: float
    windows: Sequence[Window] = ANY_TIME
    on_foot: OnFoot | None = None

    def start(self, clock: float) -> float:
        return first_start(self.windows, clock)

    def end(self, clock: float) -> float:
        start = self.start(clock)
        return self.on_foot.end(start) if self.on_foot else start + self.minutes

    def spans(self) -> Iterable[Span]:
        if self.on_foot:
            return self.on_foot.spans()
        windows = self.windows if self.minutes < math.inf else ()
        return (Span(self.minutes, opens + self.minutes, closes) for opens, closes in windows)


class Timing(NamedTuple):
    leaves: float
    break_at: float | None


class _Way(NamedTuple):
    """One choice of windows and of the break's turn. Leaving at t ends at max(t + busy, ends)."""

    busy: float
    ends: float
    latest_leaving: float
    #: The index of the task that the break precedes.
    break_before: int | None = None


def tasks_of(
    instance: Instance, kind: Kind, trips: Sequence[Sequence[Task]], ready: Sequence[float]
) -> list[Task]:
    """Of `trips` that list the work at each halt, and whose goods are `ready` at those times."""
    day, tasks, here = instance.day, [], kind.depot
    for number, trip in enumerate(trips):
        if number:
            tasks.append(Task("reload", here, kind.reload, [(ready[number], math.inf)]))
        for work in trip:
            stop = work.place
            tasks.append(Task("drive", stop, float(instance.time[here, stop])))
            if day.setup[stop]:
                tasks.append(Task("setup", stop, float(day.setup[stop])))
            tasks.append(work)
            here = stop
        tasks.append(Task("drive", kind.depot, float(instance.time[here, kind.depot])))
        here = kind.depot
    return tasks


def shortest_day(
    tasks: Sequence[Task], kind: Kind, leaving: Window, break_at: float | None = None
) -> Timing | None:
    """The earliest of the timings that keep every window and take least time; `None` if none does.

    It leaves within `leaving`. With `break_at`, the break is taken then.
    """
    earliest = leaving[0]
    when = (kind.break_opens, kind.break_closes) if break_at is None else (break_at, break_at)
    rest = Task("break", 0, kind.break_minutes, [when])
    tired, rested = [_Way(0.0, earliest, leaving[1])], list[_Way]()
    for turn, task in enumerate(tasks):
        if rest.minutes:
            rested += [way._replace(break_before=turn) for way in _after(tired, rest)]
        tired, rested = _after(tired, task), _after(rested, task)

    endings = [(way, earliest, kind.closes) for way in rested]
    for way in tired if break_at is None or not rest.minutes else ():
        if not rest.minutes:
            endings.append((way, earliest, kind.closes))
        else:  # no break is owed by a day that ends before its last moment, or starts after it
            endings.append((way, earliest, min(kind.closes, kind.break_closes)))
            endings.append((way, max(earliest, kind.break_closes), kind.closes))
    days = []
    for way, first, closes in endings:
        last = min(way.latest_leaving, closes - way.busy)
        if first <= last + TOLERANCE and way.ends <= closes + TOLERANCE:
            leaves = max(first, min(last, way.ends - way.busy))
            days.append((round(max(way.busy, way.ends - leaves), 9), leaves, way.break_before))
    if not days:
        return None
    _, leaves, break_before = min(days, key=lambda day: day[:2])
    if break_before is None:
        return Timing(leaves, None)
    return Timing(leaves, max(_clocks(tasks[:break_before], leaves)[-1], when[0]))


def fair_timings(
    tasks: Sequence[Task], kind: Kind, leaving: Window, break_at: float | None = None
) -> Iterator[Timing]:
    """For a route that no timing fits: one for each turn of the break, and those that owe none.

    Each leaves as late as it can while it makes nothing late, or later than it has to be.
    """
    earliest, latest = leaving
    if not kind.break_minutes:
        yield Timing(_latest_leaving(tasks, leaving), None)
        return
    when = (kind.break_opens, kind.break_closes) if break_at is None else (break_at, break_at)
    clocks = _clocks(tasks, earliest)
    if break_at is None and clocks[-1] <= kind.break_closes:
        yield Timing(_latest_leaving(tasks, leaving), None)
        return
    if break_at is None and kind.break_closes <= latest:
        yield Timing(_latest_leaving(tasks, (max(earliest, kind.break_closes), latest)), None)
    rest = Task("break", 0, kind.break_minutes, [when])
    turns = [k for k in range(len(tasks)) if clocks[k] <= when[1] and when[0] < clocks[k + 1]]
    for turn in turns:
        leaves = _latest_leaving([*tasks[:turn], rest, *tasks[turn:]], leaving)
        yield Timing(leaves, rest.start(_clocks(tasks[:turn], leaves)[-1]))
    if break_at is not None and not turns:
        yield Timing(earliest, break_at)


def _clocks(tasks: Sequence[Task], leaves: float) -> list[float]:
    """Before each task, and after the last."""
    return list(accumulate(tasks, lambda clock, task: task.end(clock), initial=leaves))


def _latest_leaving(tasks: Sequence[Task], leaving: Window) -> float:
    """A later start uses up the waits first: the forward time slack of Savelsbergh (1992)."""
    earliest, latest = leaving
    waited, delay = 0.0, latest - earliest
    for task, clock in zip(tasks, _clocks(tasks, earliest), strict=False):
        start = task.start(clock)
        waited += start - clock
        if task.on_foot:
            closings = [span.latest for span in task.spans()]
        else:
            closings = [closes for _, closes in task.windows]
        closes = min((each for each in closings if start <= each + TOLERANCE), default=start)
        delay = min(delay, waited + max(closes - start, 0.0))
    return earliest + min(delay, waited)


def _after(ways: list[_Way], task: Task) -> list[_Way]:
    """The ways on through `task`, less those that end later than another and leave no later."""
    further = sorted(
        (
            way._replace(
                busy=way.busy + span.minutes,
                ends=max(way.ends + span.minutes, span.ends),
                latest_leaving=min(way.latest_leaving, span.latest - way.busy),
            )
            for span in (task.spans() if ways else ())
            for way in ways
            if way.ends <= span.latest + TOLERANCE
        ),
        key=lambda way: (way.ends, -way.latest_leaving),
    )
    # All ways have been busy equally long, as a choice of windows changes only the waits.
    kept = further[:1]
    for way in further[1:]:
        if way.latest_leaving > kept[-1].latest_leaving:
            kept.append(way)
    return kept
