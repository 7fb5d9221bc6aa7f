"""Workers that are copies of this process. They start at once, with all that it has loaded."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from typing import Any

import cloudpickle
import psutil
from threadpoolctl import threadpool_limits

from .workers import inherit

_LARGEST_BYTES = 600e6  # of a process that is copied: it counts against each worker's memory


def may_fork() -> bool:
    """Say whether that is safe. Another thread might hold a lock that no copy would release."""
    alone = sys.platform == "linux" and threading.active_count() == 1
    return alone and psutil.Process().memory_info().rss < _LARGEST_BYTES


class Forks(ProcessPoolExecutor):
    """They take what loky's workers do, and are stopped in the same way."""

    def __init__(self, workers: int, locator: object) -> None:
        super().__init__(workers, multiprocessing.get_context("fork"), _settle, (locator,))
        others = set(multiprocessing.active_children())
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            super().submit(int)  # this forks them all, and warns of BLAS's idle threads
        self._forked = set(multiprocessing.active_children()) - others

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future:
        """Start a task."""
        return super().submit(_call, cloudpickle.dumps((function, arguments)))

    def shutdown(self, wait: bool = True, **_: bool) -> None:
        """Stop them now."""
        for each in self._forked:
            each.kill()
        super().shutdown(wait)


def _call(task: bytes) -> Any:
    function, arguments = cloudpickle.loads(task)
    return function(*arguments)


def _settle(locator: object) -> None:
    """Keep to one thread, leave the console to the caller, and end when that does."""
    gc.freeze()  # else the collector would copy all the memory that is shared
    inherit(locator)
    threadpool_limits(1)
    logging.disable(max(logging.INFO, logging.root.manager.disable))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGKILL)
