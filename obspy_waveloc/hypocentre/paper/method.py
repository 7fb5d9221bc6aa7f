"""The two methods of Wu, Chen, Huang and Yang: iterate from a start, and judge where that ends.

They fit the solver's own waveforms, and only the first arrival's: records and synthetics are
windowed alike around it.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.stats import qmc

from ...errors import InputError, LocationError
from ...settings import Settings
from ..bounded_step import Step
from ..paths import Paths
from ..solution import Solution
from . import literal, safeguarded
from .ablation import ablate
from .conclusion import conclude
from .direct_waves import DirectWaves
from .first_arrivals import FirstArrivals

_ROUNDING_KM = 1e-3  # by which a start may lie outside the volume, through its projection


def locate_as_in_the_paper(
    paths: Paths,
    start: np.ndarray,
    window_s: tuple[float, float],
    settings: Settings,
    *,
    time_shift: bool,
) -> Solution:
    """Iterate from `start` (x, y, depth, origin time), and from other starts if that fails.

    An origin time outside `window_s` is rejected.
    """
    if lies_outside(paths, start):
        raise InputError(
            f"The start lies outside the solved volume ({paths.volume}). Move it inside."
        )
    arrivals = FirstArrivals(paths, window_s)
    history = list[Step]()
    if settings.literal:
        iterate = partial(literal.iterate, DirectWaves(paths), time_shift)
    else:
        method = safeguarded.time_shift if time_shift else safeguarded.conventional
        iterate = partial(method, arrivals)
    solution, failure = None, LocationError("")
    for each in _starts(paths, start, settings.restarts):
        first = len(history)
        try:
            ending = iterate(each, settings, history)
            solution = conclude(arrivals, ending, window_s, settings, history)
        except LocationError as error:
            failure = error
        if solution and not solution.rejections:
            if time_shift and not settings.literal:
                ablation = ablate(arrivals, each, settings, history[first:])
                notes = [*solution.notes, ablation.comment()]
                solution = replace(solution, notes=notes, facts=ablation.facts())
            break
    if solution is None:
        failure.history = tuple(history)
        raise failure
    return solution


def lies_outside(paths: Paths, start: np.ndarray) -> bool:
    """Say whether a start lies where there are no synthetics."""
    outside_km = np.abs(paths.volume.clip(start[:3]) - start[:3])[paths.free]
    return bool(outside_km.max(initial=0) > _ROUNDING_KM and not paths.library.unbounded)


def _starts(paths: Paths, first: np.ndarray, restarts: int) -> Iterator[np.ndarray]:
    """Give the first start; then others that fill the volume's upper half evenly."""
    yield first
    for shares in qmc.Halton(3, scramble=False).fast_forward(1).random(restarts):
        offset_km = shares * paths.volume.size_km / (1, 1, 2)
        yield np.append(paths.volume.lower_km + offset_km, first[3])
