"""Run a method: prepare it, time it, name its stops, and pass what it finds through the checker."""

import math
import platform
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from crewroute import methods
from crewroute.checker.checking import check, completed
from crewroute.checker.delays import is_as_safe
from crewroute.checker.reasons import INTERRUPTED, NO_ROOM, explain_unserved, with_binding_limits
from crewroute.checker.safe_timing import plainly_timed
from crewroute.methods.interface import Found, Method, Outcome, Proved, Task, Tour, in_words
from crewroute.methods.monitor import Monitor
from crewroute.methods.parameters import LnsParameters
from crewroute.methods.relaxation import on_the_relaxation
from crewroute.model.aim import Aim
from crewroute.model.instance import DEPOT, Instance
from crewroute.model.limits import LIMITS
from crewroute.model.on_time import is_off
from crewroute.model.ranking import rank
from crewroute.model.results import Bound, Cause, Plan, Route, inheriting
from crewroute.model.rules import only_costs_in
from crewroute.model.vehicles import Vehicle
from crewroute.support.commit import commit
from crewroute.support.errors import InputError, SolverError
from crewroute.support.options import Options
from crewroute.support.version import __version__

NOT_ON_COST = "this bounds the vehicles of a plan that serves every stop, and not its cost"
#: A bounding method's start plan gets this share of the time limit, or less on a small instance.
START_SHARE, START_SECONDS_A_PAIR = 0.1, 3e-4


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a method. `result` is the best plan or bound so far."""

    def __init__(self, result: Plan | Bound) -> None:
        super().__init__()
        self.result = result


def parameters_for(
    name: str, values: Mapping[str, Any], spell: Callable[[str], str] = str
) -> Options:
    """Validate a method's parameters. `spell` gives the name that the user knows a key by."""
    parameters: type[Options] = methods.load(name).parameters
    if "on_time" in values and "on_time" not in parameters.model_fields:
        if not is_off(values["on_time"]):
            key = spell("on_time")
            raise InputError(
                f"{key} does not apply to the method {name}: only lns plans for delays"
            )
        values = {key: value for key, value in values.items() if key != "on_time"}
    for key in values:
        if key not in parameters.model_fields:
            raise InputError(f"{spell(key)} does not apply to the method {name}")
    return parameters.parse(values, spell)


def solve(
    instance: Instance,
    name: str,
    parameters: Options,
    start: Plan | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    method: Method[Any, Found] = methods.load(name, methods.HEURISTICS)
    if isinstance(parameters, LnsParameters):
        parameters = parameters.settled_for(instance)
    found, origin = run(name, method, _task(name, method, instance, parameters, start, monitor))
    plan = checked(instance, [route_of(instance, tour) for tour in found.tours], found, origin)
    if start and instance.walking and _beats(instance, start, plan):
        # The search lays out a start's walks anew, and among many customers may do it less well.
        plan = checked(instance, start.routes, found, origin)
    plan = inheriting(plan, start) if start else plan
    if plan.stopped_by == "interrupt":
        raise Interrupted(plan)
    return plan


def _beats(instance: Instance, start: Plan, plan: Plan) -> bool:
    """Whether `start` is valid, within the limits of `plan`, as safe, and better."""
    if not check(instance, start).ok:
        return False
    start, asked = completed(instance, start), plan.parameters
    limits = (start.vehicles, asked.get("fleet")), (start.deliverymen, asked.get("deliverymen"))
    ours, theirs = (
        rank(instance, each, people_first=bool(asked.get("people_first"))) for each in (plan, start)
    )
    is_within = all(most is None or count <= most for count, most in limits)
    return theirs < ours and is_within and is_as_safe(instance, start, plan)


def checked(
    instance: Instance,
    routes: Sequence[Route],
    found: Found,
    origin: dict[str, Any],
) -> Plan:
    """The plan of the `routes` that a heuristic has found, once the checker has passed it."""
    plan = replace(
        _plan_of(instance, routes, INTERRUPTED if found.stopped_by == "interrupt" else NO_ROOM),
        **origin,
        seed=origin["parameters"].get("seed"),
        stopped_by=found.stopped_by,
        made=datetime.now().astimezone().replace(microsecond=0),
        details=found.details,
    )
    plan = with_binding_limits(instance, plan)
    if broken := check(instance, plan).violations:
        raise SolverError(f"the checker rejects the plan of {plan.method}: {broken[0].message}")
    return plan


def bound(
    instance: Instance,
    name: str,
    parameters: Options,
    start: Plan | None = None,
    monitor: Monitor | None = None,
    certificate: Path | None = None,
) -> Bound:
    method: Method[Any, Proved] = methods.load(name, methods.BOUNDS)
    if certificate and not method.certifies:
        raise InputError(f"the method {name} writes no certificate; exact does")
    if certificate:
        require_certifiable(instance)
    by_cost = method.bounds_cost and instance.day.by_cost
    if method.takes_start and start is None:
        method = _making_its_own_start(method, by_cost=by_cost)
    is_relaxed = not set(method.relaxes).isdisjoint(instance.features)
    if is_relaxed:
        method = on_the_relaxation(method)
    task = _task(name, method, instance, parameters, start, monitor)
    proved, origin = run(name, method, replace(task, certify=bool(certificate)))
    result = Bound(
        **origin,
        status=proved.status,
        lower=proved.lower,
        history=tuple(proved.history),
        details=proved.details,
        warnings=(NOT_ON_COST,) if is_relaxed and instance.day.by_cost and not by_cost else (),
    )
    if proved.tours is not None:
        result = _with_incumbent(
            result, instance, replace(plan_of(instance, proved.tours), **origin)
        )
    if certificate:
        result = _certified(result, proved, certificate)
    if proved.status == "interrupt":
        raise Interrupted(result)
    return result


def require_certifiable(instance: Instance) -> None:
    if further := [name for name in instance.features if not only_costs_in([name])]:
        rules = "; ".join(in_words(instance, further))
        raise InputError(f"a certificate cannot cover what {instance.name} has: {rules}")


def plan_of(instance: Instance, tours: Sequence[Tour], why_unserved: Cause = NO_ROOM) -> Plan:
    """The plan that drives `tours`, and lists the other stops as unserved."""
    return _plan_of(instance, [route_of(instance, tour) for tour in tours], why_unserved)


def _plan_of(instance: Instance, routes: Sequence[Route], why_unserved: Cause) -> Plan:
    served = {stop for route in routes for stop in route.customers}
    left_out = [place for stop, place in instance.stop_index.items() if stop not in served]
    plan = Plan(
        instance=instance.name,
        problem=instance.problem,
        vehicles=len(routes),
        deliverymen=sum(route.crew for route in routes),
        distance=math.nan,
        routes=tuple(routes),
        unserved=explain_unserved(instance, left_out, why_unserved),
    )
    if not instance.is_classic:
        return completed(instance, plan)
    paths = ((DEPOT, *(instance.place_of[s] for s in route.stops), DEPOT) for route in routes)
    legs = (leg for path in paths for leg in pairwise(path))
    return replace(plan, distance=math.fsum(instance.distance[leg] for leg in legs))


def tours_of(instance: Instance, plan: Plan) -> list[Tour]:
    """The tours of a start plan. One that breaks a rule or is of another instance is refused."""
    if plan.so_far:
        raise InputError("the start plan was mended during the day: go on with replan --at")
    digest = plan.problem.get("digest", instance.digest)
    if digest not in (instance.digest, instance.classic_digest):
        raise InputError(
            f"the start plan belongs to another instance: it was made for {plan.instance}, "
            f"whose data or settings differ from those of {instance.name}"
        )
    # A plan that was made before the day had its further rules may break them; the search mends it.
    judge = instance if digest == instance.digest else instance.without_features()
    if broken := check(judge, plan).violations:
        raise InputError(f"the start plan breaks a rule: {broken[0].message}")
    return [tour_of(instance, route) for route in plan.routes]


def route_of(instance: Instance, tour: Tour) -> Route:
    ids = instance.ids
    walks = {
        ids[halt]: tuple(tuple(tuple(ids[s] for s in loop) for loop in loops) for loops in people)
        for halt, people in tour.walks
    }
    vehicle = instance.day.kinds[tour.kind or 0].id or None
    stops = tuple(ids[stop] for stop in tour.stops)
    route = Route(int(tour.crew), stops, vehicle, tour.reloads, tour.leaves, tour.break_at, walks)
    return plainly_timed(instance, route)


def tour_of(instance: Instance, route: Route) -> Tour:
    index = instance.halt_index
    walks = (
        (
            index[halt],
            tuple(tuple(tuple(index[s] for s in loop) for loop in each) for each in people),
        )
        for halt, people in route.walks.items()
        if people
    )
    stops = tuple(index[stop] for stop in route.stops if stop in index)
    kind = instance.day.kind_named.get(route.vehicle or "")
    return Tour(route.crew, stops, kind, route.reloads, tuple(walks))


def _task(
    name: str,
    method: Method[Any, Any],
    instance: Instance,
    parameters: Options,
    start: Plan | None,
    monitor: Monitor | None,
) -> Task[Any]:
    if start is not None and not method.takes_start:
        raise InputError(f"the method {name} takes no start plan")
    method.admit(instance, name)
    tours = None if start is None else tours_of(instance, start)
    return Task(instance, parameters, monitor or Monitor(), tours)


def run(name: str, method: Method[Any, Outcome], task: Task[Any]) -> tuple[Outcome, dict[str, Any]]:
    """The method's outcome, and the fields of a `Result` that say where it came from."""
    instance, parameters, monitor = task.instance, task.parameters, task.monitor
    with monitor.catching_ctrl_c():
        monitor.report(0, "preparing")
        for prepare in method.preparations(task):
            monitor.wait_for(prepare)
            if monitor.interrupted:
                raise KeyboardInterrupt
        cpu, wall = time.process_time(), time.perf_counter()
        outcome = method.run(task)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    return outcome, {
        "instance": instance.name,
        "method": name,
        "revision": method.revision,
        "version": __version__,
        "commit": commit(),
        "processor": processor_name(),
        "cpu_seconds": round(cpu, 4),
        "wall_seconds": round(wall, 4),
        "problem": instance.problem,
        "parameters": parameters.as_dict(),
    }


def _making_its_own_start(method: Method[Any, Proved], *, by_cost: bool) -> Method[Any, Proved]:
    """The method, after a search for a start plan that takes a small part of its time."""
    starter: Method[Any, Found] = methods.load(methods.DEFAULT_HEURISTIC)

    def prepare() -> None:
        for_costs = starter.prepare_for_a_day if by_cost else None
        for compile_kernels in filter(None, (method.prepare, starter.prepare, for_costs)):
            compile_kernels()

    def start_and_prove(task: Task[Any]) -> Proved:
        began = time.perf_counter()
        seconds = min(
            START_SHARE * task.parameters.seconds, START_SECONDS_A_PAIR * task.instance.stops**2
        )
        limits = task.parameters.model_dump(include=set(LIMITS))
        parameters, instance = (
            starter.parameters.parse(limits | {"seconds": seconds}),
            task.instance,
        )
        if task.costs:
            priced = Vehicle(count=math.inf, **task.costs.model_dump())
            instance = replace(instance, vehicles=(priced,))
        start = starter.run(Task(instance, parameters, task.monitor)).tours
        return method.run(replace(task, start=start, seconds_spent=time.perf_counter() - began))

    return replace(method, prepare=prepare, run=start_and_prove)


def _with_incumbent(result: Bound, instance: Instance, plan: Plan) -> Bound:
    """Attach a solver's plan, unless its own looser tolerances let a broken one through."""
    faults = [violation.message for violation in check(instance, plan).violations]
    faults += [f"stop {entry.stop} is in no route" for entry in plan.unserved]
    if not faults:
        if Aim.of(instance, result.parameters).rules_out(result.lower, plan):
            raise SolverError(f"the bound of {result.method} is above its own plan")
        stopped_by = {"optimal": "done", "bound": "done", "interrupt": "interrupt"}
        how: Any = stopped_by.get(result.status, "budget")
        return replace(result, plan=replace(plan, stopped_by=how))
    return replace(
        result,
        status="bound" if result.status == "optimal" else result.status,
        warnings=(
            *result.warnings,
            f"the solver's plan was dropped, and its bound kept: {faults[0]}",
        ),
    )


def _certified(result: Bound, proved: Proved, path: Path) -> Bound:
    """Write the certificate. If that fails, the bound still stands, with a warning."""
    from crewroute.verifier import certificate  # most runs need none

    routes = result.plan and [{"crew": r.crew, "stops": r.stops} for r in result.plan.routes]
    record = {key: getattr(result, key) for key in ("instance", "version", "commit", "problem")}
    try:
        if proved.proofs is None:
            raise InputError("there is no bound where a stop is out of reach")
        limits = {key: result.parameters[key] for key in LIMITS if result.parameters.get(key)}
        claim = {"limits": limits, "lower": vars(result.lower), "routes": routes}
        certificate.write(record | claim | {"proofs": proved.proofs}, path)
    except InputError as fault:
        return replace(result, warnings=(*result.warnings, f"no certificate is written: {fault}"))
    return result


@cache
def processor_name() -> str:
    description = Path("/proc/cpuinfo")
    for line in description.read_text().splitlines() if description.exists() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
