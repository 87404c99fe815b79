"""Traffic, grace and delays as the kernels read them."""

import math
from functools import cache
from statistics import NormalDist

import numpy as np

from crewroute.model.instance import Floats, Instance
from crewroute.search import tuning
from crewroute.search.kernels.evaluation.road import odds
from crewroute.search.kernels.state import Road

#: Most times on a route are skewed as in these rows of the tables.
USUAL_ROWS = slice(1, 5)

_normal_tail = np.vectorize(lambda deviations: math.erfc(deviations / math.sqrt(2)) / 2)


def road_of(instance: Instance, on_time: float | None) -> Road:
    """`on_time` is a percentage. Where plans are ranked, the minutes late cost nothing yet."""
    day, spreads, has_grace = instance.day, instance.spreads, bool(instance.day.grace.any())
    has_odds = bool(on_time and (spreads.travel or spreads.service))
    periods = instance.traffic or ()
    ends = [*(hour for period in periods for hour in period[:2]), math.inf]
    factors = np.array([*(each for period in periods for each in (1, period.factor)), 1.0])
    taken = tuning.RISK_TAKEN_IN_TRAFFIC if periods else tuning.RISK_TAKEN
    quantiles = _quantiles((1 - on_time / 100) * taken) if on_time else np.zeros(odds.SKEWS)
    return Road(
        is_rough=bool(periods or has_grace or instance.gamma or has_odds),
        is_exact=instance.stops <= tuning.FEW_IN_TRAFFIC,
        period_ends=np.array(ends),
        factors=factors / quickest_pace(instance),
        late_price=float(day.late_cost) if has_grace and day.by_cost else 0.0,
        # No route has more legs and services than this.
        gamma=min(instance.gamma or 0, 3 * len(instance.ids)),
        slowness=1.0 + (instance.deviation or 0.0),
        has_odds=has_odds,
        travel_spread=float(spreads.travel),
        service_spread=float(spreads.service),
        quantiles=quantiles,
        short_tail=0.97 * float(quantiles[USUAL_ROWS].min()),
        longest_tail=float(quantiles.max()),
        waits=_waits() if has_odds else np.empty((0, 0, 0)),
        eased=np.zeros((len(instance.ids), 2)),
        unsafe_price=math.inf,
    )


def quickest_pace(instance: Instance) -> float:
    """The least factor of the traffic. The kernels' times are for that pace."""
    return min([1.0, *(period.factor for period in instance.traffic or ())])


def _lognormals() -> tuple[Floats, Floats]:
    """For each row of the tables, a lognormal with a mean of 1: its deviation, and its log's."""
    skews = np.maximum(np.linspace(0, odds.MOST_SKEW, odds.SKEWS), 0.01)
    spreads = 2 * np.sinh(np.arcsinh(skews / 2) / 3)
    return spreads, np.sqrt(np.log1p(spreads**2))


def _quantiles(risk: float) -> Floats:
    """In deviations from the mean."""
    spreads, sigmas = _lognormals()
    normal = NormalDist().inv_cdf(1 - risk)
    return np.asarray(np.expm1(normal * sigmas - sigmas**2 / 2) / spreads)


@cache
def _waits() -> Floats:
    """The mean, variance and third moment of a standardised time that waits for an opening."""
    spread, sigma = (each[:, np.newaxis] for each in _lognormals())
    opens = np.linspace(odds.SOONEST, odds.LATEST, odds.OPENINGS)
    factor = 1 + spread * opens
    threshold = np.log(np.maximum(factor, 1e-300)) / sigma
    # The powers of the lognormal, over the days that do not wait; and of the time past the opening.
    powers = [
        np.exp(k * (k - 1) * sigma**2 / 2) * _normal_tail(threshold - (k - 0.5) * sigma)
        for k in range(4)
    ]
    first, second, third = (
        sum(math.comb(n, k) * powers[k] * (-factor) ** (n - k) for k in range(n + 1)) / spread**n
        for n in (1, 2, 3)
    )
    variance = np.maximum(second - first**2, 0)
    return np.stack([opens + first, variance, third - 3 * first * second + 2 * first**3], axis=-1)
