"""The peaks of a mixture's likelihood: the best, and its rivals."""

from dataclasses import dataclass

import numpy as np

from ..bounded_step import Bounds, Step
from ..paths import Paths
from .propagation import Trials
from .search import search
from .shifts import Mixture, Reading, joined, taken

# Nodes and starts of the search over the volume, and of that around its best peak with the nearest
# arrivals alone. Chosen for speed; on the field sets, more find no more events.
_WIDE, _NEAR, _NEAR_ARRIVALS = (2000, 5), (500, 3), 24
_OUTER = 1  # starts, besides, for an event around the time window
# The near starts expect this share of the usual errors. Among many onsets, a loose fit can hide a
# sharp one that is far more probable.
_SHARP = 0.25
_BLUR = 1.1  # of the sites' and paths' errors together, for what the shared error adds to them

_NEARNESS = 3.0  # the power of distance by which detected events grow rarer: b = 1, spreading 1/r³
_WITHIN = 0.3  # of the aperture: an epicentre this near its nearest sites is inside the network
_DEPTH_KM = 25.0  # the brittle crust, through which earthquakes are spread about evenly
_DEPTH_AREA = 1.854  # under 1 / √(1 + z⁴)
_IN_THE_AIR = 0.02  # the prior odds of ground above the highest that the inventory knows of
# The events that lie near another of the same minutes, and how near, in apertures. That is about
# the error of a faint event, so the prior helps to accept one but hardly moves it.
_CLUSTERED, _CLUSTER = 0.75, np.array([0.05, 0.05, 0.075])
# The later onsets of an event that line up as a wavefront does. Set with `claims._AHEAD`.
_COHERENT = 0.2

# The rest are conventions, chosen by reasoning and not fitted.
_WRONG_CLOCKS = 0.03  # the prior odds that many of a network's clocks are wrong: a guess
_STRAINED = 0.2  # the log size of the residuals from which that is tried, to save time
_FAR = 0.1  # of the aperture: an epicentre this far away is another answer
_TIME_SLACK = 2.0  # the deviations by which an origin time may miss its window and be moved in
_IN_WINDOW = 5.0  # the log odds that an event lies in the time window, and not just outside


@dataclass(frozen=True)
class Peaks:
    """The fits from several starts, and the mixture that they were fitted to."""

    mixture: Mixture
    trials: Trials
    histories: list[list[Step]]
    scores: np.ndarray  # with the prior, and over that of unrelated arrivals
    offset: float  # what was added to a trial's own score, beside the prior
    in_window: np.ndarray  # whether each lies in the time window
    best: int
    held: bool = True  # whether the origin must stay in that window

    @property
    def score(self) -> float:
        """That of the best."""
        return float(self.scores[self.best])


def log_prior(paths: Paths, bounds: Bounds, sources: np.ndarray) -> np.ndarray:
    """Give the log density of an origin, per km and s of those unknowns that are free.

    Its time is even over the window. Earthquakes cluster: with n neighbours, a share
    0.75 n / (n + 1) of the density lies in Gaussians at them, 0.05 apertures wide and 0.075 deep.
    """
    total = _log_prior_alone(paths, bounds, sources)
    if count := len(paths.neighbours):
        share, free = _CLUSTERED * count / (count + 1), bounds.free[:3]
        widths_km = _CLUSTER[free] * paths.aperture_km
        offsets = sources[:, None] - [each.source for each in paths.neighbours]
        near = np.exp(-((offsets[..., :3][..., free] / widths_km) ** 2).sum(axis=-1) / 2).mean(
            axis=1
        )
        total = np.log(
            (1 - share) * np.exp(total) + share * near / np.prod(np.sqrt(2 * np.pi) * widths_km)
        )
    return total - np.log(window_s(paths, bounds))


def _log_prior_alone(paths: Paths, bounds: Bounds, sources: np.ndarray) -> np.ndarray:
    """Give the log density of a hypocentre, before any neighbour is known.

    Most events are small, and seen only from near; most are shallow. With d the distance to the
    nearest sites, A the aperture and z the depth below the highest of them,

        p = max(d / 0.3 A, 1)^-3 / A² · 1 / (1.854 z₀ √(1 + (z / z₀)⁴))

    where z₀ is 25 km, or the aperture if that is less.
    """
    outside = paths.nearness_km(sources[:, :2]) / (_WITHIN * paths.aperture_km)
    total = -_NEARNESS * np.log(np.maximum(outside, 1))
    total -= bounds.free[:2].sum() * np.log(paths.aperture_km)
    if bounds.free[2]:
        scale_km = min(_DEPTH_KM, paths.aperture_km)
        below_km = sources[:, 2] - paths.stations_km[:, 2].min()
        total -= np.log(_DEPTH_AREA * scale_km * np.hypot(1, (below_km / scale_km) ** 2))
        total += np.log(_IN_THE_AIR) * (
            np.maximum(sources[:, 2], bounds.lower[2]) < paths.ground_km
        )
    return total


def window_s(paths: Paths, bounds: Bounds) -> float:
    """Give the time in which one event is expected beforehand."""
    return max(bounds.upper[3] - bounds.lower[3], paths.scale_s)


def against_later_phases(
    mixture: Mixture, source: np.ndarray, reading: Reading, bounds: Bounds, score: float
) -> float:
    """Turn a score s, against unrelated arrivals, into one against later phases as well.

    The onsets of one phase may be a later wavefront of a known event, such as a reflection. Those
    come at a share c of the rate λ of later onsets, and seem to come from anywhere, with the
    density p₀. Only an origin's own prior p speaks against that, and its other phase, with the log
    odds e. So the score becomes

        -ln(exp(-s) + c λ p₀ / p · exp(-e))
    """
    paths, seen = mixture.paths, reading.on_time + reading.later > 0.5
    if not (seen.any() and (rate_hz := np.median(reading.rates_hz[seen]))):
        return score
    gains = np.log(
        mixture.by_arrival(reading.ratios / (2 - reading.discounts))
    ) - mixture.by_chance(source)
    other = max(np.bincount(paths.phases[paths.leaders] == "S", gains, 2).min(), 0)
    priors = [each(paths, bounds, source[None])[0] for each in (_log_prior_alone, log_prior)]
    return -np.logaddexp(-score, np.log(_COHERENT * rate_hz) + priors[0] - priors[1] - other)


def within_window(trials: Trials, bounds: Bounds) -> np.ndarray:
    """Say which trials' origin times lie in the window, as far as their errors can tell."""
    misses_s = np.abs(bounds.clip(trials.sources) - trials.sources)[:, 3]
    return misses_s <= _TIME_SLACK * np.sqrt(trials.covariances[:, 3, 3])


def loosened(paths: Paths, bounds: Bounds) -> Bounds:
    """Free the origin time, to hold any event whose arrivals an origin in bounds could claim."""
    deepest_s = paths.travel_times_s(np.array([[*paths.middle_km[:2], bounds.upper[2]]])).min()
    slack = np.array([0, 0, 0, 2 * paths.scale_s + deepest_s])
    return Bounds(bounds.lower - slack, bounds.upper + slack)


def with_wrong_clocks(peaks: Peaks, bounds: Bounds) -> Peaks | None:
    """Give the peak with every station's clock in doubt, if the residuals are large enough to ask.

    A wrong clock or two are mere outliers. Many pull an origin aside, which S - P exposes.
    """
    if peaks.trials.log_sizes[peaks.best, 1:].max() < _STRAINED:
        return None
    old, source = peaks.mixture, peaks.trials.sources[peaks.best]
    mixture = Mixture(
        old.paths, old.candidates, old.error.with_clocks(old.paths), old.focus_km, old.rates_hz
    )
    trials = mixture.start(source[None])
    histories = mixture.optimise(trials, loosened(old.paths, bounds))
    history = peaks.histories[peaks.best] + histories[0][1:]
    offset = peaks.offset + np.log(_WRONG_CLOCKS)
    return _ranked(mixture, trials, [history], bounds, offset)


def find_peaks(
    mixture: Mixture, bounds: Bounds, hint: np.ndarray | None, anywhere: bool = True
) -> Peaks:
    """Search the whole volume, with full weight for each arrival, and then around the best.

    `hint` is one more start, and the only one unless `anywhere`.
    """
    paths, loose = mixture.paths, loosened(mixture.paths, bounds)
    windows_s = [
        (bounds.lower[3], bounds.upper[3], _WIDE[1]),
        (loose.lower[3], loose.upper[3], _OUTER),
    ]
    width, rows = _BLUR * mixture.error.scatter, np.arange(len(paths))
    if hint is not None and not anywhere:
        starts = hint[None]
        around = hint + np.array([loose.lower - bounds.lower, loose.upper - bounds.upper])
        around[:, :3] = loose.lower[:3], loose.upper[:3]
        loose = Bounds(np.minimum(loose.lower, around[0]), np.maximum(loose.upper, around[1]))
    else:
        starts = search(mixture, loose, rows, _WIDE[0], width, windows_s)
    if hint is not None and anywhere:
        times_s = np.unique(np.nan_to_num([hint[3], np.nan], nan=starts[0, 3]))
        starts = np.vstack([starts, *(bounds.clip(np.append(hint[:3], at_s)) for at_s in times_s)])
    trials = mixture.start(starts)
    histories = mixture.optimise(trials, loose)
    wide = _ranked(mixture, trials, histories, bounds, 0.0)
    source, whole = trials.sources[wide.best].copy(), trials.scores[wide.best]
    offset = mixture.against_chance(source, mixture.read(trials, wide.best))

    # That settles which event it is. On the details, the nearest stations get their say.
    mixture = Mixture(paths, mixture.candidates, mixture.error, source[:3], mixture.rates_hz)
    same = _same_event(paths, trials.sources - source)
    others = np.flatnonzero(~same)
    kept = [wide.best, *_unlike(trials, np.flatnonzero(same), wide.best)]
    starts = _search_near(mixture, loose, source, _SHARP * width)
    near = joined(taken(trials, kept), mixture.start(starts, _SHARP))
    before = [histories[row][:-1] for row in kept] + [[]] * len(starts)
    after = [old + new for old, new in zip(before, mixture.optimise(near, loose), strict=True)]
    # Scores by shared weights and by full ones are made to agree at the peak that has both.
    shared = near.scores[0] - whole
    elsewhere = taken(trials, others)
    elsewhere.scores[:] += shared
    histories = after + [histories[row] for row in others]
    return _ranked(mixture, joined(near, elsewhere), histories, bounds, offset - shared)


def _ranked(
    mixture: Mixture, trials: Trials, histories: list[list[Step]], bounds: Bounds, offset: float
) -> Peaks:
    scores = trials.scores + log_prior(mixture.paths, bounds, trials.sources) + offset
    in_window = within_window(trials, bounds)
    best = int(np.argmax(scores + _IN_WINDOW * in_window))
    return Peaks(mixture, trials, histories, scores, offset, in_window, best)


def _unlike(trials: Trials, rows: np.ndarray, best: int) -> list[int]:
    """Give those of some trials that ended over a deviation from the best and from each other."""
    kept, errors = [best], np.sqrt(np.einsum("nii->ni", trials.covariances))
    for row in rows:
        if (np.abs(trials.sources[kept] - trials.sources[row]) > errors[row]).any(axis=1).all():
            kept.append(int(row))
    return kept[1:]


def _search_near(mixture: Mixture, bounds: Bounds, source: np.ndarray, width: float) -> np.ndarray:
    """Give starts around a source, from a search of its nearest stations' own size."""
    paths = mixture.paths
    ranges_km = np.linalg.norm((paths.stations_km - source[:3])[:, :2], axis=1)
    rows = np.flatnonzero(ranges_km <= np.sort(ranges_km[paths.leaders])[:_NEAR_ARRIVALS][-1])
    near_km = paths.nearness_km(source[None, :3])[0]
    reach = np.array([near_km / 2, near_km / 2, near_km, paths.scale_s / 2])
    around = Bounds(bounds.clip(source - reach), bounds.clip(source + reach))
    return search(
        mixture, around, rows, _NEAR[0], width, [(around.lower[3], around.upper[3], _NEAR[1])]
    )


def _same_event(paths: Paths, offsets: np.ndarray) -> np.ndarray:
    near = np.hypot(offsets[:, 0], offsets[:, 1]) <= _FAR * paths.aperture_km
    return near & (np.abs(offsets[:, 3]) < paths.scale_s / 2)
