"""The entry to `exact`: the clique bound first, then the vehicles, deliverymen and distance."""

import math
from dataclasses import replace
from functools import cached_property
from importlib.metadata import version
from typing import Any

import numpy as np

from crewroute.compiled.problem import sample_instance
from crewroute.methods.interface import Method, Proved, Task, Tour
from crewroute.methods.parameters import TimeLimit
from crewroute.methods.relaxation import RELAXED
from crewroute.model.results import Lower, Status
from crewroute.proofs import clique
from crewroute.proofs.exact import cuts
from crewroute.proofs.exact.certifying import Branch, proof_by_clique
from crewroute.proofs.exact.columns import Columns
from crewroute.proofs.exact.narrowing import Narrower
from crewroute.proofs.exact.node import Node
from crewroute.proofs.exact.objective import SCALED_DISTANCE, Objective
from crewroute.proofs.exact.pricing import EXACT, LABEL_BYTES, Duals, Pricer
from crewroute.proofs.exact.tree import TREE_BYTES, Tree, with_least_crews
from crewroute.proofs.stopping import BestKnown, WallClock
from crewroute.proofs.windows import Windows

#: The pricing holds several matrices for each crew size; past this many cells they do not fit.
MOST_CELLS = 20_000_000


def run(task: Task[TimeLimit]) -> Proved:
    instance = task.instance
    clock, windows = WallClock(task), Windows.tightened(instance)
    first = clique.prove(windows, clock)
    if first.lower.vehicles is None:
        return first
    if not instance.stops:
        return Proved("optimal", Lower(0, 0, 0.0), tours=[], proofs={} if task.certify else None)
    start = task.complete_start()
    best_known = BestKnown(clock, first.lower, start and with_least_crews(instance, start))
    best_known.details["solver"] = f"HiGHS {version('highspy')}"
    stages = _Stages(windows, best_known, certify=task.certify)
    proved = best_known.conclude(lambda: stages.prove_in_turn(Columns.of(task.start or [])))
    if not task.certify or proved.lower.vehicles is None:
        return proved
    return replace(proved, proofs=stages.proofs(proved.lower, first))


class _Stages:
    def __init__(self, windows: Windows, best_known: BestKnown, *, certify: bool) -> None:
        self._windows, self._best_known, self._certify = windows, best_known, certify
        self._trees: dict[str, Tree] = {}

    def prove_in_turn(self, columns: Columns) -> Status:
        best_known, instance = self._best_known, self._windows.instance
        if instance.time.size * instance.max_crew > MOST_CELLS:
            best_known.details["most_stops"] = math.isqrt(MOST_CELLS // instance.max_crew) - 1
            return "bound"
        columns = replace(columns, crews=np.full(len(columns), instance.max_crew))
        least = best_known.lower.vehicles or 1
        columns = self._minimise(Objective(instance, "vehicles"), least, columns)
        if best_known.tours is None:
            return "infeasible"

        vehicles = len(best_known.tours)
        best_known.record_bound(Lower(vehicles, vehicles))
        columns = self._minimise(Objective(instance, "deliverymen", vehicles), vehicles, columns)

        people = sum(tour.crew for tour in best_known.tours)
        distance, scaled_for = self._best_distance(), math.inf
        # The proof is only as fine as its scale, so a much shorter plan is proved again at its own.
        while 0 < distance < scaled_for / 2:
            best_known.record_bound(Lower(vehicles, people, 0.0))
            objective = Objective(
                instance, "distance", vehicles, people, SCALED_DISTANCE / distance
            )
            self._minimise(objective, 0.0, columns[columns.lengths(instance) <= distance])
            distance, scaled_for = self._best_distance(), distance
        best_known.record_bound(Lower(vehicles, people, distance))
        return "optimal"

    def proofs(self, lower: Lower, by_clique: Proved) -> dict[str, Any]:
        """One for each part of `lower` that does not go without saying."""
        proofs = {}
        if lower.vehicles == by_clique.lower.vehicles:
            stops = by_clique.details["clique"]
            proofs["vehicles"] = proof_by_clique(self._windows.instance, stops)
        given = {"vehicles": by_clique.lower.vehicles, "deliverymen": lower.vehicles, "distance": 0}
        for name, claim in vars(lower).items():
            if claim is not None and claim != given[name]:
                proofs[name] = self._trees[name].proof(claim)
        return proofs

    @cached_property
    def _pricer(self) -> Pricer:
        return Pricer(self._windows, self._best_known.clock)

    def _minimise(self, objective: Objective, known_bound: float, columns: Columns) -> Columns:
        if objective.vehicles:
            columns += Columns.of(self._best_known.tours or [])
        root = Node.root(objective.instance, known_bound, columns, Branch(self._certify))
        tree = Tree(objective, self._windows, self._pricer, self._best_known)
        self._trees[objective.name] = tree
        return tree.minimise(root)

    def _best_distance(self) -> float:
        routes = Columns.of(self._best_known.tours or [])
        return math.fsum(routes.along(self._windows.instance.distance).flat)


def prepare() -> None:
    """Compile each kernel, or load it, before any clock starts."""
    instance = sample_instance()
    windows, clock = Windows.tightened(instance), WallClock(Task(instance, TimeLimit(seconds=3600)))
    pricer, places = Pricer(windows, clock), instance.stops + 1
    duals = Duals({1: 0.0}, 0.0, np.zeros(places), cuts.Cuts.none(places), np.zeros(0))
    pricer.price(duals, EXACT)
    _, listed = Narrower(windows, pricer, clock).narrow(duals, 1.0)
    assert listed
    listed.price(duals)
    halves = Columns.of([Tour(1, stops) for stops in ((1, 2), (2, 3), (3, 1))])
    cuts.separate(halves, np.full(3, 0.5), places=6, most=1).coefficients(halves)


METHOD = Method(
    parameters=TimeLimit,
    run=run,
    revision=4,
    estimate_seconds=lambda parameters: parameters.seconds,
    relaxes=RELAXED,
    megabytes=(LABEL_BYTES + TREE_BYTES) // 2**20,
    prepare=prepare,
    takes_start=True,
    certifies=True,
)
