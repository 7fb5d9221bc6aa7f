"""Feeds tasks to an executor a few at a time, and saves each result as it comes."""

import hashlib
import logging
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ..solvers.cache import table_path
from . import workers
from .pools import Pool
from .store import Result

_log = logging.getLogger(__name__)
_SMALL_BYTES = 200_000  # a locator this small goes with every task, which saves a round trip
_MOST_CANCELS = 3  # of one task, after which it counts as failed
_POLL_S = 0.2  # a cancelled future, or a new worker, wakes nobody


class Prepared(NamedTuple):
    """The arguments of one piece of work."""

    arguments: tuple
    identity: object  # all of them that bears on the result, with an exact repr
    shortfall: str = ""  # what could not be fetched; the result is then not final


Task = tuple[str, Callable[[], Prepared]]  # a name, and what fetches the arguments


@dataclass
class _Job:
    name: str
    key: str
    arguments: tuple
    shortfall: str = ""
    may_solve: bool = False
    with_locator: bool = False  # it met a worker that had none
    cancels: int = 0
    suspect: bool = False  # it was running when a worker died, so it now runs alone
    awaits: list[Future] = field(default_factory=list)


class Runner:
    """Does one kind of task with one locator, which it packs at most once."""

    def __init__(
        self, work: workers.Work, locator: object, identity: str, pool: Pool, noun: str
    ) -> None:
        self._work, self._pool, self._noun = work, pool, noun
        self._locator, self.identity = locator, identity
        pool.heirloom = locator
        self._inherited = pool.will_fork()
        self._running: dict[Future, _Job] = {}
        self._waiting: deque[_Job] = deque()
        self._solves: dict[Path, Future] = {}
        self._done, self._total, self._solved = 0, 0, -1

    @cached_property
    def _parcel(self) -> workers.Parcel:
        return workers.Parcel.of(self._locator)

    def _parcel_for(self, job: _Job) -> workers.Parcel:
        """Give the locator, or only its name if the worker is likely to have it."""
        if self._inherited and not job.with_locator:
            return workers.Parcel.inherited(self._locator)
        small = len(self._parcel.content or b"") <= _SMALL_BYTES
        return self._parcel if small or job.with_locator else replace(self._parcel, content=None)

    def run(self, tasks: Sequence[Task]) -> list[str]:
        """Do the tasks that the store lacks, and give every task's key in it."""
        self._done, self._total = 0, len(tasks)
        keys, kept, changed = [], 0, 0
        for name, prepare in tasks:
            try:
                arguments, identity, shortfall = prepare()
            except Exception as error:
                keys.append(self._key(name, None))
                self._finish(_Job(name, keys[-1], ()), workers.failure(error))
                continue
            keys.append(self._key(name, identity))
            saved = self._pool.store.get(keys[-1])
            if saved and saved["final"]:
                kept += 1
                self._progress()
                continue
            changed += saved is None and self._pool.store.knows(name)
            self._waiting.append(_Job(name, keys[-1], arguments, shortfall, self._pool.inline))
            self._drain_to(lambda: self._pool.capacity(self._running))
        self._drain_to(lambda: 0)
        if kept or changed:
            text = (
                "%d %s were saved by an earlier run; %d were redone, as inputs or settings changed."
            )
            _log.info(text, kept, self._noun, changed)
        return keys

    def _key(self, name: str, identity: object) -> str:
        return hashlib.sha256(
            ascii((self._noun, self.identity, name, identity)).encode()
        ).hexdigest()

    def _drain_to(self, capacity: Callable[[], int]) -> None:
        while True:
            self._start_ready()
            if len(self._running) + len(self._waiting) <= capacity():
                return
            solving = [each for each in self._solves.values() if not each.done()]
            if solving and (done := len(self._solves) - len(solving)) != self._solved:
                self._solved = done
                progress = {"progress": done / len(self._solves)}
                _log.info(
                    "Solving the wave equation: %d of %d", done, len(self._solves), extra=progress
                )
            wait([*self._running, *solving], _POLL_S, FIRST_COMPLETED)
            for future in [each for each in self._running if each.done()]:
                self._collect(future)

    def _start_ready(self) -> None:
        for job in list(self._waiting):
            lonely = any(each.suspect for each in (job, *self._running.values()))
            if all(each.done() for each in job.awaits) and not (lonely and self._running):
                self._waiting.remove(job)
                parcel = self._parcel_for(job)
                arguments = self._work, parcel, job.arguments, self._pool.threads, job.may_solve
                self._running[self._submit(workers.attempt, *arguments)] = job

    def _submit(self, function: Callable, *arguments: object) -> Future:
        try:
            return self._pool.submit(function, *arguments)
        except BrokenExecutor:
            if not self._pool.own:
                raise
            self._pool.close()
            return self._pool.submit(function, *arguments)

    def _collect(self, future: Future) -> None:
        job = self._running.pop(future)
        cancelled = CancelledError("the executor cancelled it")
        error = cancelled if future.cancelled() else future.exception()
        if isinstance(error, CancelledError) and job.cancels < _MOST_CANCELS:
            job.cancels += 1
            self._waiting.append(job)
        elif isinstance(error, BrokenExecutor) and not job.suspect:
            job.suspect = True
            self._waiting.append(job)
        elif error is not None:
            self._finish(job, workers.failure(error))
        elif (result := future.result()) is None:
            job.with_locator, self._inherited = True, False
            self._waiting.append(job)
        elif isinstance(result, list):
            # If a solve fails, or lands in a cache that the event's worker cannot see, that worker
            # solves for itself.
            for solve in result:
                if (path := table_path(solve)) not in self._solves:
                    self._solves[path] = self._submit(workers.solve, solve, self._pool.threads)
                job.awaits.append(self._solves[path])
            job.may_solve = True
            self._waiting.append(job)
        else:
            self._finish(job, result)

    def _finish(self, job: _Job, result: Result) -> None:
        if job.shortfall:
            result = result | {"final": False, "shortfall": job.shortfall}
        self._pool.store.put(job.key, job.name, result)
        self._progress()

    def _progress(self) -> None:
        self._done += 1
        share = {"progress": self._done / self._total}
        _log.info("%d of %d %s", self._done, self._total, self._noun, extra=share)
