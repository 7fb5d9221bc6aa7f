"""The likelihood of double couples, from waveforms, amplitudes and first motions.

Waveforms. A window's correlation c with its synthetic has the spherical Cauchy distribution
(Kato and McCullagh 2020), in which ρ says how well synthetics predict such windows:

    likelihood = ((1 - ρ²) / (1 + ρ² - 2 ρ c))³

It is summed over the time shifts under their prior, since the best shift alone can turn any
polarity into a match. Near a node, scattered waves and noise outweigh the synthetic, and ρ falls.

Amplitudes. The logarithms of record over synthetic scatter about that of the moment, by a site's
gain that a station's windows share, and by each window's own error.

First motions. A ray near a nodal plane may have either polarity, as its take-off angle is rough.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...compiling import compiled
from ...fitting.robust import student_cost, student_weights
from ...io.first_motions import DECIDED_PROBABILITY
from ...models.tensors import as_six

# Round numbers, chosen on the tuning data that docs/accuracy.md names.
_AMPLITUDE_FREEDOM = 4.0  # of the Student's t distribution of log amplitudes
_WAVE_BIAS_FREEDOM = 3.0  # likewise, of the next
_WAVE_BIAS_ERROR = 0.06  # of the log amplitude that one wave has in excess at all stations
_NODAL_RADIATION = 0.15  # of the greatest P amplitude, under which a polarity is in doubt
_LEAST_POLARITY_ERROR = 0.05  # the probability that even a clear first motion is wrong
_ROUGH_AMPLITUDES = 1.5  # the factor by which amplitudes are less sure where waveforms do not fit
_MOMENT_ROUNDS = 2  # of reweighting; more change no moment by 1 %
_PAIRS = np.triu_indices(6)


class Polarities(NamedTuple):
    """The first motions of P at each station, and the angles of their rays in radians."""

    azimuths: np.ndarray
    takeoffs: np.ndarray
    up_probabilities: np.ndarray  # 0.5 where nothing is known

    @property
    def decided(self) -> np.ndarray:
        """Which first motions are sure enough to be stated."""
        return np.abs(self.up_probabilities - 0.5) >= DECIDED_PROBABILITY - 0.5

    def radiation(self, tensors: np.ndarray) -> np.ndarray:
        """Give P's amplitude ``rᵀ M r`` along each ray r, by station and tensor."""
        across = np.sin(self.takeoffs)
        rays = np.column_stack(
            [across * np.cos(self.azimuths), across * np.sin(self.azimuths), np.cos(self.takeoffs)]
        )
        products = as_six(rays[:, :, None] * rays[:, None]) * [1, 1, 1, 2, 2, 2]
        return products @ tensors.T

    def log_likelihoods(self, tensors: np.ndarray) -> np.ndarray:
        """Give the log likelihood by station and tensor."""
        radiation = self.radiation(tensors).astype(np.float32)
        predicted = radiation / np.sqrt(radiation**2 + np.float32(_NODAL_RADIATION**2))
        observed = (2 * self.up_probabilities - 1) * (1 - 2 * _LEAST_POLARITY_ERROR)
        return np.log(1 + observed[:, None].astype(np.float32) * predicted)


class Amplitudes(NamedTuple):
    """The fit of the amplitudes. The last axis of each array is by tensor."""

    log_likelihoods: np.ndarray  # by station
    log_moments: np.ndarray  # natural logarithms, relative to the moment that a unit tensor means
    residuals: np.ndarray  # of the log amplitudes, by station and wave


@dataclass(frozen=True)
class Evidence:
    """What one event's windows say of its mechanism. Arrays are by station and wave first.

    Each window's record is scaled to an energy of 1. Tensors are double couples of unit moment.
    """

    correlations: np.ndarray  # c(τ) of `engine.shifts`, then by lag and tensor component
    normals: np.ndarray  # N(τ), likewise
    floors: np.ndarray  # the energy of scattered waves and noise, which no mechanism takes away
    lag_priors: np.ndarray  # then by lag; they sum to 1
    reliabilities: np.ndarray  # ρ; 0 for a window that is not used
    reversal_probabilities: np.ndarray
    amplitude_precisions: np.ndarray  # of each window's own log amplitude; 0 if it is not used
    site_variances: np.ndarray  # of each station's log gain
    polarities: Polarities

    @cached_property
    def _packed_normals(self) -> np.ndarray:
        return self.normals[..., *_PAIRS].astype(np.float32, order="C")

    def without_waveforms(self) -> "Evidence":
        """Give the evidence of the first motions, and of amplitudes that are taken to be rough."""
        precisions = self.amplitude_precisions / _ROUGH_AMPLITUDES**2
        return replace(self, reliabilities=0 * self.reliabilities, amplitude_precisions=precisions)

    def without_polarities(self) -> "Evidence":
        """Give the evidence of the windows alone, to join with other evidence that has them."""
        unknown = np.full(len(self.floors), 0.5)
        return replace(self, polarities=self.polarities._replace(up_probabilities=unknown))

    def log_likelihoods(self, tensors: np.ndarray) -> np.ndarray:
        """Give the log likelihood of all three kinds of data, by station and tensor."""
        return (
            self.waveform_log_likelihoods(tensors)
            + self.amplitudes(tensors).log_likelihoods
            + self.polarities.log_likelihoods(tensors)
        )

    def waveform_log_likelihoods(self, tensors: np.ndarray) -> np.ndarray:
        """Give that of the waveforms alone, over that of waveforms unrelated to the synthetics."""
        windows = self.floors.size
        likelihoods = _waveform_likelihoods(
            np.ascontiguousarray(tensors.T, np.float32),
            _packed_products(tensors),
            self.correlations.astype(np.float32, order="C").reshape(windows, -1, 6),
            self._packed_normals.reshape(windows, -1, len(_PAIRS[0])),
            self.lag_priors.reshape(windows, -1).astype(np.float32),
            self.floors.ravel().astype(np.float32),
            self.reliabilities.ravel().astype(np.float32),
            self.reversal_probabilities.ravel().astype(np.float32),
        )
        return np.log(likelihoods.reshape(*self.floors.shape, -1).prod(axis=1))

    def amplitudes(self, tensors: np.ndarray) -> Amplitudes:
        """Fit the moment of each tensor to the windows' amplitudes."""
        normals = np.einsum("swl,swlk->swk", self.lag_priors.astype("f4"), self._packed_normals)
        energies = np.maximum(normals @ _packed_products(tensors), 0)
        logs = np.float32(-0.5) * np.log(energies + self.floors[..., None].astype(np.float32))
        precisions = self.amplitude_precisions[..., None].astype(np.float32)
        totals = precisions.sum(axis=1) + np.float32(1e-9)

        def of_stations(values: np.ndarray) -> np.ndarray:
            return (precisions * values).sum(axis=1) / totals

        # Attenuation and the ground under the stations may favour one wave everywhere.
        excess = (precisions * (logs - of_stations(logs)[:, None])).sum(axis=0)
        shown = excess / (precisions.sum(axis=0) + np.float32(1e-9))
        prior = (
            student_weights((shown / _WAVE_BIAS_ERROR) ** 2, _WAVE_BIAS_FREEDOM)
            / _WAVE_BIAS_ERROR**2
        )
        biases = excess / (precisions.sum(axis=0) + prior)
        sites = of_stations(logs - biases)
        within = precisions * (logs - biases - sites[:, None]) ** 2
        site_precisions = 1 / (self.site_variances[:, None].astype(np.float32) + 1 / totals)
        weights = site_precisions
        for _ in range(_MOMENT_ROUNDS):
            log_moments = (weights * sites).sum(axis=0) / weights.sum(axis=0)
            between = site_precisions * (sites - log_moments) ** 2
            weights = site_precisions * student_weights(between, _AMPLITUDE_FREEDOM)
        costs = student_cost(within, _AMPLITUDE_FREEDOM).sum(axis=1)
        costs += student_cost(between, _AMPLITUDE_FREEDOM)
        costs += student_cost((biases / _WAVE_BIAS_ERROR) ** 2, _WAVE_BIAS_FREEDOM).sum(
            axis=0
        ) / len(costs)
        return Amplitudes(-costs / 2, log_moments, logs - log_moments)

    def lag_energies(self, tensor: np.ndarray) -> np.ndarray:
        """Give the energy of one tensor's synthetics, by station, wave and lag."""
        return np.maximum(np.tensordot(self.normals, np.outer(tensor, tensor)), 1e-20)

    def coefficients(self, tensor: np.ndarray) -> np.ndarray:
        """Give the records' correlation coefficients with those synthetics, likewise."""
        return np.clip(self.correlations @ tensor / np.sqrt(self.lag_energies(tensor)), -1, 1)

    def lag_likelihoods(
        self, tensor: np.ndarray, reliabilities: np.ndarray | None = None
    ) -> np.ndarray:
        """Give one tensor's waveform likelihood at each lag, with these or other reliabilities."""
        reliabilities = self.reliabilities if reliabilities is None else reliabilities
        energies = self.lag_energies(tensor)
        rho = reliabilities[..., None] * np.sqrt(energies / (energies + self.floors[..., None]))
        pull = 2 * rho * self.coefficients(tensor)
        upright, reverse = ((1 - rho**2) / (1 + rho**2 - each) for each in (pull, -pull))
        reversal = self.reversal_probabilities[..., None]
        return (1 - reversal) * upright**3 + reversal * reverse**3


def _packed_products(tensors: np.ndarray) -> np.ndarray:
    """Give the 21 products of each tensor's components that make up ``mᵀ N m``, by tensor last."""
    first, second = _PAIRS
    products = tensors[:, first] * tensors[:, second] * np.where(first == second, 1, 2)
    return np.ascontiguousarray(products.T, np.float32)


@compiled()
def _waveform_likelihoods(
    tensors: np.ndarray,
    products: np.ndarray,
    correlations: np.ndarray,
    normals: np.ndarray,
    lag_priors: np.ndarray,
    floors: np.ndarray,
    reliabilities: np.ndarray,
    reversal_probabilities: np.ndarray,
) -> np.ndarray:
    """Give `Evidence.lag_likelihoods`, summed under the lags' prior, by window and tensor."""
    one = np.float32(1)
    sums = np.zeros((len(floors), tensors.shape[1]), np.float32)
    for window, total in enumerate(sums):
        reliability = reliabilities[window]
        floor = floors[window]
        if reliability == 0:
            total[:] = 1
            continue
        tried = np.flatnonzero(lag_priors[window])
        first, last = tried[0], tried[-1] + 1
        overlaps = correlations[window, first:last] @ tensors
        energies = normals[window, first:last] @ products
        for lag in range(last - first):
            if_reversed = lag_priors[window, first + lag] * reversal_probabilities[window]
            if_upright = lag_priors[window, first + lag] - if_reversed
            overlap = overlaps[lag]
            energy = energies[lag]
            for n in range(len(total)):
                scale = reliability / np.sqrt(abs(energy[n]) + floor)
                rho_squared = scale * scale * energy[n]
                # 2 ρ c, which rounding must not take past 1 + ρ²
                pull = np.float32(2) * scale * overlap[n]
                below = max(one + rho_squared - pull, np.float32(1e-3))
                above = max(one + rho_squared + pull, np.float32(1e-3))
                both = (one - rho_squared) / (below * above)
                total[n] += if_upright * (both * above) ** 3 + if_reversed * (both * below) ** 3
    return sums
