"""A search in depth, where the waveforms' misfit has several minima.

Depth phases and surface waves come and go within a wavelength, so steps by the kernels find only
the nearest minimum. At each depth the epicentre and the time follow the onsets, and the mechanism
is sought anew.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, softmax

from ...hypocentre.bounded_step import DEPTH, Bounds
from ..engine.problem import Trial
from .comparison import Expectations
from .observations import Observations
from .traces import Traces

_REACH_ERRORS = 3.0  # of the onsets' depth, within which the search lies; at least a wavelength
_MOST_STEPS = 5  # to each side
_LEAST_STEP_WAVELENGTHS = 0.2
SHAPE_TEMPERATURE = 2.0


@dataclass(frozen=True)
class DepthProfile:
    """The best source at each of some depths, with its χ² in the onsets and in the waveforms."""

    trials: list[Trial]
    onset_misfits: np.ndarray
    waveform_misfits: np.ndarray  # amplitudes and first motions included

    @property
    def depths_km(self) -> np.ndarray:
        """Below the free surface."""
        return np.array([each.source[DEPTH] for each in self.trials])

    @property
    def probabilities(self) -> np.ndarray:
        """Of each depth."""
        return softmax(-(self.onset_misfits + self.waveform_misfits) / 2)

    @property
    def best(self) -> Trial:
        """The likeliest source."""
        return self.trials[int(self.probabilities.argmax())]


def search_depths(
    observed: Observations, traces: Traces, expected: Expectations, tensors: np.ndarray
) -> DepthProfile:
    """Try the depths that the onsets allow, each with some likely tensors."""
    fit = observed.onsets
    geometry = observed.geometry
    trials = []
    onset_misfits = []
    waveform_misfits = []
    for depth_km in _depths_km(observed, traces.problem.wavelength_km):
        source, lower, upper = (
            np.where(np.arange(4) == DEPTH, depth_km, each)
            for each in (fit.trial.source, observed.bounds.lower, observed.bounds.upper)
        )
        trial = replace(fit.trial, source=source)
        trial = fit.stepped(geometry.to_sensors(source), trial, Bounds(lower, upper), np.inf)
        evidence = expected.compare(observed, traces, trial.source).evidence
        totals = evidence.log_likelihoods(tensors).sum(axis=0)
        trials.append(trial)
        onset_misfits.append(fit.misfit(geometry.to_sensors(trial.source), trial))
        waveform_misfits.append(-2 * logsumexp(totals / SHAPE_TEMPERATURE))
    return DepthProfile(trials, np.array(onset_misfits), np.array(waveform_misfits))


def _depths_km(observed: Observations, wavelength_km: float) -> np.ndarray:
    fit = observed.onsets
    covariance = fit.equations(fit.delays.rays, fit.trial).covariance(observed.bounds)
    reach_km = max(_REACH_ERRORS * np.sqrt(covariance[DEPTH, DEPTH]), wavelength_km)
    step_km = max(reach_km / _MOST_STEPS, _LEAST_STEP_WAVELENGTHS * wavelength_km)
    depths_km = fit.trial.source[DEPTH] + step_km * np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
    return np.unique(depths_km.clip(observed.bounds.lower[DEPTH], observed.bounds.upper[DEPTH]))
