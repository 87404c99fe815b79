"""BKY02, the paper's exact baseline: the plain two-index model, with no warm start."""

from crewroute.bounds import two_index
from crewroute.bounds.fleet_mip import FleetMip
from crewroute.model.errors import InputError
from crewroute.model.method import Method, Proved, Task
from crewroute.model.results import Lower
from crewroute.model.validation import Options, PositiveAmount

#: The model has two rows for each pair of stops; past this it takes minutes and gigabytes to build.
MAX_STOPS = 400


class Bky02Parameters(Options):
    #: Wall time, building the model included.
    seconds: PositiveAmount = 60


def run(task: Task[Bky02Parameters]) -> Proved:
    instance = task.instance
    if instance.stops > MAX_STOPS:
        raise InputError(
            f"{instance.name} has {instance.stops:,} stops, and the two-index model is built "
            f"for at most {MAX_STOPS}"
        )
    if not instance.stops:
        return Proved("optimal", Lower(0), tours=[])
    allowed = two_index.allowed_arcs(instance)
    if not (allowed.any(axis=0).all() and allowed.any(axis=1).all()):
        return Proved("infeasible", Lower())
    mip = FleetMip(instance.max_crew, task.parameters.seconds, task.monitor)
    return mip.solve(lambda: two_index.build(instance, allowed))


METHOD = Method(
    parameters=Bky02Parameters,
    run=run,
    revision=1,
    estimate_seconds=lambda parameters: parameters.seconds,
)
