"""The pool of routes, its prices, and the starts that are chosen from it."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from builders import on_a_line, random_instance

import crewroute
from crewroute.search import tuning
from crewroute.search.recombining.choosing import choose
from crewroute.search.recombining.kernels.routes import LONGEST
from crewroute.search.recombining.pool import Pool
from crewroute.search.recombining.recombiner import Recombiner

SEATS = 3


def log_of(routes):
    return np.array([n for crew, stops in routes for n in (crew, len(stops), *stops)], np.uint16)


def pool_of(routes, stops, vehicles, people, rounds=1):
    pool = Pool(stops + 1, SEATS)
    for _ in range(rounds):
        pool.learn(log_of(routes), vehicles, people)
    return pool


def listed(routes):
    return [(crew, tuple(path[:size].tolist())) for *_, crew, size, path in routes.tolist()]


def random_routes(rng, count, stops, sizes):
    return [
        (rng.integers(1, SEATS + 1), 1 + rng.choice(stops, rng.integers(*sizes), replace=False))
        for _ in range(count)
    ]


def test_a_crew_with_a_set_of_stops_is_kept_once():
    too_long = range(1, LONGEST + 2)
    routes = [(1, (1, 2)), (1, (2, 1)), (2, (2, 1)), (1, ()), (1, too_long), (1, (3,))]
    pool = pool_of(routes, LONGEST + 1, vehicles=2, people=3, rounds=2)
    assert sorted(listed(pool.routes)) == [(1, (1, 2)), (1, (3,)), (2, (2, 1))]


def test_a_full_pool_keeps_the_routes_that_lose_least(monkeypatch):
    routes = random_routes(np.random.default_rng(1), 900, 30, (3, 9))
    whole = pool_of(routes, 30, vehicles=5, people=9)
    monkeypatch.setattr(tuning, "POOLED", 200)
    assert listed(pool_of(routes, 30, vehicles=5, people=9).routes) == listed(whole.routes[:200])
    assert all(one <= other for one, other in pairwise(whole.routes["loss"]))


def test_a_log_may_hold_more_than_there_is_room_for(monkeypatch):
    monkeypatch.setattr(tuning, "POOLED", 20)
    monkeypatch.setattr(tuning, "NEWCOMERS", 10)
    routes = random_routes(np.random.default_rng(1), 300, 30, (3, 9))
    assert len(pool_of(routes, 30, vehicles=5, people=9, rounds=3).routes) == 20


@pytest.mark.parametrize("seed", range(5))
def test_the_shares_make_a_fractional_plan(seed):
    routes = random_routes(np.random.default_rng(seed), 5000, 40, (4, 12))
    pool = pool_of(routes, 40, vehicles=5, people=9, rounds=10)
    shares, served = np.exp(-pool.routes["loss"]), np.zeros(41)
    for share, (_, stops) in zip(shares, listed(pool.routes), strict=True):
        served[list(stops)] += share
    assert served[1:] == pytest.approx(1, abs=1e-3)
    assert (shares.sum(), shares @ pool.routes["crew"]) == pytest.approx((5, 9), abs=1e-3)


@pytest.mark.parametrize(
    "routes",
    [
        [(3, (1, 2)), (3, (3,))],
        [(1, (1,))],
        [(2, stops) for stops in combinations(range(1, 16), 4)],
    ],
    ids=["too many people", "stops with no route", "all alike and too few"],
)
def test_prices_stay_small_where_the_routes_make_no_plan(routes):
    prices = pool_of(routes, 15, vehicles=2, people=3, rounds=400).prices
    assert np.abs(np.concatenate(prices)).max() < 1e5


def joinable(routes, order, vehicles, people, served=frozenset()):
    """The size and loss of every choice that takes the stops in that order, by enumeration."""
    yield 0, 0.0
    first = next((stop for stop in order if stop not in served), None)
    for (crew, stops), loss in routes if vehicles else ():
        is_staffed = vehicles - 1 <= people - crew <= (vehicles - 1) * SEATS
        if first in stops and served.isdisjoint(stops) and is_staffed:
            rest = joinable(routes, order, vehicles - 1, people - crew, served.union(stops))
            yield from ((size + 1, more + loss) for size, more in rest)


@pytest.mark.parametrize("stops", [12, 64, 70, 130])
@pytest.mark.parametrize("seed", range(8))
def test_a_wide_beam_chooses_as_enumeration_does(seed, stops):
    rng = np.random.default_rng([seed, stops])
    cuts = [np.split(1 + rng.permutation(stops), 2) for _ in range(3)]
    halves = [(rng.integers(1, 4), half[:LONGEST]) for cut in cuts for half in cut]
    pool = pool_of(halves + random_routes(rng, 3 * stops, stops, (1, 6)), stops, 4, 8)
    order = 1 + rng.permutation(stops)
    chosen = choose(pool.routes, order, vehicles=4, people=8, seats=SEATS)
    priced = list(zip(listed(pool.routes), pool.routes["loss"], strict=True))
    best = max(joinable(priced, order, 4, 8), key=lambda choice: (choice[0], -choice[1]))
    assert (len(chosen), chosen["loss"].sum()) == pytest.approx(best)
    served = [stop for _, route in listed(chosen) for stop in route]
    assert len(served) == len(set(served))


@pytest.mark.parametrize("stops", [63, 64, 128])
def test_it_joins_a_whole_plan_with_a_vehicle_to_spare(stops):
    routes = [(1, part) for part in np.array_split(np.arange(1, stops + 1), 8)]
    pool = pool_of(routes, stops, vehicles=8, people=8)
    assert choose(pool.routes, np.arange(stops, 0, -1), 9, 9, SEATS)["size"].sum() == stops


@pytest.fixture
def turns(monkeypatch):
    """Many short turns, and the steps that each took."""
    for name in ("FIRST_PAUSE", "PAUSE", "SHORT_ATTEMPT"):
        monkeypatch.setattr(tuning, name, 50)
    taken, take_turn = [], Recombiner.take_turn

    def counted(*arguments):
        taken.append(take_turn(*arguments))
        return taken[-1]

    monkeypatch.setattr(Recombiner, "take_turn", counted)
    return taken


def test_odd_instances_get_valid_plans_that_repeat(turns):
    for seed in range(30):
        instance = random_instance(seed, stops=25)
        first, again = (crewroute.solve(instance, iterations=3000) for _ in range(2))
        assert first.routes == again.routes
        assert first.details["iterations"] == 3000
    assert np.count_nonzero(turns) > 100


def test_plans_that_it_does_not_suit_are_left_alone(turns):
    crewroute.solve(crewroute.read("R105_25"), iterations=2000, people_first=True)
    crewroute.solve(crewroute.read("R105_25"), iterations=2000, fleet=3)
    crewroute.solve(on_a_line(*[(1, 1, 0, 200, 12)] * 30), iterations=2000)
    assert not any(turns)


def test_it_saves_people_that_the_search_alone_does_not(monkeypatch):
    def people():
        runs = [(name, seed) for name in ("R104", "R107", "R108") for seed in (1, 2)]
        plans = (crewroute.solve(crewroute.read(n), seed=s, iterations=250_000) for n, s in runs)
        return sum(np.array(plan.score.counts) for plan in plans).tolist()

    recombined = people()
    monkeypatch.setattr(tuning, "RECOMBINED", 0)
    assert recombined < people()
