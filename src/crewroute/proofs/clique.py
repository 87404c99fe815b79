"""`clique`: an instant bound on the fleet, which a person can check."""

import math

from crewroute.checker.reachability import out_of_reach
from crewroute.methods.interface import Method, Proved, Task
from crewroute.methods.relaxation import RELAXED
from crewroute.model.results import Lower, Progress
from crewroute.proofs.conflicts import largest_conflict_set
from crewroute.proofs.wall_clock import TimeLimit, WallClock
from crewroute.proofs.windows import Windows


def prove(windows: Windows, clock: WallClock) -> Proved:
    """The larger of two counts: stops that each need their own vehicle, and full loads."""
    instance = windows.instance
    if hopeless := [entry.stop for entry in out_of_reach(instance).values()]:
        return Proved("infeasible", Lower(), details={"unservable": hopeless})
    stops = largest_conflict_set(windows, clock)
    by_capacity = math.ceil(math.fsum(instance.demand) / windows.capacity)
    vehicles = max(len(stops), by_capacity)
    return Proved(
        clock.reason_to_stop() or "bound",
        Lower(vehicles),
        history=[Progress(round(clock.elapsed, 3), vehicles, None)],
        details={"clique": [instance.ids[stop] for stop in stops], "by_capacity": by_capacity},
    )


def run(task: Task[TimeLimit]) -> Proved:
    clock = WallClock(task)
    return prove(Windows.tightened(task.instance), clock)


METHOD = Method(
    parameters=TimeLimit, run=run, revision=1, estimate_seconds=lambda _: 0.0, relaxes=RELAXED
)
