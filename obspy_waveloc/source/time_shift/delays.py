"""The delays that a wrong velocity model gives to arrivals, and the selection of those that agree.

All paths share a few errors: of the velocities, of Vp/Vs, of each range of distance, and from side
to side. Each path adds an error in proportion to its travel time, and each station the delay of
its site. A site is on rock, where that delay is small, or on sediments, where P is late and S
later still. A delay that fits neither is an outlier.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, logit

from ...fitting.robust import student_weights
from ..engine.problem import ShiftPrior
from .geometry import Rays

# Standard deviations, in units of `Settings.model_error`. They are round numbers, which were
# chosen on the tuning data that docs/accuracy.md names. First, as fractions of the travel time:
_VELOCITY_ERROR = 1.25
_VP_VS_ERROR = 0.75
_DISTANCE_ERROR = 0.75  # of the paths in one band of distance
_LATERAL_ERROR = 0.15
_PATH_ERROR = 0.3
# Then as fractions of the time that P spends in the ground under a station:
_ROCK_ERROR = 0.3
_COMMON_SITE_ERROR = 0.3  # of the delay of S behind P that all sites share
_SEDIMENT_DELAY = 4.0  # the mean, and also the standard deviation

_SITE_TIME_S = 2.5  # the most time that P spends in that ground
_DISTANCE_BANDS = 4
_BAND_WIDTH = 0.7  # in the natural logarithm of the travel time
_ROCK_S_OVER_P = 2.0  # the ratio of a site's delays
_SEDIMENT_S_OVER_P = 2.3
_SEDIMENT_RATIO_ERROR = 0.2  # of that ratio, as a fraction of it
_ROCK_CORRELATION = 0.9  # of a site's P and S delays
_PATH_CORRELATION = 0.5  # of a path's
SEDIMENT_FRACTION = 0.45  # of all sites
FREEDOM = 4.0  # of the Student's t distribution of the delays
_SCALE_PRIOR_COUNT = 6.0  # the number of arrivals that the expected scatter is worth
_FITTED_UNKNOWNS = 6.0  # the source, and about two of the shared errors
_SELECTION_ROUNDS = 2
_LEAST_AGREEMENT = 1e-6  # keeps the variance of an absent shift finite


@dataclass(frozen=True)
class Selection:
    """Which shifts agree, and so what is expected of each station's own delays."""

    patterns_s: np.ndarray
    agreement: np.ndarray  # by station and wave: from 1, down to 0 for an outlier
    means_s: np.ndarray
    covariances_s2: np.ndarray
    scale: float  # of the stations' own delays, as these residuals ask for it

    def prior(self, offsets_s: np.ndarray, errors_s: np.ndarray | float) -> ShiftPrior:
        """Give the prior of the shifts, with an independent error added to each."""
        variances_s2 = np.broadcast_to(np.square(errors_s), offsets_s.shape)
        precisions = np.linalg.inv(self.covariances_s2 + _diagonal(variances_s2))
        shared = np.eye(self.patterns_s.shape[-1])
        return ShiftPrior(offsets_s + self.means_s, self.patterns_s, shared, precisions)


@dataclass(frozen=True)
class DelayModel:
    """The expected delays of some waves at each station."""

    rays: Rays
    phases: np.ndarray  # of each wave: 0 for P and 1 for S
    model_error: float  # as a fraction of the velocities
    scale: float = 1.0  # of the stations' own delays, as the residuals show it

    @cached_property
    def _travel_s(self) -> np.ndarray:
        return self.rays.times_s[:, self.phases]

    @cached_property
    def _site_s(self) -> float:
        return 1 / float(np.hypot(1 / np.median(self.rays.times_s[:, 0]), 1 / _SITE_TIME_S))

    @cached_property
    def patterns_s(self) -> np.ndarray:
        """The delays of one standard deviation of each shared error, by station and wave."""
        travel_s = self._travel_s
        is_s = np.broadcast_to(self.phases == 1, travel_s.shape)
        azimuths = self.rays.azimuths[:, None]
        # Rays of each length turn in other layers.
        places = np.log(travel_s[:, :1].max() / travel_s[:, :1]) / _BAND_WIDTH
        bands = np.exp(
            -((places.clip(max=_DISTANCE_BANDS - 1) - np.arange(_DISTANCE_BANDS)) ** 2) / 2
        )
        bands /= np.linalg.norm(bands, axis=1, keepdims=True)
        patterns = [
            _VELOCITY_ERROR * travel_s,
            _VP_VS_ERROR * travel_s * is_s,
            _LATERAL_ERROR * travel_s * np.sin(azimuths),
            _LATERAL_ERROR * travel_s * np.cos(azimuths),
            _COMMON_SITE_ERROR * self._site_s * is_s,
            *(_DISTANCE_ERROR * travel_s * band[:, None] for band in bands.T),
        ]
        return self.model_error * np.stack(patterns, axis=-1)

    @cached_property
    def covariances_s2(self) -> np.ndarray:
        """The covariance of each station's own delays, if it stands on rock."""
        same_phase = self.phases[:, None] == self.phases
        site_s = _ROCK_ERROR * self._site_s * _ROCK_S_OVER_P**self.phases
        path_s = _PATH_ERROR * self._travel_s
        of_site = np.outer(site_s, site_s) * np.where(same_phase, 1, _ROCK_CORRELATION)
        of_path = path_s[:, :, None] * path_s[:, None] * np.where(same_phase, 1, _PATH_CORRELATION)
        return (self.scale * self.model_error) ** 2 * (of_site + of_path)

    @property
    def errors_s(self) -> np.ndarray:
        """The standard deviation of those delays, by station and wave."""
        return np.sqrt(np.einsum("sww->sw", self.covariances_s2))

    @property
    def sediment_s(self) -> np.ndarray:
        """The typical delay of each wave at a station on sediments."""
        return _SEDIMENT_DELAY * self.model_error * self._site_s * _SEDIMENT_S_OVER_P**self.phases

    def select(
        self, residuals_s: np.ndarray, errors_s: np.ndarray | float, presence: np.ndarray
    ) -> Selection:
        """Weigh each shift by how well it agrees with the rest.

        The residuals are the shifts less what all paths share, and `errors_s` their errors of
        measurement. `presence` is the probability that a shift is that of its wave at all.
        """
        spreads_s2 = self.errors_s**2 + np.square(errors_s)
        typical_s = self.sediment_s[0]
        ratios = self.sediment_s / typical_s
        # A shift that disagrees is not dropped: its delay is set free, by degrees.
        freed_s2 = spreads_s2 * (1 / np.maximum(presence, _LEAST_AGREEMENT) - 1)
        for _ in range(_SELECTION_ROUNDS):
            # The site's delay of P, as all its waves show it, and the variance of that.
            weights = (
                np.linalg.inv(self.covariances_s2 + _diagonal(np.square(errors_s) + freed_s2))
                @ ratios
            )
            on_rock_s2 = 1 / (weights @ ratios)
            site_s = on_rock_s2 * (weights * residuals_s).sum(axis=1)
            on_sediment_s2 = on_rock_s2 + typical_s**2
            log_ratio = site_s**2 / on_rock_s2 - (site_s - typical_s) ** 2 / on_sediment_s2
            log_ratio += np.log(on_rock_s2 / on_sediment_s2)
            on_sediment = expit(logit(SEDIMENT_FRACTION) + log_ratio / 2)
            on_sediment *= site_s > -np.sqrt(on_rock_s2)  # sediments make no wave early
            delays_s = on_sediment * typical_s * (site_s * typical_s + on_rock_s2) / on_sediment_s2
            delays_s = delays_s[:, None] * ratios
            ratio_errors_s2 = (_SEDIMENT_RATIO_ERROR * delays_s * self.phases) ** 2
            squares = (residuals_s - delays_s) ** 2 / (spreads_s2 + ratio_errors_s2)
            agreement = presence * np.minimum(student_weights(squares, FREEDOM), 1)
            freed_s2 = spreads_s2 * (1 / np.maximum(agreement, _LEAST_AGREEMENT) - 1)

        # As in the EM algorithm, one Gaussian that pulls as the mixture does stands for it.
        mixed_s2 = 1 / ((1 - on_sediment) / on_rock_s2 + on_sediment / on_sediment_s2)
        means_s = np.outer(on_sediment * typical_s * mixed_s2 / on_sediment_s2, ratios)
        covariances_s2 = self.covariances_s2 + _diagonal(freed_s2 + ratio_errors_s2)
        covariances_s2 += (mixed_s2 - on_rock_s2)[:, None, None] * np.outer(ratios, ratios)
        scale = self._rescaled(squares, presence * (1 - on_sediment[:, None]))
        return Selection(self.patterns_s, agreement, means_s, covariances_s2, scale)

    def _rescaled(self, squares: np.ndarray, weights: np.ndarray) -> float:
        """Give the scale that some squared residuals, in standard deviations, ask for."""
        total = self.scale**2 * (weights * student_weights(squares, FREEDOM) * squares).sum()
        freedom = max(weights.sum() - _FITTED_UNKNOWNS, 0)
        return float(np.sqrt((total + _SCALE_PRIOR_COUNT) / (freedom + _SCALE_PRIOR_COUNT)))


def _diagonal(values: np.ndarray) -> np.ndarray:
    return values[..., None] * np.eye(values.shape[-1])
