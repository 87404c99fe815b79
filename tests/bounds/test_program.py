"""The master's linear program: what it keeps between solves changes no answer."""

import numpy as np
import pytest
from builders import on_a_line

from crewroute.methods.interface import Task
from crewroute.methods.parameters import TimeLimit
from crewroute.proofs.exact import program
from crewroute.proofs.stopping import WallClock

ROWS, LAST_ROW, MANY = 25, 24, 10_000


def batches_of(seed):
    """Columns full of ties for a partitioning problem, after some that make it feasible."""
    rng = np.random.default_rng(seed)
    yield np.full(ROWS, 9.0), np.eye(ROWS, dtype=np.int16), np.ones(ROWS, bool)
    for _ in range(3):
        columns = (rng.random((40, ROWS)) < 0.15).astype(np.int16)
        yield 1 + seed % 2 * rng.random(40), columns, rng.random(40) < 0.7


def made_of(batches, last_row=(0, 3)):
    lower, upper = np.ones((2, ROWS))
    lower[LAST_ROW], upper[LAST_ROW] = last_row
    made = program.Program(lower, upper, WallClock(Task(on_a_line(), TimeLimit(seconds=3600))))
    for batch in batches:
        made.add(*batch)
    return made


@pytest.mark.parametrize("pivots", [program.MOST_PIVOTS, 0], ids=["plain", "stalling"])
@pytest.mark.parametrize("seed", range(6))
def test_it_goes_on_from_any_basis_to_the_optimum_of_a_fresh_solve(seed, pivots, monkeypatch):
    first, *rest = batches = list(batches_of(seed))
    expected = made_of(batches).solve().value
    monkeypatch.setattr(program, "MOST_PIVOTS", pivots)
    made = made_of([first])
    made.start_from(*np.random.default_rng(seed).random((2, ROWS)) < 0.5)
    for batch in rest:
        made.add(*batch)
        optimum = made.solve()
    assert optimum.value == pytest.approx(expected)
    assert optimum.reduced_costs.min() > -1e-6

    rows, columns = made.basis()
    assert rows.sum() + columns.sum() == ROWS
    assert optimum.duals[rows] == pytest.approx(0)
    assert optimum.weights[~columns] == pytest.approx(0)


@pytest.mark.parametrize("seed", range(6))
def test_a_trial_gives_the_value_of_the_changed_program_and_leaves_no_trace(seed):
    batches = list(batches_of(seed))
    made = made_of(batches)
    value = made.solve().value
    last_batch = ROWS + 80 + np.arange(40)
    assert made.value_without(last_batch, MANY) == pytest.approx(
        made_of(batches[:-1]).solve().value
    )
    tighter = made_of(batches, last_row=(3, 3)).solve().value
    assert made.value_with_row(LAST_ROW, 3, 3, MANY) == pytest.approx(tighter)
    assert made.solve().value == pytest.approx(value)
