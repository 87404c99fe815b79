"""The checker's view of a halt on foot: whether its walks are allowed, and how long they take."""

import math
from collections.abc import Iterator
from itertools import pairwise

from crewroute.checker.schedule import Call, Loop, Rule
from crewroute.checker.timetable import ANY_TIME, Span, Task, first_start
from crewroute.model.instance import TOLERANCE, Instance
from crewroute.model.results import Walks

#: A broken rule: its name, the end of a sentence about the route, the stop and the excess.
Complaint = tuple[Rule, str, str, float | None]


class Halt:
    """Ids that are no customer's are left out; the plan's own check names them."""

    def __init__(self, instance: Instance, place: int, walks: Walks) -> None:
        index = instance.stop_index
        self._instance, self.place = instance, place
        self._people = [
            [known for loop in loops if (known := [index[name] for name in loop if name in index])]
            for loops in walks
        ]
        self.customers = [stop for loops in self._people for loop in loops for stop in loop]
        self._is_parking = instance.ids[place] not in index
        # At a door, the window is that of the customer's own service.
        self._windows = instance.day.windows[place] if self._is_parking else ANY_TIME

    @property
    def task(self) -> Task:
        return Task("service", self.place, 0.0, self._windows, self)

    def loops(self, sets_off: float) -> tuple[Loop, ...]:
        """Each person walks one loop after the other, and waits only at a customer's door."""
        day, ids, loops = self._instance.day, self._instance.ids, []
        for person, rounds in enumerate(self._people, start=1):
            clock = sets_off
            for stops in rounds:
                leaves, calls = clock, []
                for here, stop in pairwise([self.place, *stops]):
                    arrival = clock + self._minutes(here, stop)
                    start = first_start(day.windows[stop], arrival)
                    clock = start + float(self._instance.service[0, stop])
                    calls.append(Call(ids[stop], arrival, start, clock))
                clock += self._minutes(stops[-1], self.place)
                legs = pairwise([self.place, *stops, self.place])
                distance = math.fsum(self._length(*leg) for leg in legs)
                load = tuple(map(math.fsum, day.delivered[:, stops]))
                loops.append(Loop(person, tuple(calls), leaves, clock, distance, load))
        return tuple(loops)

    def end(self, sets_off: float) -> float:
        return max((loop.returns for loop in self.loops(sets_off)), default=sets_off)

    def spans(self) -> Iterator[Span]:
        """One for each choice of windows that some time of setting off leads to."""
        for opens, closes in self._windows:
            sets_off = opens
            while sets_off <= closes + TOLERANCE and (span := self._span_from(sets_off)):
                minutes, ends, latest = span
                yield Span(minutes, max(ends, opens + minutes), min(latest, closes))
                if latest == math.inf:
                    break
                sets_off = max(latest, sets_off) + max(2 * TOLERANCE, math.ulp(latest))

    def _span_from(self, sets_off: float) -> Span | None:
        """With each customer served in the first window that is still open."""
        whole = Span(0.0, -math.inf, math.inf)
        for rounds in self._people:
            minutes, ends, latest = 0.0, -math.inf, math.inf
            path = [self.place, *(stop for loop in rounds for stop in (*loop, -1))]
            for here, there in pairwise(path):
                walk = self._minutes(*(self.place if each < 0 else each for each in (here, there)))
                minutes, ends = minutes + walk, ends + walk
                if there < 0:
                    continue
                arrival, windows = max(sets_off + minutes, ends), self._instance.day.windows[there]
                window = next((each for each in windows if arrival <= each[1] + TOLERANCE), None)
                if window is None:
                    return None
                service = float(self._instance.service[0, there])
                latest = min(latest, window[1] - minutes)
                minutes, ends = minutes + service, max(ends, window[0]) + service
            whole = Span(
                max(whole.minutes, minutes), max(whole.ends, ends), min(whole.latest, latest)
            )
        return whole

    def _way(self, here: int, there: int) -> float:
        walking = self._instance.walking
        return float(walking.distance[here, there]) if walking else 0.0

    def _length(self, here: int, there: int) -> float:
        """A walk that does not exist is complained of once, and then counts for nothing."""
        return length if (length := self._way(here, there)) < math.inf else 0.0

    def _minutes(self, here: int, there: int) -> float:
        walking = self._instance.walking
        return self._length(here, there) / walking.speed if walking else 0.0

    def complaints(self, crew: int) -> Iterator[Complaint]:
        """Of all but the clock."""
        ids, walking = self._instance.ids, self._instance.walking
        name, walkers = ids[self.place], sum(map(bool, self._people))
        if walking is None:
            yield "walk", f"walks from {name}, and this day has no parking or --walk", name, None
            return
        if walkers > crew:
            what = f"has {walkers} people walking from {name}, and a crew of {crew}"
            yield "crew", what, name, walkers - crew
        if not self.customers:
            yield "walk", f"halts at {name}, and serves nobody from there", name, None
        elif not self._is_parking and self.place not in self.customers:
            yield "walk", f"stands at the door of {name}, and does not serve it", name, None
        for stop in self.customers:
            yield from self._out_of_bounds(stop, walking.reach)
        for loop in (loop for loops in self._people for loop in loops):
            load = math.fsum(self._instance.demand[loop])
            if len(loop) > 1 and (excess := load - walking.carry) > TOLERANCE:
                what = f"has a person carry {load:g} from {name}, over the limit of "
                yield "carry", f"{what}{walking.carry:g}", ids[loop[0]], excess
            for here, there in pairwise([self.place, *loop, self.place]):
                if self._way(here, there) == math.inf:
                    what = f"walks from {ids[here]} to {ids[there]}, and no way leads there"
                    yield "leg", what, ids[there], None

    def _out_of_bounds(self, stop: int, reach: float) -> Iterator[Complaint]:
        name, own = self._instance.ids[stop], self._instance.day.parking[stop]
        what = f"serves {name} on foot from {self._instance.ids[self.place]}"
        if own and own != self.place:
            yield "walk", f"{what}, and its parking is {self._instance.ids[own]}", name, None
        elif not own and self._is_parking:
            yield "walk", f"{what}, which is not its parking", name, None
        elif not own and not reach:
            yield "walk", f"{what}, which needs --walk", name, None
        elif not own and TOLERANCE < (excess := self._way(self.place, stop) - reach) < math.inf:
            yield (
                "walk",
                f"{what}, which is {excess:g} past the longest walk of {reach:g}",
                name,
                excess,
            )
