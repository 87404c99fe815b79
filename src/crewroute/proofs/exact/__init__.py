"""`exact`: branch, price and cut over routes, for one objective after the other."""

from crewroute.proofs.exact.method import METHOD

__all__ = ["METHOD"]
