"""From an old plan and the day as it now stands, to a new plan."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import count
from typing import cast

import numpy as np

from crewroute.checker.delays import misses
from crewroute.methods import running
from crewroute.methods.interface import Baseline, Task, Tour
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import ReplanParameters
from crewroute.model.instance import Instance
from crewroute.model.parts import as_now_parted
from crewroute.model.ranking import rank
from crewroute.model.results import BY_HAND, Plan, Route
from crewroute.planning import changes
from crewroute.planning.carrying_over import Carried, carry_over, to_start_from, unless_no_better
from crewroute.search import METHOD
from crewroute.support.errors import InputError

NAME = "lns"
#: The share of the budget that is spent again, without the limit on moves, to see what that costs.
SECOND_LOOK = 0.5


def replan(
    instance: Instance,
    old: Plan,
    parameters: ReplanParameters,
    lock: Sequence[str | int] = (),
    monitor: Monitor | None = None,
    *,
    pinned: Collection[str] | None = None,
) -> Plan:
    """Its `details` have the `changes`, the stops `moved`, and any price of the `limit`.

    With `pinned`, only those stops count as moves, and the others go wherever is best.
    """
    METHOD.admit(instance, NAME)
    old = as_now_parted(instance, old)
    if parameters.on_time is None:
        parameters = ReplanParameters.parse(dict(parameters) | {"on_time": old.on_time})
    carried = carry_over(instance, old, lock, parameters.fleet)
    people = sum(each.route.crew for each in carried if each.is_locked and each.route.stops)
    if people > (parameters.deliverymen or people):
        raise InputError(
            f"the locked routes have {people} people, over the limit of {parameters.deliverymen}"
        )
    task = Task(instance, parameters, monitor or Monitor())
    plan = _search(task, old, carried, pinned)
    if pinned is None and old.details.get(BY_HAND) and _lacks_room(plan):
        old, plan = _unless_undoing_serves_more(task, old, carried, plan)
    looks_again = pinned is None and plan.stopped_by != "interrupt"
    if looks_again and _might_gain_by_moves(instance, plan, old):
        iterations = parameters.iterations and int(parameters.iterations * SECOND_LOOK)
        budget = {"seconds": parameters.seconds * SECOND_LOOK, "iterations": iterations}
        unlimited = parameters.model_copy(update={"moves": instance.stops, **budget})
        free = _search(replace(task, parameters=unlimited), old, carried)
        plan = _beside(planned_first(instance, old), old, plan, free)
    if plan.stopped_by == "interrupt":
        raise running.Interrupted(plan)
    return plan


def _unless_undoing_serves_more(
    task: Task[ReplanParameters], old: Plan, carried: Sequence[Carried], plan: Plan
) -> tuple[Plan, Plan]:
    """The old plan and the new one; or else the two when stops that were moved by hand may move."""
    if plan.stopped_by == "interrupt":
        return old, plan
    loose = replace(old, details=old.details | {BY_HAND: []})
    undone, day = _search(task, loose, carried), planned_first(task.instance, old)
    if rank(day, undone).missed < rank(day, plan).missed:
        return loose, _after(plan, undone, keeping=undone)
    return old, _after(plan, undone, keeping=plan)


def planned_first(instance: Instance, old: Plan) -> Instance:
    """The day as the search sees it. A planned order gives way only to a higher priority.

    So it ranks above a new order of its own priority, and is not given up for its prize.
    """
    is_planned = np.isin(instance.ids, [stop for route in old.routes for stop in route.customers])
    priority = -2.0 * instance.day.level + is_planned
    prize = np.where(is_planned, np.inf, instance.day.prize)
    return instance.changed(priority=priority, prize=prize)


def _search(
    task: Task[ReplanParameters],
    old: Plan,
    carried: Sequence[Carried],
    pinned: Collection[str] | None = None,
) -> Plan:
    instance = task.instance
    free = [each for each in carried if each.kind is not None and not each.is_locked]
    locked = [each for each in carried if each.is_locked and each.route.stops]

    def tour(each: Carried, route: Route) -> Tour:
        return running.tour_of(instance, route)._replace(kind=each.kind)

    homes = {
        instance.place_of[stop]: number
        for number, each in enumerate(free)
        for stop in each.route.customers
        if pinned is None or stop in pinned
    }
    moved_by_hand = old.details.get(BY_HAND, ()) if pinned is None else ()
    baseline = Baseline(
        tours=[tour(each, to_start_from(instance, each.route)) for each in free],
        locked=[tour(each, each.route) for each in locked],
        homes=homes,
        vehicles=len(old.routes),
        people=sum(route.crew for route in old.routes),
        moves=task.parameters.moves,
        fixed=[place for place in homes if instance.ids[place] in moved_by_hand],
    )
    searched = replace(task, instance=planned_first(instance, old), baseline=baseline)
    found, origin = running.run(NAME, METHOD, searched)
    origin["problem"] = instance.problem
    routes = {each.name: each.route for each in locked}
    on_time = task.parameters.on_time_level
    spare_people = min(baseline.people, task.parameters.deliverymen or baseline.people)
    spare_people -= sum(tour.crew for tour in (*found.tours, *baseline.locked))
    for each, own in zip(free, found.tours, strict=False):
        if own.stops:
            route = running.route_of(instance, own)
            labels = {"name": each.route.name, "columns": each.route.columns}
            route = replace(route, vehicle=each.route.vehicle, **labels)  # type: ignore[arg-type]
            has_people = each.route.crew - route.crew <= max(spare_people, 0)
            by_hand = BY_HAND in old.details and pinned is None and has_people
            kept = unless_no_better(instance, route, each.route, on_time, by_hand=by_hand)
            routes[each.name], spare_people = kept, spare_people + route.crew - kept.crew
    routes = {each.name: routes[each.name] for each in carried if each.name in routes}
    taken = {each.name for each in carried}
    unused = (name for name in map(str, count(len(carried) + 1)) if name not in taken)
    routes |= {next(unused): running.route_of(instance, own) for own in found.tours[len(free) :]}
    # A route that went by its number keeps that as its name, should an earlier one have gone.
    named = [
        route if name == str(number) else replace(route, name=name)
        for number, (name, route) in enumerate(routes.items(), start=1)
    ]
    plan = running.checked(instance, named, found, origin)
    listed = changes.between(instance, old, carried, plan)
    return replace(
        plan, details=plan.details | {"moved": changes.moved_in(listed), "changes": listed}
    )


def _might_gain_by_moves(instance: Instance, plan: Plan, old: Plan) -> bool:
    return _lacks_room(plan) or _beyond(plan, old) > (0, 0) or misses(instance, plan) > 0


def _lacks_room(plan: Plan) -> bool:
    return any(each.reason == "fleet" for each in plan.unserved)


def _beyond(plan: Plan, old: Plan) -> tuple[int, int]:
    people = sum(route.crew for route in old.routes)
    return max(plan.vehicles - len(old.routes), 0), max(plan.deliverymen - people, 0)


def _beside(instance: Instance, old: Plan, limited: Plan, free: Plan) -> Plan:
    """The plan to return, once another has been sought without the limit on moves."""
    plan, limit = limited, cast(int, limited.parameters["moves"])
    own, other = (
        (rank(instance, each).missed, misses(instance, each), _beyond(each, old))
        for each in (limited, free)
    )
    if other < own and free.details["moved"] <= limit:
        plan = replace(free, parameters=limited.parameters)
    elif other < own:
        price = changes.price_of_the_limit(limited, free, limit, at_risk=own[1] - other[1])
        plan = replace(limited, details=limited.details | {"limit": price})
    return _after(limited, free, keeping=plan)


def _after(first: Plan, second: Plan, keeping: Plan) -> Plan:
    """With the time that both searches took, and the way that the second ended."""
    spent = {
        key: round(getattr(first, key) + getattr(second, key), 4)
        for key in ("cpu_seconds", "wall_seconds")
    }
    return replace(keeping, stopped_by=second.stopped_by, **spent)
