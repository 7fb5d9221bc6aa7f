"""Feeds tasks to an executor a few at a time, and saves each result as it comes."""

import hashlib
import logging
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field
from pathlib import Path

import cloudpickle

from ...locating.locator import WaveformLocator, setup_of
from ...solvers.cache import table_path
from . import workers
from .store import Result, Store

_log = logging.getLogger(__name__)

# A name, and a function that fetches the work's arguments and gives them with their identity.
Task = tuple[str, Callable[[], tuple[tuple, object]]]


@dataclass
class _Job:
    name: str
    key: str
    arguments: tuple
    may_solve: bool = False
    suspect: bool = False  # it was running when a worker died, so it now runs alone
    awaits: list[Future] = field(default_factory=list)


class Runner:
    """One pass over some tasks."""

    def __init__(
        self,
        work: workers.Work,
        locator: WaveformLocator,
        pool: workers.Pool,
        store: Store,
        noun: str,
    ) -> None:
        self._work, self._pool, self._store, self._noun = work, pool, store, noun
        self._packed, self.identity = (
            cloudpickle.dumps(locator),
            workers.fingerprint(setup_of(locator)),
        )
        self._running: dict[Future, _Job] = {}
        self._waiting: deque[_Job] = deque()
        self._solves: dict[Path, Future] = {}
        self._done = self._total = 0

    def run(self, tasks: Sequence[Task]) -> list[str]:
        """Do the tasks that the store lacks, and give every task's key in it."""
        keys, self._total, kept, changed = [], len(tasks), 0, 0
        for name, prepare in tasks:
            try:
                arguments, identity = prepare()
            except Exception as error:
                keys.append(self._key(name, None))
                self._finish(_Job(name, keys[-1], ()), workers.failure(error))
                continue
            keys.append(self._key(name, identity))
            saved = self._store.get(keys[-1])
            if saved and saved["final"]:
                kept += 1
                self._progress()
                continue
            changed += saved is None and self._store.knows(name)
            self._waiting.append(_Job(name, keys[-1], arguments, may_solve=self._pool.inline))
            self._drain_to(0 if self._pool.inline else 2 * self._pool.workers)
        self._drain_to(0)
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

    def _drain_to(self, count: int) -> None:
        while True:
            self._start_ready()
            if len(self._running) + len(self._waiting) <= count:
                return
            solving = [each for each in self._solves.values() if not each.done()]
            if solving:
                done = len(self._solves) - len(solving)
                progress = {"progress": done / len(self._solves)}
                _log.info(
                    "Solving the wave equation: %d of %d", done, len(self._solves), extra=progress
                )
            for future in wait([*self._running, *solving], return_when=FIRST_COMPLETED).done:
                if future in self._running:
                    self._collect(future)

    def _start_ready(self) -> None:
        for job in list(self._waiting):
            lonely = any(each.suspect for each in (job, *self._running.values()))
            if all(each.done() for each in job.awaits) and not (lonely and self._running):
                self._waiting.remove(job)
                arguments = (
                    self._work,
                    self._packed,
                    job.arguments,
                    self._pool.threads,
                    job.may_solve,
                )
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
        job, error = self._running.pop(future), future.exception()
        if isinstance(error, BrokenExecutor) and not job.suspect:
            job.suspect = True
            self._waiting.append(job)
        elif error is not None:
            self._finish(job, workers.failure(error))
        elif isinstance(result := future.result(), list):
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
        self._store.put(job.key, job.name, result)
        self._progress()

    def _progress(self) -> None:
        self._done += 1
        share = {"progress": self._done / self._total}
        _log.info("%d of %d %s", self._done, self._total, self._noun, extra=share)
