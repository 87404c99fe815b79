"""Between a method's tours and a search's packed plan."""

import math
from collections.abc import Sequence

import numpy as np

from crewroute.compiled.random import new_stream
from crewroute.methods.interface import Layout, Tour
from crewroute.model.day import FIRST, LAST
from crewroute.model.instance import Floats
from crewroute.search import tuning
from crewroute.search.context import Context
from crewroute.search.incumbent import Incumbent
from crewroute.search.kernels.foot.state import NEW_LOOP, NEW_PERSON
from crewroute.search.kernels.goal import Goal
from crewroute.search.kernels.packing import pack, unpack
from crewroute.search.kernels.records import column
from crewroute.search.kernels.state import NOWHERE, ON_ARRIVAL, ON_RETURN, Packed, Search
from crewroute.search.kernels.tracing import trace_times, trace_walks


def packed(tours: Sequence[Tour], context: Context) -> Packed:
    """A tour that names no vehicle gets the largest one left, and is dropped if there is none.

    If the day is planned again, the tours are the old routes, each of which has its own kind.
    """
    plan = Packed.empty(len(context.servable), context.day)
    if context.day is not None:
        fitted = enumerate(tours) if context.old else _with_vehicles(tours, context)
        pools = [(pool, tour) for pool, tour in fitted if tour.stops]
        tours = [tour for _, tour in pools]
        for number, (pool, tour) in enumerate(pools):
            plan.day.kinds[number] = pool
            plan.day.reloads[[tour.stops[made] for made in tour.reloads]] = True
            for halt, _ in tour.walks:
                plan.day.stands[tour.served_at(halt)] = halt
    tours = [tour for tour in tours if tour.stops]
    stops = [stop for tour in tours for stop in tour.stops]
    plan.stops[: len(stops)] = stops
    plan.sizes[: len(tours)] = [len(tour.stops) for tour in tours]
    plan.crews[: len(tours)] = [tour.crew for tour in tours]
    plan.totals["vehicles"] = len(tours)
    return plan


def _with_vehicles(tours: Sequence[Tour], context: Context) -> list[tuple[int, Tour]]:
    assert context.day is not None
    pool_of = {kind: n for n, pool in enumerate(context.instance.day.pools) for kind in pool}
    spare, fitted = context.counts.copy(), []
    for tour in sorted((tour for tour in tours if tour.stops), key=lambda tour: tour.kind is None):
        largest = int((column(context.day.kinds, "size") * (spare > 0)).argmax())
        pool = largest if tour.kind is None else pool_of.get(tour.kind, largest)
        if spare[pool]:
            spare[pool] -= 1
            fitted.append((pool, tour))
    return fitted


def unpacked(plan: Packed, context: Context) -> list[Tour]:
    """If the day is planned again, the old routes come first and in their order, even if empty."""
    layouts, times = dict[int, Layout](), None
    if context.day and (context.walks or context.day.road.is_rough):
        # Walks that are laid out anew may be a little less safe, which must cost no stop.
        search = _holding(plan, context.with_road(unsafe_price=context.unsafe_price))
        plan = search.best
        layouts = _layouts(search, context) if context.walks else {}
        times = iter(_times(search).tolist()) if context.day.road.is_rough else None
    count, stops = plan.totals["vehicles"], iter(plan.stops.tolist())
    tours = [
        Tour(crew, tuple(next(stops) for _ in range(size)))
        for size, crew in zip(plan.sizes[:count].tolist(), plan.crews[:count].tolist(), strict=True)
    ]
    if context.day is None:
        (pool,) = context.pools
        return [tour._replace(kind=pool[number]) for number, tour in enumerate(tours)]
    at_hand = [iter(pool) for pool in context.pools]
    old, new = [Tour(0, (), pool[0]) for pool in context.pools[: context.day.old_routes]], []
    for bare, pool in zip(tours, plan.day.kinds.tolist(), strict=False):
        tour = bare._replace(
            kind=next(at_hand[pool]),
            reloads=tuple(made for made, stop in enumerate(bare.stops) if plan.day.reloads[stop]),
            walks=tuple((halt, layouts[halt]) for halt in bare.stops if halt in layouts),
        )
        if times:
            leaves, break_at, _ = next(times)
            tour = tour._replace(leaves=leaves, break_at=None if math.isnan(break_at) else break_at)
        if pool < len(old):
            old[pool] = tour
        else:
            new.append(tour)
    return old + sorted(new, key=lambda tour: tour.kind or 0)


def shortfalls(plan: Packed, context: Context) -> Floats:
    """By place: the minutes by which its arrival, and its route's return, are not safe."""
    search = _holding(plan, context)
    returns = _times(search)[:, 2]
    short = np.zeros((len(context.servable), 2))
    halts = search.best.stops[: search.best.sizes[: len(returns)].sum()]
    short[halts, ON_RETURN] = np.repeat(returns, search.best.sizes[: len(returns)])
    is_served = column(search.visits, "route") != NOWHERE
    short[is_served, ON_ARRIVAL] = search.day.shortfall[is_served]
    return short


def _holding(plan: Packed, context: Context) -> Search:
    """A search that has the plan as its best. Walks get more effort, if that is no worse."""
    efforts = [context.effort]
    if context.effort:
        efforts.insert(0, type(context.effort)._make(map(max, context.effort, tuning.AT_THE_END)))
    searches = [context.new_search(new_stream(0), each) for each in efforts]
    for search in searches:
        unpack(search, plan, context.servable, False)
        pack(search, Goal(0, 0, 0, False))
    judge = Incumbent(context.order, context.ranks_beside)
    return min(searches, key=lambda each: judge.standing_of(each.best).rank)


def _times(search: Search) -> Floats:
    times = np.zeros((len(search.routes), 3))
    trace_times(search, times)
    return np.asarray(times[column(search.routes, "size") > 0])


def _layouts(search: Search, context: Context) -> dict[int, Layout]:
    """Who walks where. The person with a route's first customer is listed first, and so on."""
    turns, cuts = np.zeros((2, len(context.servable)), np.int64)
    trace_walks(search, turns, cuts)
    stands, people_at = search.best.day.stands, dict[int, list[list[list[int]]]]()
    for customer in sorted(np.flatnonzero(stands).tolist(), key=turns.tolist().__getitem__):
        people = people_at.setdefault(int(stands[customer]), [])
        if cuts[customer] == NEW_PERSON:
            people.append([])
        if cuts[customer] in (NEW_PERSON, NEW_LOOP):
            people[-1].append([])
        people[-1][-1].append(customer)
    position = context.instance.day.position

    def turn_of(loops: list[list[int]]) -> tuple[bool, bool]:
        return position[loops[0][0]] != FIRST, position[loops[-1][-1]] == LAST

    return {
        stand: tuple(tuple(map(tuple, loops)) for loops in sorted(people, key=turn_of))
        for stand, people in people_at.items()
    }
