"""The choice of receivers: what each channel weighs, and which cannot be believed."""

from dataclasses import dataclass

import numpy as np

from ....fitting.robust import student_cost, student_weights
from ...engine.problem import Trial
from .problem import CentroidProblem
from .windows import SURFACE_WAVE_KM_S

# A window holds about this many independent numbers: twice the bandwidth times the waves' length.
INDEPENDENT = 5.0
FIRST_SHARE = 0.4  # of its size, by which a waveform is expected to miss before any is fitted
_LEAST_SHARE = 0.05
_FREEDOM = 3.0  # of the Student's t by which a channel that misses more weighs less
_RUPTURE_KM_S = 2.5

# The rest are conventions. A channel is noisy if its signal is under this many times its noise, and
# its noise over this share of what a station at its distance records.
_CLEAR, _LOUD_NOISE = 1.6, 0.5
_ALIKE = 0.6  # the correlation from which a waveform is the synthetic's, but for sign or size
_WRONG_GAIN = 2.5  # the ratio to the synthetic, or its inverse, that no path explains
_TELLING = 0.4  # of the usual size: a synthetic under it lies too near a node to judge a channel by
_UNEXPLAINED, _OUTLYING = 0.8, 2.5  # of its own energy; and over the usual miss, in energy


def usual_sizes_m(problem: CentroidProblem) -> np.ndarray:
    """Give the RMS that a channel at each one's distance has: the median, falling as 1 / √range."""
    spreading = np.sqrt(problem.travel_s[problem.stations] * problem.lengths)
    return np.median(problem.windows.signal_m * spreading) / spreading


def noisy(problem: CentroidProblem) -> np.ndarray:
    """Say which channels hold too much noise to tell anything. A quiet one at a node tells much."""
    signal_m, noise_m = problem.windows.signal_m, problem.windows.noise_m
    return (signal_m < _CLEAR * noise_m) & (noise_m > _LOUD_NOISE * usual_sizes_m(problem))


def _sizes_m2(problem: CentroidProblem) -> np.ndarray:
    """Give the mean of each channel's own square and the usual one: no channel can be too quiet."""
    return (problem.windows.signal_m**2 + usual_sizes_m(problem) ** 2) / 2


def plain_weights(problem: CentroidProblem, share: float) -> np.ndarray:
    """Give each sample's weight in 1/m², if synthetics miss by a share of a channel's size A.

    With n the samples in its window, N its noise, L the rupture's length and r the distance,

        weight = 5 / (n (N² + (share² + (L / 2r)²) A²))

    The sensors of one station share the weight of three channels.
    """
    nearness = _RUPTURE_KM_S * problem.duration_s / (2 * SURFACE_WAVE_KM_S * problem.travel_s)
    variances_m2 = problem.windows.noise_m**2 + (
        share**2 + nearness[problem.stations] ** 2
    ) * _sizes_m2(problem)
    crowds = np.maximum(np.bincount(problem.stations) / 3, 1)[problem.stations]
    return INDEPENDENT / (problem.lengths * variances_m2 * crowds)


@dataclass(frozen=True)
class Comparison:
    """Each channel's mean squares in its window, in m²."""

    problem: CentroidProblem
    record: np.ndarray
    synthetic: np.ndarray
    both: np.ndarray  # the mean product

    @classmethod
    def of(cls, problem: CentroidProblem, trial: Trial) -> "Comparison":
        """Compare the records with a trial's synthetics."""
        data = problem.data
        synthetics = problem.tapers * problem.synthetics(trial)
        products = data**2, synthetics**2, data * synthetics
        return cls(problem, *(each.sum(axis=1) / problem.lengths for each in products))

    @property
    def residual(self) -> np.ndarray:
        """The mean square of record less synthetic."""
        return self.record - 2 * self.both + self.synthetic

    def share(self, kept: np.ndarray) -> float:
        """Give the share of its size by which the median channel misses, beyond its noise."""
        excess = (self.residual - self.problem.windows.noise_m**2) / _sizes_m2(self.problem)
        return float(np.sqrt(max(np.median(excess[kept]), _LEAST_SHARE**2)))

    def _misses(self, share: float) -> np.ndarray:
        """Give each residual's energy over what is expected of it."""
        weights = plain_weights(self.problem, share)
        return weights * self.problem.lengths * self.residual / INDEPENDENT

    def cost(self, rows: np.ndarray, share: float) -> float:
        """Give ``Σ 5 · 4 · ln(1 + miss / 3)``: χ² for small misses, and less for great ones."""
        misses = self._misses(share)
        return float(INDEPENDENT * student_cost(misses[rows], _FREEDOM).sum())

    def weights(self, kept: np.ndarray) -> np.ndarray:
        """Give the plain weights times ``4 / (3 + miss)``, at most 1; 0 if not kept."""
        share = self.share(kept)
        robust = np.minimum(student_weights(self._misses(share), _FREEDOM), 1)
        return kept * robust * plain_weights(self.problem, share)

    def variance_reduction(self, kept: np.ndarray) -> float:
        """Give ``1 - Σ w |d - s|² / Σ w |d|²``, by weights that do not depend on the fit."""
        weights = kept * plain_weights(self.problem, FIRST_SHARE) * self.problem.lengths
        return float(1 - weights @ self.residual / (weights @ self.record))

    def faults(self, kept: np.ndarray) -> dict[int, str]:
        """Name the kept channels that are reversed, mis-gained, or unlike their synthetics."""
        noise_m = self.problem.windows.noise_m
        sizes_m = np.sqrt(self.synthetic) + 1e-30
        telling = sizes_m > np.maximum(_CLEAR * noise_m, _TELLING * usual_sizes_m(self.problem))
        ratios = np.sqrt(self.record) / sizes_m
        correlations = self.both / (sizes_m**2 * ratios + 1e-60)
        outlying = self._misses(self.share(kept)) > _OUTLYING
        telling |= outlying
        reasons = {}
        for n in np.flatnonzero(kept).tolist():
            wrong_gain = not 1 / _WRONG_GAIN < ratios[n] < _WRONG_GAIN
            if telling[n] and correlations[n] < -_ALIKE:
                reasons[n] = (
                    f"reversed: its correlation with the synthetic is {correlations[n]:.2f}"
                )
            elif telling[n] and wrong_gain and correlations[n] > _ALIKE:
                reasons[n] = (
                    f"mis-gained, or amplified by its site: {ratios[n]:.2g} times the synthetic"
                )
            elif outlying[n] and self.residual[n] > _UNEXPLAINED * self.record[n]:
                reasons[n] = f"unlike its synthetic: their correlation is {correlations[n]:.2f}"
        return reasons
