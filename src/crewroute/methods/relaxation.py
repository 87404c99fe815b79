"""Bounds on a day that is not classic, by way of a classic instance that is no harder.

Any route of the day, with its reloads left out, is a route of that instance with the same crew
and no more distance. So a bound on it is a bound on the day. docs/bounds.md argues each step.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crewroute.checker.driving import Drive
from crewroute.checker.reasons import is_too_large
from crewroute.checker.travel import quickest
from crewroute.methods.interface import Method, Proved, Task, Tour, in_words
from crewroute.model.aim import Aim, Costs, Totals
from crewroute.model.declaring import DROPPED, HELD, REFUSED
from crewroute.model.instance import DEPOT, TOLERANCE, Floats, Instance
from crewroute.model.results import Lower, LowerCost, Route
from crewroute.model.rules import BY_COST, COSTS, FEATURES, PRICES
from crewroute.model.vehicles import AT_LAST_STOP, Kind

#: A new rule is refused until its declaration says how the bound survives it.
RELAXED = tuple(name for name, feature in FEATURES.items() if feature.in_bounds != REFUSED)
LEAST_COSTS = "each cost is the least that any vehicle has, and hours cost nothing"


def relaxation(instance: Instance) -> Instance:
    """The classic instance. Its place k is the day's k-th stop."""
    places = [DEPOT, *instance.stop_places]
    kinds = [instance.day.kinds[pool[0]] for pool in instance.day.pools] or instance.day.kinds
    windows = [instance.day.windows[place] for place in places]
    opens = np.array([each[0][0] for each in windows])
    closes = np.array([each[-1][1] for each in windows]) + instance.day.grace[places]
    opens[DEPOT] = min(kind.opens for kind in kinds)
    closes[DEPOT] = max(opens[DEPOT], *(kind.closes for kind in kinds))

    distance = _shortest_legs(instance.distance, places, kinds, counts_reload=False)
    time = _shortest_legs(quickest(instance).whole(), places, kinds, counts_reload=True)
    time += instance.day.setup[places]
    # The capacity below may be several trips', which would hide these.
    time[:, [k for k, stop in enumerate(places) if k and is_too_large(instance, stop)]] = np.inf
    np.fill_diagonal(time, 0)
    return Instance(
        name=instance.name,
        ids=tuple(instance.ids[place] for place in places),
        capacity=max((kind.capacity[0] + TOLERANCE) * kind.trips for kind in kinds),
        demand=instance.demand[places],
        opens=opens,
        closes=closes + TOLERANCE,  # a route may state that it leaves this much too early
        service=instance.service[: max(kind.seats for kind in kinds), places],
        distance=distance,
        time=time,
    )


def _shortest_legs(
    matrix: Floats, places: list[int], kinds: Sequence[Kind], *, counts_reload: bool
) -> Floats:
    """Without the triangle inequality, the way through a reload may beat the direct leg."""
    legs = matrix[np.ix_(places, places)]
    for depot, reload in {(kind.depot, kind.reload) for kind in kinds if kind.trips > 1}:
        ready = matrix[places, depot] + reload * counts_reload
        np.minimum(legs, np.add.outer(ready, matrix[depot, places]), out=legs)
    starts, ends = list({kind.start for kind in kinds}), list({kind.end for kind in kinds})
    legs[DEPOT] = matrix[np.ix_(starts, places)].min(axis=0)
    legs[:, DEPOT] = 0 if AT_LAST_STOP in ends else matrix[np.ix_(places, ends)].min(axis=1)
    legs[DEPOT, DEPOT] = 0
    return legs


def on_the_relaxation(method: Method[Any, Proved]) -> Method[Any, Proved]:
    """The method, given the relaxation of its day. It claims only what holds for the day."""

    def run(task: Task[Any]) -> Proved:
        instance = task.instance
        start = task.start if task.start and _distance(instance, task.start) < math.inf else None
        position = {stop: k for k, stop in enumerate(instance.stop_places, start=1)}
        eased = start and [Tour(t.crew, tuple(map(position.__getitem__, t.stops))) for t in start]
        aim, parameters = Aim.of(instance, task.parameters.as_dict()), task.parameters
        costs = _least_costs(instance) if method.bounds_cost and instance.day.by_cost else None
        if (costs or aim.order == "people_first") and _at_hand(instance) < (aim.fleet or math.inf):
            # Either may gain by more vehicles than there are.
            parameters = parameters.model_copy(update={"fleet": int(_at_hand(instance))})
        relaxed = replace(task, instance=relaxation(instance), parameters=parameters, costs=costs)
        proved = method.run(replace(relaxed, start=eased))
        return _for_the_day(instance, aim, proved, start and task.complete_start())

    return replace(method, run=run)


def _least_costs(instance: Instance) -> Costs:
    """Each at its least among the vehicles. The costs by the hour are left out."""
    kinds = instance.day.kinds
    return Costs(**{key: min(getattr(kind, key) for kind in kinds) for key in Costs.model_fields})


def _at_hand(instance: Instance) -> float:
    return sum(kind.count for kind in instance.day.kinds)


def _treatment(instance: Instance, lower: Lower) -> dict[str, str]:
    """What the relaxation does with each of the day's features."""
    treated = {name: FEATURES[name].in_bounds for name in instance.features}
    if isinstance(lower, LowerCost):
        kinds, least = instance.day.kinds, _least_costs(instance).model_dump()
        is_whole = all(getattr(kind, key) == least.get(key, 0) for kind in kinds for key in COSTS)
        treated |= {BY_COST.name: HELD, PRICES.name: HELD if is_whole else LEAST_COSTS}
    return treated


def _for_the_day(
    instance: Instance, aim: Aim, proved: Proved, start: Sequence[Tour] | None
) -> Proved:
    treated = _treatment(instance, proved.lower)
    details = proved.details | {
        "dropped": in_words(instance, (name for name, how in treated.items() if how == DROPPED)),
        "eased": [how for how in treated.values() if how not in (DROPPED, HELD)],
    }
    lower, at_hand = proved.lower, _at_hand(instance)
    if lower.vehicles is None:
        return replace(proved, details=details)
    if lower.vehicles > at_hand and proved.status != "interrupt":
        counts = {"vehicles_needed": lower.vehicles, "vehicles_at_hand": int(at_hand)}
        return Proved("infeasible", Lower(), details=details | counts)

    found = proved.tours and _with_vehicles(instance, proved.tours)
    plans = [(_totals(instance, tours), tours) for tours in (found, start) if tours is not None]

    def merit(plan: tuple[Totals, Sequence[Tour]]) -> tuple[float, ...]:
        *counts, amount = aim.key(plan[0])
        return *counts, _late(instance, plan[1]) if counts else 0, amount

    allowed = (plan for plan in plans if aim.allows(plan[0]))
    totals, tours = min(allowed, key=merit, default=(None, None))
    gap_in = aim.first_difference(lower, totals) if totals else None
    is_met = totals is not None and getattr(lower, gap_in or "", None) is None
    # The minutes late come before the distance, and nothing but 0 bounds them.
    is_met &= lower.distance is None or not _late(instance, tours or ())
    if isinstance(lower, LowerCost):
        # A plan that gives up a prize may cost less than any that serves every stop.
        is_met &= not np.isfinite(instance.day.prize[list(instance.stop_places)]).any()
    elif instance.day.by_cost:
        # The other two bind only the smallest fleet, which need not be the cheapest.
        lower, is_met = Lower(lower.vehicles), False
    # The relaxation's plans are not the day's.
    history = [replace(point, upper=None) for point in proved.history]
    if history and tours is not None:
        history[-1] = replace(history[-1], upper=len(tours))
    status = "bound" if proved.status == "optimal" and not is_met else proved.status
    return Proved(status, lower, tours, history, details, proved.proofs)


def _with_vehicles(instance: Instance, tours: Sequence[Tour]) -> list[Tour] | None:
    """The relaxation's tours on the day's own vehicles, if each finds one that can drive it."""
    kinds, places = instance.day.kinds, [DEPOT, *instance.stop_places]
    choices = []
    for crew, positions, *_ in tours:
        stops, able = tuple(places[k] for k in positions), list[tuple[float, Tour]]()
        for pool in instance.day.pools:
            tour = Tour(min(crew, kinds[pool[0]].seats), stops, pool[0])
            if (distance := _distance(instance, [tour])) < math.inf:
                able += [(distance, tour._replace(kind=kind)) for kind in pool]
        if not able:
            return None
        choices.append([tour for _, tour in sorted(able)])
    chosen, used = [], Counter[int | None]()
    for options in sorted(choices, key=len):
        free = [tour for tour in options if used[tour.kind] < kinds[tour.kind or 0].count]
        if not free:
            return None
        chosen.append(free[0])
        used[free[0].kind] += 1
    return chosen


def _drives(instance: Instance, tours: Sequence[Tour]) -> list[Drive]:
    kinds = instance.day.kinds
    return [
        Drive(
            instance,
            Route(crew, tuple(instance.ids[s] for s in stops), kinds[kind or 0].id, reloads),
        )
        for crew, stops, kind, reloads, *_ in tours
    ]


def _late(instance: Instance, tours: Sequence[Tour]) -> float:
    return math.fsum(drive.schedule.late for drive in _drives(instance, tours))


def _distance(instance: Instance, tours: Sequence[Tour]) -> float:
    return _totals(instance, tours).distance


def _totals(instance: Instance, tours: Sequence[Tour]) -> Totals:
    """The distance and the cost are `inf` if they break a rule of the day."""
    kinds, used = instance.day.kinds, Counter(tour.kind or 0 for tour in tours)
    drives = _drives(instance, tours)
    counts = len(tours), sum(tour.crew for tour in tours)
    if any(d.violations for d in drives) or any(used[k] > kinds[k].count for k in used):
        return Totals(*counts, math.inf, math.inf)
    distance = math.fsum(drive.schedule.distance for drive in drives)
    return Totals(*counts, distance, math.fsum(drive.schedule.cost for drive in drives))
