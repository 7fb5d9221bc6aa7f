"""A search in depth, where the misfit has several minima.

Depth phases and surface waves come and go within a wavelength, so steps by the kernels find only
the nearest minimum. At each depth the epicentre and the time follow the onsets, and the mechanism
is sought anew.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from ...hypocentre.bounded_step import DEPTH, EPICENTRE, Bounds
from ..engine.problem import SourcePrior, Trial
from .comparison import Expectations
from .envelopes import at_depth
from .geometry import Geometry
from .observations import Observations
from .posterior import TEMPERATURE, mean_double_couple
from .traces import Traces

# The distances from the onsets' depth that are tried, to find the search's ends.
_PROBES_WAVELENGTHS = 0.75 * 1.6 ** np.arange(8)
_FARTHEST_MISFIT = 12.0  # the rise in the onsets' χ² at which the search ends
# Few earthquakes lie in the weathered ground. The prior of a depth z is z / (z + this · distance).
_SHALLOW_FRACTION = 0.05
_MINIMUM_WAVELENGTHS = 0.6  # from the best depth, within which the others belong to its minimum
_COARSE_DEPTHS = 8
_MOST_DEPTHS = 14
_FINEST_WAVELENGTHS = 0.4  # the spacing around the best depth at which the search stops
# A wrong model misleads all windows alike, so their log likelihood is divided by this. It was
# chosen on the tuning data that docs/accuracy.md names.
_WAVEFORM_TEMPERATURE = 3.0


class DepthFit(NamedTuple):
    """The best source at one depth."""

    trial: Trial
    geometry: Geometry  # which rays the onsets belong to there
    onset_misfit: float  # χ²
    waveform_misfit: float  # likewise; amplitudes and first motions included
    tensor: np.ndarray  # the mean double couple, of unit moment
    log_moment: float  # the natural logarithm of its moment in N m


@dataclass(frozen=True)
class DepthProfile:
    """The fits at some depths, from the top down."""

    fits: list[DepthFit]

    @property
    def depths_km(self) -> np.ndarray:
        """Below the free surface."""
        return np.array([each.trial.source[DEPTH] for each in self.fits])

    @property
    def misfits(self) -> np.ndarray:
        """The χ² at each depth, of the onsets and of the waveforms."""
        return np.array([(each.onset_misfit, each.waveform_misfit) for each in self.fits])

    @property
    def best(self) -> int:
        """The index of the depth that fits best."""
        return int(self.misfits.sum(axis=1).argmin())

    def probabilities(self, onset_temperature: float, waveform_temperature: float) -> np.ndarray:
        """Give the probability of each depth, with the two misfits divided by some factors."""
        widths_km = np.gradient(self.depths_km) if len(self.fits) > 1 else 1.0
        tempered = self.misfits @ [1 / onset_temperature, 1 / waveform_temperature]
        return softmax(np.log(widths_km) - tempered / 2)

    @property
    def geometry(self) -> Geometry:
        """That of the best depth."""
        return self.fits[self.best].geometry

    def by_waveforms_km(self) -> tuple[float, float]:
        """Give the mean and the standard deviation of the depth, as the waveforms alone have it."""
        probabilities = self.probabilities(np.inf, 1)
        mean_km = probabilities @ self.depths_km
        return float(mean_km), float(np.sqrt(probabilities @ (self.depths_km - mean_km) ** 2))

    def minimum(self, wavelength_km: float) -> Trial:
        """Give the source at the best minimum, between the depths that were tried."""
        near = (
            np.abs(self.depths_km - self.depths_km[self.best])
            <= _MINIMUM_WAVELENGTHS * wavelength_km
        )
        sources = [each.trial.source for each in self.fits]
        source = np.average(sources, axis=0, weights=self.probabilities(1, 1) * near)
        return replace(self.fits[self.best].trial, source=source)


def search_depths(
    observed: Observations, traces: Traces, expected: Expectations, tensors: np.ndarray
) -> DepthProfile:
    """Try the depths that the onsets allow, each with some tensors, and close in on the best."""
    wavelength_km = traces.problem.wavelength_km
    limits_km = observed.bounds.lower[DEPTH], observed.bounds.upper[DEPTH]
    top_km, bottom_km = (_end_km(observed, side * wavelength_km) for side in (-1, 1))
    wanted_km = np.unique(np.linspace(top_km, bottom_km, _COARSE_DEPTHS))
    fits = list[DepthFit]()
    while wanted_km.size and len(fits) < _MOST_DEPTHS:
        for depth_km in wanted_km:
            trial, geometry, onset_misfit = _by_onsets(observed, depth_km)
            comparison = expected.compare(
                replace(observed, geometry=geometry), traces, trial.source
            )
            totals = comparison.evidence.log_likelihoods(tensors).sum(axis=0)
            waveform_misfit = -2 * float(logsumexp(totals / _WAVEFORM_TEMPERATURE))
            tensor = mean_double_couple(tensors, softmax(totals / TEMPERATURE))
            log_moment = float(np.log(comparison.fitted_moment_nm(tensor)))
            fits.append(
                DepthFit(trial, geometry, onset_misfit, waveform_misfit, tensor, log_moment)
            )
        profile = DepthProfile(sorted(fits, key=lambda each: each.trial.source[DEPTH]))
        wanted_km = _next_depths_km(profile, wavelength_km, limits_km)
    return profile


def _by_onsets(observed: Observations, depth_km: float) -> tuple[Trial, Geometry, float]:
    """Give the source at a depth that fits the onsets best, its rays' geometry, and its χ².

    The χ² includes the prior of the depth.
    """
    fit = observed.onsets
    there = fit.at(observed.geometry, at_depth(fit.trial.source, depth_km))
    bounds = with_depth_held(observed.bounds, depth_km)
    trial = there.stepped(there.delays.rays, there.trial, bounds, np.inf)
    geometry = replace(observed.geometry, overtaken=there.overtaken)
    rays = geometry.to_sensors(trial.source)
    shallow_km = _SHALLOW_FRACTION * np.median(rays.ranges_km)
    return (
        trial,
        geometry,
        fit.misfit(rays, trial, there.overtaken) + 2 * float(np.log1p(shallow_km / depth_km)),
    )


def epicentre_prior(observed: Observations, trial: Trial, geometry: Geometry) -> SourcePrior:
    """Give what the onsets say of the epicentre of a trial that fits them.

    The longer the periods, the less their shifts say beside that.
    """
    equations = observed.onsets.equations(geometry.to_sensors(trial.source), trial)
    covariance = equations.covariance(with_depth_held(observed.bounds, trial.source[DEPTH]))
    precision = np.zeros((4, 4))
    precision[EPICENTRE, EPICENTRE] = np.linalg.pinv(covariance[EPICENTRE, EPICENTRE])
    return SourcePrior(trial.source, precision)


def with_depth_held(bounds: Bounds, depth_km: float) -> Bounds:
    """Give some bounds that allow only one depth."""
    return Bounds(at_depth(bounds.lower, depth_km), at_depth(bounds.upper, depth_km))


def _end_km(observed: Observations, toward_km: float) -> float:
    """Go up or down from the onsets' depth, in multiples of a length, until they no longer fit."""
    fit = observed.onsets
    least = fit.misfit(fit.delays.rays, fit.trial, fit.overtaken)
    limits_km = observed.bounds.lower[DEPTH], observed.bounds.upper[DEPTH]
    for depth_km in np.clip(fit.trial.source[DEPTH] + toward_km * _PROBES_WAVELENGTHS, *limits_km):
        if depth_km in limits_km or _by_onsets(observed, depth_km)[-1] > least + _FARTHEST_MISFIT:
            break
    return float(depth_km)


def _next_depths_km(
    profile: DepthProfile, wavelength_km: float, limits_km: tuple[float, float]
) -> np.ndarray:
    """Give the depths to try beside the best: halfway to its neighbours, or onward at an end."""
    depths_km = profile.depths_km
    finest_km = _FINEST_WAVELENGTHS * wavelength_km
    beyond_km = np.clip(depths_km[[0, -1]] + 4 * finest_km * np.array([-1, 1]), *limits_km)
    above_km, best_km, below_km = np.r_[beyond_km[0], depths_km, beyond_km[1]][profile.best :][:3]
    return np.array(
        [(best_km + each) / 2 for each in (above_km, below_km) if abs(each - best_km) > finest_km]
    )
