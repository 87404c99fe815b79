"""Kernels that only other kernels call.

Without an entry for Python, which would have to unbox a whole `Search`, they compile much faster.
"""

from typing import cast

import numba

from crewroute.kernels.jit import Function


def inner(function: Function) -> Function:
    """Like `kernel`. Its machine code is cached as part of its callers'."""
    return _compile(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Like `inline`."""
    return _compile(function, forceinline=True)


def _compile(function: Function, *, forceinline: bool) -> Function:
    compiler = numba.njit(
        error_model="numpy",
        forceinline=forceinline,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        _nrt=False,
    )
    return cast(Function, compiler(function))


@inlined
def widen(index: int) -> int:
    """A stored index as a plain integer, or numba would compile its users once for each type."""
    return index + 0
