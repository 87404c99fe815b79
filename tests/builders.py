"""Small instances for the tests: by hand, or at random from a seed."""

import numpy as np

from crewroute import Instance
from crewroute.model.geometry import euclidean
from crewroute.model.service import shared_by_crew


def on_a_line(*stops, day=1000, capacity=100, max_crew=3):
    """Stops 1, 2, … on a line through the depot, each as (x, demand, opens, closes, service)."""
    x, demand, opens, closes, alone = np.array([(0, 0, 0, day, 0), *stops], dtype=float).T
    points = np.column_stack([x, np.zeros_like(x)])
    return Instance(
        name="line",
        ids=tuple(map(str, range(len(x)))),
        capacity=capacity,
        demand=demand,
        opens=opens,
        closes=closes,
        service=shared_by_crew(alone, max_crew),
        distance=euclidean(points),
        time=euclidean(points),
        coordinates=points,
    )


def random_instance(seed, stops=None):
    """By turns plane, asymmetric with missing legs, and crowded with zeros. May be infeasible."""
    rng = np.random.default_rng(seed)
    size = 1 + (int(rng.integers(1, 9)) if stops is None else stops)
    points = rng.uniform(0, 30, (size, 2))
    demand, alone = rng.uniform(0.5, 10, size), rng.uniform(0, 40, size)
    distance = time = euclidean(points)
    if seed % 3 == 1:
        points = None
        distance, time = rng.uniform(1, 40, (2, size, size))
        time[rng.random((size, size)) < 0.08] = np.inf
        for matrix in (distance, time):
            np.fill_diagonal(matrix, 0)
    elif seed % 3 == 2:
        points = rng.integers(0, 2, (size, 2)) * 15.0
        distance = time = euclidean(points)
        demand = demand.round() * (rng.random(size) < 0.5)
        alone = alone.round() * (rng.random(size) < 0.5)
    demand[0] = alone[0] = 0
    opens = rng.uniform(0, 90, size).round(1)
    closes = opens + rng.choice([15, 40, 150], size) * rng.uniform(0.3, 1, size)
    opens[0], closes[0] = rng.choice([0, 3]), rng.choice([150, 220])
    max_crew = int(rng.integers(1, 5))
    service = shared_by_crew(alone, max_crew)
    if rng.random() < 0.4:
        service = alone * np.cumprod(rng.uniform(0.4, 1, (max_crew, size)), axis=0)
    return Instance(
        name=f"random-{seed}",
        ids=tuple(map(str, range(size))),
        capacity=rng.choice([12, 25, 100]),
        demand=demand,
        opens=opens,
        closes=closes,
        service=service,
        distance=distance,
        time=time,
        coordinates=points,
    )
