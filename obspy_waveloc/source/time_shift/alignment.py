"""The paper's shift and selection, on waveforms: what a step by the kernels starts from."""

from dataclasses import dataclass, replace

import numpy as np

from ...hypocentre.bounded_step import TIME
from ..engine.problem import Problem, Trial
from .comparison import Comparison, lags_s
from .delays import DelayModel
from .observations import Observations
from .traces import Traces, by_trace, by_window
from .waves import PHASE_OF_WAVE

# Round numbers, chosen on the tuning data that docs/accuracy.md names.
_LEAST_CORRELATION = 0.3  # of a window whose shift is used
# The least with which a shift is measured: less would leave it at its prior.
_SHIFT_RELIABILITY = 0.6
_INDEPENDENT_SAMPLES = 1.5  # in a window: about twice its bandwidth times its length
_LEAST_MISFIT = 0.03  # of a window's energy; no synthetic is trusted further
_FLOOR_WEIGHT = 0.5  # of the scattered energy, in the variance of a window near a node
_SHAPE_ERROR_PERIODS = 0.05  # by which a synthetic's wrong shape moves its shift
_MEASUREMENT_ERROR_PERIODS = 0.08  # that and the noise together
_COMMON_SHIFT_ROUNDS = 3


@dataclass(frozen=True)
class Alignment:
    """The synthetics, shifted and scaled onto their records. Arrays are by station and wave."""

    problem: Problem  # with the gains, and with the prior of the selected shifts
    weights: np.ndarray  # of each trace
    trial: Trial  # with the measured shifts
    delays: DelayModel
    correlations: np.ndarray  # coefficients
    agreement: np.ndarray  # of the shifts with each other: from 1, down to 0 for one not used
    residuals_s: np.ndarray  # the shifts, less the known delays and those that all paths share
    scale: float  # of the stations' own delays, as these shifts ask for it
    measurement_error_s: float  # of a shift

    @property
    def matched(self) -> np.ndarray:
        """Which windows resemble their synthetics enough to give a shift."""
        return by_window(self.weights) > 0


def align(
    observed: Observations,
    traces: Traces,
    comparison: Comparison,
    tensor: np.ndarray,
    trial: Trial,
    scale: float,
) -> Alignment:
    """Shift each synthetic, select the shifts that agree, and move the origin time by theirs.

    `tensor` has unit moment, and `comparison` was made at the trial's place.
    """
    evidence = comparison.evidence
    period_s = 1 / traces.band_hz[1]
    sharp = evidence.lag_likelihoods(tensor, np.maximum(evidence.reliabilities, _SHIFT_RELIABILITY))
    best = (sharp * evidence.lag_priors).argmax(axis=-1)
    correlations, energies = (
        np.take_along_axis(each, best[..., None], -1)[..., 0]
        for each in (evidence.coefficients(tensor), evidence.lag_energies(tensor))
    )
    shifts_s = comparison.centres_s + lags_s(traces)[best] - trial.source[TIME]
    trial = replace(trial, tensor=tensor * comparison.moment_nm, shifts_s=shifts_s)

    odds = (evidence.lag_likelihoods(tensor) * evidence.lag_priors).sum(axis=-1)
    either_sign = evidence.reversal_probabilities >= 0.5
    alike = np.where(either_sign, np.abs(correlations), correlations) > _LEAST_CORRELATION
    matches = odds / (1 + odds) * (alike & traces.usable)
    # Near a node a synthetic is mostly what the model lacks, however well it correlates.
    misfits = 1 + _LEAST_MISFIT + correlations**2 * (_FLOOR_WEIGHT * evidence.floors / energies - 1)
    weights = matches * _INDEPENDENT_SAMPLES / (traces.energies * misfits)

    rays = observed.geometry.to_sensors(trial.source)
    relief_s = (rays.times_s - observed.geometry.to_surface(trial.source).times_s)[:, PHASE_OF_WAVE]
    offsets_s = relief_s + observed.learned("delays_s")
    delays = DelayModel(rays, PHASE_OF_WAVE, observed.onsets.delays.model_error, scale)
    presence = np.minimum(2 * matches, 1)  # even odds of a match leave its shift in full
    for _ in range(_COMMON_SHIFT_ROUNDS):
        residuals_s = trial.shifts_s - offsets_s - delays.patterns_s @ trial.stretches
        selection = delays.select(residuals_s, _MEASUREMENT_ERROR_PERIODS * period_s, presence)
        prior = selection.prior(offsets_s, _SHAPE_ERROR_PERIODS * period_s)
        pulls = prior.own_precisions.sum(axis=1)
        common_s = float((pulls * prior.own_s(trial)).sum() / pulls.sum())
        trial = trial.later(common_s)

    gains = by_trace(comparison.gains * correlations / np.sqrt(energies))
    return Alignment(
        problem=replace(traces.problem, prior=prior, gains=traces.problem.gains * gains[:, None]),
        weights=by_trace(weights),
        trial=trial,
        delays=delays,
        correlations=correlations * traces.usable,
        agreement=selection.agreement,
        residuals_s=residuals_s - common_s,
        scale=selection.scale,
        measurement_error_s=_MEASUREMENT_ERROR_PERIODS * period_s,
    )
