"""The whole crew problem as one model. docs/models.md has its formulas, under these names."""

# mypy: disable-error-code="untyped-decorator"

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo

from crewroute.model.instance import DEPOT
from crewroute.proofs.mip.bky02 import forbid_idle_cycles
from crewroute.proofs.mip.conditioning import Numbers
from crewroute.proofs.windows import Windows


class Costs(NamedTuple):
    """The defaults are those of the later literature on this problem."""

    vehicle: float = 1
    person: float = 0.1
    distance: float = 0.0001


def build(model: pyo.ConcreteModel, numbers: Numbers, windows: Windows, costs: Costs) -> None:
    """x says which crew drives which leg, t when service starts, and y what is delivered."""
    instance, capacity = windows.instance, numbers.capacity
    opens, closes = numbers.opens.tolist(), numbers.closes.tolist()
    q, d = numbers.demand.tolist(), instance.distance.tolist()
    crews = range(1, instance.max_crew + 1)
    # τ: the service of a crew of k at i, and the drive to j.
    tau = {k: windows.durations(k).tolist() for k in crews}
    arcs = [(i, j, k) for k in crews for i, j in np.argwhere(windows.arcs(k)).tolist()]
    crews_on, leaving, entering = defaultdict(list), defaultdict(list), defaultdict(list)
    for i, j, k in arcs:
        crews_on[i, j].append(k)
        leaving[i, k].append(j)
        entering[j, k].append(i)

    model.stops, model.crews = pyo.RangeSet(instance.stops), pyo.RangeSet(instance.max_crew)
    model.arcs = pyo.Set(initialize=arcs)
    model.legs = pyo.Set(initialize=sorted(crews_on))
    model.inner_legs = pyo.Set(initialize=[leg for leg in model.legs if DEPOT not in leg], dimen=2)
    x = model.x = pyo.Var(model.arcs, domain=pyo.Binary)
    t = model.t = pyo.Var(model.stops, bounds=lambda _, i: (opens[i], closes[i]))
    y = model.y = pyo.Var(model.stops, bounds=lambda _, i: (q[i], capacity))

    @model.Expression(model.legs)
    def driven(_: Any, i: int, j: int) -> Any:
        return sum(x[i, j, k] for k in crews_on[i, j])

    @model.Expression(model.stops, model.crews)
    def served(_: Any, i: int, k: int) -> Any:
        return sum(x[i, j, k] for j in leaving[i, k])

    @model.Expression(model.crews)
    def routes(_: Any, k: int) -> Any:
        return sum(x[DEPOT, j, k] for j in leaving[DEPOT, k])

    model.vehicles = pyo.Expression(expr=sum(model.routes[k] for k in crews))
    model.deliverymen = pyo.Expression(expr=sum(k * model.routes[k] for k in crews))
    model.distance = pyo.Expression(expr=sum(d[i][j] * x[i, j, k] for i, j, k in arcs))
    model.cost = pyo.Objective(
        expr=costs.vehicle * model.vehicles
        + costs.person * model.deliverymen
        + costs.distance * model.distance
    )

    @model.Constraint(model.stops)
    def visits(_: Any, i: int) -> Any:
        return sum(model.served[i, k] for k in crews) == 1

    @model.Constraint(model.stops, model.crews)
    def same_crew(_: Any, i: int, k: int) -> Any:
        if not (entering[i, k] or leaving[i, k]):
            return pyo.Constraint.Skip
        return sum(x[h, i, k] for h in entering[i, k]) == model.served[i, k]

    @model.Constraint(model.inner_legs)
    def times(_: Any, i: int, j: int) -> Any:
        taken = sum(tau[k][i][j] * x[i, j, k] for k in crews_on[i, j])
        return t[j] >= t[i] + taken - (closes[i] - opens[j]) * (1 - model.driven[i, j])

    @model.Constraint(model.stops)
    def first_stop(_: Any, j: int) -> Any:
        spare = opens[j] - opens[DEPOT]
        delay = {k: max(0, tau[k][DEPOT][j] - spare) for k in crews_on[DEPOT, j]}
        return t[j] >= opens[j] + sum(delay[k] * x[DEPOT, j, k] for k in delay)

    @model.Constraint(model.stops)
    def last_stop(_: Any, i: int) -> Any:
        spare = closes[DEPOT] - closes[i]
        haste = {k: max(0, tau[k][i][DEPOT] - spare) for k in crews_on[i, DEPOT]}
        return t[i] <= closes[i] - sum(haste[k] * x[i, DEPOT, k] for k in haste)

    @model.Constraint(model.inner_legs)
    def loads(_: Any, i: int, j: int) -> Any:
        driven = model.driven[i, j]
        return y[j] >= y[i] + q[j] * driven - (capacity - q[j]) * (1 - driven)

    forbid_idle_cycles(model, model.driven, numbers)
