"""What runs on a worker."""

import hashlib
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import cloudpickle
import numba

from ..errors import InputError, LocationError
from ..solvers import solving
from .store import Result

Work = Callable[..., Result]
_KEPT_LOCATORS = 2
_busy = ContextVar("busy", default=False)
_opened: dict[str, Any] = {}
_opening = threading.Lock()


@dataclass(frozen=True)
class Parcel:
    """A pickled locator, or only its name, for a worker that should already have it."""

    name: str
    content: bytes | None

    @classmethod
    def of(cls, locator: object) -> "Parcel":
        """Pack a locator."""
        content = cloudpickle.dumps(locator)
        return cls(hashlib.sha256(content).hexdigest(), content)

    @classmethod
    def inherited(cls, locator: object) -> "Parcel":
        """Name a locator by its address, which a fork keeps."""
        return cls(str(id(locator)), None)

    def open(self) -> Any:
        """Give the locator, or None if this process was never sent it."""
        with _opening:
            if self.name not in _opened and self.content is not None:
                _opened[self.name] = cloudpickle.loads(self.content)
                for name in list(_opened)[:-_KEPT_LOCATORS]:
                    del _opened[name]
            return _opened.get(self.name)


def inherit(locator: object) -> None:
    """Hold only this in a forked worker. Another run's may have tables that the cache lacks."""
    _opened.clear()
    _opened[Parcel.inherited(locator).name] = locator


def attempt(
    work: Work, parcel: Parcel, arguments: tuple, threads: int, may_solve: bool
) -> Result | list[solving.Solve] | None:
    """Do one piece of work, and turn any failure into a result.

    Unless it may solve, it gives instead the solves that it lacks, for all workers to share. It
    gives None if it lacks the locator.
    """
    try:
        if (locator := parcel.open()) is None:
            return None
        with _as_a_task(threads, may_solve):
            return {"final": True} | work(locator, *arguments)
    except solving.SolvesNeededError as needed:
        return needed.solves
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Result:
    """Describe an error. Only an event that was tried in full is not tried again."""
    if isinstance(error, BrokenExecutor):  # each kind of pool has its own words for it
        error = RuntimeError("its worker died, perhaps for lack of memory. Try fewer workers.")
    known = isinstance(error, InputError | LocationError)
    reason = str(error) if known else f"{type(error).__name__}: {error}"
    return {"status": "failed", "reason": reason, "final": isinstance(error, LocationError)}


def solve(each: solving.Solve, threads: int) -> None:
    """Make one table in the worker's cache."""
    with _as_a_task(threads, True):
        solving.solve_one(each, threads)


@contextmanager
def _as_a_task(threads: int, may_solve: bool) -> Iterator[None]:
    """Limit the threads, and hold back the log: each Event carries its own remarks."""
    before = numba.get_num_threads()
    tokens = _busy.set(True), solving.MAY_SOLVE.set(may_solve)
    numba.set_num_threads(min(threads, before))
    try:
        yield
    finally:
        numba.set_num_threads(before)
        for token in tokens:
            token.var.reset(token)


for _name in (
    "hypocentre.stream_to_event",
    "hypocentre.masters",
    "magnitude.local",
    "source.centroid.stream_to_tensor",
    "source.centroid.attempts",
    "hypocentre.robust.method",
    "source.time_shift.location",
):
    logging.getLogger(f"obspy_waveloc.{_name}").addFilter(lambda _: not _busy.get())
