"""Random prices, and what a route costs under them, worked out stop by stop."""

from itertools import pairwise

import numpy as np

from crewroute.proofs.exact.cuts import Cuts
from crewroute.proofs.exact.pricing import Duals

STOPS = 7


def random_duals(rng, instance):
    # More than 64 cuts fill several words of a label.
    member = np.zeros((rng.choice([0, 5, 200]), STOPS + 1), bool)
    for row in member:
        row[1 + rng.choice(STOPS, rng.choice([3, 5]), replace=False)] = True
    remembered = member | (rng.random(member.shape) < 0.6)
    remembered[:, 0] = False
    return Duals(
        per_route={crew: rng.uniform(-5, 20) for crew in range(1, instance.max_crew + 1)},
        per_distance=rng.choice([0.0, 0.5]),
        prize=np.array([0, *rng.uniform(-5, 40, STOPS)]),
        cuts=Cuts(member, remembered),
        penalty=rng.uniform(0, 60 / max(len(member), 1), len(member)),
    )


def reduced_cost(instance, duals, crew, stops):
    length = sum(instance.distance[leg] for leg in pairwise((0, *stops, 0)))
    cost = duals.per_route[crew] + duals.per_distance * length - duals.prize[list(stops)].sum()
    odd = np.zeros(len(duals.cuts), int)
    for stop in stops:
        paid, odd = divmod(odd * duals.cuts.memory[:, stop] + duals.cuts.member[:, stop], 2)
        cost += paid @ duals.penalty
    return cost
