"""The plan that a search works on, and a day's rules as it holds them."""

from typing import Any, NamedTuple, cast

import numpy as np

from crewroute.compiled.jit import Flags, Ints, inner_inline
from crewroute.compiled.problem import Problem
from crewroute.compiled.random import Stream
from crewroute.model.instance import DEPOT, TOLERANCE, Floats
from crewroute.search.kernels.foot.state import Foot
from crewroute.search.kernels.neighbours import Neighbourhood, Stops
from crewroute.search.kernels.records import (
    ClassicRoute,
    ClassicVisit,
    DayTotals,
    KindRecord,
    Leg,
    Records,
    Rehearsal,
    RouteRecord,
    StepCounts,
    StopRecord,
    Timing,
    Totals,
    VisitRecord,
    column,
)

#: The route of a stop that is in none. No stop fits into it, as its load is not a number.
NOWHERE = 0
#: What a search has for a part that its instance does not need. Its kernels never read it.
ABSENT: Any = None

#: The last axis of `goods`, and that of `loads`.
DEMAND, PICKUP = range(2)
COLLECTED, PEAK_SO_FAR, TO_DELIVER, PEAK_FROM_HERE = range(4)
#: The bits of `Place.reloads`.
RELOADS_BEFORE, RELOADS_AFTER = 1, 2
#: The last axis of `eased`.
ON_ARRIVAL, ON_RETURN = range(2)


class Road(NamedTuple):
    """Traffic, grace and delays."""

    #: Whether there are any.
    is_rough: bool
    #: Whether a search follows each change of pace, which only a few stops leave time for.
    is_exact: bool
    #: When each period of the day ends, the last never, and how many times as long driving takes.
    period_ends: Floats
    factors: Floats
    #: What the search pays for a minute of grace.
    late_price: float
    #: So many tasks may run long, and take so many times their minutes.
    gamma: int
    slowness: float
    #: Whether a chance of being on time is asked for.
    has_odds: bool
    travel_spread: float
    service_spread: float
    #: The tables of `odds`.
    quantiles: Floats
    waits: Floats
    #: A quantile that few times fall short of, and the greatest.
    short_tail: float
    longest_tail: float
    #: By place: the minutes by which its arrival, and its route's return, may fall short.
    eased: Floats
    #: What the search pays for one that falls further short, or `inf`.
    unsafe_price: float


class DayArrays(NamedTuple):
    # The rules, which all threads share.
    time: Floats
    #: What `time` is multiplied by, at the quickest hour.
    pace: float
    distance: Floats
    service: Floats
    stops: Records[StopRecord]
    windows: Floats
    #: By place and measure.
    goods: Floats
    kinds: Records[KindRecord]
    #: By kind and measure; by kind and place.
    capacity: Floats
    may_serve: Flags
    road: Road
    #: If the day is planned again: the kinds that are old routes come first, and are so many; the
    #: vehicles and the people that the old plan leaves to the search.
    old_routes: int
    old_vehicles: int
    old_people: int
    #: Whether any kind does.
    needs_timetable: bool
    # One thread's own.
    visits: Records[VisitRecord] = ABSENT
    #: By stop and measure: of its trip up to it, and from it on.
    loads: Floats = ABSENT
    legs: Records[Leg] = ABSENT
    rehearsal: Rehearsal = ABSENT
    timing: Timing = ABSENT
    #: By the number of tasks that have run long, the latest time.
    worst: Floats = ABSENT
    #: By place, as of the last play.
    shortfall: Floats = ABSENT
    #: Only where anybody may walk. `service` to `may_serve` are then each thread's own too.
    foot: Foot = ABSENT


class Tally(NamedTuple):
    """What a thread counts besides its routes."""

    #: By kind: the vehicles that are not in use.
    spare: Ints
    #: The unplaced stops that have no prize: at each level of priority, and last in all.
    missed: Ints
    #: By stop: what its weight is multiplied by, or 0 if its weight is its prize.
    importance: Floats
    saved_loads: Floats


class PackedDay(NamedTuple):
    """The rest of a `Packed` plan."""

    kinds: Ints
    #: By stop.
    reloads: Flags
    stands: Ints
    missed: Ints
    totals: DayTotals


class Place(NamedTuple):
    """In `route`, after the position `gap`, at an added `cost`."""

    cost: float
    route: int
    gap: int
    #: Whether the vehicle goes back to the depot before the stop, and after it.
    reloads: int
    #: On a day, what the route then costs.
    route_cost: float


@inner_inline
def nowhere(to_beat: float) -> Place:
    return Place(to_beat, NOWHERE, 0, 0, 0.0)


class Packed(NamedTuple):
    """A plan in little space: the stops route after route, and each route's size and crew."""

    stops: Stops
    sizes: Ints
    crews: Ints
    totals: Totals
    day: PackedDay = ABSENT

    def copy(self) -> "Packed":
        day = self.day and PackedDay._make(part.copy() for part in self.day)
        return Packed(
            self.stops.copy(), self.sizes.copy(), self.crews.copy(), self.totals.copy(), day
        )

    @staticmethod
    def empty(stops: int, day: DayArrays | None) -> "Packed":
        sizes, crews = np.zeros((2, stops), np.int64)
        plan = Packed(np.zeros(stops, np.uint16), sizes, crews, Totals.zero())
        if day is None:
            return plan
        rest = PackedDay(
            kinds=np.zeros(stops, np.int64),
            reloads=np.zeros(stops, np.bool_),
            stands=np.zeros(stops, np.int64),
            missed=np.zeros(column(day.stops, "level").max() + 2, np.int64),
            totals=DayTotals.zero(),
        )
        return plan._replace(day=rest)


class Journal(NamedTuple):
    """What the routes touched by the current step were before it."""

    numbers: Ints
    routes: Records[RouteRecord]
    stops: Stops
    visits: Records[VisitRecord]
    totals: Totals


class Search(NamedTuple):
    """One thread's plan. Every route in it is feasible; a stop in none is unplaced."""

    problem: Problem
    neighbourhood: Neighbourhood
    stream: Stream
    #: Each route's stops, with 0 at both ends.
    paths: Stops
    routes: Records[RouteRecord]
    visits: Records[VisitRecord]
    unplaced: Stops
    #: The price of leaving each stop unplaced.
    weights: Floats
    #: The stops that the current step has to place, and their sort keys.
    loose: Stops
    keys: Floats
    #: The neighbours whose routes are about to be scanned.
    leads: Stops
    totals: Totals
    counts: StepCounts
    journal: Journal
    best: Packed
    day: DayArrays = ABSENT
    tally: Tally = ABSENT

    @staticmethod
    def of(problem: Problem, neighbourhood: Neighbourhood, stream: Stream) -> "Search":
        size = len(problem.demand)
        loads = np.sort(problem.demand).cumsum()
        longest = int(np.searchsorted(loads, problem.capacity + TOLERANCE, "right"))
        routes = cast("Records[RouteRecord]", ClassicRoute.zeros(size + 1))
        visits = cast("Records[VisitRecord]", ClassicVisit.zeros(size))
        routes[NOWHERE]["load"] = np.nan
        visits[DEPOT]["earliest_end"] = problem.opens[DEPOT]
        visits[DEPOT]["latest_arrival"] = problem.closes[DEPOT]
        unplaced, loose, saved = np.zeros((3, size), np.uint16)
        numbers = np.zeros(size + 1, np.int64)
        return Search(
            problem=problem,
            neighbourhood=neighbourhood,
            stream=stream,
            paths=np.zeros((size + 1, longest + 2), np.uint16),
            routes=routes,
            visits=visits,
            unplaced=unplaced,
            weights=np.zeros(size),
            loose=loose,
            keys=np.zeros(size),
            leads=np.zeros(size, np.uint16),
            totals=Totals.zero(),
            counts=StepCounts.zero(),
            journal=Journal(numbers, routes.copy(), saved, visits.copy(), Totals.zero()),
            best=Packed.empty(size, None),
        )

    def on_a_day(self, day: DayArrays, counts: Ints) -> "Search":
        """The same new search under the day's rules, with so many vehicles of each kind."""
        size = len(self.visits)
        routes, visits = RouteRecord.zeros(size + 1), VisitRecord.zeros(size)
        visits[DEPOT]["earliest_end"], visits[DEPOT]["latest_arrival"] = -np.inf, np.inf
        loads, best = np.zeros((*day.goods.shape[:2], 4)), Packed.empty(size, day)
        return self._replace(
            routes=routes,
            visits=visits,
            journal=self.journal._replace(routes=routes.copy(), visits=visits.copy()),
            best=best,
            day=day._replace(
                visits=visits,
                loads=loads,
                legs=Leg.zeros(2 * size + 1),
                rehearsal=Rehearsal.zero(),
                timing=Timing.zero(),
                worst=np.zeros(day.road.gamma and day.road.gamma + 1),
                shortfall=np.zeros(size),
            ),
            tally=Tally(counts.copy(), best.day.missed.copy(), np.ones(size), loads.copy()),
        )
