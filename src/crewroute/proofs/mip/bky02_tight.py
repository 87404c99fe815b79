"""`bky02-tight`: the two-index model with what a modeller would add today."""

from dataclasses import replace
from functools import partial

import numpy as np
import pyomo.environ as pyo

from crewroute.methods.interface import Proved, Task
from crewroute.methods.parameters import TimeLimit
from crewroute.model.instance import DEPOT
from crewroute.proofs import clique
from crewroute.proofs.mip import bky02
from crewroute.proofs.mip.conditioning import Numbers
from crewroute.proofs.mip.fleet_mip import FleetMip
from crewroute.proofs.stopping import WallClock
from crewroute.proofs.windows import Windows


def run(task: Task[TimeLimit]) -> Proved:
    clock, windows = WallClock(task), Windows.tightened(task.instance)
    first = clique.prove(windows, clock)
    if first.lower.vehicles is None:
        return first
    mip = FleetMip(clock, windows, first.lower.vehicles, task.complete_start())
    return mip.solve(partial(build, fewest_vehicles=first.lower.vehicles))


def build(model: pyo.ConcreteModel, numbers: Numbers, fewest_vehicles: int) -> None:
    bky02.build(model, numbers)
    model.fewest = pyo.Constraint(expr=model.vehicles.expr >= fewest_vehicles)
    _lift_times(model, numbers)
    _add_working_day(model, numbers)


def _lift_times(model: pyo.ConcreteModel, numbers: Numbers) -> None:
    """Replace the rows on time by their lifted forms (after Desrochers and Laporte, 1991)."""
    x, t, allowed = model.x, model.t, numbers.allowed
    tau, opens, closes = numbers.durations.tolist(), numbers.opens.tolist(), numbers.closes.tolist()
    model.times.deactivate()
    rows = model.lifted = pyo.ConstraintList()
    for i in t:
        # Exactly one arc enters and one leaves, so each can bring its own bound.
        entering, leaving = np.flatnonzero(allowed[:, i]), np.flatnonzero(allowed[i])
        rows.add(t[i] >= sum(max(opens[i], opens[h] + tau[h][i]) * x[h, i] for h in entering))
        rows.add(t[i] <= sum(min(closes[i], closes[j] - tau[i][j]) * x[i, j] for j in leaving))
        for j in leaving[leaving != DEPOT]:
            if j < i and allowed[j, i]:
                rows.add(x[i, j] + x[j, i] <= 1)
            slack = closes[i] - opens[j]
            if slack + tau[i][j] <= 0:
                continue  # the windows alone keep this arc on time
            row = t[i] - t[j] + (slack + tau[i][j]) * x[i, j]
            if allowed[j, i]:
                # Served right after j, and as early as can be, i starts at most this much later.
                row += max(0, slack - max(tau[j][i], opens[i] - opens[j])) * x[j, i]
            rows.add(row <= slack)


def _add_working_day(model: pyo.ConcreteModel, numbers: Numbers) -> None:
    """Service, driving and unavoidable waiting must fit in the vehicles' days."""
    latest_start = np.append(0, numbers.closes[1:])  # every vehicle leaves the depot at 0
    taken = np.maximum(numbers.durations, numbers.opens - latest_start[:, np.newaxis])
    busy = sum(taken[arc] * driven for arc, driven in model.x.items())
    model.working_day = pyo.Constraint(expr=busy <= numbers.closes[DEPOT] * model.vehicles.expr)


METHOD = replace(bky02.METHOD, run=run, revision=1, takes_start=True)
