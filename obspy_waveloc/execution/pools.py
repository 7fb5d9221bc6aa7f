"""Executors of any kind, and how many tasks keep each busy."""

import math
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from contextlib import closing, contextmanager
from importlib import import_module
from typing import Any, NamedTuple

import loky
import numba

from ..errors import InputError
from ..io.files import PathName
from .forks import Forks, may_fork
from .store import Store, open_store

_SPARE_TASKS = 4  # wait in a cluster's queue, which also tells an adaptive one to grow
_MOST_TASKS = 4096  # in flight, for an executor that calls every task running
_FEW_BLOCKS = 6  # of a scan, which take about as long as starting workers that are not forked
_RECOUNT_S = 0.5  # how often a cluster's workers are counted


class Where(NamedTuple):
    """Where a run's results are kept, and its work is done."""

    run_folder: PathName | None
    workers: int | None
    executor: Any


class Pool:
    """An executor, the threads that each of its tasks may use, and the store of their results."""

    def __init__(self, store: Store, workers: int | None, executor: Any) -> None:
        if workers is not None and workers < 1:
            raise InputError("Give a number of workers, at least 1.")
        self._workers = workers or loky.cpu_count()
        self.threads = 1
        self.own = executor is None
        self._cluster, self._counted_s = None, -math.inf
        if hasattr(executor, "get_executor"):  # a Dask Client
            self._cluster = executor
            executor = executor.get_executor(pure=False)
        elif self.own:
            self.threads = max(1, numba.get_num_threads() // self._workers)
        elif not hasattr(executor, "submit"):
            raise InputError("The executor must be a concurrent.futures.Executor or a Dask Client.")
        self._executor: Executor | None = executor
        self.store = store
        self.heirloom: object = None  # the locator that workers inherit, if they are forked
        self.inline = self.own and self._workers == 1  # all runs in this process

    def _forks(self) -> bool:
        return self.threads == 1 and may_fork()  # OpenMP's threads do not survive a fork

    def will_fork(self) -> bool:
        """Say whether the next task starts workers that are copies of this process."""
        return self._executor is None and not self.inline and self._forks()

    def expect(self, blocks: int) -> None:
        """Do a short search in this process, if workers would take about as long to start."""
        if self.own and self._executor is None:
            self.inline |= blocks <= (1 if self._forks() else _FEW_BLOCKS)

    def capacity(self, futures: Iterable[Future]) -> int:
        """Give how many tasks should be in flight now, given those that are."""
        # A cluster is asked for its workers, which come and go. Any other executor shows its size
        # by how many tasks it runs at once.
        if self.own:
            return 0 if self.inline else 2 * self._workers
        if self._cluster is None:
            running = sum(future.running() for future in futures)
            return min(2 * max(running, self._workers), _MOST_TASKS)
        if time.monotonic() > self._counted_s + _RECOUNT_S:
            self._workers = sum(self._cluster.nthreads().values())
            self._counted_s = time.monotonic()
        return 2 * self._workers + _SPARE_TASKS

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        """Start a task; with one local worker, do it here and now."""
        if self.inline:
            future: Future = Future()
            future.set_result(function(*arguments))
            return future
        if self.will_fork():
            self._executor = Forks(self._workers, self.heirloom)
        elif self._executor is None:
            # A worker that compiles grows by more than loky expects, and is replaced: no harm.
            warnings.filterwarnings("ignore", "A worker (was restarted|stopped)", module="loky")
            one = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
            self._executor = loky.ProcessPoolExecutor(self._workers, env=one)
        return self._executor.submit(function, *arguments)

    def warm(self, module: str) -> None:
        """Start the local processes, if any, and have them import a module."""
        for _ in range(self._workers * (self.own and not self.inline)):
            self.submit(lambda: import_module(module).__name__)

    def close(self) -> None:
        """Stop the local processes, if any. The next task starts new ones."""
        if self.own and self._executor is not None:
            self._executor.shutdown(kill_workers=True)  # type: ignore[call-arg]
            self._executor = None


@contextmanager
def open_pool(where: Where) -> Iterator[Pool]:
    """Open a run's store, with workers that stop at the end of the block if not before."""
    with open_store(where.run_folder) as store, closing(Pool(store, *where[1:])) as pool:
        yield pool
