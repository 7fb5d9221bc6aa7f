"""The first run's compiling: explained, and shared with a second process."""

import logging
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing import parent_process

import numpy as np
from numba.core import event

from ..hypocentre.bounded_step import Bounds
from ..hypocentre.paths import Paths
from ..hypocentre.robust.measures.base import Problem
from ..hypocentre.robust.measures.onsets import OnsetMeasure
from ..hypocentre.robust.shifts import optimise
from ..io.matching import GivenPick
from ..network.frames import LocalFrame
from ..network.stations import StationIndex
from ..settings import Settings
from ..solvers.analytic import AnalyticSolver
from ..solvers.wavelets import Ricker

_log = logging.getLogger(__name__)


class _Compiling(event.Listener):
    def __init__(self, helped: bool) -> None:
        self._helped, self._begun = helped, False
        self.helper: subprocess.Popen | None = None

    def on_start(self, started: event.Event) -> None:
        if parent_process():  # a forked worker has a copy of this listener
            return
        if self.helper and ".hypocentre." in (started.data["dispatcher"].py_func.__module__ or ""):
            self.helper.wait()  # the rest will then be in the cache
        if self._begun:
            return
        self._begun = True
        _log.info("Compiling the numerical code. This takes about half a minute, once.")
        if self._helped and (os.cpu_count() or 1) > 1:
            with suppress(OSError):  # then this process does it all
                quiet = subprocess.DEVNULL
                self.helper = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__], stdout=quiet, stderr=quiet
                )

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def compiling(helped: bool) -> Iterator[None]:
    """Say so if code is compiled. If `helped`, the inversion's is compiled elsewhere meanwhile."""
    listener = _Compiling(helped)
    try:
        with event.install_listener("numba:compile", listener):
            yield
    finally:
        if listener.helper:
            listener.helper.kill()
            listener.helper.wait()


def _compile_the_inversion() -> None:
    """Locate a few made-up picks, which leaves the code in numba's cache."""
    frame = LocalFrame(0, 0)
    places_km = [(0, 0, 0), (9, 0, 0), (0, 9, 0), (9, 9, 0), (4, 5, 0)]
    inventory = frame.inventory({f"S{n}": each for n, each in enumerate(places_km)})
    receivers = StationIndex(inventory).all_receivers(None)
    library = AnalyticSolver(5.0, Ricker(2.0), frame=frame).green_library(receivers)
    times_s = np.linalg.norm(np.subtract(places_km, (3, 4, 5)), axis=1) / 5
    picks = [
        GivenPick(each, "P", at_s, 0.01, None)
        for each, at_s in zip(receivers, times_s, strict=True)
    ]
    paths = Paths([], library, library.volume, picks=picks)
    measure = OnsetMeasure(Problem(paths, Settings(), Bounds.of(paths.volume, (-1, 1)), None))
    # The fit comes first, and the search last: the other process waits when it misses that.
    trials = measure.mixture.start(np.array([[3.0, 4, 5, 0]]))
    optimise(measure.mixture, trials, Bounds.of(paths.volume, (-1, 1)))
    measure.mixture.read(trials, 0)
    measure.search()


if __name__ == "__main__":
    _compile_the_inversion()
