"""The dense simplex method, against HiGHS."""

import numpy as np
import pytest
from builders import on_a_line

from crewroute.methods.interface import Task
from crewroute.proofs.exact import program
from crewroute.proofs.stopping import TimeLimit, WallClock


def values_of(seed):
    """A partitioning problem full of ties, from a poor basis, as it gains columns and a bound."""
    rng, rows = np.random.default_rng(seed), 25
    lower, upper = np.ones(rows), np.ones(rows)
    lower[-8:], upper[-8:] = rng.choice([-np.inf, 0], 8), rng.integers(1, 3, 8)
    made = program.Program(lower, upper, WallClock(Task(on_a_line(), TimeLimit(seconds=3600))))
    made.add(np.full(rows, 9.0), np.eye(rows, dtype=np.int16), np.full(rows, np.inf))
    made.start_from(rng.random(2 * rows) < 0.5)
    for _ in range(4):
        columns = (rng.random((40, rows)) < 0.15).astype(np.int16)
        made.add(1 + seed % 2 * rng.random(40), columns, rng.choice([0, np.inf, np.inf], 40))
        made.solve()
        yield made.value
        yield made.duals @ np.where(made.duals > 1e-9, lower, upper)
    barred = made.state.upper.copy()
    barred[-40:] = 0
    yield made.value_within(made.state.lower, barred, pivots=1000)


@pytest.mark.parametrize("seed", range(20))
def test_it_finds_the_values_that_highs_finds(seed, monkeypatch):
    with monkeypatch.context() as patch:
        patch.delattr(program.Program, "_highs")
        dense = list(values_of(seed))
    monkeypatch.setattr(program, "MOST_DENSE_ROWS", 0)
    assert dense == pytest.approx(list(values_of(seed)), rel=1e-4)
    assert dense[0:8:2] == pytest.approx(dense[1:8:2], abs=1e-7)


def test_highs_takes_over_from_pivots_that_stall(monkeypatch):
    expected = list(values_of(1))
    monkeypatch.setattr(program, "PASSES", 1)
    assert list(values_of(1)) == pytest.approx(expected, rel=1e-4)
