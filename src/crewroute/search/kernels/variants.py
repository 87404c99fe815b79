"""One source, three searches: each is compiled without the rules that its instance lacks."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

from crewroute.compiled.jit import by_presence, inner_inline

P = ParamSpec("P")
T = TypeVar("T")


def either(classic: Callable[P, T], day: Callable[P, T]) -> Callable[P, T]:
    """Of two kernels whose first argument is the `Search`, the one that its instance needs."""
    return by_presence("day", classic, day)


@inner_inline
def _nothing(*_: Any) -> None:
    return None


def only_in_a_day(day: Callable[P, None]) -> Callable[P, None]:
    return either(_nothing, day)


def on_foot(plain: Callable[P, T], walking: Callable[P, T]) -> Callable[P, T]:
    """Likewise, by whether anybody may walk."""
    return by_presence("day.foot", plain, walking)


def only_from_doors(plain: Callable[P, None]) -> Callable[P, None]:
    return only_in_a_day(on_foot(plain, cast(Callable[P, None], _nothing)))


def only_on_foot(walking: Callable[P, None]) -> Callable[P, None]:
    return on_foot(_nothing, walking)
