"""BKY02, the paper's exact baseline: the plain two-index model, with no warm start."""

from crewroute.bounds import two_index
from crewroute.bounds.clock import Clock, TimeLimit
from crewroute.bounds.fleet_mip import FleetMip
from crewroute.bounds.windows import Windows
from crewroute.model.method import Method, Proved, Task


def run(task: Task[TimeLimit]) -> Proved:
    mip = FleetMip(Clock(task), Windows.as_given(task.instance))
    return mip.solve(two_index.build)


METHOD = Method(
    parameters=TimeLimit,
    run=run,
    revision=1,
    estimate_seconds=lambda parameters: parameters.seconds,
    megabytes=two_index.MEGABYTES,
    admit=two_index.refuse_too_large,
)
