"""The second stage of the iteration, on waveforms.

Each round fits the mechanism and the moment, shifts every synthetic onto its record, selects the
shifts that agree, moves the origin time by their common part, and steps by the waveforms' kernels.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import LocationError
from ...hypocentre.bounded_step import PLACE, TIME, Step
from ...models.tensors import magnitude_of_moment, usual_duration_s
from ...settings import Settings
from ...solvers.elastic.solver import Medium
from ..engine.constraints import HELD
from ..engine.gauss_newton import descend
from ..engine.problem import Trial
from . import orientations
from .alignment import Alignment, align
from .bands import choose_band, corners_hz
from .comparison import Comparison, Expectations
from .depths import DepthProfile, search_depths
from .envelopes import SEEN
from .likelihood import Evidence
from .motion import SAMPLES_PER_PERIOD, Motion
from .observations import Observations
from .posterior import Posterior
from .traces import Traces, by_trace, cut_traces
from .waves import P

_MOST_ROUNDS = 4
_SETTLED_WAVELENGTHS = 0.05  # a step so short ends the iteration
_LIKELY_TENSORS = 192  # of the grid, which are tried at other depths and after each step
_ADAPTING_TENSORS = 32  # the likeliest, with which the scatter of the data is estimated
_ADAPTING_ROUNDS = 2
LEAST_WAVEFORM_LOG_ODDS = 1.0  # from which synthetics are taken to fit; a convention
_MOST_BANDS = 3  # that are tried, until one suits the source's duration
_LONGEST_DURATION_PERIODS = (
    1.2  # of the upper corner: past that, a triangle is no model of a rupture
)


@dataclass(frozen=True)
class WaveformFit:
    """Where the iteration ended."""

    traces: Traces
    expected: Expectations
    comparison: Comparison
    posterior: Posterior
    alignment: Alignment
    depths: DepthProfile
    history: tuple[Step, ...]
    longer: Sequence[Evidence] = ()  # that of the band an octave lower

    @property
    def source(self) -> np.ndarray:
        """x, y, depth below the free surface (km) and origin time (s)."""
        return self.alignment.trial.source

    @property
    def tensor(self) -> np.ndarray:
        """The double couple, of unit moment."""
        return self.posterior.mean

    @cached_property
    def moment_nm(self) -> float:
        """The scalar moment. It means nothing unless some stations are calibrated."""
        return self.comparison.fitted_moment_nm(self.tensor)

    @property
    def magnitude_windows(self) -> np.ndarray:
        """Which windows measure the moment: the clear ones of calibrated sensors."""
        return self.traces.clear & self.expected.calibrated[:, None]

    @property
    def waveform_log_odds(self) -> float:
        """The log likelihood of the waveforms, over that of ones unrelated to the synthetics."""
        bands = self.comparison.evidence, *self.longer
        tensor = self.alignment.trial.tensor[None] / self.comparison.moment_nm
        return float(sum(each.waveform_log_likelihoods(tensor).sum() for each in bands))

    @cached_property
    def synthetics(self) -> np.ndarray:
        """The shifted synthetics in their windows, with the fitted moment, by trace and sample."""
        problem = self.traces.problem
        trial = replace(self.alignment.trial, tensor=self.moment_nm * self.tensor)
        return by_trace(self.comparison.gains)[:, None] * problem.tapers * problem.synthetics(trial)

    @property
    def variance_reduction(self) -> float:
        """The mean of the windows' ``1 - |d - s|² / |d|²``, with each synthetic scaled to fit.

        A window counts by the fraction of its energy that is not noise.
        """
        return 1 - _misfit(self.traces, self.alignment)


def _misfit(traces: Traces, alignment: Alignment) -> float:
    signal = np.maximum(1 - traces.noise / traces.energies, 0) * traces.usable
    explained = np.where(alignment.matched, alignment.correlations**2, 0)
    return 1 - float(np.average(explained, weights=signal + 1e-12))


def fit_waveforms(
    observed: Observations, medium: Medium, settings: Settings, quickly: bool = False
) -> WaveformFit:
    """Choose the band, search in depth, and iterate until the source settles.

    `quickly` leaves out the steps and the second band, as a catalogue's training events may.
    """
    motion, traces, expected, comparison = _prepare(observed, medium, settings)
    likely = Posterior.on_grid(comparison.evidence).likeliest(_LIKELY_TENSORS)
    tensors = np.vstack([likely, orientations.grid()[:_LIKELY_TENSORS]])
    depths = search_depths(observed, traces, expected, tensors)
    wavelength_km = traces.problem.wavelength_km
    observed = replace(observed, geometry=depths.geometry)
    trial = depths.minimum(wavelength_km)
    comparison = expected.compare(observed, traces, trial.source)
    posterior = Posterior.on_grid(comparison.evidence)
    likely = posterior.likeliest(_LIKELY_TENSORS)
    scale = observed.onsets.delays.scale
    if quickly:
        expected = expected.adapted(traces, comparison, posterior.likeliest(_ADAPTING_TENSORS))
        comparison = expected.compare(
            observed, traces, trial.source, comparison.fitted_moment_nm(posterior.mean)
        )
        posterior = Posterior.among(likely, comparison.evidence)
        alignment = align(observed, traces, comparison, posterior.mean, trial, scale)
        return WaveformFit(traces, expected, comparison, posterior, alignment, depths, ())
    history = []
    for _ in range(_MOST_ROUNDS):
        alignment = align(observed, traces, comparison, posterior.mean, trial, scale)
        history.append(_step(traces, alignment))
        trial, _ = descend(
            alignment.problem,
            alignment.weights,
            HELD,
            alignment.trial,
            observed.bounds,
            most_steps=1,
        )
        scale = alignment.scale
        moment_nm = comparison.fitted_moment_nm(posterior.mean)
        if len(history) <= _ADAPTING_ROUNDS:
            expected = expected.adapted(traces, comparison, posterior.likeliest(_ADAPTING_TENSORS))
        traces = traces.lasting(_duration_s(traces, expected, moment_nm))
        comparison = expected.compare(observed, traces, trial.source, moment_nm)
        posterior = Posterior.among(likely, comparison.evidence)
        step_km = math.dist(trial.source[PLACE], alignment.trial.source[PLACE])
        if step_km < _SETTLED_WAVELENGTHS * wavelength_km:
            break

    longer = _at_longer_periods(
        observed, motion, medium, settings, traces, expected, trial, posterior
    )
    posterior = Posterior.of([comparison.evidence, *longer])
    alignment = align(observed, traces, comparison, posterior.mean, trial, scale)
    history.append(_step(traces, alignment))
    fit = WaveformFit(
        traces, expected, comparison, posterior, alignment, depths, tuple(history), longer
    )
    if fit.waveform_log_odds >= LEAST_WAVEFORM_LOG_ODDS:
        return fit
    # Waveforms that do not fit would only mislead. First motions and amplitudes are left.
    return replace(fit, posterior=Posterior.of([comparison.evidence.without_waveforms()]))


def _step(traces: Traces, alignment: Alignment) -> Step:
    chosen = np.flatnonzero((alignment.agreement > SEEN).any(axis=1))
    return Step(
        alignment.trial.source, _misfit(traces, alignment), "waveform", tuple(chosen.tolist())
    )


def _at_longer_periods(
    observed: Observations,
    motion: Motion,
    medium: Medium,
    settings: Settings,
    traces: Traces,
    expected: Expectations,
    trial: Trial,
    posterior: Posterior,
) -> list[Evidence]:
    """Give the evidence of the band an octave lower, unless the user chose one or it is unusable.

    The model errs in other ways there, so the two bands fix the mechanism better than either.
    """
    if settings.band_hz:
        return []
    band_hz = traces.band_hz[0] / 2, traces.band_hz[1] / 2
    try:
        traces = cut_traces(observed, motion, medium, band_hz, settings.phases).lasting(
            traces.duration_s
        )
    except LocationError:
        return []
    expected = replace(Expectations.of(observed, traces), scattering=expected.scattering)
    comparison = expected.compare(observed, traces, trial.source)
    expected = expected.adapted(traces, comparison, posterior.likeliest(_ADAPTING_TENSORS))
    evidence = expected.compare(
        observed, traces, trial.source, comparison.fitted_moment_nm(posterior.mean)
    ).evidence
    return [evidence.without_polarities()]


def _duration_s(traces: Traces, expected: Expectations, moment_nm: float) -> float:
    """Give a usual duration for a moment; or none, if no station's amplitudes are known."""
    if not (expected.calibrated & traces.clear.any(axis=1)).any():
        return 0.0
    return usual_duration_s(magnitude_of_moment(moment_nm))


def _prepare(
    observed: Observations, medium: Medium, settings: Settings
) -> tuple[Motion, Traces, Expectations, Comparison]:
    """Cut the windows in the best band, or in a lower one if the source lasts too long for that."""
    fit = observed.onsets
    arrivals_s = observed.onset_times_s
    heard = np.asarray(fit.seen.any(axis=1) | ~fit.seen.any())
    s_travel_s = float(np.median(fit.delays.rays.times_s[heard, 1]))
    corners = corners_hz(s_travel_s)
    highest_hz = settings.band_hz[1] if settings.band_hz else max(corners)
    motion = Motion.of(observed.sensors, arrivals_s[:, P], SAMPLES_PER_PERIOD / 2 * highest_hz)
    for _ in range(_MOST_BANDS):
        band_hz = settings.band_hz or choose_band(
            motion, arrivals_s, fit.trial.source[TIME], corners, heard
        )
        traces = cut_traces(observed, motion, medium, band_hz, settings.phases)
        expected = Expectations.of(observed, traces)
        comparison = expected.compare(observed, traces, fit.trial.source)
        duration_s = _duration_s(traces, expected, comparison.moment_nm)
        if settings.band_hz or duration_s * band_hz[1] <= _LONGEST_DURATION_PERIODS:
            break
        corners = corners_hz(s_travel_s, _LONGEST_DURATION_PERIODS / duration_s)
    traces = traces.lasting(duration_s)
    return motion, traces, expected, expected.compare(observed, traces, fit.trial.source)
