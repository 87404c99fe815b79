"""A linear program that gains columns, and is solved again from its last basis.

No bound rests on its accuracy. Small programs are pivoted on a dense inverse.
HiGHS takes the large ones, and any on which those pivots stall.
"""

import highspy
import numpy as np
from numpy.typing import NDArray

from crewroute.compiled.jit import Flags
from crewroute.model.instance import Floats
from crewroute.proofs.exact.kernels import simplex
from crewroute.proofs.exact.kernels.simplex import STUCK, Matrix, Scratch, State
from crewroute.proofs.stopping import StoppedError, WallClock
from crewroute.support.errors import SolverError

MOST_DENSE_ROWS = 900
#: The dense method is taken to stall after so many passes, each of at most so many pivots.
PASSES, PIVOTS = 30, 1000
#: Costs and bounds are shaken by about this share, or countless ties would hold the pivots up.
SHAKE = 1e-6
#: What a solution may miss a bound or a sign by.
TOLERANCE = 1e-7
_Status, _Basic = highspy.HighsModelStatus, highspy.HighsBasisStatus


class Program:
    """Its first columns are one for each row, and hold the row's value, negated."""

    def __init__(self, lower: Floats, upper: Floats, clock: WallClock) -> None:
        self.rows = rows = len(lower)
        self.cost, self.duals = np.zeros(rows), np.zeros(rows)
        self._clock, self._random = clock, np.random.default_rng(0)
        self._is_dense = rows <= MOST_DENSE_ROWS
        self._is_inverted = self._has_pivoted = False
        numbers = np.arange(rows + 1, dtype=np.uint32)
        self._matrix = Matrix(numbers, numbers[:-1].copy(), np.ones(rows))
        inverse = np.empty((rows, rows) if self._is_dense else (0, 0))
        x, way, reduced = np.zeros((3, rows))
        self.state = State(inverse, np.arange(rows), np.ones(rows), x, way, reduced, -upper, -lower)
        #: By column: whether the next solve starts with it in the basis.
        self._wanted = np.ones(rows, np.bool_)

    @property
    def value(self) -> float:
        return float((self.cost * self.state.x).sum())

    @property
    def is_basic(self) -> Flags:
        flags = np.zeros(len(self.cost), np.bool_)
        flags[self.state.basic] = True
        return flags

    def add(self, cost: Floats, by_column: NDArray[np.int16], upper: Floats) -> None:
        owners, rows = by_column.nonzero()
        old, state, zeros = self._matrix, self.state, np.zeros(len(cost))
        ends = old.starts[-1] + np.searchsorted(owners, 1 + np.arange(len(cost)))
        self._matrix = Matrix(
            np.append(old.starts, ends.astype(np.uint32)),
            np.append(old.rows, rows.astype(np.uint32)),
            np.append(old.values, by_column[owners, rows]),
        )
        self.cost = np.append(self.cost, cost)
        self._wanted = np.append(self._wanted, np.zeros(len(cost), np.bool_))
        self.state = state._replace(
            x=np.append(state.x, zeros),
            way=np.append(state.way, np.where(upper > 0, 1.0, 0.0)),
            reduced=np.append(state.reduced, zeros),
            lower=np.append(state.lower, zeros),
            upper=np.append(state.upper, upper),
        )

    def start_from(self, is_basic: Flags) -> None:
        """Any columns will do: those that make no basis are left out, or filled up."""
        self._wanted, self._is_inverted = is_basic, False

    def solve(self) -> None:
        if not (self._is_dense and self._pivot_to_the_optimum()):
            self._take_solution(self._highs_at_the_optimum())
        self._wanted = self.is_basic

    def value_within(self, lower: Floats, upper: Floats, pivots: int) -> float:
        """How far so many dual pivots raise the value under tighter bounds. It changes nothing."""
        if not self._is_inverted:
            return float(self._highs(lower, upper, pivots).getObjectiveValue())
        trial = State._make(part.copy() for part in self.state)._replace(lower=lower, upper=upper)
        trial.way[lower == upper] = 0
        self._shake_costs(trial)
        simplex.dual(self._matrix, trial, self._scratch(), pivots)
        return float((self.cost * trial.x).sum())

    def _pivot_to_the_optimum(self) -> bool:
        state, scratch = self.state, self._scratch()
        for _ in range(PASSES):
            self._clock.check()
            if not self._is_inverted:
                self._invert(scratch)
            is_free = ~self.is_basic
            state.x[is_free] = np.where(state.way < 0, state.upper, state.lower)[is_free]
            error = simplex.settle(self._matrix, state, scratch, self.cost, self.duals)
            if not error < TOLERANCE:
                if not self._has_pivoted:
                    return False
                self._wanted, self._is_inverted = ~is_free, False
                continue
            out_of_bounds = np.maximum(state.lower - state.x, state.x - state.upper).max()
            if out_of_bounds > 10 * simplex.PRIMAL_TOLERANCE:
                self._shake_costs(state)
                outcome = simplex.dual(self._matrix, state, scratch, PIVOTS)
            elif (state.way * state.reduced).min() < -TOLERANCE:
                outcome = simplex.primal(self._matrix, self._with_shaken_bounds(), scratch, PIVOTS)
            else:
                return True
            self._has_pivoted = True
            if outcome == STUCK:
                return False
        return False

    def _invert(self, scratch: Scratch) -> None:
        state, rows = self.state, self.rows
        wanted = rows + np.flatnonzero(self._wanted[rows:])
        is_open = (~self._wanted[:rows]).astype(np.int64)
        simplex.invert(self._matrix, state, scratch, wanted, is_open)
        self._is_inverted, self._has_pivoted = True, False
        is_movable = ~self.is_basic & (state.lower < state.upper)
        state.way[:] = is_movable
        simplex.settle(self._matrix, state, scratch, self.cost, self.duals)
        state.way[is_movable & (state.reduced < 0) & (state.upper < np.inf)] = -1

    def _shake_costs(self, state: State) -> None:
        """A reduced cost of the wrong sign is set right too, until the next `settle`."""
        size = SHAKE * (np.abs(self.duals).mean() + 1e-3) * (1 + self._random.random(len(state.x)))
        state.reduced[:] = state.way * (np.maximum(state.way * state.reduced, 0) + size)

    def _with_shaken_bounds(self) -> State:
        state = self.state
        size = np.where(self.is_basic & (state.lower < state.upper), SHAKE, 0.0)
        size *= 1 + self._random.random(len(size))
        return state._replace(lower=state.lower - size, upper=state.upper + size)

    def _scratch(self) -> Scratch:
        return Scratch(*np.empty((2, self.rows)), *np.empty((2, len(self.cost))))

    def _highs_at_the_optimum(self) -> highspy.Highs:
        state, rows = self.state, self.rows
        highs = self._highs(state.lower, state.upper, 100 * rows)
        if highs.getModelStatus() != _Status.kOptimal:
            # A stall, or a basis gone bad: once more without it.
            self._wanted = np.arange(len(self.cost)) < rows
            highs = self._highs(state.lower, state.upper, highspy.kHighsIInf)
        if (status := highs.getModelStatus()) != _Status.kOptimal:
            said = highs.modelStatusToString(status)
            raise SolverError(f"HiGHS failed on the master problem: {said}")
        return highs

    def _take_solution(self, highs: highspy.Highs) -> None:
        state, rows = self.state, self.rows
        solution, basic = highs.getSolution(), highs.getBasicVariables()[1]
        self.duals[:] = solution.row_dual
        state.x[:] = np.append(np.negative(solution.row_value), solution.col_value)
        state.reduced[:] = np.append(-self.duals, solution.col_dual)
        state.basic[:] = np.where(basic < 0, -1 - basic, rows + basic)  # HiGHS has row i as −1 − i
        self._is_inverted = False

    def _highs(self, lower: Floats, upper: Floats, pivots: int) -> highspy.Highs:
        self._clock.check()
        highs, rows, (starts, indices, values) = highspy.Highs(), self.rows, self._matrix
        options = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_strategy": 0}
        limits = {"simplex_iteration_limit": pivots, "time_limit": self._clock.left}
        for option, value in (options | limits).items():
            highs.setOptionValue(option, value)
        nothing = np.zeros(0, np.int32)
        highs.addRows(rows, -upper[:rows], -lower[:rows], 0, nothing, nothing, nothing)
        sparse = (starts[rows:-1] - rows).astype(np.int32), indices[rows:].astype(np.int32)
        columns = self.cost[rows:], lower[rows:], upper[rows:]
        highs.addCols(len(columns[0]), *columns, len(values) - rows, *sparse, values[rows:])
        basis = highspy.HighsBasis()
        states = [_Basic.kBasic if is_basic else _Basic.kNonbasic for is_basic in self._wanted]
        basis.row_status, basis.col_status = states[:rows], states[rows:]
        highs.setBasis(basis)
        highs.run()
        if (status := highs.getModelStatus()) in (_Status.kTimeLimit, _Status.kMemoryLimit):
            raise StoppedError("time_limit" if status == _Status.kTimeLimit else "memory_limit")
        return highs
