"""H1, the paper's baseline: one pass of Figure 3, with lone drivers and F vehicles."""

from crewroute.compiled.problem import sample_instance
from crewroute.methods.interface import Found, Method, Task
from crewroute.paper.insertion import insert
from crewroute.paper.kernels.routes import Routes
from crewroute.paper.starts import Start, StartParameters, best_of_starts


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
    prepare=lambda: run(Task(sample_instance(), StartParameters())),
    takes_protocol_fleet=True,
)
