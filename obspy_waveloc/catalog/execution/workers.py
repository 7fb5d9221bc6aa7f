"""Executors, and what runs on them. All scheduling is left to the executor."""

import hashlib
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from importlib.metadata import version
from typing import Any

import cloudpickle
import loky
import numba

from ...errors import InputError, LocationError
from ...locating.steps import Setup
from ...solvers import solving
from ...solvers.protocol import identity
from .store import Result

Work = Callable[..., Result]

_busy = ContextVar("busy", default=False)


class Pool:
    """An executor, how many tasks keep it busy, and the threads that each may use."""

    def __init__(self, workers: int | None, executor: Any) -> None:
        if workers is not None and (executor is not None or workers < 1):
            raise InputError("Give a number of workers, at least 1, or an executor, but not both.")
        self.workers, self.threads, self.own = workers or loky.cpu_count(), 1, executor is None
        if hasattr(executor, "get_executor"):  # a Dask Client
            self.workers = max(sum(executor.nthreads().values()), 1)
            executor = executor.get_executor(pure=False)
        elif self.own:
            self.threads = max(1, numba.get_num_threads() // self.workers)
        elif not hasattr(executor, "submit"):
            raise InputError("The executor must be a concurrent.futures.Executor or a Dask Client.")
        self._executor: Executor | None = executor
        self.inline = self.own and self.workers == 1  # all runs in this process

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        """Start a task; with one local worker, do it here and now."""
        if self.inline:
            future: Future = Future()
            future.set_result(function(*arguments))
            return future
        if self._executor is None:
            one = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
            self._executor = loky.ProcessPoolExecutor(self.workers, env=one)
        return self._executor.submit(function, *arguments)

    def close(self) -> None:
        """Stop the local processes, if any. The next task starts new ones."""
        if self.own and self._executor is not None:
            self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]
            self._executor = None


def fingerprint(setup: Setup) -> str:
    """Give a hash of all in a locator that bears on its results."""
    stations = setup.stations and setup.stations.identity()
    parts = version("obspy-waveloc"), identity(setup.solver), stations, setup.method, setup.settings
    return hashlib.sha256(repr((parts, setup.terms)).encode()).hexdigest()


@lru_cache(maxsize=2)
def _unpack(packed: bytes) -> Any:
    return cloudpickle.loads(packed)


def attempt(
    work: Work, packed: bytes, arguments: tuple, threads: int, may_solve: bool
) -> Result | list[solving.Solve]:
    """Do one piece of work with a pickled locator, and turn any failure into a result.

    Unless it may solve, it gives instead the solves that it lacks, for all workers to share.
    """
    try:
        with _as_a_task(threads, may_solve):
            return work(_unpack(packed), *arguments) | {"final": True}
    except solving.SolvesNeededError as needed:
        return needed.solves
    except Exception as error:
        return failure(error)


def failure(error: BaseException) -> Result:
    """Describe an error. Only an event that was tried in full is not tried again."""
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
    before, tokens = numba.get_num_threads(), (_busy.set(True), solving.MAY_SOLVE.set(may_solve))
    numba.set_num_threads(min(threads, before))
    try:
        yield
    finally:
        numba.set_num_threads(before)
        for token in tokens:
            token.var.reset(token)


for _name in "locating.steps", "locating.masters", "inversion.robust.method", "catalog.sources":
    logging.getLogger(f"obspy_waveloc.{_name}").addFilter(lambda _: not _busy.get())
