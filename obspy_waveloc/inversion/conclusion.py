"""From the peaks of a likelihood to an origin, its errors and its doubts."""

import numpy as np
from scipy.special import expit

from .. import calibration
from ..signal.records import Record
from . import judgement
from .judgement import Dissent
from .peaks import Peaks, in_window
from .posterior import Posterior, explore
from .shifts import Mixture, Reading
from .solution import Fit, Solution
from .steps import Bounds, Step

# These are conventions, not fitted. A candidate becomes a Pick if it is this sure not to be noise,
# lies within some deviations of its forecast, and has some chance of being the first arrival.
_SURE, _ON_TIME, _NOT_LATER = 0.9, 3.5, 0.2
# The variance grows by this times the squared odds of dissent, since the dissenters may be right.
_DISSENT_WIDENING = 4.0
_LEAST_ASSENT = 0.1  # keeps those odds finite, for an origin that is rejected anyway


def conclude(
    peaks: Peaks,
    bounds: Bounds,
    measure: str,
    records: list[Record],
    notes: list[str],
    other: Peaks | None = None,
) -> Solution:
    """Add errors and a judgement to the best peak. `other` is that of another error model."""
    mixture, paths, posterior = peaks.mixture, peaks.mixture.paths, explore(peaks, bounds)
    trial, reading, history = posterior.trial, posterior.reading, posterior.history
    source, dissent = trial.sources[0], Dissent.of(mixture, reading, trial.sources[0])
    timely = peaks.timely[peaks.best] and in_window(trial, bounds)[0]
    if timely and not bounds.holds_time(source):
        source = bounds.confine(trial.sources, trial.covariances)[0]
        history = (*history, Step(source, history[-1].misfit, "shift"))
    fit = _fit(mixture, reading, source, history)
    errors = _covariance(posterior, source, dissent, peaks, other)

    scatter = (mixture.error.sizes * np.exp(trial.log_sizes[0]))[2:].min()
    doubts = judgement.doubts(paths, posterior, dissent, fit.used, scatter)
    if edge := judgement.against_edge(paths, posterior, bounds):
        doubts.append(
            "it lies on the edge of the search volume, so the event may be outside it; "
            "the settings latitude, longitude and depth_km widen the search"
        )
    if not timely:
        doubts.append("the only event found has its origin time outside the time window")
    if borrowed := (sure(reading) & paths.borrowed).sum():
        notes = [*notes, f"S on {borrowed} lone vertical(s) helped to fix it, but gives no Pick."]
    cramped = judgement.cramped(edge, posterior, dissent, bool(doubts))
    evidence = posterior.score, dissent.share, cramped, edge
    return Solution(fit, errors, measure, records, notes, doubts, *evidence)


def sure(reading: Reading) -> np.ndarray:
    """Say which paths have a candidate that noise would not have given, and that is on time."""
    near = np.abs(reading.times_s - reading.forecasts_s) < _ON_TIME * reading.deviations_s
    return near & (reading.on_time > np.maximum(_SURE * (1 - reading.later), _NOT_LATER))


def _fit(mixture: Mixture, reading: Reading, source: np.ndarray, history: tuple[Step, ...]) -> Fit:
    (travel_s,), (kernels,) = mixture.paths.time_kernels(source[None, :3])
    arrivals_s = source[3] + travel_s
    weights = mixture.shares * reading.on_time / (reading.errors_s**2 + reading.scatters_s**2)
    shifts_s, used = reading.times_s - arrivals_s, sure(reading) & ~mixture.paths.borrowed
    return Fit(source, arrivals_s, kernels, shifts_s, reading.errors_s, used, weights, history)


def _covariance(
    posterior: Posterior, source: np.ndarray, dissent: Dissent, peaks: Peaks, other: Peaks | None
) -> np.ndarray:
    """Give the posterior's spread, widened by the other error model's origin and by dissent."""
    errors = posterior.spread(source)
    if other:
        share = expit((other.score - peaks.score) / calibration.IN_USE.temperature)
        offset = other.trials.sources[other.best] - source
        theirs = np.outer(offset, offset) + other.trials.covariances[other.best]
        errors = (1 - share) * errors + share * theirs
    odds = dissent.share / max(1 - dissent.share, _LEAST_ASSENT)
    return errors * (1 + _DISSENT_WIDENING * odds**2)
