"""From the peaks of a likelihood to an origin, its errors and its rejections."""

import numpy as np
from scipy.special import expit

from ... import calibration
from ..bounded_step import Bounds, Step
from ..solution import Fit, Solution
from . import judgement
from .claims import Claim
from .judgement import Unexplained
from .peaks import Peaks, within_window
from .posterior import Posterior
from .shifts import Mixture, Reading

# These are conventions, not fitted. A candidate becomes a Pick if it is this sure not to be noise,
# lies within some deviations of its forecast, and has some chance of being the first arrival.
_SURE, _ON_TIME, _NOT_LATER = 0.9, 3.5, 0.2
# The variance grows by this times the squared odds that a clear onset is unexplained.
_UNEXPLAINED_WIDENING = 4.0
_LEAST_EXPLAINED = 0.1  # keeps those odds finite, for an origin that is rejected anyway


def judge(peaks: Peaks, other: Peaks | None, posterior: Posterior, bounds: Bounds) -> Solution:
    """Give an origin its errors, and the reasons to reject it.

    `other` holds the peaks under another error model.
    """
    mixture, paths = peaks.mixture, peaks.mixture.paths
    trial, reading, history = posterior.trial, posterior.reading, posterior.history
    source = trial.sources[0]
    unexplained = Unexplained.of(mixture, reading, source)
    inside = peaks.in_window[peaks.best] and within_window(trial, bounds)[0]
    if peaks.held and inside and not bounds.holds_time(source):
        source = bounds.confine(trial.sources, trial.covariances)[0]
        history = (*history, Step(source, history[-1].misfit, "shift"))
    fit = _fit(mixture, reading, source, history)
    covariance = _covariance(posterior, source, unexplained, peaks, other)

    scatter = (mixture.error.sizes * np.exp(trial.log_sizes[0]))[2:].min()
    rejections = judgement.reasons_to_reject(paths, posterior, unexplained, scatter)
    if edge := judgement.against_edge(paths, posterior, bounds):
        rejections.append(
            "it lies on the edge of the search volume, so the event may be outside it; "
            "the settings latitude, longitude and depth_km widen the search"
        )
    if peaks.held and not inside:
        rejections.append("the only event found has its origin time outside the time window")
    notes = []
    if borrowed := (sure(reading) & paths.borrowed).sum():
        notes.append(f"S on {borrowed} lone vertical(s) helped to fix it, but gives no Pick.")
    return Solution(
        fit,
        covariance,
        notes,
        rejections,
        score=posterior.score,
        unexplained=unexplained.share,
        points_outside=judgement.points_outside(edge, posterior, unexplained, bool(rejections)),
        on_edge=edge,
        sure=sure(reading),
        arrivals=Claim.of(reading).arrivals(paths, source[3]),
    )


def sure(reading: Reading) -> np.ndarray:
    """Say which paths have a candidate that noise would not have given, and that is on time."""
    near = np.abs(reading.times_s - reading.forecasts_s) < _ON_TIME * reading.deviations_s
    unseen = 1 - reading.on_time - reading.later
    not_noise = reading.on_time > _SURE * (reading.on_time + reading.discounts * unseen)
    return near & not_noise & (reading.on_time > _NOT_LATER) & (unseen < 0.5)


def _fit(mixture: Mixture, reading: Reading, source: np.ndarray, history: tuple[Step, ...]) -> Fit:
    """Give each path's shift from an origin, and its weight in 1/s².

    weight = share of its site · P(on time) / (the onset's error² + the model's scatter²)
    """
    (travel_s,), (kernels,) = mixture.paths.time_kernels(source[None, :3])
    arrivals_s = source[3] + travel_s
    weights = mixture.shares * reading.on_time / (reading.errors_s**2 + reading.scatters_s**2)
    shifts_s, used = reading.times_s - arrivals_s, sure(reading) & ~mixture.paths.borrowed
    return Fit(source, arrivals_s, kernels, shifts_s, reading.errors_s, used, weights, history)


def _covariance(
    posterior: Posterior,
    source: np.ndarray,
    unexplained: Unexplained,
    peaks: Peaks,
    other: Peaks | None,
) -> np.ndarray:
    """Give the covariance of x, y, depth (km) and origin time (s).

    With C the posterior's second moments about the origin, C' those of the other error model and q
    that model's probability, and u the share of the clear onsets that are unexplained, it is

        ((1 - q) C + q C') · (1 + 4 (u / (1 - u))²)
    """
    errors = posterior.spread(source)
    if other:
        share = expit((other.score - peaks.score) / calibration.IN_USE.temperature)
        offset = other.trials.sources[other.best] - source
        theirs = np.outer(offset, offset) + other.trials.covariances[other.best]
        errors = (1 - share) * errors + share * theirs
    odds = unexplained.share / max(1 - unexplained.share, _LEAST_EXPLAINED)
    return errors * (1 + _UNEXPLAINED_WIDENING * odds**2)
