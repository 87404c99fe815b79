"""Tiny days with walks, and their truth by trying every halt, layout and minute of leaving.

Nothing here shares code with the checker or the search.
"""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
from days import END_OF_DAY, LEAVING, best_rank, may_carry, price_of, random_day, stops_of, value

from crewroute.model.walking import Walking

#: Where plans are ranked, distances are whole and walks are short, so this keeps the two apart.
TIE_BREAK = 1e-3
#: Every time of day, and then never.
TIMES = np.append(LEAVING, np.inf)


def random_day_on_foot(seed, stops=4, parkings=None, limits_stops=False):
    """A third of them have parking places, a third `--walk`, and a third both."""
    rng = np.random.default_rng([seed, 16])
    parkings = int(rng.integers(1, 3)) * (seed % 3 != 1) if parkings is None else parkings
    day = random_day(seed + 1000, stops + parkings, share=0.3, limits_stops=limits_stops)
    size, ids = len(day.ids), day.ids
    is_customer = np.arange(size) < size - parkings
    parking = [""] * size
    for place in stops_of(day):
        if not is_customer[place]:
            parking[place] = ids[place]
        elif parkings and (seed % 3 == 0 or rng.random() < 0.5):
            parking[place] = ids[-1 - rng.integers(parkings)]
    points = rng.integers(0, 5, (size, 2))
    walks = np.abs(points[:, np.newaxis] - points).sum(axis=2).astype(float)
    if seed % 5 == 4:
        walks = rng.integers(1, 8, (size, size)) * (1 - np.eye(size))
        walks[(rng.random((size, size)) < 0.08) & (walks > 0)] = np.inf
    walking = Walking(
        distance=walks,
        speed=rng.choice([1, 0.5]),
        reach=float(rng.integers(3, 7)) * (seed % 3 != 0),
        carry=rng.choice([8, 12, math.inf]),
        cost=float(rng.integers(0, 4)) * (day.objective == "cost"),
    )
    further = {"further_demand": day.further_demand, "further_pickup": day.further_pickup}
    is_stop = np.isin(range(size), stops_of(day))
    closes = np.where(is_stop, np.minimum(day.closes + rng.choice([0, 60], size), 160), day.closes)
    return replace(
        day,
        demand=day.demand * is_customer,
        service=day.service * is_customer,
        opens=np.where(is_customer, day.opens, day.opens // 3),
        closes=np.maximum(closes, day.opens),
        setup=rng.integers(0, 15, size) * is_stop,
        pickup=None if day.pickup is None else day.pickup * is_customer,
        parking=parking,
        walking=walking,
        **{k: v and {"volume": v["volume"] * is_customer} for k, v in further.items()},
    )


def _started(day, place, clocks):
    windows = [(day.opens[place], day.closes[place]), *value(day.further_windows, place, ())]
    return np.min(
        [np.where(clocks <= b, np.maximum(clocks, a), np.inf) for a, b in windows], axis=0
    )


def layouts_of(customers):
    """Each way as people, of loops, of customers."""
    seen = set()
    for order in permutations(customers):
        for cuts in product(range(3), repeat=len(order) - 1):
            people = [[[order[0]]]]
            for customer, cut in zip(order[1:], cuts, strict=True):
                people += [[[]]] * (cut == 2)
                people[-1] += [[]] * (cut == 1)
                people[-1][-1].append(customer)
            seen.add(tuple(sorted(tuple(map(tuple, loops)) for loops in people)))
    return sorted(seen)


def walk(day, stand, people):
    """For each time of being parked, when all are back; and the distance walked."""
    walking, is_parking = day.walking, day.ids[stand] in (day.parking or ())
    sets_off = _started(day, stand, TIMES) if is_parking else TIMES
    back, walked = sets_off, 0.0
    for loops in people:
        clocks = sets_off
        for loop in loops:
            if len(loop) > 1 and day.demand[list(loop)].sum() > walking.carry:
                return TIMES + np.inf, math.inf
            for turn, (here, there) in enumerate(pairwise((stand, *loop, stand))):
                walked += walking.distance[here, there]
                clocks = clocks + walking.distance[here, there] / walking.speed
                if turn < len(loop):
                    clocks = _started(day, there, clocks) + day.service[0, there]
        back = np.maximum(back, clocks)
    return back, walked


def halts_of(day, crew):
    """Each as its stand, its customers, when it ends by when it begins, and its walking."""
    everyone, halts = stops_of(day), []
    parking = {stop: day.place_of.get(value(day.parking, stop, "")) for stop in everyone}
    for stand in range(len(day.ids)):
        own = [stop for stop in everyone if parking[stop] == stand]
        if stand in everyone and parking[stand] is None:
            halts.append(
                (stand, (stand,), _started(day, stand, TIMES) + day.service[crew - 1, stand], 0)
            )
            near = day.walking.distance[stand] <= (day.walking.reach or -1)
            own = [stop for stop in everyone if parking[stop] is None and near[stop]]
        for group in (g for size in range(len(own)) for g in combinations(own, size + 1)):
            if stand not in everyone or stand in group:
                ways = [
                    walk(day, stand, people) for people in layouts_of(group) if len(people) <= crew
                ]
                halts += [(stand, group, *way) for way in _unbeaten(ways)]
    return halts


def _unbeaten(ways):
    kept = []
    for ends, walked in sorted(ways, key=lambda way: (way[1], np.minimum(way[0], 999).sum())):
        if ends.min() < np.inf and not any((other <= ends).all() for other, _ in kept):
            kept.append((ends, walked))
    return kept


def returns(day, vehicle, trips, home=True):
    """For each minute of leaving, the earliest return: without a break, and with it."""
    depot = int(vehicle.depot)
    ready = [max(value(day.release, s, 0) for halt in trip for s in halt[1]) for trip in trips]
    tired = np.where(max(vehicle.opens or 0, ready[0]) <= LEAVING, LEAVING, np.inf)
    clocks, here = np.array([tired, tired + np.inf]), depot

    def work(ends):
        if vehicle.break_minutes:
            over = np.maximum(clocks[0], vehicle.break_opens) + vehicle.break_minutes
            clocks[1] = np.minimum(
                clocks[1], np.where(clocks[0] <= vehicle.break_closes, over, np.inf)
            )
        clocks[:] = ends[np.minimum(clocks, END_OF_DAY + 1).astype(int)]

    for number, trip in enumerate(trips):
        if number:
            work(TIMES + day.time[here, depot])
            work(np.maximum(TIMES, ready[number]) + vehicle.reload)
            here = depot
        for stand, _, ends, _ in trip:
            work(TIMES + day.time[here, stand])
            work(TIMES + value(day.setup, stand, 0))
            work(ends)
            here = stand
    if home:
        work(TIMES + day.time[here, depot])
    return clocks


def _may_serve(day, vehicle, trips):
    stands = [halt[0] for trip in trips for halt in trip]
    if any(vehicle.id not in (value(day.allowed, s, None) or [vehicle.id]) for s in stands):
        return False
    return may_carry(day, vehicle, [[halt[1] for halt in trip] for trip in trips])


def route_cost(day, vehicle, crew, trips):
    """Where plans are ranked, its distance and a little for its walks."""
    if not _may_serve(day, vehicle, trips):
        return math.inf
    stands = [[halt[0] for halt in trip] for trip in trips]
    cost = price_of(day, vehicle, crew, stands, returns(day, vehicle, trips))
    walked = sum(halt[3] for trip in trips for halt in trip)
    return cost + walked * (day.walking.cost if day.objective == "cost" else TIE_BREAK)


def best_rank_on_foot(day, **limits):
    halts = cache(lambda crew: halts_of(day, crew))

    def cheapest_routes(_, vehicle):
        cheapest = {}

        def grow(crew, trips, used):
            for halt in (halt for halt in halts(crew) if used.isdisjoint({halt[0], *halt[1]})):
                for longer in [(*trips, (halt,))] + [(*trips[:-1], (*t, halt)) for t in trips[-1:]]:
                    if (
                        _may_serve(day, vehicle, longer)
                        and returns(day, vehicle, longer, False).min() <= END_OF_DAY
                    ):
                        key = used | {halt[0], *halt[1]}, crew
                        cost = route_cost(day, vehicle, crew, longer)
                        if cost < cheapest.get(key, math.inf):
                            cheapest[key] = cost
                        grow(crew, longer, key[0])

        for crew in range(1, (vehicle.seats or day.max_crew) + 1):
            grow(crew, (), frozenset())
        return cheapest

    return best_rank(day, routes_of=cheapest_routes, **limits)
