"""The second stage of the iteration, on waveforms.

Each round fits the mechanism and the moment, shifts every synthetic onto its record, selects the
shifts that agree, moves the origin time by their common part, and steps by the waveforms' kernels.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...errors import LocationError
from ...hypocentre.bounded_step import PLACE, Step
from ...models.tensors import magnitude_of_moment, usual_duration_s
from ...settings import Settings
from ...solvers.elastic.solver import Medium
from ..engine.constraints import HELD
from ..engine.gauss_newton import descend
from ..engine.problem import Trial
from . import orientations
from .alignment import Alignment, align
from .bands import Bands
from .comparison import Comparison, Expectations
from .depths import DepthProfile, epicentre_prior, search_depths
from .envelopes import SEEN
from .fit import WaveformFit, unexplained
from .likelihood import Evidence
from .motion import Motion
from .observations import Observations
from .posterior import Posterior
from .traces import Traces, cut_traces

_MOST_ROUNDS = 4
_SETTLED_WAVELENGTHS = 0.05  # a step so short ends the iteration
_LIKELY_TENSORS = 192  # of the grid, which are tried at other depths and after each step
_ADAPTING_TENSORS = 32  # the likeliest, with which the scatter of the data is estimated
_ADAPTING_ROUNDS = 2
_GOOD_LOG_ODDS = 3.0  # of the waveforms, under which longer periods are tried
_RETREAT = 3.0  # the factor by which the band is then lowered, at least
_MOST_BANDS = 3  # that are tried, until one suits the source's duration
# Periods of the upper corner: past that, a triangle is no model of a rupture.
_LONGEST_DURATION_PERIODS = 1.2


@dataclass(frozen=True)
class _State:
    """The windows, and what they say of a source at one place."""

    traces: Traces
    expected: Expectations
    trial: Trial
    comparison: Comparison
    posterior: Posterior


def fit_at_best_depth(observed: Observations, medium: Medium, settings: Settings) -> WaveformFit:
    """Search in depth and measure the shifts there, with no steps: enough for a training event."""
    bands = Bands.of(observed, settings.band_hz)
    depths, state = _search(observed, *_prepare(observed, bands, medium, settings, np.inf))
    observed = replace(observed, geometry=depths.geometry)
    state = _moved(observed, state, state.trial, adapt=True)
    alignment = _aligned(observed, state, observed.onsets.delays.scale)
    return _as_fit(state, alignment, depths, [], [])


def fit_waveforms(observed: Observations, medium: Medium, settings: Settings) -> WaveformFit:
    """Fit the waveforms in the best band, or at longer periods if only those fit well."""
    bands = Bands.of(observed, settings.band_hz)
    fit = _iterate(observed, bands, medium, settings, np.inf)
    highest_hz = fit.traces.band_hz[1] / _RETREAT
    if fit.waveform_log_odds < _GOOD_LOG_ODDS and bands.is_clear_below(highest_hz):
        with suppress(LocationError):
            other = _iterate(observed, bands, medium, settings, highest_hz)
            if other.waveform_log_odds > max(fit.waveform_log_odds, _GOOD_LOG_ODDS):
                fit = other
    return fit if fit.has_waveform_support else _without_waveforms(observed, fit)


def _iterate(
    observed: Observations, bands: Bands, medium: Medium, settings: Settings, highest_hz: float
) -> WaveformFit:
    """Choose a band below some frequency, search in depth, and step until the source settles."""
    depths, state = _search(observed, *_prepare(observed, bands, medium, settings, highest_hz))
    by_onsets = epicentre_prior(observed, state.trial, depths.geometry)
    observed = replace(observed, geometry=depths.geometry)
    scale = observed.onsets.delays.scale
    history = []
    for count in range(_MOST_ROUNDS):
        alignment = _aligned(observed, state, scale)
        history.append(_step(state.traces, alignment))
        scale = alignment.scale
        start = alignment.trial
        problem = replace(
            alignment.problem, prior=replace(alignment.problem.prior, source=by_onsets)
        )
        trial, _ = descend(problem, alignment.weights, HELD, start, observed.bounds, 1)
        state = _moved(observed, state, trial, adapt=count < _ADAPTING_ROUNDS)
        step_km = math.dist(trial.source[PLACE], start.source[PLACE])
        if step_km < _SETTLED_WAVELENGTHS * problem.wavelength_km:
            break

    longer = _at_longer_periods(observed, bands.motion, medium, settings, state)
    state = replace(state, posterior=Posterior.of([state.comparison.evidence, *longer]))
    alignment = _aligned(observed, state, scale)
    history.append(_step(state.traces, alignment))
    return _as_fit(state, alignment, depths, history, longer)


def _search(
    observed: Observations, traces: Traces, expected: Expectations
) -> tuple[DepthProfile, _State]:
    """Find the best depth, and the mechanism there."""
    evidence = expected.compare(observed, traces, observed.onsets.trial.source).evidence
    likely = Posterior.on_grid(evidence).likeliest(_LIKELY_TENSORS)
    tensors = np.vstack([likely, orientations.grid()[:_LIKELY_TENSORS]])
    depths = search_depths(observed, traces, expected, tensors)
    trial = depths.minimum(traces.problem.wavelength_km)
    comparison = expected.compare(replace(observed, geometry=depths.geometry), traces, trial.source)
    return (
        depths,
        _State(traces, expected, trial, comparison, Posterior.on_grid(comparison.evidence)),
    )


def _aligned(observed: Observations, state: _State, scale: float) -> Alignment:
    return align(observed, state.traces, state.comparison, state.posterior.mean, state.trial, scale)


def _moved(observed: Observations, state: _State, trial: Trial, adapt: bool) -> _State:
    """Fit the mechanism at a new place, with the moment, duration and scatter of the last fit."""
    likely = state.posterior.likeliest(_LIKELY_TENSORS)
    expected = state.expected
    if adapt:
        expected = expected.adapted(state.traces, state.comparison, likely[:_ADAPTING_TENSORS])
    moment_nm = state.comparison.fitted_moment_nm(state.posterior.mean)
    traces = state.traces.lasting(_duration_s(state.traces, expected, moment_nm))
    comparison = expected.compare(observed, traces, trial.source, moment_nm)
    return _State(traces, expected, trial, comparison, Posterior.among(likely, comparison.evidence))


def _as_fit(
    state: _State,
    alignment: Alignment,
    depths: DepthProfile,
    history: list[Step],
    longer: list[Evidence],
) -> WaveformFit:
    bands = state.comparison.evidence, *longer
    log_odds = sum(
        each.waveform_log_likelihoods(state.posterior.mean[None]).sum() for each in bands
    )
    found = state.traces, state.expected, state.comparison, state.posterior
    return WaveformFit(*found, alignment, depths, tuple(history), float(log_odds))


def _without_waveforms(observed: Observations, fit: WaveformFit) -> WaveformFit:
    """Fit the first motions and the amplitudes alone, since waveforms that do not fit mislead.

    A located start then stays the preferred origin, so they are fitted there.
    """
    comparison = fit.comparison
    if (located := observed.located) is not None:
        overtaken = observed.onsets.at(observed.geometry, located).overtaken
        observed = replace(observed, geometry=replace(observed.geometry, overtaken=overtaken))
        comparison = fit.expected.compare(observed, fit.traces, located)
    posterior = Posterior.of([comparison.evidence.without_waveforms()])
    return replace(fit, comparison=comparison, posterior=posterior)


def _step(traces: Traces, alignment: Alignment) -> Step:
    chosen = np.flatnonzero((alignment.agreement > SEEN).any(axis=1))
    return Step(
        alignment.trial.source, unexplained(traces, alignment), "waveform", tuple(chosen.tolist())
    )


def _at_longer_periods(
    observed: Observations,
    motion: Motion,
    medium: Medium,
    settings: Settings,
    state: _State,
) -> list[Evidence]:
    """Give the evidence of the band an octave lower, unless the user chose one or it is unusable.

    The model errs in other ways there, so the two bands fix the mechanism better than either.
    """
    if settings.band_hz:
        return []
    low_hz, high_hz = state.traces.band_hz
    try:
        traces = cut_traces(observed, motion, medium, (low_hz / 2, high_hz / 2), settings.phases)
    except LocationError:
        return []
    traces = traces.lasting(state.traces.duration_s)
    expected = replace(Expectations.of(observed, traces), scattering=state.expected.scattering)
    comparison = expected.compare(observed, traces, state.trial.source)
    lower = replace(state, traces=traces, expected=expected, comparison=comparison)
    return [
        _moved(observed, lower, state.trial, adapt=True).comparison.evidence.without_polarities()
    ]


def _duration_s(traces: Traces, expected: Expectations, moment_nm: float) -> float:
    """Give a usual duration for a moment; or none, if no station's amplitudes are known."""
    if not (expected.has_gain & traces.clear.any(axis=1)).any():
        return 0.0
    return usual_duration_s(magnitude_of_moment(moment_nm))


def _prepare(
    observed: Observations, bands: Bands, medium: Medium, settings: Settings, highest_hz: float
) -> tuple[Traces, Expectations]:
    """Cut the windows in the best band, or in a lower one if the source lasts too long for that."""
    for _ in range(_MOST_BANDS):
        traces = cut_traces(observed, bands.motion, medium, bands.best(highest_hz), settings.phases)
        expected = Expectations.of(observed, traces)
        moment_nm = expected.compare(observed, traces, observed.onsets.trial.source).moment_nm
        duration_s = _duration_s(traces, expected, moment_nm)
        if settings.band_hz or duration_s * traces.band_hz[1] <= _LONGEST_DURATION_PERIODS:
            break
        highest_hz = _LONGEST_DURATION_PERIODS / duration_s
    return traces.lasting(duration_s), expected
