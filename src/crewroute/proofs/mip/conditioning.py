"""The numbers of a two-index model, relaxed until HiGHS can be trusted with them.

Its tolerances are absolute, and a big-M far above the other numbers makes it cut off real plans.
Each step here only shortens a duration, lightens a load or widens a limit, so no plan is lost.
"""

import math
from typing import NamedTuple

import numpy as np

from crewroute.model.instance import DEPOT, Floats
from crewroute.proofs.windows import Arcs, Windows

#: Units double or halve until the day and the capacity are just below 2⁸, as the paper's are.
MAGNITUDE = 2**8
#: Added to each limit in those units: a hundred times the tolerance of HiGHS.
MARGIN = 1e-4
#: A closing time this many times further off than the work needs stands for "no limit".
FAR_OFF = 100


class Numbers(NamedTuple):
    """What a model is built from. All crews are full."""

    allowed: Arcs
    durations: Floats
    opens: Floats
    closes: Floats
    demand: Floats
    capacity: float


def condition(windows: Windows, allowed: Arcs) -> Numbers:
    """Times count from the first opening of a stop."""
    origin = windows.opens[1:].min()
    opens, closes = np.maximum(windows.opens - origin, 0), windows.closes - origin
    durations = np.where(allowed, windows.durations(windows.instance.max_crew), 0)
    durations[DEPOT] = np.maximum(windows.opens[DEPOT] + durations[DEPOT] - origin, 0)

    quickest = np.ma.masked_equal(durations, 0).min(axis=1).filled(0)
    is_limit = closes <= FAR_OFF * (opens.max() + quickest.sum())
    # A leg that ends after every limit need be no longer than it takes to do that.
    durations = np.minimum(durations, 2 * closes.max(where=is_limit, initial=0))
    horizon = opens.max() + durations.max(axis=1).sum()
    closes = np.where(is_limit, np.minimum(closes, horizon), horizon)

    minute, load = _unit(closes.max()), _unit(windows.capacity)
    return Numbers(
        allowed,
        _without_specks(durations / minute),
        _without_specks(opens / minute),
        closes / minute + MARGIN,
        _without_specks(windows.instance.demand / load),
        windows.capacity / load + MARGIN,
    )


def _unit(largest: float) -> float:
    return math.ldexp(1 / MAGNITUDE, math.frexp(largest)[1])


def _without_specks(amounts: Floats) -> Floats:
    return np.where(amounts < MARGIN, 0, amounts)
