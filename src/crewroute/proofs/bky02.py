"""BKY02, the paper's exact baseline: the plain two-index model, with no warm start."""

from crewroute.methods.interface import Method, Proved, Task
from crewroute.methods.relaxation import RELAXED
from crewroute.proofs import two_index
from crewroute.proofs.fleet_mip import FleetMip
from crewroute.proofs.wall_clock import TimeLimit, WallClock
from crewroute.proofs.windows import Windows


def run(task: Task[TimeLimit]) -> Proved:
    mip = FleetMip(WallClock(task), Windows.as_given(task.instance))
    return mip.solve(two_index.build)


METHOD = Method(
    parameters=TimeLimit,
    run=run,
    revision=1,
    estimate_seconds=lambda parameters: parameters.seconds,
    relaxes=RELAXED,
    megabytes=two_index.MEGABYTES,
    limit_size=two_index.refuse_too_large,
)
