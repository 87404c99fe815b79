"""The decorators that compile a kernel."""

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from crewroute.compiled.cache import Locator, QuickCache
from crewroute.compiled.pipeline import InnerPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

#: How long the notice of compiling asks the user to wait. Any compiling after that gets another.
NOTICE_SECONDS = 120
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": InnerPipeline}


class _Notice(event.Listener):  # type: ignore[misc]
    """Says why nothing seems to happen. numba calls it only for what its cache lacks."""

    quiet_until = 0.0

    def on_start(self, compiling: Any) -> None:
        is_ours = compiling.data["dispatcher"].py_func.__module__.startswith("crewroute.")
        if is_ours and time.monotonic() >= self.quiet_until:
            self.quiet_until = time.monotonic() + NOTICE_SECONDS
            logging.getLogger("crewroute").warning(
                "crewroute is compiling for this processor, which takes a minute or two. "
                "Later runs start at once."
            )

    def on_end(self, compiling: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def kernel(function: Function) -> Function:
    """Compile `function`. It may not allocate: arrays are made in Python and passed in.

    That lets numba drop reference counting, which would cost more than the work itself when a
    tuple of arrays is passed around. There is no fastmath, as feasibility tests must be exact.
    """
    return _cached(function)


def inline(function: Function) -> Function:
    """A kernel that is small or hot enough to be copied into its callers."""
    return _cached(function, forceinline=True)


def inner(function: Function) -> Function:
    """A kernel that only kernels call. With no entry for Python, it compiles much faster."""
    # Unless told, numba would copy it into a caller that is itself copied.
    return _compile(function, **_INNER, forceinline=False)


def inner_inline(function: Function) -> Function:
    """An `inner` kernel that is copied into its callers."""
    return _compile(function, **_INNER, forceinline=True)


def by_presence(field: str, without: Function, with_it: Function) -> Function:
    """One of two inner kernels, by whether `field` is `None` in the first argument, a reference.

    A field of a field is named with a dot, and is `None` if its holder is.

    The choice is made while compiling, and the other kernel is never compiled.
    """

    def chosen(*_: Any) -> None:
        raise TypeError("only a kernel can call this")

    @numba.extending.overload(
        chosen, strict=False, jit_options=_OPTIONS | _INNER | {"forceinline": True}
    )  # type: ignore[untyped-decorator]
    def choose(*arguments: Any) -> Callable[..., Any]:
        held = arguments[0]
        for name in field.split("."):
            held = held if held == numba.types.none else held.type_of(name)
        kernel = without if held == numba.types.none else with_it
        return lambda *arguments: kernel(*arguments)

    return cast(Function, chosen)


def _compile(function: Function, **options: object) -> Function:
    return cast(Function, numba.njit(**_OPTIONS, **options)(function))


def _cached(function: Function, **options: object) -> Function:
    dispatcher: Any = _compile(function, **options)
    # numba reads this setting as a cache is made. Other users of numba keep their own.
    theirs = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{Locator.__module__}.{Locator.__name__}"
    try:
        dispatcher._cache = QuickCache(function)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = theirs
    return cast(Function, dispatcher)


@inner_inline
def widen(index: int) -> int:
    """A stored index as a plain integer, or numba would compile its users once for each type."""
    return index + 0


@inner_inline
def lowest_bit(bits: np.uint64) -> int:
    return int(np.int64(trailing_zeros(bits)))
