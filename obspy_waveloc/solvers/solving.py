"""The tables that a back end needs: found in memory or on disk, or else solved for."""

import logging
import os
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from typing import Any, Protocol, TypeVar

import numba

from . import cache

_log = logging.getLogger(__name__)
MAY_SOLVE = ContextVar("may_solve", default=True)


class Solve(Protocol):
    """All that determines a table. It is hashable, and its exact repr names the table on disk."""

    @property
    def kind(self) -> type:
        """The table's class: a NamedTuple of arrays."""

    def build(self, threads: int) -> Any:
        """Solve the wave equation, and give the table."""


S = TypeVar("S", bound=Solve)


class SolvesNeededError(Exception):
    """Tables are missing, and `MAY_SOLVE` says that someone else is to make them."""

    def __init__(self, solves: Sequence[Solve]) -> None:
        self.solves = list(solves)


def find(solves: Collection[S], at_hand: Mapping[S, Any]) -> dict[S, Any]:
    """Give those tables that need no solve."""
    found = {
        each: at_hand.get(each) or cache.load_table(cache.table_path(each), each.kind)
        for each in solves
    }
    return {solve: each for solve, each in found.items() if each is not None}


def solve_one(solve: Solve, threads: int) -> Any:
    """Make and store a table, unless another process has done so meanwhile."""
    path = cache.table_path(solve)
    with cache.claimed(path):
        table = cache.load_table(path, solve.kind, quiet=True)
        if table is None:
            table = cache.store_table(path, solve.build(threads))
    cache.prune(cache.limit_bytes())
    return table


def solve_all(missing: list[S], workers: int) -> dict[S, Any]:
    """Make and store some tables: `workers` side by side, or one at a time with every thread."""
    if not MAY_SOLVE.get():
        raise SolvesNeededError(missing)
    # Processes that want the same tables start at different ones, and so share the work.
    turn = os.getpid() % len(missing)
    missing, tables = missing[turn:] + missing[:turn], {}
    # Not all of numba's threading layers survive two parallel loops at once.
    threads = [1 if workers > 1 else numba.get_num_threads()] * len(missing)
    pool = ThreadPoolExecutor(workers)
    try:
        results = (pool.map if workers > 1 else map)(solve_one, missing, threads)
        for count, solve in enumerate(missing, start=1):
            progress = {"progress": count / len(missing)}
            _log.info("Solving the wave equation: %d of %d", count, len(missing), extra=progress)
            tables[solve] = next(results)
    finally:
        pool.shutdown(cancel_futures=True)
    return tables
