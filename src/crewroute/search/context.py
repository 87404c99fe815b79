"""What all threads know before they start: the problem, its limits, and its plain bounds."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from crewroute.checker.reasons import is_too_large, unservable
from crewroute.compiled.jit import Flags, Ints
from crewroute.compiled.problem import SLACK, Problem
from crewroute.compiled.random import Stream
from crewroute.methods.interface import Baseline, Task
from crewroute.methods.parameters import LnsParameters
from crewroute.model.instance import Instance
from crewroute.model.ranking import Order, order_of
from crewroute.search import foot_arrays, tuning
from crewroute.search.day_arrays import arrays_of
from crewroute.search.incumbent import Counts, Snapshot, Standing
from crewroute.search.kernels.foot.state import Effort, Rules
from crewroute.search.kernels.neighbours import Neighbourhood, neighbourhood_of
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import DayArrays, Search
from crewroute.search.outline import in_minutes, outline_of, problem_of
from crewroute.search.road_arrays import road_of
from crewroute.search.tuning import Scale


@dataclass(frozen=True)
class Context:
    instance: Instance
    problem: Problem
    #: `None` where the routes are classic; and the next two, unless anybody may walk.
    day: DayArrays | None
    walks: Rules | None
    effort: Effort | None
    neighbourhood: Neighbourhood
    #: The stops that some route might serve. The search ignores the others.
    servable: Flags
    #: For each of the search's kinds, its vehicles, as indexes among the instance's.
    pools: list[list[int]]
    fleet: int
    people: int
    order: Order
    #: If the day is planned again: the old plan's counts, and the most stops that may be moved.
    old: Counts | None = None
    moves: int = 0

    @staticmethod
    def of(task: Task[LnsParameters]) -> "Context | None":
        """`None` if there is no vehicle to plan with."""
        instance, asked, baseline = task.instance, task.parameters, task.baseline
        locked, by_cost = baseline.locked if baseline else (), instance.day.by_cost
        pools, locked_people = _pools_of(instance, baseline), sum(tour.crew for tour in locked)
        fleet = min(instance.stops, sum(map(len, pools)), (asked.fleet or math.inf) - len(locked))
        people = min(fleet * instance.max_crew, (asked.deliverymen or math.inf) - locked_people)
        if min(fleet, people) <= 0:
            return None
        day, walks, effort, problem = None, None, None, problem_of(instance)
        if task.is_a_day:
            road = road_of(instance, asked.on_time_level)
            day = arrays_of(instance, pools, baseline, road, by_cost=by_cost)
            problem = outline_of(problem, instance, day)
        if day and instance.walking:
            walks = foot_arrays.rules_of(instance, day, by_cost=by_cost)
            effort = foot_arrays.effort_of(instance, walks)
            problem = foot_arrays.outline_without_customers(instance, problem)
        neighbourhood = neighbourhood_of(problem, lambda: task.monitor.interrupted)
        if day:
            neighbourhood = in_minutes(neighbourhood, instance)
        if walks and not task.monitor.interrupted:
            neighbourhood = foot_arrays.with_walks(instance, neighbourhood)
        servable = _servable(instance, neighbourhood)
        for tour in locked:
            # A parking place is halted at once, so its new customers are out of reach too.
            servable[tour.customers] = servable[np.isin(instance.day.parking, tour.stops)] = False
        return Context(
            instance=instance,
            problem=problem,
            day=day,
            walks=walks,
            effort=effort,
            neighbourhood=neighbourhood,
            servable=servable,
            pools=pools,
            fleet=int(min(fleet, people)),
            people=int(people),
            order=order_of(instance, people_first=asked.people_first),
            old=Counts(day.old_vehicles, day.old_people) if day and baseline else None,
            moves=baseline.moves if baseline else 0,
        )

    def ranked(self, best: Snapshot) -> "Context":
        """The same day with no prices, for the stops that `best` serves and those that it must."""
        assert self.day is not None
        is_served = best.plan.day.stands > 0
        is_served[best.plan.stops[: best.standing.halts]] = True
        servable = self.servable & (is_served | (column(self.day.stops, "prize") == math.inf))
        kinds = [self.day.kinds[kind] for kind in best.plan.day.kinds[: best.standing.vehicles]]
        people_cost_more = sum(kind["person_cost"] - kind["vehicle_cost"] for kind in kinds) > 0
        order: Order = "people_first" if people_cost_more else "ranked"
        road = self.day.road._replace(late_price=0.0)
        day = arrays_of(self.instance, self.pools, None, road, by_cost=False)
        walks = self.walks and foot_arrays.rules_of(self.instance, day, by_cost=False)
        return replace(self, day=day, walks=walks, servable=servable, order=order)

    def with_road(self, **changes: Any) -> "Context":
        assert self.day is not None
        return replace(self, day=self.day._replace(road=self.day.road._replace(**changes)))

    def punctual(self) -> "Context":
        """A ranking in which the minutes late come before the distance."""
        return self.with_road(late_price=tuning.LATE_PRICE * (self._short_leg or 1.0))

    def lenient(self) -> "Context":
        """Only the cost counts, and a stop may be unsafe, at a price."""
        return replace(self, order="cost").with_road(unsafe_price=self.unsafe_price)

    @property
    def unsafe_price(self) -> float:
        """More than a further route costs."""
        assert self.day is not None
        if not self.day.road.has_odds:
            return math.inf
        kinds, longest = self.day.kinds, self.instance.longest_leg
        hourly = (column(kinds, "wage") + column(kinds, "overtime_wage")) * tuning.LONG_DAY
        people = column(kinds, "seats") * (column(kinds, "person_cost") + hourly)
        routes = column(kinds, "vehicle_cost") + people + 2 * longest * self._rates[1]
        return float(2 * routes.max() + tuning.LONG_DAY * self.day.road.late_price) or 1.0

    @property
    def ranks_lateness(self) -> bool:
        return not self.by_cost and bool(self.instance.day.grace.any())

    @property
    def ranks_beside(self) -> Counts | None:
        """The old plan's counts, unless this search is for safety, which comes before them."""
        return self.old if self.day and self.day.road.unsafe_price == math.inf else None

    def new_search(self, stream: Stream, effort: Effort | None = None) -> Search:
        search, day = Search.of(self.problem, self.neighbourhood, stream), self.day
        if day and self.walks and self.effort:
            day = foot_arrays.on_foot(day, self.walks, effort or self.effort)
        return search if day is None else search.on_a_day(day, self.counts)

    @cached_property
    def counts(self) -> Ints:
        """The vehicles of each kind."""
        return np.array(list(map(len, self.pools)), np.int64)

    @cached_property
    def forms_halts(self) -> bool:
        return bool(self.walks and (self.walks.may_join & (self.walks.parking == 0)).any())

    @property
    def people_first(self) -> bool:
        return self.order == "people_first"

    @property
    def by_cost(self) -> bool:
        return self.order == "cost"

    @property
    def seats(self) -> int:
        return (
            self.instance.max_crew
            if self.day is None
            else int(column(self.day.kinds, "seats").max())
        )

    @cached_property
    def stops(self) -> int:
        """The number of servable stops, of which a parking place's customers make one."""
        parkings = self.instance.day.parking[self.servable]
        return int((parkings == 0).sum()) + len(np.unique(parkings[parkings > 0]))

    def scale(self, best: Standing) -> Scale:
        """A plan of only the cheapest legs would mislead the search, so short legs set a floor."""
        legs = max(best.halts + best.vehicles, 1)
        # A stop that is left out may need the dearest vehicle.
        rate = max(self._rates) if best.unserved else min(self._rates)
        spent = best.cost - best.fixed_cost if self.by_cost else best.distance
        running = max(spent / legs, rate * self._short_leg)
        whole = max(best.cost / legs, running) or 1.0
        fineness = math.sqrt(rate * self._short_leg / running) if running else 1.0
        return Scale(whole, running or whole / 100, max(fineness, tuning.FINEST))

    @cached_property
    def move_price(self) -> float:
        """What steers stops to their old vehicles. Moves are compared by their number."""
        if not self.old:
            return 0.0
        return tuning.MOVE_PRICE * ((max(self._rates) * self._short_leg) or 1.0)

    @cached_property
    def _rates(self) -> tuple[float, float]:
        """The least and the greatest cost of a unit of distance."""
        rates = np.ones(1) if self.day is None else column(self.day.kinds, "distance_cost")
        return float(rates.min()), float(rates.max())

    @cached_property
    def _short_leg(self) -> float:
        """The mean distance from a stop to its two nearest."""
        stops = np.flatnonzero(self.servable)
        legs = self.problem.distance[stops[:, np.newaxis], self.neighbourhood.near[stops, 1:3]]
        return float(legs.sum(where=np.isfinite(legs))) / max(legs.size, 1)

    def fewest_vehicles(self, unplaced: int) -> int:
        """No fewer can carry the load, even if the `unplaced` stops are the largest."""
        demands = np.sort(self.problem.demand[self.servable])
        carried = demands[: len(demands) - unplaced].sum()
        if self.day is None:
            return max(1, math.ceil(carried / self.problem.capacity))
        each = np.repeat(self.day.capacity[:, 0] * column(self.day.kinds, "trips"), self.counts)
        return 1 + int(np.searchsorted(np.sort(each)[::-1].cumsum(), carried))


def _pools_of(instance: Instance, baseline: Baseline | None) -> list[list[int]]:
    """Each old route's vehicle is a pool of its own."""
    old, locked = (baseline.tours, baseline.locked) if baseline else ((), ())
    used, pools = Counter(tour.kind for tour in (*old, *locked)), [[t.kind or 0] for t in old]
    for pool in instance.day.pools:
        left = ((k, min(instance.day.kinds[k].count - used[k], instance.stops)) for k in pool)
        if vehicles := [kind for kind, count in left for _ in range(int(count))]:
            pools.append(vehicles[: instance.stops])
    return pools


def _servable(instance: Instance, neighbourhood: Neighbourhood) -> Flags:
    hopeless, day = list(unservable(instance)), instance.day
    has_range = any(kind.max_distance < math.inf for kind in day.kinds)
    has_shortcuts = has_range and neighbourhood.distance_saved.max() > SLACK
    if not instance.is_classic and (neighbourhood.has_detours or has_shortcuts):
        hopeless = [s for s in hopeless if is_too_large(instance, s) or not day.stands_for(s)]
    no_stops = [*instance.depots, *instance.terminals, *instance.parkings]
    return ~np.isin(range(len(instance.ids)), [*no_stops, *hopeless])
