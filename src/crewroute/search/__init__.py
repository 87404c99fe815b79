"""`lns`: a large neighbourhood search that lowers one objective after the other."""

from crewroute.search.method import METHOD

__all__ = ["METHOD"]
