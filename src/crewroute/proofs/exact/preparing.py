"""Compile each kernel, or load it, before any clock starts."""

import numpy as np

from crewroute.compiled.problem import sample_instance
from crewroute.methods.interface import Task, Tour
from crewroute.proofs.exact import cuts
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.narrowing import Narrower
from crewroute.proofs.exact.pricing import EXACT, Duals, Pricer
from crewroute.proofs.exact.program import Program
from crewroute.proofs.wall_clock import TimeLimit, WallClock
from crewroute.proofs.windows import Windows


def prepare() -> None:
    instance = sample_instance()
    windows, clock = Windows.tightened(instance), WallClock(Task(instance, TimeLimit(seconds=3600)))
    pricer, places = Pricer(windows, clock), instance.stops + 1
    duals = Duals({1: 0.0}, 0.0, np.zeros(places), cuts.Cuts.none(places), np.zeros(0))
    pricer.price(duals, EXACT)
    _, listed = Narrower(windows, pricer, clock).narrow(duals, 1.0)
    assert listed
    listed.price(duals)
    program = Program(np.ones(1), np.ones(1), clock)
    for cost in (2.0, 1.0):  # the first needs a dual pivot, and the second a primal one
        program.add(np.full(1, cost), np.ones((1, 1), np.int16), np.full(1, np.inf))
        program.solve()
    halves = Columns.of([Tour(1, stops) for stops in ((1, 2), (2, 3), (3, 1))])
    cuts.separate(halves, np.full(3, 0.5), places=6, most=1).coefficients(halves)
