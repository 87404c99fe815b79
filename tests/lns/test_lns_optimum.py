"""On small instances, lns finds what full enumeration finds."""

import numpy as np
import pytest
from builders import random_instance
from enumeration import optimum

import crewroute

ITERATIONS = 4000


def random_limits(seed):
    rng, limits = np.random.default_rng([seed, 1]), {}
    if rng.random() < 0.5:
        limits["fleet"] = int(rng.integers(1, 4))
    if rng.random() < 0.4:
        limits["deliverymen"] = int(rng.integers(1, 7))
    if rng.random() < 0.4:
        limits["people_first"] = True
    return limits


@pytest.mark.parametrize("seed", range(360))
def test_it_finds_the_optimum(seed):
    instance, limits = random_instance(seed, stops=8 if seed % 2 else None), random_limits(seed)
    plan = crewroute.solve(instance, "lns", iterations=ITERATIONS, **limits)
    assert plan.score == pytest.approx(optimum(instance, **limits), abs=1e-9)
