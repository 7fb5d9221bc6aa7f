"""Numba's decorator, with a cache wherever one can be kept."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def compiled(**options: Any) -> Callable[[F], F]:
    """Compile a function without the GIL. With no folder to write to, each process does so anew."""

    def decorate(function: F) -> F:
        try:
            return numba.njit(nogil=True, cache=True, **options)(function)
        except RuntimeError:  # the package and the home folder are both read-only
            return numba.njit(nogil=True, **options)(function)

    return decorate
