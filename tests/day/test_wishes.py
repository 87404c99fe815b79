"""`--like` and `--even`: on tiny days against every plan, and with every other rule."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest
from builders import on_a_line
from days import random_day, stops_of, without
from days_on_foot import random_day_on_foot
from days_on_the_road import random_day_on_the_road
from formats.spreadsheets import saved

import crewroute
from crewroute import InputError, Route, Vehicle
from crewroute.checker.driving import Drive
from crewroute.model.ranking import rank
from crewroute.reading.plans.listing import assemble

NAMES = ("North", "South", "West")


def small_day(seed):
    """Three named trucks, ranked or by cost."""
    rng = np.random.default_rng([seed, 27])
    points = rng.integers(-20, 20, (6, 2)) * [[0], [1], [1], [1], [1], [1]]
    opens = rng.choice([0, 0, 60], 5)
    stops = [(0, rng.integers(1, 5), each, each + 120, rng.integers(5, 30)) for each in opens]
    day = on_a_line(*stops, day=400, capacity=8, max_crew=1)
    legs = np.hypot(*(points[:, np.newaxis] - points).T)
    costs = {"vehicle_cost": 15, "distance_cost": 1} if seed % 2 else {}
    trucks = [Vehicle(id=name.lower(), **costs) for name in NAMES]
    day = replace(day, distance=legs, time=legs, vehicles=trucks)
    homes = rng.integers(0, 3, 5)
    routes = [
        Route(1, own, name.lower(), name=name, columns={"driver": f"of {name}"})
        for number, name in enumerate(NAMES)
        if (own := tuple(str(stop + 1) for stop in np.flatnonzero(homes == number)))
    ]
    return day, assemble(day, routes, [])


def every_plan(day, old):
    """Each as its rank, the stops that keep their truck, and its longest day."""
    stops, driven = list(day.stop_index), {(): [(0.0, 0.0)]}
    for own in (each for size in range(1, 6) for each in combinations(stops, size)):
        drives = (Drive(day, Route(1, order, "north")) for order in permutations(own))
        days = (drive.schedule for drive in drives if not drive.violations)
        driven[own] = [
            (d.cost if day.day.by_cost else d.distance, d.returns - d.leaves) for d in days
        ]
    homes = {stop: route.name for route in old.routes for stop in route.stops}
    for names in product(NAMES, repeat=len(stops)):
        shares = [tuple(s for s, n in zip(stops, names, strict=True) if n == m) for m in NAMES]
        kept = sum(homes[stop] == name for stop, name in zip(stops, names, strict=True))
        vehicles = 0 if day.day.by_cost else len(set(names))
        for routes in product(*map(driven.get, shares)):
            yield (vehicles, sum(price for price, _ in routes)), kept, max(m for _, m in routes)


@pytest.mark.parametrize("seed", [2, 3])
def test_each_wish_is_met_as_well_as_its_allowance_permits(seed):
    day, old = small_day(seed)
    plans = list(every_plan(day, old))
    vehicles, least = min(plans)[0]
    for allow, like, even in ((0, old, False), (15, old, False), (15, None, True), (30, old, True)):
        most = vehicles, least * (1 + allow / 100) + 1e-6
        best = min(
            (-kept * bool(like), round(longest, 2) * even, price)
            for (used, price), kept, longest in plans
            if (used, price) <= most
        )
        plan = crewroute.solve(day, like=like, even=even, allow=allow, iterations=2000)
        now = {(r.name, r.vehicle, str(r.columns), stop) for r in plan.routes for stop in r.stops}
        was = {(r.name, r.vehicle, str(r.columns), stop) for r in old.routes for stop in r.stops}
        longest = max(s.returns - s.leaves for s in crewroute.check(day, plan).schedules)
        found = -len(now & was), round(longest, 2) * even, rank(day, plan).cost
        assert found == pytest.approx(best), (allow, bool(like), even)


@pytest.mark.parametrize("make", [random_day, random_day_on_foot, random_day_on_the_road])
def test_the_wishes_hold_with_every_other_rule(make):
    gains = 0
    for seed in (3, 4, 5, 9):
        whole, on_time = make(seed, 14), 90 if seed % 2 else None
        whole = replace(whole, vehicles=[replace(v, count=v.count + 2) for v in whole.vehicles])
        day, asked = without(whole, stops_of(whole)[:2]), {"iterations": 400, "on_time": on_time}
        old, plain = crewroute.solve(whole, seed=2, **asked), crewroute.solve(day, **asked)
        plan = crewroute.solve(day, like=old, even=True, allow=10, **asked)
        assert crewroute.check(day, plan).ok
        best = rank(day, plain)
        most = best._replace(late=best.late + 1e-6, cost=1.1 * best.cost + 1e-6, walked=math.inf)
        assert rank(day, plan) <= most, seed
        said = plan.details["wishes"]
        was, now = (
            {(n, s) for n, r in zip(p.route_names, p.routes, strict=True) for s in r.customers}
            for p in (old, plan)
        )
        assert said["even"]["kept"] == said["like"]["kept"] == len(was & now)
        assert said["even"]["longest"] <= said["like"]["longest"]
        gains += said["like"]["kept"] > said["ordinary"]["kept"]
        gains += said["even"]["longest"] < said["like"]["longest"]
    assert gains


def test_no_stop_is_given_up_to_shorten_a_day():
    day = on_a_line((10, 1, 0, 999, 0), (50, 1, 0, 999, 0))
    day = replace(day, objective="cost", prize=[math.inf, math.inf, 81])
    assert not crewroute.solve(day, even=True, allow=5, iterations=300).unserved


def test_the_summary_says_what_each_achieved_and_cost(command, tmp_path):
    stops = "id,x,y,demand,service\ndepot,0,0,,\nA,10,0,1,60\nB,11,0,1,60\nC,12,0,1,60\nD,-5,0,1,0"
    day = saved(tmp_path / "day.csv", stops)
    old = saved(tmp_path / "old.csv", "route,crew,stop,driver\nN,1,A,Ana\nN,,D,\nS,1,B,Rui\nS,,C,")
    solve = f"solve {day} --capacity 3 --max-crew 1 --iterations 500"
    _, out, _ = command(f"{solve} --like {old} --allow 60%")
    assert "route N, crew 1, driver Ana: " in out
    assert "like: 4 of 4 regular customers keep their route (100%), for 20.00 more distance" in out
    assert "(58.82%, of 60% allowed)" in out
    _, out, _ = command(f"{solve} --even --allow 60")
    assert "even: days of 1 h 30 to 2 h 24, in place of 0 h 10 to 3 h 24, for 20.00 more" in out
    settings = saved(tmp_path / "firm.yaml", "even: yes\nallow: 60")
    assert "to 2 h 24" in command(f"{solve} --settings {settings}")[1]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"allow": 3}, "allow needs like or even"),
        ({"even": True, "allow": -1}, "allow: should be greater than or equal to 0"),
        ({"even": True, "method": "h1"}, "even does not apply to the method h1"),
        ({"like": "plan.json"}, "like takes a plan"),
    ],
)
def test_a_wish_that_means_nothing_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        crewroute.solve(on_a_line((1, 1, 0, 99, 0)), **asked)


def test_a_plan_with_none_of_the_stops_is_refused():
    day = on_a_line((1, 1, 0, 99, 0))
    with pytest.raises(InputError, match="the plan has none of the stops"):
        crewroute.solve(day, like=assemble(day, [Route(1, ("Z",))], []))
