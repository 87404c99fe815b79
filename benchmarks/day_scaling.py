"""What a day's rules and `on-time` cost lns: in CPU time a `step`, and by `size` until a full plan.

    python benchmarks/day_scaling.py step [--stops 300]
    python benchmarks/day_scaling.py on-time [--stops 300] [--files STOPS VEHICLES]
    python benchmarks/day_scaling.py size [--stops 3000]

The peak memory is the whole process's, so run `size` again if it had to compile.
"""

import argparse
import math
import resource
import statistics
import time
from collections import Counter
from dataclasses import replace

import numpy as np

import crewroute
from crewroute import Instance, Vehicle, methods
from crewroute.model.geometry import euclidean
from crewroute.model.service import shared_by_crew

HOUR = 60
SIDE_KM, MINUTES_A_KM = 24, 2.0
OPENS, CLOSES = 6 * HOUR, 19 * HOUR
STOPS_A_TERRITORY, STOPS_A_VEHICLE = 75, 11
#: The depot, and a second one at the end.
DEPOTS = [0, -1]
BUDGETS = (1, 2, 5, 10, 20, 30)
#: The day stays as it is, so that steps compare with those of earlier commits.
NOT_USED = [
    "parking",
    "walking",
    "max_stops",
    "start",
    "end",
    "position",
    "traffic",
    "grace",
    "gamma",
]


def fleet(stops):
    """Vans and trucks at both depots, with about a third to spare."""
    hours = {"shift": 8 * HOUR, "overtime": 90, "reload": 25, "trips": 2}
    lunch = {"break_minutes": 45, "break_opens": 11 * HOUR, "break_closes": 13.5 * HOUR}
    wages = {"person_cost": 60, "time_cost": 6, "overtime_cost": 9}
    sizes = {
        "van": {"capacity": 1200, "further_capacity": {"volume": 4.5}, "seats": 2}
        | {"max_distance": 120, "vehicle_cost": 90, "distance_cost": 0.6},
        "truck": {"capacity": 2400, "further_capacity": {"volume": 8.5}, "seats": 3}
        | {"opens": 6.5 * HOUR, "closes": 18 * HOUR, "vehicle_cost": 150, "distance_cost": 1.0},
    }
    count = math.ceil(stops / STOPS_A_VEHICLE / 4)
    return [
        Vehicle(id=f"{size} {depot}", count=count, depot=depot, **own, **hours, **lunch, **wages)
        for size, own in sizes.items()
        for depot in ("west", "east")
    ]


def distributors_day(stops, seed=1):
    """A drinks distributor's day in a town, in kg, km and minutes. It uses every rule."""
    rng, size = np.random.default_rng([seed, stops]), stops + 2
    is_stop = np.ones(size, bool)
    is_stop[DEPOTS] = False

    def some(share):
        return is_stop & (rng.random(size) < share)

    districts = rng.uniform(-SIDE_KM / 2, SIDE_KM / 2, (max(stops // 25, 4), 2))
    points = rng.choice(districts, size) + rng.normal(0, 1.5, (size, 2))
    points[DEPOTS] = (-SIDE_KM / 4, 0), (SIDE_KM / 4, 0)
    distance = 1.3 * euclidean(points)
    demand = np.clip(rng.lognormal(4.7, 0.6, size), 15, 700).round() * is_stop
    volume = (demand * rng.uniform(2.5, 4.5, size) / 1000).round(2)
    returns_empties = some(0.4) * rng.uniform(0.2, 0.6, size)

    # Shops take goods all day, restaurants not at lunch, and supermarkets by appointment.
    trade = rng.choice(["shop", "restaurant", "supermarket"], size, p=[0.55, 0.25, 0.2])
    is_restaurant, is_booked = is_stop & (trade == "restaurant"), trade == "supermarket"
    opens = np.where(is_booked, rng.integers(7, 14, size), 8.0) * HOUR
    closes = np.select([is_booked, is_restaurant], [opens + 2 * HOUR, 11 * HOUR], 17 * HOUR)
    opens[DEPOTS], closes[DEPOTS] = OPENS, CLOSES
    sectors = max(stops // STOPS_A_TERRITORY, 2)
    sector = (np.angle(points @ [1, 1j]) / math.tau % 1 * sectors).astype(int)
    return Instance(
        name=f"distributor-{stops}",
        ids=("west", *map(str, range(1, stops + 1)), "east"),
        capacity=2400,
        demand=demand,
        opens=opens,
        closes=closes,
        service=shared_by_crew((8 + demand / 12) * is_stop, 3),
        distance=distance,
        time=MINUTES_A_KM * distance,
        coordinates=points,
        vehicles=fleet(stops),
        pickup=(demand * returns_empties).round(),
        further_demand={"volume": volume},
        further_pickup={"volume": (2 * volume * returns_empties).round(2)},
        further_windows=[[(14.5 * HOUR, 17 * HOUR)] * int(again) for again in is_restaurant],
        setup=rng.integers(2, 7, size) * is_stop,
        priority=rng.choice([3, 2, 1], size, p=[0.2, 0.3, 0.5]),
        prize=np.where(some(0.1), (demand / 4).round(), np.inf),
        allowed=[("van west", "van east") if narrow else None for narrow in some(0.1)],
        release=np.where(some(0.15) & (trade == "shop"), 10 * HOUR, 0),
        territory=np.where(some(0.85), sector.astype(str), "").tolist(),
    )


def as_classic(day):
    """The same stops, with their first windows, from the first depot."""
    by_place = {
        name: getattr(day, name)[..., :-1] for name in ("demand", "opens", "closes", "service")
    }
    legs = {name: getattr(day, name)[:-1, :-1] for name in ("distance", "time")}
    return replace(day.without_features(), ids=day.ids[:-1], coordinates=None, **by_place, **legs)


def described(plan):
    served = sum(len(route.stops) for route in plan.routes)
    reasons = Counter(entry.reason for entry in plan.unserved)
    left_out = ", ".join(f"{count} ({reason})" for reason, count in reasons.items()) or "none"
    length = served / max(plan.vehicles, 1)
    return f"{plan.vehicles} routes of {length:.1f} stops; left out: {left_out}"


def microseconds_a_step(instance, steps, seed, **more):
    """Less the time that the first plan takes."""
    first, plan = (crewroute.solve(instance, iterations=n, seed=seed, **more) for n in (0, steps))
    return 1e6 * (plan.cpu_seconds - first.cpu_seconds) / plan.details["iterations"], plan


def step(options):
    """The two take turns, so that other load on the machine hits them alike."""
    day, ratios = distributors_day(options.stops or 300, options.seed), []
    print("seed  µs with every rule  µs classic  ratio")
    for seed in range(1, options.turns + 1):
        ruled, ruled_plan = microseconds_a_step(day, options.steps, seed)
        plain, plain_plan = microseconds_a_step(as_classic(day), options.steps, seed)
        ratios.append(ruled / plain)
        print(f"{seed:4} {ruled:19.2f} {plain:11.2f} {ratios[-1]:6.2f}", flush=True)
    print(f"median ratio {statistics.median(ratios):.2f}")
    print(f"with every rule: {described(ruled_plan)}\nclassic: {described(plain_plan)}")


def on_time(options):
    day, ratios = distributors_day(options.stops or 300, options.seed), []
    if options.files:
        day = crewroute.read(options.files[0], vehicles=options.files[1])
    print("seed  µs at 95%  µs without  ratio")
    for seed in range(1, options.turns + 1):
        safe, bold = (
            microseconds_a_step(day, options.steps, seed, on_time=p)[0] for p in (95, "off")
        )
        ratios.append(safe / bold)
        print(f"{seed:4} {safe:10.2f} {bold:11.2f} {ratios[-1]:6.2f}", flush=True)
    print(f"median ratio {statistics.median(ratios):.2f}")


def size(options):
    """A plan is full once it leaves no stop out for lack of room. The times include the checker."""
    crewroute.solve(distributors_day(20), iterations=1)  # loads the kernels
    day = distributors_day(options.stops or 3000, options.seed)
    for budget in [{"iterations": 0}, *({"seconds": seconds} for seconds in BUDGETS)]:
        cpu, wall = time.process_time(), time.perf_counter()
        plan = crewroute.solve(day, **budget)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # kB on Linux
        spent = f"{plan.cpu_seconds:.1f} CPU s of search, {cpu:.1f} in all, {wall:.1f} s"
        print(f"{spent}, {memory:.0f} MB: {described(plan)}", flush=True)
        if all(entry.reason != "fleet" for entry in plan.unserved):
            return
    print("no plan was full")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measure", choices=["step", "on-time", "size"])
    parser.add_argument("--files", nargs=2, help="a table of stops and one of vehicles")
    parser.add_argument("--stops", type=int)
    parser.add_argument("--seed", type=int, default=1, help="of the day")
    parser.add_argument("--steps", type=int, default=30_000, help="in each turn")
    parser.add_argument("--turns", type=int, default=5)
    options = parser.parse_args()
    used = {*distributors_day(300).features, *NOT_USED}
    if unused := set(methods.load("lns").supports) - used:
        parser.error(f"the generator does not use {', '.join(sorted(unused))}")
    {"step": step, "on-time": on_time, "size": size}[options.measure](options)


if __name__ == "__main__":
    main()
