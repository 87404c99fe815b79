"""A user's own method: a function to call, or a folder of plans. The checker alone is trusted."""

import hashlib
import inspect
import operator
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from crewroute.checker.checking import check
from crewroute.checker.reasons import LEFT_OUT
from crewroute.files.disk import blaming
from crewroute.methods import running
from crewroute.model.instance import Instance
from crewroute.model.results import Plan, Route
from crewroute.reading.plans import plan_file
from crewroute.reading.plans.listing import assemble
from crewroute.support.commit import commit
from crewroute.support.errors import InputError
from crewroute.support.version import __version__
from crewroute.support.wording import counted, suggest

PLAN_SUFFIXES = (".json", ".sol")


class Function(NamedTuple):
    call: Callable[..., object]
    #: A digest of its name and its file.
    revision: str


def load_function(reference: str, parameters: Mapping[str, Any]) -> Function:
    """Import `file.py:name` or `module:name`, and see that it takes these parameters."""
    where, _, name = reference.rpartition(":")
    if not where or not name.isidentifier():
        raise InputError(f"function should be file.py:name or module:name, not {reference!r}")
    with blaming(where):
        module = _imported(where)
        if not callable(call := getattr(module, name, None)):
            raise InputError(f"it has no function {name}{suggest(name, dir(module))}")
        try:
            inspect.signature(call).bind(None, **parameters)
        except TypeError as error:
            arguments = ", ".join(["instance", *(f"{key}=…" for key in parameters)])
            raise InputError(f"it cannot be called as {name}({arguments}): {error}") from None
        except ValueError:
            pass  # a compiled function may have no signature to read
        # A package may only pass on what another of its files defines.
        home = sys.modules.get(getattr(call, "__module__", ""))
        homes = [module] if where.endswith(".py") else [module, home]
        files = [Path(file) for each in homes if (file := getattr(each, "__file__", None))]
        return Function(call, digest_of(files, name))


def plan_files(folder: str, instance: Instance) -> list[Path]:
    """The files that are named after the instance, in any letter case."""
    names = {f"{instance.name}{suffix}".casefold() for suffix in PLAN_SUFFIXES}
    with blaming(folder):
        return sorted(file for file in Path(folder).iterdir() if file.name.casefold() in names)


def digest_of(files: Iterable[Path], name: str = "") -> str:
    digest = hashlib.sha256(name.encode())
    for file in files:
        with blaming(file), file.open("rb") as stream:
            digest.update(hashlib.file_digest(stream, "sha256").digest())
    return digest.hexdigest()[:16]


def called(function: Function, instance: Instance, parameters: dict[str, Any]) -> Plan:
    """The function's checked plan. An `InputError` says why there is none."""
    cpu, wall = _cpu_seconds(), time.perf_counter()
    try:
        returned = function.call(instance, **parameters)
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        raise InputError(f"the function raised {_described(error)}") from None
    cpu, wall = _cpu_seconds() - cpu, time.perf_counter() - wall
    return replace(
        _checked(instance, _as_plan(instance, returned)),
        seed=parameters["seed"],
        processor=running.processor_name(),
        cpu_seconds=round(cpu, 4),
        wall_seconds=round(wall, 4),
    )


def handed_in(files: list[Path], instance: Instance) -> Plan:
    """The checked plan of the one file. An `InputError` says why there is none."""
    if not files:
        names = " or ".join(instance.name + suffix for suffix in PLAN_SUFFIXES)
        raise InputError(f"the plan is missing: the folder has no {names}")
    if len(files) > 1:
        raise InputError(f"the folder has both {files[0].name} and {files[1].name}: keep one")
    plan = plan_file.read(files[0]).listing(instance).plan
    stated = {key: getattr(plan, key) for key in ("processor", "cpu_seconds", "wall_seconds")}
    return replace(_checked(instance, plan), **stated)


def _imported(where: str) -> ModuleType:
    is_file = where.endswith(".py")
    source = Path(where).read_bytes() if is_file else b""
    # As with `python file.py` and `python -m module`, its neighbours can be imported.
    if (folder := str(Path(where).resolve().parent if is_file else Path.cwd())) not in sys.path:
        sys.path.append(folder)
    try:
        if not is_file:
            return import_module(where)
        # Run from the source, as Python's cache of bytecode can miss a quick edit.
        module = ModuleType(Path(where).stem)
        module.__file__ = str(Path(where).resolve())
        sys.modules.setdefault(module.__name__, module)
        exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
        return module
    except (Exception, SystemExit) as error:
        raise InputError(f"importing it raised {_described(error)}") from None


def _as_plan(instance: Instance, returned: object) -> Plan:
    if returned is None:
        raise InputError("the function returned no plan")
    listed = returned.routes if isinstance(returned, Plan) else returned
    if not isinstance(listed, list | tuple) or not all(isinstance(r, Route) for r in listed):
        raise InputError(f"the function returned {returned!r:.60}, not a Plan or a list of Route")
    try:
        routes = tuple(map(_in_plain_types, listed))
    except (TypeError, ValueError):
        raise InputError(
            "a Route needs a whole number as its crew, and a list of stops; "
            "any reloads and times must be numbers"
        ) from None
    if isinstance(returned, Plan):
        return replace(returned, routes=routes)
    served = {stop for route in routes for stop in route.customers}
    unserved = [stop for stop in instance.stop_index if stop not in served]
    return assemble(instance, [route for route in routes if route.stops], unserved)


def _in_plain_types(route: Route) -> Route:
    leaves, break_at = (None if t is None else float(t) for t in (route.leaves, route.break_at))
    return Route(
        operator.index(route.crew),
        tuple(map(str, route.stops)),
        None if route.vehicle is None else str(route.vehicle),
        tuple(map(operator.index, route.reloads)),
        leaves,
        break_at,
        {
            str(halt): tuple(tuple(tuple(map(str, loop)) for loop in loops) for loops in people)
            for halt, people in route.walks.items()
        },
    )


def _checked(instance: Instance, plan: Plan) -> Plan:
    """The plan with the totals that its routes make, and nothing else that it claims."""
    if broken := check(instance, plan).violations:
        more = f", and {counted(len(broken) - 1, 'more fault')}" if broken[1:] else ""
        raise InputError(f"the plan is broken: {broken[0].message}{more}")
    tours = running.tours_of(instance, replace(plan, problem={}))
    return replace(running.plan_of(instance, tours, LEFT_OUT), version=__version__, commit=commit())


def _described(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300].rstrip(":")


def _cpu_seconds() -> float:
    """With that of the programs that the function has run."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
