"""The plan that a search works on."""

from typing import Any, NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inner_inline
from crewroute.compiled.problem import Problem
from crewroute.compiled.random import Stream
from crewroute.model.instance import DEPOT, TOLERANCE, Floats
from crewroute.search.kernels import day_state
from crewroute.search.kernels.day_state import DayArrays, PackedDay, Records, Tally
from crewroute.search.kernels.day_state import Record as Record
from crewroute.search.kernels.neighbours import Neighbourhood, Stops

#: The route of a stop that is in none. No stop fits into it, as its load is not a number.
NOWHERE = 0
#: What a classic search has for the parts that only a day needs. Its kernels never read them.
CLASSIC: Any = None

VISIT = np.dtype(
    [
        ("leaves", "f8"),  # the earliest end of service
        ("latest", "f8"),  # the latest start of service that keeps the rest of the route in time
        ("route", "u4"),
        ("position", "u4"),  # in its path or among the unplaced, as of the last step kept
    ]
)
ROUTE = np.dtype(
    [
        ("size", "i8"),
        ("crew", "i8"),  # 0 for a vehicle that is not in use
        ("load", "f8"),
        ("cost", "f8"),
        ("slack", "f8"),  # no leg can be delayed by more than this
        ("cut", "i8"),  # the position before the string that this step removed
        ("touched", "i8"),  # whether the journal holds it
        ("scanned", "i8"),  # the last scan that covered it
    ]
)
TOTALS = np.dtype([("unplaced", "i8"), ("vehicles", "i8"), ("people", "i8"), ("cost", "f8")])
COUNTS = np.dtype(
    [
        ("slots", "i8"),  # the routes from here on have never been used
        ("touched", "i8"),
        ("saved", "i8"),
        ("loose", "i8"),
        ("recalled", "i8"),  # the first loose stops, which were unplaced before this step
        ("scans", "i8"),
        ("logged", "i8"),  # the part of the sightings that is filled
    ]
)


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
    totals: Record
    day: PackedDay = CLASSIC

    def copy(self) -> "Packed":
        day = self.day and PackedDay._make(part.copy() for part in self.day)
        return Packed(
            self.stops.copy(), self.sizes.copy(), self.crews.copy(), self.totals.copy(), day
        )

    @staticmethod
    def empty(stops: int, day: DayArrays | None) -> "Packed":
        sizes, crews = np.zeros((2, stops), np.int64)
        plan = Packed(np.zeros(stops, np.uint16), sizes, crews, record_of(TOTALS))
        if day is None:
            return plan
        missed, sums = np.zeros(day.stops["level"].max() + 2, np.int64), record_of(day_state.SUMS)
        return plan._replace(
            day=PackedDay(sizes.copy(), np.zeros(stops, np.bool_), sizes.copy(), missed, sums)
        )


class Journal(NamedTuple):
    """What the routes touched by the current step were before it."""

    numbers: Ints
    routes: Records
    stops: Stops
    visits: Records
    totals: Record


class Search(NamedTuple):
    """One thread's plan. Every route in it is feasible; a stop in none is unplaced."""

    problem: Problem
    neighbourhood: Neighbourhood
    stream: Stream
    #: Each route's stops, with the depot at both ends.
    paths: Stops
    routes: Records
    visits: Records
    unplaced: Stops
    #: The price of leaving each stop unplaced.
    weights: Floats
    #: The stops that the current step has to place, and their sort keys.
    loose: Stops
    keys: Floats
    totals: Record
    counts: Record
    journal: Journal
    best: Packed
    #: Room for a log of routes. A search that keeps no log has none.
    sightings: Stops = np.zeros(0, np.uint16)
    day: DayArrays = CLASSIC
    tally: Tally = CLASSIC

    @staticmethod
    def of(problem: Problem, neighbourhood: Neighbourhood, stream: Stream) -> "Search":
        size = len(problem.demand)
        loads = np.sort(problem.demand).cumsum()
        longest = int(np.searchsorted(loads, problem.capacity + TOLERANCE, "right"))
        routes, visits = np.zeros(size + 1, ROUTE), np.zeros(size, VISIT)
        routes["load"][NOWHERE] = np.nan
        visits[DEPOT] = problem.opens[DEPOT], problem.closes[DEPOT], NOWHERE, 0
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
            totals=record_of(TOTALS),
            counts=record_of(COUNTS),
            journal=Journal(numbers, routes.copy(), saved, visits.copy(), record_of(TOTALS)),
            best=Packed.empty(size, None),
        )

    def on_a_day(self, day: DayArrays, counts: Ints) -> "Search":
        """The same new search under the day's rules, with so many vehicles of each kind."""
        size = len(self.visits)
        routes = np.zeros(size + 1, ROUTE.descr + day_state.ROUTE_FIELDS)
        visits = np.zeros(size, VISIT.descr + day_state.VISIT_FIELDS)
        visits["leaves"][DEPOT], visits["latest"][DEPOT] = -np.inf, np.inf
        loads, best = np.zeros((*day.goods.shape[:2], 4)), Packed.empty(size, day)
        return self._replace(
            routes=routes,
            visits=visits,
            journal=self.journal._replace(routes=routes.copy(), visits=visits.copy()),
            best=best,
            day=day._replace(
                visits=visits, loads=loads, tasks=np.zeros(2 * size + 1, day_state.TASK)
            ),
            tally=Tally(counts.copy(), best.day.missed.copy(), np.ones(size), loads.copy()),
        )


def record_of(fields: np.dtype[Any]) -> Record:
    """A group of numbers that kernels change in place."""
    return np.zeros(1, fields)[0]
