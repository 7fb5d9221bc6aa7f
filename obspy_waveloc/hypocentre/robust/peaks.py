"""The peaks of one event's posterior: search for starts, fit each, and rank them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..bounded_step import DEPTH, EPICENTRE, PLACE, TIME, Bounds, Step
from ..paths import Paths
from .constants import CLUSTER_WIDTH, CONSISTENT, NODES, RARE, STARTS, TIGHT_START
from .mixture import Mixture, Reading
from .model_error import SITE
from .priors import log_prior
from .propagation import Trials
from .search import search
from .shifts import optimise


@dataclass(frozen=True)
class Peaks:
    """The fits from several starts, and the mixture that they were fitted to."""

    mixture: Mixture
    bounds: Bounds
    trials: Trials
    histories: list[list[Step]]
    to_odds: float  # turns a trial's log likelihood into log odds against unrelated arrivals

    @cached_property
    def scores(self) -> np.ndarray:
        """The log odds of each, with its prior."""
        prior = log_prior(self.mixture.paths, self.bounds, self.trials.sources)
        return self.trials.scores + prior + self.to_odds

    @cached_property
    def best(self) -> int:
        """The most probable, given that an event seldom lies outside its time window."""
        return int(np.argmax(self.scores - np.log(RARE) * within_window(self.trials, self.bounds)))

    @property
    def score(self) -> float:
        """That of the best."""
        return float(self.scores[self.best])

    @property
    def source(self) -> np.ndarray:
        """The best one's x, y, depth and origin time."""
        return self.trials.sources[self.best]

    @cached_property
    def in_window(self) -> bool:
        """Whether the best lies in the time window."""
        return bool(within_window(self.trials, self.bounds)[self.best])

    @cached_property
    def reading(self) -> Reading:
        """What each path says of the best."""
        return self.mixture.read(self.trials, self.best)


def find_peaks(
    mixture: Mixture, bounds: Bounds, hint: np.ndarray | None, anywhere: bool = True
) -> Peaks:
    """Search the whole volume, and fit twice from the best starts.

    The first fit gives each arrival its full weight, and settles which event it is. In the second,
    paths that run together share theirs, so the nearest stations get their say on the details.
    `hint` is one more start, and the only one unless `anywhere`.
    """
    paths = mixture.paths
    loose = with_free_time(mixture.paths, bounds)
    if hint is not None and not anywhere:
        margin_s = loose.upper[TIME] - bounds.upper[TIME]
        starts = hint[None]
        first_s, last_s = hint[TIME] - margin_s, hint[TIME] + margin_s
        loose = loose.between(min(loose.lower[TIME], first_s), max(loose.upper[TIME], last_s))
    else:
        starts = _search_volume(mixture, bounds, loose, hint)
    trials = mixture.start(starts)
    whole = Peaks(mixture, bounds, trials, optimise(mixture, trials, loose), 0.0)
    source = whole.source
    to_odds = mixture.against_chance(whole.source, whole.reading)

    mixture = Mixture(paths, mixture.pool, mixture.error, mixture.rates_hz, source[PLACE])
    same = _same_event(paths, trials.sources - source)
    kept = _distinct(trials, [whole.best, *np.flatnonzero(same)])
    others = np.flatnonzero(~same)
    # Among many onsets, a loose fit can hide a tight one that is far more probable.
    near = trials.taken(kept).joined(mixture.start(source[None], TIGHT_START))
    histories = optimise(mixture, near, loose)
    for history, row in zip(histories, [*kept, whole.best], strict=True):
        history[:0] = whole.histories[row][:-1]
    histories += [whole.histories[row] for row in others]
    # The scores under the two weightings are made to agree at the peak that has both.
    change = near.scores[0] - trials.scores[whole.best]
    elsewhere = trials.taken(others)
    elsewhere.scores[:] += change
    return Peaks(mixture, bounds, near.joined(elsewhere), histories, to_odds - change)


def with_wrong_clocks(peaks: Peaks) -> Peaks | None:
    """Give the peak with every station's clock in doubt, if the residuals are larger than expected.

    A wrong clock or two are mere outliers. Many pull an origin aside, which S - P exposes.
    """
    if peaks.trials.log_sizes[peaks.best, SITE:].max() < 0:
        return None
    old, paths = peaks.mixture, peaks.mixture.paths
    mixture = Mixture(paths, old.pool, old.error.with_clocks(), old.rates_hz, old.focus_km)
    trials = mixture.start(peaks.source[None])
    (history,) = optimise(mixture, trials, with_free_time(paths, peaks.bounds))
    history = peaks.histories[peaks.best] + history[1:]
    return Peaks(mixture, peaks.bounds, trials, [history], peaks.to_odds + np.log(RARE))


def within_window(trials: Trials, bounds: Bounds) -> np.ndarray:
    """Say which trials' origin times lie in the window, as far as their errors can tell."""
    misses_s = np.abs(bounds.clip(trials.sources) - trials.sources)[:, TIME]
    return misses_s <= CONSISTENT * np.sqrt(trials.covariances[:, TIME, TIME])


def with_free_time(paths: Paths, bounds: Bounds) -> Bounds:
    """Widen the time window to hold any event whose arrivals an origin in it could take."""
    deepest_km = np.append(paths.middle_km[EPICENTRE], bounds.upper[DEPTH])
    margin_s = 2 * paths.scale_s + paths.travel_times_s(deepest_km[None]).min()
    return bounds.between(bounds.lower[TIME] - margin_s, bounds.upper[TIME] + margin_s)


def _search_volume(
    mixture: Mixture, bounds: Bounds, loose: Bounds, hint: np.ndarray | None
) -> np.ndarray:
    """Give starts in the time window, one for an event around it, and the hint."""
    windows_s = [
        (b.lower[TIME], b.upper[TIME], count) for b, count in ((bounds, STARTS), (loose, 1))
    ]
    rows = np.arange(len(mixture.paths))
    starts = search(mixture, loose, rows, NODES, windows_s)
    if hint is None:
        return starts
    times_s = np.unique(np.nan_to_num([hint[TIME], np.nan], nan=starts[0, TIME]))
    return np.vstack([starts, *(bounds.clip(np.append(hint[PLACE], at_s)) for at_s in times_s)])


def _same_event(paths: Paths, offsets: np.ndarray) -> np.ndarray:
    """Say which offsets are too small to make another answer."""
    near = np.hypot(*offsets[:, EPICENTRE].T) <= CONSISTENT * CLUSTER_WIDTH * paths.aperture_km
    return near & (np.abs(offsets[:, TIME]) < paths.scale_s / 2)


def _distinct(trials: Trials, rows: list[int]) -> list[int]:
    """Give those of some trials that ended over a deviation from all that come before them."""
    kept = rows[:1]
    errors = np.sqrt(trials.covariances.diagonal(axis1=1, axis2=2))
    for row in rows[1:]:
        if (np.abs(trials.sources[kept] - trials.sources[row]) > errors[row]).any(axis=1).all():
            kept.append(row)
    return kept
