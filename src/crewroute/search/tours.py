"""Between a method's tours and a search's packed plan."""

from collections.abc import Sequence

from crewroute.methods.interface import Tour
from crewroute.search.context import Context
from crewroute.search.kernels.state import Packed
from crewroute.search.layouts import laid_out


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
        largest = int((context.day.kinds["size"] * (spare > 0)).argmax())
        pool = largest if tour.kind is None else pool_of.get(tour.kind, largest)
        if spare[pool]:
            spare[pool] -= 1
            fitted.append((pool, tour))
    return fitted


def unpacked(plan: Packed, context: Context) -> list[Tour]:
    """If the day is planned again, the old routes come first and in their order, even if empty."""
    plan, layouts = laid_out(plan, context)
    count, stops = plan.totals["vehicles"], iter(plan.stops.tolist())
    tours = [
        Tour(crew, tuple(next(stops) for _ in range(size)))
        for size, crew in zip(plan.sizes[:count].tolist(), plan.crews[:count].tolist(), strict=True)
    ]
    if context.day is None:
        return tours
    at_hand = [iter(pool) for pool in context.pools]
    old, new = [Tour(0, (), pool[0]) for pool in context.pools[: context.day.old_routes]], []
    for bare, pool in zip(tours, plan.day.kinds.tolist(), strict=False):
        tour = bare._replace(
            kind=next(at_hand[pool]),
            reloads=tuple(made for made, stop in enumerate(bare.stops) if plan.day.reloads[stop]),
            walks=tuple((halt, layouts[halt]) for halt in bare.stops if halt in layouts),
        )
        if pool < len(old):
            old[pool] = tour
        else:
            new.append(tour)
    return old + sorted(new, key=lambda tour: tour.kind or 0)
