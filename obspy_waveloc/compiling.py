"""Numba's decorator, with a cache wherever one can be kept."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numba.extending

F = TypeVar("F", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[F], F]:
    """Compile a function without the GIL. With no folder to write to, each process does so anew."""
    options |= {"nogil": True, "no_cfunc_wrapper": True}

    def decorate(function: F) -> F:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # the package and the home folder are both read-only
            return numba.njit(**options)(function)

    return decorate


def inner(**options: Any) -> Callable[[F], F]:
    """Compile a function only for compiled callers, which is quicker. Python runs it as it is.

    It is inlined. Else it would round one way when fresh, and another way from the cache.
    """
    return numba.extending.register_jitable(forceinline=True, no_cfunc_wrapper=True, **options)
