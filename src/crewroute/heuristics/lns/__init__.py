"""`lns`: a large neighbourhood search that lowers one objective after the other."""

from crewroute.heuristics.lns.method import METHOD

__all__ = ["METHOD"]
