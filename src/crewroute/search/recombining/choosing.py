"""Choose routes that make up most of a plan."""

import math

import numpy as np

from crewroute.compiled.jit import Ints
from crewroute.search import tuning
from crewroute.search.recombining.kernels.beam import BITS, PARTIAL, Choices, extend, rank_routes
from crewroute.search.recombining.kernels.routes import Routes, table_for


def choose(routes: Routes, order: Ints, vehicles: int, people: int, seats: int) -> Routes:
    """As many routes as a beam search can join, and among those the ones that lose least.

    It serves the stops in that `order`, and leaves each further vehicle a crew of just the `people`
    that are left. `routes` come with the least loss first.
    """
    choices = _choices(routes, order)
    levels, served = [np.zeros(1, PARTIAL)], np.zeros((1, len(choices.sets)), np.uint64)
    for left in reversed(range(vehicles)):
        children = np.zeros(tuning.BEAM, PARTIAL)
        children["loss"] = math.inf
        aboard = people - left * seats, people - left
        extend(levels[-1], served, choices, aboard, children, table_for(4 * tuning.BEAM))
        if not (found := np.isfinite(children["loss"]).sum()):
            break
        children = children.take(np.argsort(children["loss"], kind="stable")[:found])
        served = served.take(children["parent"], 0)
        served |= choices.sets.T[children["choice"]]
        levels.append(children)
    index, chosen = 0, []
    for level in reversed(levels[1:]):
        chosen.append(level[index]["choice"])
        index = level[index]["parent"]
    return choices.routes[chosen]


def _choices(routes: Routes, order: Ints) -> Choices:
    ranks = np.zeros(order.max() + 1, np.int64)
    ranks[order] = range(len(order))
    firsts = np.zeros(len(routes), np.uint16)
    sets = np.zeros((len(order) // BITS + 1, len(routes)), np.uint64)
    rank_routes(routes, ranks, firsts, sets)
    by_first = np.argsort(firsts, kind="stable")
    starts = np.searchsorted(firsts[by_first], range(len(order) + 2))
    return Choices(routes.take(by_first), starts, sets.take(by_first, 1))
