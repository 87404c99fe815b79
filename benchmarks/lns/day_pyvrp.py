"""A VRPLIB day in PyVRP, by its own reader and with its default settings."""

import time
import warnings

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning

from crewroute.methods.interface import Tour
from crewroute.methods.running import plan_of

STATES = (
    *("vehicles", "depots", "shift", "trips", "max_distance", "pickup", "release", "allowed"),
    *("prize", "costs", "objective cost"),
)
#: PyVRP's name for each of our roundings, and the whole units that it makes of one.
ROUNDINGS = {"none": ("exact", 1000), "tenth": ("dimacs", 10), "nearest": ("round", 1)}
#: Its reader prices a forbidden leg so high that the search may never return.
LONGEST_LEG = 10**8


def solve(path, instance, seconds, seed):
    """The plan, feasible or not, and the CPU seconds of the search."""
    rounding, scale = ROUNDINGS[instance.settings.round]
    data = pyvrp.read(path, rounding)
    # Times round up, so that a plan which is in time for PyVRP is so for the checker.
    times = np.ceil(np.round(instance.time * scale, 6))

    def capped(matrices):
        return [np.minimum(matrix, LONGEST_LEG).astype(np.int64) for matrix in matrices]

    data = data.replace(
        distance_matrices=capped(data.distance_matrices()),
        duration_matrices=capped(np.maximum(each, times) for each in data.duration_matrices()),
    )
    began = time.process_time()
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        # Its own limit is in wall time.
        best = pyvrp.solve(data, lambda _: time.process_time() >= began + seconds, seed, False).best
    spent = time.process_time() - began

    # The reader names each type by the positions of its vehicles.
    idle = [map(int, each.name.split(",")) for each in data.vehicle_types()]
    tours = []
    for route in best.routes():
        stops, reloads = [], set()
        for step in route:
            if step.is_client():
                stops.append(data.num_depots + step.idx)
            else:
                reloads.add(len(stops))
        kind = next(idle[route.vehicle_type()]) if instance.day.names_vehicles else 0
        tours.append(Tour(1, tuple(stops), kind, tuple(sorted(reloads - {0, len(stops)}))))
    return plan_of(instance, tours), spent
