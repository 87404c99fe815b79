"""Prices under which the routes that fit into a whole plan lose least.

Each route takes part with a share of exp(-loss). The prices are corrected in turn (Sinkhorn, 1964)
until the shares serve each stop once, with the vehicles and people at hand. That is the fractional
plan of the greatest entropy. Its prices, unlike an LP's, change little as routes are added.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Ints, inner, inner_inline, kernel
from crewroute.model.instance import Floats
from crewroute.search.recombining.kernels.routes import Prices, Routes, loss_of

#: A loss counts up to this size, which keeps the shares within a float's range.
LARGEST_LOSS = 50.0
#: A stop's small corrections are made this much larger, which saves sweeps.
OVERSHOOT = 1.4
#: A sweep changes the size of all prices by a factor between these.
RESIZING = 0.7, 1.5
#: The shares keep this entropy for each vehicle, or routes that cannot make a plan would drive
#: the prices apart without end.
LEAST_ENTROPY = 5.0


class Blend(NamedTuple):
    """A fractional plan, and room to work on it."""

    shares: Floats
    crews: NDArray[np.uint16]
    #: For each stop, the routes that serve it, and how many they are.
    users: NDArray[np.uint16]
    counts: Ints
    by_crew: Floats

    @staticmethod
    def of(routes: Routes, prices: Prices) -> "Blend":
        count, size = len(routes), len(prices.stops)
        return Blend(
            shares=np.empty(count),
            crews=routes["crew"].copy(),
            users=np.empty((size, count), np.uint16),
            counts=np.zeros(size, np.int64),
            by_crew=np.empty_like(prices.crews),
        )


@kernel
def reprice(
    routes: Routes, prices: Prices, vehicles: int, people: int, sweeps: int, blend: Blend
) -> None:
    """Improve the prices, and bring the routes' losses up to date. `blend` is a new one."""
    for number, route in enumerate(routes):
        blend.shares[number] = math.exp(-min(max(route.loss, -LARGEST_LOSS), LARGEST_LOSS))
        for stop in route.stops[: route.size]:
            blend.users[stop, blend.counts[stop]] = number
            blend.counts[stop] += 1
    for sweep in range(sweeps):
        if sweep:
            _resize(prices, blend, vehicles, people)
            _price_crews(prices, blend, vehicles, people)
        _price_stops(prices, blend, OVERSHOOT if sweep < sweeps - 1 else 1.0)
        _price_crews(prices, blend, vehicles, people)
    for route in routes:
        route.loss = loss_of(prices, route.crew, route.stops[: route.size])


@inner_inline
def _price_stops(prices: Prices, blend: Blend, overshoot: float) -> None:
    """Let each stop in turn be served once."""
    for stop, count in enumerate(blend.counts):
        users, served = blend.users[stop, :count], 0.0
        for number in users:
            served += blend.shares[number]
        rise = min(-math.log(served), LARGEST_LOSS) if served else 0.0
        rise *= overshoot if abs(rise) < 1 else 1.0
        prices.stops[stop] += rise
        factor = math.exp(rise)
        for number in users:
            blend.shares[number] *= factor


@inner
def _price_crews(prices: Prices, blend: Blend, vehicles: int, people: int) -> None:
    """Take a step of Newton's toward the mean crew, and then meet the number of vehicles."""
    by_crew = blend.by_crew
    by_crew[:] = 0.0
    for number, crew in enumerate(blend.crews):
        by_crew[crew] += blend.shares[number]
    total = first = second = 0.0
    for crew, share in enumerate(by_crew):
        total, first, second = total + share, first + share * crew, second + share * crew**2
    # The limit keeps the largest crew's share from changing by more than a factor of e⁴.
    mean, limit = first / total, 4 / len(by_crew)
    spread = max(second / total - mean**2, 1e-3)
    person = min(max((mean - people / vehicles) / spread, -limit), limit)
    total = 0.0
    for crew, share in enumerate(by_crew):
        total += share * math.exp(-person * crew)
    for crew in range(len(by_crew)):
        rise = person * crew + math.log(total / vehicles)
        prices.crews[crew] += rise
        by_crew[crew] = math.exp(-rise)
    for number, crew in enumerate(blend.crews):
        blend.shares[number] *= by_crew[crew]


@inner_inline
def _resize(prices: Prices, blend: Blend, vehicles: int, people: int) -> None:
    """Take a step of Newton's on the size of all prices at once, which the sweeps barely move.

    At the right size, the shares' entropy is what any whole plan would lose.
    """
    whole = prices.crews[0] * vehicles + (prices.crews[1] - prices.crews[0]) * people
    for price in prices.stops:
        whole -= price
    entropy = second = 0.0
    losses = blend.shares
    for number, share in enumerate(blend.shares):
        losses[number] = loss = min(-math.log(share), 10 * LARGEST_LOSS)
        entropy, second = entropy + share * loss, second + share * loss**2
    least = LEAST_ENTROPY * vehicles
    factor = 1 + (entropy - max(whole, least)) / max(second - entropy**2 / vehicles, 1.0)
    factor = min(max(factor, RESIZING[0]), RESIZING[1] if whole > least else 1.0)
    for number, loss in enumerate(losses):
        blend.shares[number] = math.exp(-factor * loss)
    for each in prices:
        for index in range(len(each)):
            each[index] *= factor
