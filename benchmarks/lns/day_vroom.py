"""A day in VROOM. It has no limit on a route's whole duration, no reloads and no prizes."""

import time
from datetime import timedelta

import numpy as np
import vroom

from crewroute.checker.reachability import finite_closes
from crewroute.methods.interface import Tour
from crewroute.methods.running import plan_of

STATES = ("vehicles", "depots", "max_distance", "pickup", "allowed", "costs", "objective cost")
BUDGET = (
    "VROOM has no seed, runs at its highest exploration level, and may end early. Its limit is in "
    "wall time, so it is stretched by the machine's load just before; the table has what it used."
)
EXPLORATION = 5
#: VROOM counts in whole numbers. A unit of distance is its km. Limits round to the safe side.
SCALE, COST_SCALE = 1000, 10
LARGEST = 2**31


def solve(path, instance, seconds, seed):
    """The plan, and the CPU seconds of the search."""
    problem, kinds = _problem(instance)
    limit = timedelta(seconds=seconds * _wall_seconds_a_cpu_second())
    began = time.process_time()
    steps = problem.solve(EXPLORATION, nb_threads=1, timeout=limit).routes
    spent = time.process_time() - began
    routes = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    tours = [Tour(1, tuple(map(int, stops)), kinds[vehicle]) for vehicle, stops in routes]
    return plan_of(instance, tours), spent


def _problem(instance):
    """Also gives the kind of each of its vehicles."""
    day, problem, closes = instance.day, vroom.Input(), finite_closes(instance)
    problem.set_durations_matrix("car", _up(instance.time))
    problem.set_distances_matrix("car", _up(instance.distance))
    # Stops that allow the same vehicles ask for the same skill.
    holders, skill = np.unique(day.may_serve.T, axis=0, return_inverse=True)
    kinds = [
        k for k, kind in enumerate(day.kinds) for _ in range(int(min(kind.count, instance.stops)))
    ]
    for number, k in enumerate(kinds):
        kind = day.kinds[k]
        fixed, a_km = (round(COST_SCALE * cost) for cost in (kind.vehicle_cost, kind.distance_cost))
        vehicle = vroom.Vehicle(
            number,
            start=kind.depot,
            end=kind.depot,
            capacity=_down(np.array(kind.capacity)),
            skills=set(np.flatnonzero(holders[:, k]).tolist()),
            time_window=vroom.TimeWindow(_up(kind.opens), _down(closes[kind.depot])),
            costs=vroom.VehicleCosts(fixed=fixed, per_hour=0, per_km=a_km),
            max_distance=_down(kind.max_distance),
        )
        problem.add_vehicle(vehicle)
    for stop in instance.stop_places:
        job = vroom.Job(
            stop,
            location=stop,
            default_service=_up(instance.service[0, stop]),
            delivery=_up(day.delivered[:, stop]),
            pickup=_up(day.collected[:, stop]),
            skills={int(skill[stop])},
            time_windows=[vroom.TimeWindow(_up(instance.opens[stop]), _down(closes[stop]))],
        )
        problem.add_job(job)
    return problem, kinds


def _wall_seconds_a_cpu_second():
    cpu, wall = time.process_time(), time.perf_counter()
    while (spent := time.process_time() - cpu) < 0.5:
        pass
    return (time.perf_counter() - wall) / spent


def _whole(values, rounding):
    return np.minimum(rounding(np.round(values * SCALE, 6)), LARGEST).astype(np.int64).tolist()


def _up(values):
    return _whole(values, np.ceil)


def _down(values):
    return _whole(values, np.floor)
