"""What one event shows of each sensor, for a catalogue to learn from."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...hypocentre.bounded_step import DEPTH, TIME
from ...network.frames import to_path
from ..engine.problem import RADIAL, TRANSVERSE, UP
from .fit import WaveformFit
from .observations import Observations
from .traces import coefficients, polarisation
from .waves import PARTS, PHASE_OF_WAVE, SH, P

# The least error of a depth from shapes alone: half the search's step.
_DEPTH_ERROR_WAVELENGTHS = 0.2
_P_ON_VERTICAL = 0  # the first of `PARTS`
_SH_ON_TRANSVERSE = -1  # the last


@dataclass(frozen=True)
class Readings:
    """Arrays by sensor first, and then by wave. They hold NaN where nothing was measured.

    Delays, lags and gains include what an earlier calibration had taken away. Orientations are
    those that remain after it.
    """

    sensors: list[str]
    oriented: np.ndarray  # whether the directions of the horizontals were known
    delays_s: np.ndarray  # the shifts, less the sensor's height and what all paths share
    delay_errors_s: np.ndarray
    kernels: np.ndarray  # the shifts' derivatives by the source, and by each shared error
    # How much deeper the waveforms' shapes put the source, and the standard deviation of that.
    deeper_km: np.ndarray
    lags_s: np.ndarray  # of the waveforms behind their onsets
    log_gains: np.ndarray
    correlations: np.ndarray
    upward: np.ndarray  # by sensor: from 1 if P's sign on the vertical is as predicted, to -1
    # By sensor: the outer product of a wave's predicted and recorded direction, in north and east.
    radial: np.ndarray  # of P, given the sign of the vertical
    transverse: np.ndarray  # of SH

    def as_lists(self) -> dict[str, Any]:
        """Give the readings in types that JSON holds."""
        return {name: np.asarray(values).tolist() for name, values in vars(self).items()}

    @classmethod
    def from_lists(cls, lists: dict[str, Any]) -> "Readings":
        """Undo `as_lists`."""
        arrays = {name: np.array(values) for name, values in lists.items() if name != "sensors"}
        return cls(lists["sensors"], **arrays)


def take_readings(observed: Observations, fit: WaveformFit) -> Readings:
    """Measure each sensor against an event's synthetics."""
    traces = fit.traces
    alignment = fit.alignment
    delays = alignment.delays
    usable = traces.usable
    matched = alignment.matched
    clear = traces.clear
    travel_s = fit.depths.geometry.to_surface(fit.source).times_s[:, PHASE_OF_WAVE]
    arrivals_s = fit.source[TIME] + alignment.trial.shifts_s + travel_s
    lags_s = arrivals_s - observed.onset_times_s[:, PHASE_OF_WAVE]
    residuals = fit.comparison.amplitudes(fit.tensor[None]).residuals[..., 0]
    by_source = np.dstack([delays.rays.gradients_s_km[:, PHASE_OF_WAVE], np.ones(usable.shape)])
    depth_km, error_km = fit.depths.by_waveforms_km()
    least_km = _DEPTH_ERROR_WAVELENGTHS * traces.problem.wavelength_km
    return Readings(
        sensors=[each.name for each in observed.sensors],
        oriented=np.array([each.oriented for each in observed.sensors]),
        delays_s=np.where(matched, alignment.residuals_s + observed.learned("delays_s"), np.nan),
        delay_errors_s=np.hypot(delays.errors_s, alignment.measurement_error_s),
        kernels=np.dstack([by_source, delays.patterns_s]).round(5),
        deeper_km=np.array([depth_km - fit.source[DEPTH], np.hypot(error_km, least_km)]),
        lags_s=np.where(matched & observed.onsets.seen[:, PHASE_OF_WAVE], lags_s, np.nan),
        log_gains=np.where(fit.magnitude_windows, residuals + np.log(fit.expected.gains), np.nan),
        correlations=np.where(clear, np.abs(alignment.correlations) * matched, np.nan),
        **_directions(observed, fit, clear),
    )


def _directions(
    observed: Observations, fit: WaveformFit, clear: np.ndarray
) -> dict[str, np.ndarray]:
    """Compare the directions of P and SH with those predicted.

    The synthetics are set at the onsets, since a shift by half a cycle would hide a reversal.
    """
    traces = fit.traces
    evidence = fit.comparison.evidence
    at_onsets_s = fit.comparison.centres_s - fit.source[TIME]
    synthetics = traces.problem.synthetics(replace(fit.alignment.trial, shifts_s=at_onsets_s))
    tapers = traces.problem.tapers.reshape(len(clear), len(PARTS.waves), -1)
    synthetics = synthetics.reshape(tapers.shape) * tapers
    # Near a node, the sign of a synthetic is a guess.
    energies = (evidence.lag_energies(fit.tensor) * evidence.lag_priors).sum(axis=-1)
    certainty = energies / (energies + evidence.floors)

    p_waves = traces.unturned[:, P] * tapers[:, _P_ON_VERTICAL, None]
    by_waveform = coefficients(synthetics[:, _P_ON_VERTICAL], p_waves[:, :1])[:, 0]
    polarities = evidence.polarities
    by_polarity = (2 * polarities.up_probabilities - 1) * np.sign(
        polarities.radiation(fit.tensor[None])[:, 0]
    )
    s_waves = traces.unturned[:, PHASE_OF_WAVE[SH], UP + 1 :] * tapers[:, _SH_ON_TRANSVERSE, None]
    of_sh = certainty[:, SH, None] * coefficients(synthetics[:, _SH_ON_TRANSVERSE], s_waves)
    axes = to_path(fit.alignment.delays.rays.onward)[..., UP + 1 :]
    has_vertical = tapers[:, _P_ON_VERTICAL].any(axis=1) & clear[:, P]
    has_all = has_vertical & tapers[:, _P_ON_VERTICAL + 1].any(axis=1)
    return {
        "upward": np.where(has_vertical, certainty[:, P] * (by_waveform + by_polarity) / 2, np.nan),
        "radial": np.where(
            has_all[:, None, None],
            axes[:, RADIAL, :, None] * polarisation(traces.unturned[:, P])[:, None],
            np.nan,
        ),
        "transverse": np.where(
            clear[:, SH, None, None], axes[:, TRANSVERSE, :, None] * of_sh[:, None], np.nan
        ),
    }
