"""H1, the paper's baseline: one pass of Figure 3, with lone drivers and F vehicles."""

from crewroute.heuristics.insertion import insert
from crewroute.heuristics.starts import Start, StartParameters, best_of_starts
from crewroute.kernels.problem import sample_instance
from crewroute.kernels.routes import Routes
from crewroute.model.method import Found, Method, Task
from crewroute.model.monitor import Monitor


def run(task: Task[StartParameters]) -> Found:
    fleet = task.parameters.fleet or task.instance.fleet or task.instance.stops

    def one_start(start: Start) -> Routes:
        routes = Routes.of(start.problem)
        insert(start, routes, fleet)
        start.record(1, "insertion", fleet, routes)
        return routes

    return best_of_starts(task, one_start)


METHOD = Method(
    parameters=StartParameters,
    run=run,
    revision=1,
    estimate_seconds=lambda _: 0.0,
    prepare=lambda: run(Task(sample_instance(), StartParameters(), Monitor())),
    takes_protocol_fleet=True,
)
