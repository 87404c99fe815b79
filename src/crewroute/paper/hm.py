"""Hm, Figure 1 of Pureza and Morabito: construction and route reduction, in three phases."""

import math
from functools import partial

from crewroute.compiled.problem import SLACK, sample_instance
from crewroute.compiled.random import new_stream
from crewroute.methods.interface import Found, Method, Task
from crewroute.model.instance import Instance
from crewroute.paper import crews
from crewroute.paper.insertion import find_seed
from crewroute.paper.kernels.routes import Routes
from crewroute.paper.starts import Start, StartParameters, best_of_starts
from crewroute.paper.tabu import TabuParameters, reduce_routes
from crewroute.support.options import Count

# For progress bars and estimates only.
USUAL_APPLICATIONS = 3
USUAL_ITERATIONS_A_SECOND = 10_000


class HmParameters(TabuParameters, StartParameters):
    seed: Count = 1


def three_phases(start: Start, fleet: int, parameters: HmParameters) -> Routes:
    max_crew = len(start.problem.service)
    stream, applications = new_stream(parameters.seed, start.number), 0

    def construct(phase: int, routes: Routes, largest_new_crew: int = 1) -> Routes:
        routes = crews.construct(start, routes, fleet, largest_new_crew)
        start.record(phase, "construction", fleet, routes)
        return routes

    def reduce(phase: int, routes: Routes) -> Routes:
        nonlocal applications
        routes = reduce_routes(start, routes, parameters, stream, partial(report, phase))
        applications += 1
        start.record(phase, "reduction", fleet, routes)
        return routes

    def report(phase: int, fraction: float) -> None:
        # The number of applications is not known beforehand, so the bar only nears its end.
        share = 1 - math.exp(-2 * (applications + fraction) / USUAL_APPLICATIONS)
        text = f"start {start.number + 1} of {len(parameters.starts)}, phase {phase}, fleet {fleet}"
        start.monitor.report((start.number + share) / len(parameters.starts), text)

    routes = construct(1, Routes.of(start.problem))  # step 1
    routes = reduce(1, routes)
    if len(routes.unrouted()):  # step 2
        routes = construct(2, routes)
    # Step 3. More vehicles do nothing for a stop that no crew can serve even alone.
    while find_seed(start, routes, max_crew) and not start.monitor.interrupted:
        fleet += 1
        routes = construct(3, routes, largest_new_crew=max_crew)  # step 3.1
        routes = reduce(3, routes)  # step 3.2
    return routes  # step 4


def run(task: Task[HmParameters]) -> Found:
    fleet = task.parameters.fleet or task.instance.fleet or fleet_for_demand(task.instance)
    return best_of_starts(task, lambda start: three_phases(start, fleet, task.parameters))


def fleet_for_demand(instance: Instance) -> int:
    carried = instance.demand[instance.demand <= instance.capacity + SLACK].sum()
    return max(1, math.ceil(carried / (instance.capacity + SLACK)))


def _estimate_seconds(parameters: HmParameters) -> float:
    application = parameters.tabu_seconds
    if parameters.tabu_iterations is not None:
        application = parameters.tabu_iterations / USUAL_ITERATIONS_A_SECOND
    return application * USUAL_APPLICATIONS * len(parameters.starts)


METHOD = Method(
    parameters=HmParameters,
    run=run,
    revision=2,
    estimate_seconds=_estimate_seconds,
    prepare=lambda: run(Task(sample_instance(), HmParameters(tabu_iterations=1))),
    takes_protocol_fleet=True,
)
