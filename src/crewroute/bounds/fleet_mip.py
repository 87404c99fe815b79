"""Solve a two-index model with HiGHS, and follow both bounds on the fleet as they move."""

import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo

from crewroute.bounds.two_index import Arc, tours_from
from crewroute.model.errors import SolverError
from crewroute.model.method import Proved, Tour
from crewroute.model.monitor import Monitor
from crewroute.model.results import Lower, Progress, Status

#: Taken off the solver's bound before it is rounded up to whole vehicles.
ROUNDING_MARGIN = 1e-4
#: How long HiGHS is given to notice Ctrl-C. It does not look during presolve or a long LP.
GRACE_SECONDS = 0.5

_Model = highspy.HighsModelStatus
STATUSES: dict[Any, Status] = {
    _Model.kOptimal: "optimal",
    _Model.kTimeLimit: "time_limit",
    _Model.kMemoryLimit: "memory_limit",
    _Model.kInterrupt: "interrupt",
    _Model.kInfeasible: "infeasible",
    # Every variable has bounds, so the model cannot be unbounded.
    _Model.kUnboundedOrInfeasible: "infeasible",
}


class FleetMip:
    """One run of HiGHS. The best bounds so far are kept here, where Ctrl-C cannot lose them.

    The model reaches HiGHS as an LP file, as Pyomo's own interface offers no callbacks.
    """

    def __init__(self, crew: int, seconds: float, monitor: Monitor) -> None:
        self._crew, self._seconds, self._monitor = crew, seconds, monitor
        self._began = time.perf_counter()
        self._arcs: dict[int, Arc] = {}
        self._lower = 1
        self._tours: list[Tour] | None = None
        self._history = [Progress(0.0, self._lower, None)]
        self._details: dict[str, Any] = {}

    def solve(self, build: Callable[[], pyo.ConcreteModel]) -> Proved:
        """Build the model and solve it, both within the time limit."""
        status = self._monitor.wait_for(
            lambda: self._run(build()), grace_seconds=GRACE_SECONDS, meanwhile=self._report
        )
        if status == "infeasible":
            return Proved(status, Lower(), details=self._details)
        if self._upper == self._lower:
            status = "optimal"
        elif status == "optimal":
            status = "bound"
        history = [*self._history, Progress(self._elapsed(), self._lower, self._upper)]
        return Proved(
            status or "interrupt", Lower(self._lower), self._tours, history, self._details
        )

    @property
    def _upper(self) -> int | None:
        return None if self._tours is None else len(self._tours)

    def _elapsed(self) -> float:
        return round(time.perf_counter() - self._began, 3)

    def _report(self) -> None:
        text = f"at least {self._lower} vehicles; best plan: {self._upper or 'none yet'}"
        self._monitor.report(self._elapsed() / self._seconds, text)

    def _run(self, model: pyo.ConcreteModel) -> Status:
        highs = self._load(model)
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        # The objective is whole, so a gap below one vehicle is a proof.
        highs.setOptionValue("mip_abs_gap", 1 - 10 * ROUNDING_MARGIN)
        highs.setOptionValue("time_limit", max(self._seconds - self._elapsed(), 0.0))
        highs.cbMipImprovingSolution.subscribe(lambda e: self._on_plan(e.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(self._on_checkpoint)
        highs.run()

        outcome, info = highs.getModelStatus(), highs.getInfo()
        if outcome not in STATUSES:
            raise SolverError(f"HiGHS failed: {highs.modelStatusToString(outcome)}")
        self._details = {"solver": f"HiGHS {highs.version()}", "nodes": max(info.mip_node_count, 0)}
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._on_plan(highs.getSolution().col_value)
        self._on_bound(info.mip_dual_bound)
        return STATUSES[outcome]

    def _load(self, model: pyo.ConcreteModel) -> highspy.Highs:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        with tempfile.TemporaryDirectory() as folder:
            path, symbols = model.write(str(Path(folder, "model.lp")))
            if highs.readModel(path) == highspy.HighsStatus.kError:
                raise SolverError("HiGHS refused the model: its numbers may be too large")
        variables = model.solutions.symbol_map[symbols].bySymbol
        for column, name in enumerate(highs.getLp().col_names_):
            if name in variables and variables[name].parent_component() is model.x:
                self._arcs[column] = variables[name].index()
        return highs

    def _on_checkpoint(self, event: Any) -> None:
        self._on_bound(event.data_out.mip_dual_bound)
        if self._monitor.interrupted:
            event.interrupt()

    def _on_plan(self, values: Any) -> None:
        chosen = np.flatnonzero(np.asarray(values) > 0.5).tolist()
        tours = tours_from((self._arcs[c] for c in chosen if c in self._arcs), self._crew)
        if self._tours is None or len(tours) < len(self._tours):
            self._tours = tours
            self._history.append(Progress(self._elapsed(), self._lower, self._upper))

    def _on_bound(self, bound: float) -> None:
        if math.isfinite(bound) and (vehicles := math.ceil(bound - ROUNDING_MARGIN)) > self._lower:
            self._lower = vehicles
            self._history.append(Progress(self._elapsed(), self._lower, self._upper))
