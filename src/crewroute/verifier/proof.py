"""Why a certificate's bound holds: each case of a better plan ends in a contradiction.

Under any prices, a route has a cost. The costs of a plan's routes sum to at most a `budget`, which
follows from the plan's totals and from its serving each stop once. If even the cheapest routes
would cost more, the case has no plan. Otherwise no one route can cost more than the rest leave.

Costs are whole numbers, so they add exactly. Each rounding favours the plan.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from crewroute.model.instance import DEPOT, TOLERANCE, Instance
from crewroute.verifier.certificate import Certificate, Prices, Proof, Split
from crewroute.verifier.routes import Array, Charges, Graph, Labels, search

#: A bound on the distance is verified to within this share.
DISTANCE_WITHIN = 1e-7
#: More than the share by which a length, and its product with a price, can be rounded.
ROUNDING = 1e-12
DEAREST_LEG = 2**56


class RejectedError(Exception):
    """The certificate does not prove what it claims."""


class Routes(NamedTuple):
    crew: Array
    length: Array
    #: By place, and then by route.
    serves: Array

    def keeping(self, which: Array) -> "Routes":
        return Routes._make(part.compress(which, axis=-1) for part in self)


@dataclass(frozen=True)
class Case:
    """A set of plans that would beat the bound."""

    #: The least and the most of: vehicles, people, and routes with a crew of 1, 2, …
    totals: tuple[tuple[int, int], ...]
    #: Their most distance, or `None`.
    distance: Fraction | None
    #: By crew from 1, the arcs that they may drive; once `routes` are listed, only those.
    arcs: Array
    routes: Routes | None = None


def verify(
    instance: Instance, certificate: Certificate, on_line: Callable[[float], None] = lambda _: None
) -> Iterator[str]:
    """Yield each objective as its bound is verified. `on_line` hears how far its proof has got."""
    if not instance.is_classic or certificate.problem.get("digest") != instance.digest:
        raise RejectedError(f"it is for {certificate.instance}, with other data or settings")
    lower, seats, stops = certificate.lower, instance.max_crew, instance.stops
    if lower.vehicles is None or (lower.deliverymen is None and lower.distance is not None):
        raise RejectedError("it states no bound")
    _require(0 <= lower.vehicles <= stops, "no plan has its count of vehicles")
    _require(0 <= (lower.deliverymen or 0) <= stops * seats, "no plan has its count of people")
    fleet, each_crew = lower.vehicles, ((0, stops),) * seats
    arcs = np.repeat(_possible_arcs(instance)[np.newaxis], seats, axis=0)

    def rule_out(objective: str, case: Case, *, needs_no_proof: bool) -> str:
        if not needs_no_proof:
            proof = certificate.proofs.get(objective)  # type: ignore[call-overload]
            _require(proof is not None, f"it has no proof for the {objective}")
            _follow(instance, objective, proof, case, on_line)
        return objective

    # A full crew can drive any route, so a smaller fleet would have a plan with full crews alone.
    full = arcs.copy()
    full[:-1] = False
    fewer = Case(((0, fleet - 1), (0, stops * seats), *each_crew), None, full)
    is_overloaded = math.fsum(instance.demand) > (fleet - 1) * _capacity(instance)
    yield rule_out("vehicles", fewer, needs_no_proof=fleet <= min(stops, 1) or is_overloaded)
    if (people := lower.deliverymen) is not None:
        fewer = Case(((fleet, fleet), (0, people - 1), *each_crew), None, arcs)
        yield rule_out("deliverymen", fewer, needs_no_proof=people <= fleet)
    if people is not None and lower.distance is not None:
        _require(math.isfinite(lower.distance), "its distance is not a number")
        most = Fraction(lower.distance * (1 - DISTANCE_WITHIN))
        shorter = Case(((fleet, fleet), (0, people), *each_crew), most, arcs)
        yield rule_out("distance", shorter, needs_no_proof=most <= 0)
    _require(certificate.is_intact, "it was changed after it was written: its checksum differs")


def _follow(
    instance: Instance, objective: str, proof: Proof, case: Case, on_line: Callable[[float], None]
) -> None:
    open_cases = [case]
    for number, line in enumerate(proof.lines, start=1):
        on_line(number / len(proof.lines))
        try:
            _require(bool(open_cases), "no case is left for it")
            case = open_cases.pop()
            if isinstance(line, Split):
                open_cases += [_side(case, line, holds=False), _side(case, line, holds=True)]
            else:
                open_cases += _priced(instance, proof, case, line)
        except RejectedError as fault:
            raise RejectedError(
                f"line {number} of the proof for the {objective}: {fault}"
            ) from None
    _require(not open_cases, f"the proof for the {objective} leaves a case open")


def _side(case: Case, split: Split, *, holds: bool) -> Case:
    """Each plan of the case is on one side or the other."""
    (a, b), arcs, routes, totals = split.on, case.arcs.copy(), case.routes, list(case.totals)
    seats, places, _ = arcs.shape
    if split.split == "count":
        _require(1 <= a <= seats, "there is no such crew")
        least, most = totals[1 + a]
        totals[1 + a] = (least, min(most, b)) if holds else (max(least, b + 1), most)
    elif split.split == "crew":
        _require(0 < a < places, "there is no such stop")
        barred_crews = slice(b, None) if holds else slice(b)
        arcs[barred_crews, :, a] = False
        routes = routes and routes.keeping(~routes.serves[a] | ((routes.crew <= b) == holds))
    elif split.split == "arc":
        _require(max(a, b) < places, "there is no such place")
        # A stop is left once and entered once; the depot many times.
        if holds and a != DEPOT:
            arcs[:, a] = False
        if holds and b != DEPOT:
            arcs[:, :, b] = False
        arcs[:, a, b] = case.arcs[:, a, b] & holds
    elif routes:
        _require(min(a, b) > 0 and max(a, b) < places, "there is no such stop")
        one, other = routes.serves[a], routes.serves[b]
        routes = routes.keeping(one == other if holds else ~(one & other))
    return Case(tuple(totals), case.distance, arcs, routes)


def _priced(instance: Instance, proof: Proof, case: Case, prices: Prices) -> list[Case]:
    """What is left of the case: nothing, or the same with fewer arcs or routes."""
    _require(len(prices.stops) == len(proof.neighbours) == instance.stops, "it miscounts the stops")
    _require(len(prices.totals) == len(case.totals), "it miscounts the crews")
    _require(not prices.distance or case.distance is not None, "the distance has no limit")
    named = {stop for cut in prices.cuts for stop in cut.stops}
    _require(named <= set(range(1, instance.stops + 1)), "a cut names a stop that there is not")

    budget = -sum(prices.stops) + sum(cut.price * (len(cut.stops) // 2) for cut in prices.cuts)
    for price, (fewest, most) in zip(prices.totals, case.totals, strict=True):
        budget += max(price * fewest, price * most)
    budget += math.ceil(Fraction(prices.distance) * (case.distance or 0))
    vehicle, person, *by_crew = prices.totals
    fixed = np.array([vehicle + person * k + own for k, own in enumerate(by_crew, start=1)])

    if routes := case.routes:
        costs = fixed[routes.crew - 1] + _cost_of(routes.length, prices)
        for stop, prize in enumerate(prices.stops, start=1):
            costs -= prize * routes.serves[stop]
        for cut in prices.cuts:
            costs += cut.price * (routes.serves[list(cut.stops)].sum(axis=0) // 2)
        least = int(costs.min(initial=0))
    else:
        crews = [k for k, arcs in enumerate(case.arcs, start=1) if arcs.any()]
        searches = [_Search(instance, proof, case, prices, k, int(fixed[k - 1])) for k in crews]
        least = min((each.least for each in searches), default=0)

    vehicles = case.totals[0][1]
    if prices.use == "close":
        _require(vehicles * least > budget, "its prices do not rule out a better plan")
        return []
    gap = budget - (vehicles - 1) * least
    if routes:
        return [replace(case, routes=routes.keeping(costs <= gap))]
    gap = max(min(gap, 2**62), -(2**62))  # no label costs so much, or so little
    if prices.use == "routes" and searches:
        parts = zip(*(each.routes(gap) for each in searches), strict=True)
        return [replace(case, routes=Routes._make(np.concatenate(p, axis=-1) for p in parts))]
    arcs = case.arcs.copy()
    for crew, each in zip(crews, searches, strict=True):
        arcs[crew - 1] = each.arcs(gap)
    return [replace(case, arcs=arcs)]


class _Search:
    """One crew's routes under some prices. `least` is at most 0, and at most the cost of each."""

    def __init__(
        self, instance: Instance, proof: Proof, case: Case, prices: Prices, crew: int, fixed: int
    ) -> None:
        self._crew, self._fixed, self._demand = crew, fixed, instance.demand.copy()
        self._onward = onward = Graph(
            allowed=case.arcs[crew - 1],
            duration=instance.service[crew - 1][:, np.newaxis] + instance.time,
            length=instance.distance.copy() if case.distance else np.zeros(instance.time.shape),
            cost=_cost_of(np.where(case.arcs[crew - 1], instance.distance, 0), prices),
            opens=instance.opens.copy(),
            closes=_closes(instance),
            demand=self._demand if crew in proof.weighed else np.zeros_like(self._demand),
            capacity=_capacity(instance),
        )
        places, cuts = range(instance.stops + 1), prices.cuts
        memories = [places if cut.memory is None else cut.memory | cut.stops for cut in cuts]
        self._charges = charges = Charges(
            prize=np.array([0, *prices.stops], np.int64),
            penalty=np.array([cut.price for cut in cuts], np.int64),
            member=_bits([place in cut.stops for cut in cuts] for place in places),
            remembered=_bits([place in memory for memory in memories] for place in places),
            neighbours=_bits([p in near for p in places] for near in [set(), *proof.neighbours]),
        )
        # Every label of each half of the day; past noon, only those of routes that cost under 0.
        self._noon = noon = (onward.opens[0] + onward.closes[0]) / 2
        ends = search(onward.reversed(), charges, Labels.empty(onward, charges), -noon, 0)
        self._starts = starts = search(onward, charges, ends, noon, -1 - fixed)
        self.least = int((starts.table["cost"][starts.is_route] + fixed).min(initial=0))

    def arcs(self, gap: int) -> Array:
        """Those of the routes that cost at most `gap`."""
        most = gap - self._fixed
        return search(self._onward, self._charges, self._ends(most), -np.inf, most).used

    def routes(self, gap: int) -> Routes:
        """For each route that costs at most `gap`, one over the same stops that is no longer."""
        most, graph = gap - self._fixed, self._onward._replace(demand=self._demand)
        found = search(graph, self._charges, self._ends(most), -np.inf, most, lists=True)
        words = found.barred[found.is_route].astype("<i8").view(np.uint8)
        serves = np.unpackbits(words, axis=1, count=len(self._demand), bitorder="little")
        crews = np.full(len(serves), self._crew)
        return Routes(crews, found.table["length"][found.is_route], serves.T.astype(bool, "C"))

    def _ends(self, most: int) -> Labels:
        return search(self._onward.reversed(), self._charges, self._starts, -self._noon, most)


def _cost_of(lengths: Array, prices: Prices) -> Array:
    with np.errstate(over="ignore"):
        costs = lengths * (prices.distance * (1 - ROUNDING))
    return np.minimum(costs, DEAREST_LEG).astype(np.int64)


def _possible_arcs(instance: Instance) -> Array:
    fit = np.add.outer(instance.demand, instance.demand) <= _capacity(instance)
    return np.asarray(fit & np.isfinite(instance.time) & ~np.eye(len(fit), dtype=bool))


def _closes(instance: Instance) -> Array:
    """With the checker's tolerance, and the most that adding in another order can change."""
    legs = instance.time.max(axis=1, where=np.isfinite(instance.time), initial=0)
    never_reached = instance.opens.max() + legs.sum() + instance.service[0].sum()
    closes = np.minimum(instance.closes, min(never_reached, instance.closes[0]))
    closes = closes + _drift(instance) * (abs(closes) + abs(instance.opens[0])) + TOLERANCE
    _require(bool(np.isfinite(closes).all()), "the times of the instance are too large")
    return np.asarray(closes)


def _capacity(instance: Instance) -> float:
    capacity = min(instance.capacity, instance.demand.sum())
    return float(capacity * (1 + _drift(instance)) + TOLERANCE)


def _drift(instance: Instance) -> float:
    return 3 * len(instance.ids) * float(np.finfo(float).eps)


def _bits(rows: Iterable[list[bool]]) -> Array:
    flags = np.array(list(rows), bool)
    padded = np.pad(flags, [(0, 0), (0, 64 - flags.shape[1] % 64)])
    return np.packbits(padded, axis=1, bitorder="little").view("<i8")


def _require(condition: bool, fault: str) -> None:
    if not condition:
        raise RejectedError(fault)
