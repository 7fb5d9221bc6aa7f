"""Numba's decorator, with a cache wherever one can be kept."""

import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import numba.extending
from numba.core import caching

_log = logging.getLogger(__name__)

# Sums may be reordered, which lets them use vectors, and a division by zero does not raise.
_OPTIONS = {"fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
F = TypeVar("F", bound=Callable[..., Any])


class _CheckedFiles(caching.IndexDataCacheFile):
    """Numba's files, each ending in a checksum. Damaged machine code would crash the process."""

    def _dump(self, content: object) -> bytes:
        raw = super()._dump(content)
        return raw + zlib.crc32(raw).to_bytes(4)

    def _load_data(self, name: str) -> Any:
        raw = Path(self._data_path(name)).read_bytes()
        if len(raw) < 8 or zlib.crc32(raw[:-4]).to_bytes(4) != raw[-4:]:
            raise ValueError("its checksum does not match")
        return super()._load_data(name)


class _MendingCache(caching.FunctionCache):
    """A function's cache, which is emptied if it is damaged, and done without if it is full."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _CheckedFiles
        # Numba watches only the function's own file, but the folder's constants are compiled in.
        with suppress(OSError):
            constants = Path(function.__code__.co_filename).with_name("constants.py").stat()
            self._cache_file._source_stamp = self._cache_file._source_stamp, constants.st_mtime

    def load_overload(self, *signature: Any) -> Any:
        try:
            return super().load_overload(*signature)
        except Exception as error:  # unpickling fails in many ways
            _warn_once(str(Path(self.cache_path).parent), type(error).__name__)
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, *compiled: Any) -> None:
        with suppress(OSError):
            super().save_overload(*compiled)


_warned = set[str]()


def _warn_once(folder: str, cause: str) -> None:
    if folder not in _warned:
        _warned.add(folder)
        _log.warning("Compiled code under %s is damaged (%s); compiling it again.", folder, cause)


def compiled(**options: Any) -> Callable[[F], F]:
    """Compile a function without the GIL. With no folder to write to, each process does so anew."""
    options = _OPTIONS | {"nogil": True} | options

    def decorate(function: F) -> F:
        dispatcher = numba.njit(**options)(function)
        with suppress(RuntimeError):  # the package and the home folder are both read-only
            dispatcher._cache = _MendingCache(function)
        return dispatcher

    return decorate


def inner(**options: Any) -> Callable[[F], F]:
    """Compile a function only for compiled callers, which is quicker. Python runs it as it is."""
    # It is inlined. Else it would round one way when fresh, and another way from the cache.
    return numba.extending.register_jitable(forceinline=True, **(_OPTIONS | options))


# One that makes no array need not count references, which would take a quarter of its time.
lean = inner(_nrt=False)
