"""Unlike `max` and `min`, each of these compiles to one instruction."""

from crewroute.compiled.jit import inner_inline


@inner_inline
def larger(one: float, other: float) -> float:
    return one if one > other else other


@inner_inline
def smaller(one: float, other: float) -> float:
    return one if one < other else other
