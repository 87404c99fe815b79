"""The checker's drive of one route, stop by stop, through every rule that a route has."""

import math
from copy import copy
from itertools import pairwise

import numpy as np

from crewroute.checker.halts import Halt
from crewroute.checker.schedule import Activity, Load, Loop, Rule, Schedule, Trip, Violation, Visit
from crewroute.checker.timetable import Task, Timing, fair_timings, shortest_day, tasks_of
from crewroute.model.instance import TOLERANCE, Instance
from crewroute.model.results import Route
from crewroute.support.wording import about, counted

Loops = tuple[Loop, ...]


class Drive:
    """Making one drives the route. Its messages call the route `name`."""

    def __init__(self, instance: Instance, route: Route, number: int = 1, name: str = "1") -> None:
        self.violations: list[Violation] = []
        self._instance, self._route, self._number, self._name = instance, route, number, name
        kind_index = self._find_vehicle()
        self._kind = instance.day.kinds[kind_index]
        self._trips = self._split_into_trips()
        self._on_foot = self._find_halts_on_foot()
        self._stops = [stop for trip in self._trips for stop in self._served_on(trip)]
        if not 1 <= route.crew <= self._kind.seats:
            self._note("crew", f"has a crew of {route.crew}, outside 1 to {self._kind.seats}")
        crew = min(max(route.crew, 1), instance.max_crew)
        work = [[self._work_at(halt, crew) for halt in trip] for trip in self._trips]
        self._ready = list(map(self._ready_at, self._trips))
        self._tasks = tasks_of(instance, self._kind, work, self._ready)
        self._test_access(kind_index)
        loads = [self._carry(trip) for trip in self._trips]
        distance = self._measure_legs()
        timing = self._timing()
        activities, loops = self._follow_the_clock(timing)
        trips = _as_trips(activities, loads, loops)
        walked = math.fsum(loop.distance for of_a_halt in loops for loop in of_a_halt)
        walking_cost = instance.walking.cost * walked if instance.walking else 0.0
        overtime = self._test_hours(timing, trips[-1].returns)
        kind, minutes = self._kind, trips[-1].returns - timing.leaves
        wage = kind.person_cost + (kind.time_cost * minutes + kind.overtime_cost * overtime) / 60
        self.schedule = Schedule(
            crew=route.crew,
            visits=tuple(visit for trip in trips for visit in trip.visits),
            returns=trips[-1].returns,
            load=math.fsum(instance.demand[self._stops]),
            distance=distance,
            kind=kind_index,
            leaves=timing.leaves,
            break_at=timing.break_at,
            trips=trips,
            activities=activities,
            overtime=overtime,
            cost=kind.vehicle_cost
            + route.crew * wage
            + kind.distance_cost * distance
            + walking_cost,
            walked=walked,
        )

    def _note(
        self, rule: Rule, what: str, stop: str | None = None, amount: float | None = None
    ) -> None:
        message = f"route {self._name} {what}"
        self.violations.append(Violation(rule, message, self._number, stop, amount))

    def _find_vehicle(self) -> int:
        day, name = self._instance.day, self._route.vehicle
        if name in day.kind_named:
            return day.kind_named[name]
        if name is not None and day.names_vehicles:
            self._note("vehicle", f"has the vehicle {name}, and there is no such id")
        elif len(day.kinds) > 1:
            self._note("vehicle", "does not name its vehicle")
        return 0

    def _split_into_trips(self) -> list[list[int]]:
        """Ids that are no stop's are left out; the plan's own check names them."""
        route, index = self._route, self._instance.halt_index
        cuts = [0, *route.reloads, len(route.stops)]
        if not route.stops:
            self._note("stops", "has no stops")
        elif any(first >= end for first, end in pairwise(cuts)):
            self._note("trips", "has an empty trip: each reload must follow a further stop")
            cuts = sorted({cut for cut in cuts if 0 <= cut <= len(route.stops)})
        if (excess := len(cuts) - 1 - self._kind.trips) > 0:
            trips = f"{counted(len(cuts) - 1, 'trip')}, and may make {self._kind.trips:g}"
            self._note("trips", f"makes {trips}", amount=excess)
        return [[index[s] for s in route.stops[a:b] if s in index] for a, b in pairwise(cuts)]

    def _find_halts_on_foot(self) -> dict[int, Halt]:
        instance, route, halts = self._instance, self._route, {}
        for name in sorted(route.walks.keys() - set(route.stops)):
            self._note("walk", f"has walks from {name}, and does not halt there", name)
        for place in (place for trip in self._trips for place in trip):
            name = instance.ids[place]
            if route.walks.get(name) or name not in instance.stop_index:
                halts[place] = Halt(instance, place, route.walks.get(name, ()))
                for complaint in halts[place].complaints(route.crew):
                    self._note(*complaint)
            elif parking := instance.day.parking[place]:
                what = f"drives to {name}, which is served on foot from {instance.ids[parking]}"
                self._note("walk", what, name)
        return halts

    def _served_on(self, halts: list[int]) -> list[int]:
        on_foot = self._on_foot
        return [
            s for halt in halts for s in (on_foot[halt].customers if halt in on_foot else [halt])
        ]

    def _work_at(self, halt: int, crew: int) -> Task:
        if halt in self._on_foot:
            return self._on_foot[halt].task
        minutes = float(self._instance.service[crew - 1, halt])
        return Task("service", halt, minutes, self._instance.day.windows[halt])

    def _ready_at(self, trip: list[int]) -> float:
        return float(self._instance.day.release[self._served_on(trip)].max(initial=-math.inf))

    def _test_access(self, kind_index: int) -> None:
        day, ids = self._instance.day, self._instance.ids
        for stop in dict.fromkeys([*self._stops, *self._on_foot]) if self._instance.allowed else ():
            if not day.may_serve[kind_index, stop]:
                what = f"takes the vehicle {self._kind.id} to stop {ids[stop]}, which bars it"
                self._note("allowed", what, ids[stop])
        if len(territories := sorted({day.territory[stop] for stop in self._stops} - {""})) > 1:
            self._note("territory", f"serves more than one territory: {', '.join(territories)}")

    def _carry(self, trip: list[int]) -> list[Load]:
        """What is on board on leaving the depot, and each halt."""
        day = self._instance.day
        delivered, collected = day.delivered[:, trip], day.collected[:, trip]
        for made, halt in enumerate(trip):
            if halt in self._on_foot:
                delivered[:, made] = day.delivered[:, self._served_on([halt])].sum(axis=1)
                collected[:, made] = day.collected[:, self._served_on([halt])].sum(axis=1)
        loads = np.zeros((len(day.measures), len(trip) + 1))
        loads[:, 0] = [math.fsum(amounts) for amounts in delivered]
        loads[:, 1:-1] = delivered[:, :0:-1].cumsum(axis=1)[:, ::-1]
        loads[:, 1:] += collected.cumsum(axis=1)
        for measure, on_board, capacity in zip(
            day.measures, loads, self._kind.capacity, strict=True
        ):
            made = int(on_board.argmax())
            if (excess := float(on_board[made] - capacity)) > TOLERANCE:
                stop = self._instance.ids[trip[made - 1]] if made else None
                load = f"{on_board[made]:g}{measure and ' of '}{measure}"
                load += f" after stop {stop}" if made else ""
                what = f"carries {load}, which is {excess:g} over the capacity of {capacity:g}"
                self._note("capacity", what, stop, excess)
        return list(map(tuple, loads.T.tolist()))

    def _measure_legs(self) -> float:
        instance, distance = self._instance, 0.0
        places = (task.place for task in self._tasks if task.work == "drive")
        for here, there in pairwise([self._kind.depot, *places]):
            if math.isinf(instance.time[here, there]):
                start, end = instance.ids[here], instance.ids[there]
                self._note("leg", f"goes from {start} to {end}, which has no direct leg", end)
            else:
                distance += float(instance.distance[here, there])
        self._tasks = [t._replace(minutes=0.0) if math.isinf(t.minutes) else t for t in self._tasks]
        if (excess := distance - self._kind.max_distance) > TOLERANCE:
            what = f"is {about(excess)} longer than its range of {self._kind.max_distance:g}"
            self._note("range", what, amount=excess)
        return distance

    def _timing(self) -> Timing:
        """As the route states it. What it leaves open is chosen to make the day shortest."""
        route, kind = self._route, self._kind
        ready = self._ready[0]
        earliest, leaves, break_at = max(kind.opens, ready), route.leaves, route.break_at
        if not all(math.isfinite(time or 0) for time in (leaves, break_at)):
            self._note("day", "states a time that is not a number")
            leaves = break_at = None
        if leaves is not None and (early := earliest - leaves) > TOLERANCE:
            what = "its goods are ready" if ready > kind.opens else "its day begins"
            rule: Rule = "release" if ready > kind.opens else "day"
            self._note(rule, f"leaves {about(early)} minutes before {what}", amount=early)
        if not kind.break_minutes:
            break_at = None
        if leaves is None and self._instance.is_classic:
            leaves = earliest
        if leaves is not None and (break_at is not None or not kind.break_minutes):
            return Timing(leaves, break_at)
        leaving = (earliest, math.inf) if leaves is None else (leaves, leaves)
        if found := shortest_day(self._tasks, kind, leaving, break_at):
            return found
        return min(fair_timings(self._tasks, kind, leaving, break_at), key=self._harm)

    def _harm(self, timing: Timing) -> tuple[float, ...]:
        """Of a timing that is only tried. Less is better."""
        trial = copy(self)
        faults: list[Violation] = []
        trial.violations = faults
        returns = trial._follow_the_clock(timing)[0][-1].ends
        trial._test_hours(timing, returns)
        misplaces_its_break = any(fault.rule == "break" for fault in faults)
        late = [fault.amount or 0 for fault in faults if fault.rule in ("window", "day")]
        minutes_out = returns - timing.leaves
        return misplaces_its_break, len(late), round(sum(late), 6), round(minutes_out, 6)

    def _follow_the_clock(self, timing: Timing) -> tuple[tuple[Activity, ...], list[Loops]]:
        """Everything happens as early as it can. Work that would run into the break follows it."""
        ids, kind, activities, loops = self._instance.ids, self._kind, [], list[Loops]()
        clock, break_at, here = timing.leaves, timing.break_at, kind.depot
        for task in self._tasks:
            if break_at is not None and task.end(clock) > break_at + TOLERANCE:
                clock = max(break_at + kind.break_minutes, clock)
                activities.append(Activity("break", ids[here], break_at, clock))
                break_at = None
            begins, here = task.start(clock), task.place
            self._test_start(ids[here], begins - task.windows[-1][1])
            if task.work == "service":
                loops.append(self._walk(here, begins) if task.on_foot else ())
            clock = task.end(clock)
            activities.append(Activity(task.work, ids[here], begins, clock))
        if break_at is not None:
            self._note("break", "takes its break after it is back")
        return tuple(activities), loops

    def _walk(self, halt: int, sets_off: float) -> Loops:
        instance, loops = self._instance, self._on_foot[halt].loops(sets_off)
        for call in (call for loop in loops for call in loop.calls):
            closes = instance.day.windows[instance.place_of[call.stop]][-1][1]
            self._test_start(call.stop, call.start - closes)
        return loops

    def _test_start(self, stop: str, late: float) -> None:
        if late > TOLERANCE:
            self._note("window", f"reaches stop {stop} {about(late)} minutes late", stop, late)

    def _test_hours(self, timing: Timing, returns: float) -> float:
        """Returns the overtime."""
        kind, (leaves, break_at) = self._kind, timing
        if (late := returns - kind.closes) > TOLERANCE:
            self._note("day", f"is back at the depot {about(late)} minutes late", amount=late)
        if break_at is not None:
            if (early := max(kind.break_opens, leaves) - break_at) > TOLERANCE:
                self._note("break", f"takes its break {about(early)} minutes early", amount=early)
            if (late := break_at - kind.break_closes) > TOLERANCE:
                self._note("break", f"takes its break {about(late)} minutes late", amount=late)
        if (excess := returns - leaves - kind.shift - kind.overtime) > TOLERANCE:
            limit = f"{kind.shift:g}" + (
                f" and overtime of {kind.overtime:g}" if kind.overtime else ""
            )
            self._note(
                "shift", f"is out {about(excess)} minutes past its shift of {limit}", amount=excess
            )
        return max(returns - leaves - kind.shift, 0.0)


def _as_trips(
    activities: tuple[Activity, ...], loads: list[list[Load]], loops: list[Loops]
) -> tuple[Trip, ...]:
    stretches: list[list[Activity]] = [[]]
    for activity in activities:
        if activity.work == "reload":
            stretches.append([])
        else:
            stretches[-1].append(activity)
    trips, of_each_halt = [], iter(loops)
    for stretch, (out, *on_leaving) in zip(stretches, loads, strict=True):
        drives = [activity for activity in stretch if activity.work == "drive"]
        visits, arrival, busy = list[Visit](), 0.0, 0.0
        for work, place, begins, ends in stretch:
            if work == "drive":
                arrival, busy = ends, 0.0
            elif work == "service":
                load, walks = on_leaving[len(visits)], next(of_each_halt)
                visits.append(Visit(place, arrival, begins, ends, busy, load, walks))
            else:
                busy += ends - begins
        trips.append(Trip(tuple(visits), drives[0].begins, drives[-1].ends, out))
    return tuple(trips)
