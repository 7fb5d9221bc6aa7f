"""The peaks of a mixture's likelihood: the best, its rivals, and other events."""

from dataclasses import dataclass

import numpy as np

from .judgement import least_score
from .search import search
from .shifts import Fit, Mixture
from .steps import Bounds

# Nodes, starts and the assumed model error: over the volume, then down a column round the best.
WIDE, NEAR = (4000, 5, 0.03), (500, 3, 0.008)
_MOST_INTRUDERS = 2


@dataclass(frozen=True)
class Peaks:
    """The fits from several starts, and the mixture that they were fitted to."""

    best: Fit
    others: list[Fit]
    mixture: Mixture


def find_peaks(mixture: Mixture, bounds: Bounds, hint_km: np.ndarray | None) -> Peaks:
    """Find the best origin within bounds, passing over events just outside the time window."""
    first = peaks = _climb(mixture, bounds, hint_km)
    for _ in range(_MOST_INTRUDERS):
        if bounds.holds_time(peaks.best.source):
            break
        peaks = _climb(peaks.mixture.without(peaks.best), bounds, hint_km)
    # The leftovers of a strong event can line up too, but poorly.
    inside = bounds.holds_time(peaks.best.source) and peaks.best.score > 0.15 * max(
        first.best.score, 0
    )
    return peaks if inside else first


def other_event_s(peaks: Peaks, bounds: Bounds) -> float | None:
    """Give how long after the best origin another clear event comes, if there is one."""
    rest, paths = peaks.mixture.without(peaks.best), peaks.mixture.paths
    clear = sum(each.odds_s.max(initial=0) > paths.scale_s for each in rest.candidates)
    if clear <= bounds.unknowns:
        return None
    other = find_peaks(rest, bounds, None).best
    apart_s = float(other.source[3] - peaks.best.source[3])
    convincing = other.score > max(least_score(paths, bounds), 0.4 * peaks.best.score)
    return apart_s if convincing and abs(apart_s) > paths.scale_s else None


def _climb(mixture: Mixture, bounds: Bounds, hint_km: np.ndarray | None) -> Peaks:
    # Free to leave the window, another event's fit shows itself for what it is.
    slack = np.array([0, 0, 0, 2 * mixture.paths.scale_s])
    loose = Bounds(bounds.lower - slack, bounds.upper + slack)
    # Recorded synthetics are nearly exact, and a loose fit would skip their cycles.
    exactness = 1.0 if mixture.paths.library.anchor_km is None else 0.15
    wide, near = exactness * WIDE[2], exactness * NEAR[2]
    starts = list(search(mixture, bounds, *WIDE[:2], wide))
    if hint_km is not None:
        starts.append(np.append(hint_km, starts[0][3]))
    fits: list[Fit] = []
    for start in starts:
        fits.append(mixture.fit(start, loose, wide, known=fits))
    top = max(fits, key=lambda fit: fit.score).source
    reach = np.append(bounds.size_km * np.array([0.03, 0.03, 0.2]), mixture.paths.scale_s)
    column = Bounds(bounds.clip(top - reach), bounds.clip(top + reach))
    for start in search(mixture, column, *NEAR[:2], near):
        fits.append(mixture.fit(start, loose, near, known=fits))
    highest = max(fit.score for fit in fits)
    best = next(fit for fit in fits if fit.score > highest - 0.05)  # of equals, the first start's
    others = [fit for fit in fits if fit is not best and bounds.holds_time(fit.source)]
    return Peaks(best, others, mixture)
