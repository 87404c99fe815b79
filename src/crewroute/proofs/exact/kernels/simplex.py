"""The simplex method on a dense inverse, for min cost·x with A x = 0 and x between its bounds.

Routes and cuts fill the inverse of a basis, so sparse factors gain nothing on a few hundred rows.
The first columns of A are those of the identity, one for each row.
"""

from typing import NamedTuple

import numpy as np

from crewroute.compiled.jit import Ints, inner, inner_inline, kernel
from crewroute.model.instance import Floats
from crewroute.proofs.exact.kernels.labels import Stops

DONE, PAUSED, STUCK = range(3)
PRIMAL_TOLERANCE, DUAL_TOLERANCE, LEAST_PIVOT = 1e-9, 1e-8, 1e-7


class Matrix(NamedTuple):
    """Column j has the entries from `starts[j]` up to `starts[j + 1]`."""

    starts: Stops
    rows: Stops
    values: Floats


class State(NamedTuple):
    """A basis, and all that a pivot changes."""

    #: By row of A, and then by place in the basis.
    inverse: Floats
    #: By place in the basis: its column, and the squared length of its row of the inverse.
    basic: Ints
    norms: Floats
    #: By column. `way` is 1 at its lower bound, −1 at its upper, and 0 if it is basic or fixed.
    x: Floats
    way: Floats
    reduced: Floats
    lower: Floats
    upper: Floats


class Scratch(NamedTuple):
    #: By row: the leaving row of the inverse, and the entering column in terms of the basis.
    row: Floats
    column: Floats
    #: By column: the leaving row of the tableau, and Devex's weights.
    tableau: Floats
    weights: Floats


@kernel
def invert(matrix: Matrix, state: State, scratch: Scratch, wanted: Ints, is_open: Ints) -> None:
    """From the identity, pivot each wanted column into an open place, unless it is dependent."""
    state.inverse.fill(0.0)
    state.norms.fill(1.0)
    for place in range(len(state.basic)):
        state.inverse[place, place], state.basic[place] = 1.0, place
    for entering in wanted:
        _solve_column(matrix, state, entering, scratch.column)
        place, largest = -1, LEAST_PIVOT
        for other in range(len(is_open)):
            if is_open[other] and abs(scratch.column[other]) > largest:
                place, largest = other, abs(scratch.column[other])
        if place >= 0:
            is_open[place], state.basic[place] = 0, entering
            _update_inverse(state, scratch.column, place)


@kernel
def settle(matrix: Matrix, state: State, scratch: Scratch, cost: Floats, duals: Floats) -> float:
    """Work out the basic values, the duals and the reduced costs afresh. Returns the error left."""
    inverse, residual, change = state.inverse, scratch.row, scratch.column
    error = 0.0
    for _ in range(3):  # each pass corrects the rounding of the last
        residual.fill(0.0)
        for column in range(len(cost)):
            if state.x[column]:
                for entry in range(matrix.starts[column], matrix.starts[column + 1]):
                    residual[matrix.rows[entry]] -= matrix.values[entry] * state.x[column]
        error = 0.0
        for place, column in enumerate(state.basic):
            change[place] = cost[column] - _dot(matrix, column, duals)
            error = max(error, abs(change[place]), abs(residual[place]))
        if error < PRIMAL_TOLERANCE / 10:
            break
        for row in range(len(duals)):
            for place, column in enumerate(state.basic):
                state.x[column] += inverse[row, place] * residual[row]
                duals[row] += inverse[row, place] * change[place]
    for column in range(len(cost)):
        state.reduced[column] = cost[column] - _dot(matrix, column, duals)
    return error


@kernel
def dual(matrix: Matrix, state: State, scratch: Scratch, pivots: int) -> int:
    """Bring the basic values within their bounds, by steepest edge and Harris's ratio test."""
    x, way, reduced, tableau = state.x, state.way, state.reduced, scratch.tableau
    for _ in range(pivots):
        place, worst = -1, 0.0
        for other, column in enumerate(state.basic):
            excess = max(state.lower[column] - x[column], x[column] - state.upper[column])
            if excess > PRIMAL_TOLERANCE and excess * excess > worst * state.norms[other]:
                place, worst = other, excess * excess / state.norms[other]
        if place < 0:
            return DONE
        leaving = state.basic[place]
        is_low = x[leaving] < state.lower[leaving]
        sign = -1.0 if is_low else 1.0
        _solve_row(matrix, state, scratch, place)

        reach = np.inf
        for column in range(len(x)):
            slope = sign * way[column] * tableau[column]
            room = max(way[column] * reduced[column], 0.0) + DUAL_TOLERANCE
            if (slope > LEAST_PIVOT) & (room < reach * slope):
                reach = room / slope
        entering, steepest = -1, LEAST_PIVOT
        for column in range(len(x)):
            slope = sign * way[column] * tableau[column]
            if (slope > steepest) & (way[column] * reduced[column] <= reach * slope):
                entering, steepest = column, slope
        if entering < 0:
            return STUCK
        if way[entering] * reduced[entering] < 0:
            reduced[entering] = 0.0
        _solve_column(matrix, state, entering, scratch.column)
        bound = state.lower[leaving] if is_low else state.upper[leaving]
        _move(state, scratch, entering, (x[leaving] - bound) / scratch.column[place])
        _pivot(state, scratch, entering, place, is_low)
    return PAUSED


@kernel
def primal(matrix: Matrix, state: State, scratch: Scratch, pivots: int) -> int:
    """Bring the reduced costs to their right signs, by Devex and Harris's ratio test."""
    x, way, weights = state.x, state.way, scratch.weights
    weights.fill(1.0)
    for _ in range(pivots):
        entering, best = -1, 0.0
        for column in range(len(x)):
            gain = -way[column] * state.reduced[column]
            if (gain > 2 * DUAL_TOLERANCE) & (gain * gain > best * weights[column]):
                entering, best = column, gain * gain / weights[column]
        if entering < 0:
            return DONE
        _solve_column(matrix, state, entering, scratch.column)

        span = reach = state.upper[entering] - state.lower[entering]
        for other, column in enumerate(state.basic):
            fall = way[entering] * scratch.column[other]
            if abs(fall) > LEAST_PIVOT:
                reach = min(reach, (_room(state, column, fall) + PRIMAL_TOLERANCE / 2) / abs(fall))
        place, steepest, length = -1, LEAST_PIVOT, span
        for other, column in enumerate(state.basic):
            fall = way[entering] * scratch.column[other]
            if abs(fall) > steepest and _room(state, column, fall) <= reach * abs(fall):
                place, steepest, length = other, abs(fall), _room(state, column, fall) / abs(fall)
        if length == np.inf:
            return STUCK
        _move(state, scratch, entering, way[entering] * length)
        if place < 0:
            way[entering] = -way[entering]
            continue
        _solve_row(matrix, state, scratch, place)
        weight = weights[entering] / steepest**2
        for column in range(len(x)):
            weights[column] = max(weights[column], weight * scratch.tableau[column] ** 2)
        weights[state.basic[place]] = max(weight, 1.0)
        if weight > 1e6:
            weights.fill(1.0)
        _pivot(state, scratch, entering, place, way[entering] * scratch.column[place] > 0)
    return PAUSED


@inner_inline
def _room(state: State, column: int, fall: float) -> float:
    x = state.x[column]
    return float(max(x - state.lower[column] if fall > 0 else state.upper[column] - x, 0.0))


@inner_inline
def _dot(matrix: Matrix, column: int, by_row: Floats) -> float:
    total = 0.0
    for entry in range(matrix.starts[column], matrix.starts[column + 1]):
        total += matrix.values[entry] * by_row[matrix.rows[entry]]
    return total


@inner
def _solve_row(matrix: Matrix, state: State, scratch: Scratch, place: int) -> None:
    for row in range(len(scratch.row)):
        scratch.row[row] = state.inverse[row, place]
    for column in range(len(state.way)):
        scratch.tableau[column] = _dot(matrix, column, scratch.row) if state.way[column] else 0.0


@inner
def _solve_column(matrix: Matrix, state: State, column: int, result: Floats) -> None:
    result.fill(0.0)
    for entry in range(matrix.starts[column], matrix.starts[column + 1]):
        value, line = matrix.values[entry], state.inverse[matrix.rows[entry]]
        for place in range(len(result)):
            result[place] += value * line[place]


@inner
def _move(state: State, scratch: Scratch, entering: int, length: float) -> None:
    state.x[entering] += length
    for place, column in enumerate(state.basic):
        state.x[column] -= length * scratch.column[place]


@inner
def _pivot(state: State, scratch: Scratch, entering: int, place: int, is_low: bool) -> None:
    leaving, ratio = state.basic[place], state.reduced[entering] / scratch.column[place]
    reduced, tableau = state.reduced, scratch.tableau
    for column in range(len(reduced)):
        reduced[column] -= ratio * tableau[column]
    reduced[entering], reduced[leaving] = 0.0, -ratio
    state.basic[place], state.way[entering] = entering, 0.0
    if state.lower[leaving] < state.upper[leaving]:
        state.way[leaving] = 1.0 if is_low else -1.0
    _update_inverse(state, scratch.column, place)


@inner
def _update_inverse(state: State, column: Floats, place: int) -> None:
    """It keeps the norms up to date too, as each entry is at hand."""
    norms, pivot = state.norms, column[place]
    column[place] -= 1.0
    norms.fill(0.0)
    for row in range(len(column)):
        line = state.inverse[row]
        factor = line[place] / pivot
        for other in range(len(column)):
            value = line[other] - factor * column[other]
            line[other] = value
            norms[other] += value * value
