"""The register. The command line, the config and the workflow all learn the methods here.

Modules are named and not imported, so that a command loads numba or Pyomo only if it needs them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from crewroute.support.errors import InputError

if TYPE_CHECKING:
    from crewroute.methods.interface import Method

HEURISTICS = {
    "h1": "crewroute.paper.h1",
    "hm": "crewroute.paper.hm",
    "lns": "crewroute.search",
}
BOUNDS = {
    "bky02": "crewroute.proofs.mip.bky02",
    "bky02-tight": "crewroute.proofs.mip.bky02_tight",
    "clique": "crewroute.proofs.clique",
    "exact": "crewroute.proofs.exact",
}
DEFAULT_HEURISTIC = "lns"


def load(name: str, among: dict[str, str] | None = None) -> "Method[Any, Any]":
    """The method called `name`, looked up in `among` or else in the whole register."""
    modules = among or HEURISTICS | BOUNDS
    if name not in modules:
        raise InputError(f"unknown method {name}: choose from {', '.join(modules)}")
    method: Method[Any, Any] = import_module(modules[name]).METHOD
    return method
