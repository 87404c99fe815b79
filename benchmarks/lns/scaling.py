"""Measure how lns grows with the stops: the first complete plan, an iteration, and memory."""

import argparse
import resource

import numpy as np

import crewroute
from crewroute.model.geometry import euclidean
from crewroute.model.service import shared_by_crew

SIDE, DAY, WINDOW, CAPACITY = 500, 1500, 60, 200
ITERATIONS = 100_000


def random_instance(stops):
    """Stops spread over a square around the depot, with one-hour windows, about ten to a route."""
    rng = np.random.default_rng(1)
    points = rng.uniform(0, SIDE, (stops + 1, 2))
    demand = rng.integers(1, 40, stops + 1).astype(float)
    points[0], demand[0] = SIDE / 2, 0
    legs = euclidean(points)
    opens = rng.uniform(legs[0], DAY - legs[0] - 2 * demand - WINDOW)
    closes = opens + WINDOW
    opens[0], closes[0] = 0, DAY
    return crewroute.Instance(
        name=f"random-{stops}",
        ids=tuple(map(str, range(stops + 1))),
        capacity=CAPACITY,
        demand=demand,
        opens=opens,
        closes=closes,
        service=shared_by_crew(2 * demand, 3),
        distance=legs,
        time=legs,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stops", type=int, nargs="*", default=[100, 1000, 5000])
    print("stops  unserved  first plan, s  iteration, µs  peak memory, MB")
    for stops in sorted(parser.parse_args().stops):
        instance = random_instance(stops)
        first = crewroute.solve(instance, "lns", iterations=0)
        searched = crewroute.solve(instance, "lns", iterations=ITERATIONS)
        iteration = 1e6 * (searched.cpu_seconds - first.cpu_seconds) / ITERATIONS
        memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # kB on Linux
        print(
            f"{stops:5} {len(first.unserved):9} {first.cpu_seconds:14.3f} "
            f"{iteration:14.1f} {memory:16.0f}"
        )


if __name__ == "__main__":
    main()
