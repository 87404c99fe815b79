"""BKY02, the paper's exact baseline: the two-index model of Bard, Kontoravdis and Yu (2002).

Every route has a full crew. That can drive whatever a smaller one can, so the model's optimum is
the fewest vehicles for the problem with crews too.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from crewroute.methods.interface import Method, Proved, Task
from crewroute.methods.parameters import TimeLimit
from crewroute.methods.relaxation import RELAXED
from crewroute.model.instance import DEPOT, Instance
from crewroute.proofs.mip.conditioning import MAGNITUDE, Numbers
from crewroute.proofs.mip.fleet_mip import FleetMip
from crewroute.proofs.stopping import WallClock
from crewroute.proofs.windows import Windows
from crewroute.support.errors import InputError

#: An arc that takes less time and adds less load than this might close a cycle within the
#: solver's tolerances. It grows with a day or a capacity that is above `MAGNITUDE`.
NEGLIGIBLE = 1e-2
#: The model has two rows for each pair of stops; past this it takes minutes and gigabytes to build.
MAX_STOPS = 400
#: Room for the model, and for the tree that HiGHS grows in an hour.
MEGABYTES = 3000


def refuse_too_large(instance: Instance) -> None:
    if instance.stops > MAX_STOPS:
        raise InputError(
            f"{instance.name} has {instance.stops:,} stops, and the two-index model is built for "
            f"at most {MAX_STOPS}: use the method exact"
        )


def build(model: pyo.ConcreteModel, numbers: Numbers) -> None:
    """x says which arcs are driven, t when service starts, and y the load delivered so far."""
    allowed, capacity = numbers.allowed, numbers.capacity
    stops = range(1, len(allowed))
    arcs = [(i, j) for i, j in np.argwhere(allowed).tolist()]
    inner = [(i, j) for i, j in arcs if DEPOT not in (i, j)]
    # τ: the service at i and the drive to j.
    tau, demand = numbers.durations.tolist(), numbers.demand.tolist()
    opens, closes = numbers.opens.tolist(), numbers.closes.tolist()

    x = model.x = pyo.Var(arcs, domain=pyo.Binary)
    t = model.t = pyo.Var(stops, bounds=lambda _, i: (opens[i], closes[i]))
    y = model.y = pyo.Var(stops, bounds=lambda _, i: (demand[i], capacity))
    model.vehicles = pyo.Objective(expr=sum(x[DEPOT, j] for j in stops if allowed[DEPOT, j]))

    model.visits, model.times, model.loads = (pyo.ConstraintList() for _ in range(3))
    for i in stops:
        model.visits.add(sum(x[i, j] for j in allowed[i].nonzero()[0]) == 1)
        model.visits.add(sum(x[j, i] for j in allowed[:, i].nonzero()[0]) == 1)
        if allowed[DEPOT, i]:
            first_delay = max(0, opens[DEPOT] + tau[DEPOT][i] - opens[i])
            model.times.add(t[i] >= opens[i] + first_delay * x[DEPOT, i])
        if allowed[i, DEPOT]:
            last_haste = max(0, closes[i] + tau[i][DEPOT] - closes[DEPOT])
            model.times.add(t[i] <= closes[i] - last_haste * x[i, DEPOT])
    for i, j in inner:
        idle = 1 - x[i, j]
        model.times.add(t[j] >= t[i] + tau[i][j] * x[i, j] - (closes[i] - opens[j]) * idle)
        model.loads.add(y[j] >= y[i] + demand[j] * x[i, j] - (capacity - demand[j]) * idle)
    forbid_idle_cycles(model, x, numbers)


def forbid_idle_cycles(model: pyo.ConcreteModel, driven: Any, numbers: Numbers) -> None:
    """Stops at one place with no demand and no service could form a cycle that no row cuts."""
    stops = range(1, len(numbers.allowed))
    is_quick = numbers.durations < NEGLIGIBLE * max(1, numbers.closes.max() / MAGNITUDE)
    is_light = numbers.demand < NEGLIGIBLE * max(1, numbers.capacity / MAGNITUDE)
    legs = np.argwhere(numbers.allowed & is_quick & is_light).tolist()
    if idle := [(i, j) for i, j in legs if DEPOT not in (i, j)]:
        order = model.order = pyo.Var(stops, bounds=(1, len(stops)))
        model.ordering = pyo.ConstraintList()
        for i, j in idle:
            model.ordering.add(order[j] >= order[i] + 1 - len(stops) * (1 - driven[i, j]))


def run(task: Task[TimeLimit]) -> Proved:
    mip = FleetMip(WallClock(task), Windows.as_given(task.instance))
    return mip.solve(build)


METHOD = Method(
    parameters=TimeLimit,
    run=run,
    revision=1,
    estimate_seconds=lambda parameters: parameters.seconds,
    relaxes=RELAXED,
    megabytes=MEGABYTES,
    limit_size=refuse_too_large,
)
