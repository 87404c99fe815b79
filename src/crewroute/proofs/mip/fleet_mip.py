"""Solve a two-index model with HiGHS, and follow both bounds on the fleet as they move."""

import math
import tempfile
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo

from crewroute.methods.interface import Proved, Tour
from crewroute.model.instance import DEPOT
from crewroute.model.results import Lower, Status
from crewroute.proofs.mip.conditioning import Numbers, condition
from crewroute.proofs.stopping import BestKnown, WallClock
from crewroute.proofs.windows import Windows
from crewroute.support.errors import SolverError

Arc = tuple[int, int]
Builder = Callable[[pyo.ConcreteModel, Numbers], None]

#: Taken off the solver's bound before it is rounded up to whole vehicles.
ROUNDING_MARGIN = 1e-4

_Model = highspy.HighsModelStatus
STATUSES: dict[Any, Status] = {
    _Model.kOptimal: "bound",  # "optimal" is for bounds that meet
    _Model.kTimeLimit: "time_limit",
    _Model.kMemoryLimit: "memory_limit",
    _Model.kInterrupt: "interrupt",
    _Model.kInfeasible: "infeasible",
    # Every variable has bounds, so the model cannot be unbounded.
    _Model.kUnboundedOrInfeasible: "infeasible",
}


class FleetMip:
    """One run of HiGHS. The model reaches it as an LP file, as Pyomo's link has no callbacks."""

    def __init__(
        self,
        clock: WallClock,
        windows: Windows,
        fewest: int = 1,
        start: Sequence[Tour] | None = None,
    ) -> None:
        if not windows.instance.stops:
            fewest, start = 0, []
        self._clock, self._windows = clock, windows
        self._crew = windows.instance.max_crew
        self._best_known = BestKnown(clock, Lower(fewest), start)
        self._arcs: dict[int, Arc] = {}

    def solve(self, build: Builder) -> Proved:
        """Build the model and solve it, both within the time limit."""
        return self._best_known.conclude(lambda: self._solve(build))

    def _solve(self, build: Builder) -> Status:
        if self._bounds_meet():
            return "optimal"
        allowed = self._windows.arcs(self._crew)
        status: Status = "infeasible"
        if allowed.any(axis=0).all() and allowed.any(axis=1).all():
            model = pyo.ConcreteModel()
            build(model, condition(self._windows, allowed))
            status = self._run(self._load(model))
        if status == "infeasible" and self._best_known.tours is not None:
            raise SolverError("HiGHS finds no plan where one is known")
        return "optimal" if self._bounds_meet() else status

    def _bounds_meet(self) -> bool:
        tours = self._best_known.tours
        return tours is not None and len(tours) == self._best_known.lower.vehicles

    def _run(self, highs: highspy.Highs) -> Status:
        self._clock.check()
        highs.setOptionValue("threads", 1)
        highs.setOptionValue("mip_rel_gap", 0.0)
        # The objective is whole, so a gap below one vehicle is a proof.
        highs.setOptionValue("mip_abs_gap", 1 - 10 * ROUNDING_MARGIN)
        highs.setOptionValue("time_limit", self._clock.left)
        highs.cbMipImprovingSolution.subscribe(lambda e: self._on_plan(e.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(self._on_checkpoint)
        if tours := self._best_known.tours:
            driven = {arc for tour in tours for arc in pairwise((DEPOT, *tour.stops, DEPOT))}
            values = np.array([arc in driven for arc in self._arcs.values()], float)
            highs.setSolution(len(values), np.array(list(self._arcs), np.int32), values)
        self._best_known.details["solver"] = f"HiGHS {highs.version()}"
        highs.run()

        outcome, info = highs.getModelStatus(), highs.getInfo()
        if outcome not in STATUSES:
            raise SolverError(f"HiGHS failed: {highs.modelStatusToString(outcome)}")
        self._best_known.details["nodes"] = max(info.mip_node_count, 0)
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            self._on_plan(highs.getSolution().col_value)
        # HiGHS rounds its last bound up with no margin of ours. So a search that is cut short
        # keeps the bound of its last checkpoint, which comes unrounded.
        if outcome == _Model.kOptimal:
            self._on_bound(info.mip_dual_bound)
        return STATUSES[outcome]

    def _load(self, model: pyo.ConcreteModel) -> highspy.Highs:
        self._clock.check()
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        with tempfile.TemporaryDirectory() as folder:
            path, symbols = model.write(str(Path(folder, "model.lp")))
            if highs.readModel(path) == highspy.HighsStatus.kError:
                raise SolverError("HiGHS refused the model")
        variables = model.solutions.symbol_map[symbols].bySymbol
        for column, name in enumerate(highs.getLp().col_names_):
            if name in variables and variables[name].parent_component() is model.x:
                self._arcs[column] = variables[name].index()
        return highs

    def _on_checkpoint(self, event: Any) -> None:
        self._on_bound(event.data_out.mip_dual_bound)
        if self._clock.monitor.interrupted:
            event.interrupt()

    def _on_plan(self, values: Any) -> None:
        chosen = np.flatnonzero(np.asarray(values) > 0.5).tolist()
        tours = tours_from((self._arcs[c] for c in chosen if c in self._arcs), self._crew)
        if self._best_known.tours is None or len(tours) < len(self._best_known.tours):
            self._best_known.record_plan(tours)

    def _on_bound(self, bound: float) -> None:
        if math.isfinite(bound):
            vehicles = math.ceil(bound - ROUNDING_MARGIN)
            if vehicles > (self._best_known.lower.vehicles or 0):
                self._best_known.record_bound(Lower(vehicles))


def tours_from(driven: Iterable[Arc], crew: int) -> list[Tour]:
    """Follow the driven arcs from the depot and back."""
    arcs = sorted(driven)
    following = {i: j for i, j in arcs if i != DEPOT}
    tours = []
    for first in (j for i, j in arcs if i == DEPOT):
        stops = [first]
        while (stop := following.pop(stops[-1], DEPOT)) != DEPOT:
            stops.append(stop)
        tours.append(Tour(crew, tuple(stops)))
    return tours
