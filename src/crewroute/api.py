"""The public functions. Each takes what is convenient, and hands on what is validated."""

from os import PathLike
from pathlib import Path
from typing import Any

from crewroute import methods, running
from crewroute.formats import results, sources
from crewroute.model.checker import check
from crewroute.model.errors import InputError, SolverError
from crewroute.model.instance import Instance
from crewroute.model.results import Bound, Plan, Route
from crewroute.model.settings import Settings
from crewroute.running import Interrupted

__all__ = [
    "Bound",
    "InputError",
    "Instance",
    "Interrupted",
    "Plan",
    "Route",
    "SolverError",
    "bound",
    "check",
    "load",
    "read",
    "save",
    "solve",
]


def read(source: str | PathLike[str], **settings: Any) -> Instance:
    """Read a built-in instance (`R101`, `R101_25`) or a file.

    The keywords are the command line's instance flags: `stops`, `service`, `max_crew`, …
    """
    return sources.read(source, Settings.parse(settings))


def solve(
    instance: Instance,
    method: str = methods.DEFAULT_HEURISTIC,
    *,
    start: Plan | None = None,
    **parameters: Any,
) -> Plan:
    """Make a checked plan. The keywords are the method's parameters."""
    return running.solve(instance, method, running.parameters_for(method, parameters), start)


def bound(
    instance: Instance, method: str, *, start: Plan | None = None, **parameters: Any
) -> Bound:
    """Prove a lower bound. The keywords are the method's parameters."""
    return running.bound(instance, method, running.parameters_for(method, parameters), start)


def save(result: Plan | Bound, path: str | PathLike[str]) -> None:
    """Write a plan or a bound as JSON."""
    results.write(result, Path(path))


def load(path: str | PathLike[str]) -> Plan | Bound:
    """Read back what `save`, a command or the workflow wrote."""
    return results.read(Path(path))
