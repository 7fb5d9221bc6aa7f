"""From the peaks of a likelihood to an origin, its errors and its rejections."""

import numpy as np
from scipy.special import expit

from ... import calibration
from ..bounded_step import PLACE, TIME, Step
from ..solution import Fit, Solution
from . import judgement
from .constants import DISCREPANT, FEWEST_SITES, MAYBE_FIRST, NOT_NOISE, UNEXPLAINED_WIDENING
from .judgement import Unexplained
from .mixture import Mixture, Reading
from .model_error import OF_P
from .peaks import Peaks, within_window
from .posterior import Posterior
from .wavefronts import Wavefronts


def judge(peaks: Peaks, other: Peaks | None, posterior: Posterior) -> Solution:
    """Give an origin its errors, and the reasons to reject it.

    `other` holds the peaks under another error model. A binding time window must hold the origin.
    """
    mixture, paths, bounds = peaks.mixture, peaks.mixture.paths, peaks.bounds
    trial = posterior.trial
    reading = posterior.reading
    history = posterior.history
    source = trial.sources[0]
    unexplained = Unexplained.of(mixture, reading, source)
    inside = peaks.in_window and within_window(trial, bounds)[0]
    if bounds.binding and inside and bounds.clip(source)[TIME] != source[TIME]:
        source = bounds.confine(trial.sources, trial.covariances)[0]
        history = (*history, Step(source, history[-1].misfit, "shift"))
    fit = _fit(mixture, reading, source, history)
    covariance = _covariance(posterior, source, unexplained, peaks, other)

    scatter = (mixture.error.sizes * np.exp(trial.log_sizes[0]))[OF_P:].min()
    rejections = judgement.reasons_to_reject(paths, posterior, unexplained, scatter)
    if edge := judgement.against_edge(paths, posterior, bounds):
        rejections.append(
            "it lies on the edge of the search volume, so the event may be outside it; "
            "the settings latitude, longitude and depth_km widen the search"
        )
    if bounds.binding and not inside:
        rejections.append("the only event found has its origin time outside the time window")
    notes = []
    event_elsewhere = bool(rejections) and unexplained.sites >= FEWEST_SITES
    if borrowed := (sure(reading) & paths.borrowed).sum():
        notes.append(f"S on {borrowed} lone vertical(s) helped to fix it, but gives no Pick.")
    return Solution(
        fit,
        covariance,
        notes,
        rejections,
        score=posterior.score,
        unexplained=unexplained.share,
        points_outside=edge or event_elsewhere or posterior.above_ground > DISCREPANT,
        on_edge=edge,
        sure=sure(reading),
        arrivals=Wavefronts.of(reading).arrivals(paths, source[TIME]),
    )


def sure(reading: Reading) -> np.ndarray:
    """Say which paths have a candidate that noise would not have given, and that is on time."""
    near = np.abs(reading.times_s - reading.forecasts_s) < DISCREPANT * reading.deviations_s
    unseen = 1 - reading.detected
    not_noise = reading.on_time > NOT_NOISE * (reading.on_time + reading.discounts * unseen)
    return near & not_noise & (reading.on_time > MAYBE_FIRST) & (unseen < 0.5)


def _fit(mixture: Mixture, reading: Reading, source: np.ndarray, history: tuple[Step, ...]) -> Fit:
    """Give each path's shift from an origin, and its weight in 1/s².

    weight = share of its site · P(on time) / (the onset's error² + the model's scatter²)
    """
    (travel_s,), (kernels,) = mixture.paths.time_kernels(source[None, PLACE])
    arrivals_s = source[TIME] + travel_s
    weights = mixture.shares * reading.on_time / (reading.errors_s**2 + reading.scatters_s**2)
    shifts_s = reading.times_s - arrivals_s
    used = sure(reading) & ~mixture.paths.borrowed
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
        offset = other.source - source
        theirs = np.outer(offset, offset) + other.trials.covariances[other.best]
        errors = (1 - share) * errors + share * theirs
    odds = unexplained.share / (1 - min(unexplained.share, NOT_NOISE))
    return errors * (1 + UNEXPLAINED_WIDENING * odds**2)
