"""The windows of P, SV and SH at each station, as a problem for the waveform engine."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...errors import LocationError
from ...hypocentre.bounded_step import DEPTH, TIME
from ...io.matching import MIN_STATIONS
from ...network.frames import to_path
from ...results.diagnostics import Diagnostic, merged
from ...signal.records import UnusableError
from ...signal.spectra import delay
from ...signal.windows import cosine_windows
from ...solvers.elastic.solver import Medium
from ...solvers.protocol import ElasticGreens
from ..engine.problem import UP, Problem, step_spectrum
from .bands import within_reach
from .motion import SAMPLES_PER_PERIOD, Band, Motion
from .observations import Observations
from .sensors import Sensor
from .waves import PARTS, PHASE_OF_PART, PHASE_OF_WAVE, PHASES, P

# Lengths in periods of the band's upper corner. The causal filter draws a pulse out over about 2.5.
_LEAD_PERIODS = 0.75  # ahead of an onset
_RAMP_PERIODS = 0.5
_P_PERIODS = 3.0
_S_PERIODS = 3.5
_OVERLAP_PERIODS = 0.4  # for which the filter holds back S, so that a P window may go on
_POLARISED_PERIODS = 1.25  # of P, before waves that were converted under the station arrive
_SHORTEST_PERIODS = 1.5
_SPARE_PERIODS = 3.0  # that the tables hold past the last window, for shifts and steps
_S_DISPERSION = 0.02  # of its travel time, by which an S window is longer
_SPARE_RANGE = 1.05  # the factor by which the tables reach past the farthest station
_LEAST_POLARISATION = 0.7  # the correlation of vertical and radial from which P gives an azimuth
_STEEPEST_RELIEF = 0.35  # a sensor's height off the free surface, over its distance from the source


@dataclass(frozen=True)
class Traces:
    """One event's windows in one band. Every station has the five traces of `PARTS`, in order."""

    problem: Problem
    band_hz: Band
    duration_s: float  # of the source
    unturned: np.ndarray  # the records by station, phase, up / north / east and sample
    noise: np.ndarray  # its energy in each window, by station and wave
    usable: np.ndarray  # which windows are, likewise
    diagnostics: list[Diagnostic]

    def lasting(self, duration_s: float) -> "Traces":
        """Give the same windows, for a source of some duration."""
        spectrum = _velocity_spectrum(self.problem.greens, self.band_hz, duration_s)
        problem = replace(self.problem, source_spectrum=spectrum)
        return replace(self, problem=problem, duration_s=duration_s)

    @cached_property
    def energies(self) -> np.ndarray:
        """The energy of the records in each window; 1 where there is none."""
        return np.where(self.usable, by_window((self.problem.data**2).sum(axis=1)) + 1e-300, 1)

    @property
    def clear(self) -> np.ndarray:
        """Which windows hold more signal than noise."""
        return self.usable & (self.energies > 2 * self.noise)


def by_window(values: np.ndarray) -> np.ndarray:
    """Sum a value of each trace by station and wave."""
    return values.reshape(-1, len(PARTS.waves)) @ PARTS.of_wave.T


def by_trace(values: np.ndarray) -> np.ndarray:
    """Give each trace the value of its station and wave."""
    return values[:, PARTS.waves].ravel()


def cut_traces(
    observed: Observations, motion: Motion, medium: Medium, band_hz: Band, phases: str
) -> Traces:
    """Cut the windows around the onsets, and find Green's functions that reach them all."""
    period_s = 1 / band_hz[1]
    source = observed.onsets.trial.source
    rays = observed.onsets.delays.rays
    arrivals_s = observed.onset_times_s
    first_s, last_s = _window_ends_s(arrivals_s, source[TIME], period_s)
    diagnostics = list[Diagnostic]()
    wanted = (last_s - first_s >= _SHORTEST_PERIODS * period_s) & [
        each in phases for each in PHASES
    ]
    wanted &= _within_reach(observed, motion, band_hz, diagnostics)
    recorded = np.array(
        [
            _whole_parts(sensor, first_s[row], last_s[row], wanted[row], diagnostics)
            for row, sensor in enumerate(observed.sensors)
        ]
    )
    used = recorded.any(axis=1)
    if used.sum() < MIN_STATIONS:
        raise LocationError(
            f"Only {used.sum()} station(s) have whole waveforms at {band_hz[0]:.3g} to "
            f"{band_hz[1]:.3g} Hz that surface synthetics can fit, and {MIN_STATIONS} are needed."
        )

    delta_s = period_s / SAMPLES_PER_PERIOD
    count = int((last_s - first_s)[wanted].max() / delta_s) + 1
    times_s = first_s.reshape(-1, 1) + delta_s * np.arange(count)
    tapers = cosine_windows(times_s, first_s.ravel(), last_s.ravel(), _RAMP_PERIODS * period_s)
    tapers = tapers.reshape(*first_s.shape, count)
    unturned = np.stack([motion.filtered(band_hz, each, count) for each in first_s.T], axis=1)
    oriented = np.array([each.oriented for each in observed.sensors])
    north, east = polarisation(unturned[:, P]).T
    # Near a node of P, its polarisation says nothing of the horizontals' azimuths.
    is_lost = ~oriented & (np.hypot(north, east) < _LEAST_POLARISATION) & recorded[:, -1]
    recorded[np.ix_(is_lost, PARTS.components != UP)] = False
    diagnostics += _naming(observed, "no_azimuth", is_lost)
    turning = to_path(np.where(oriented, rays.onward, np.arctan2(east, north)))
    records = (turning[:, None] @ unturned)[:, PHASE_OF_PART, PARTS.components]
    tapers = tapers[:, PHASE_OF_PART] * recorded[..., None]
    noise = np.einsum("sij,sj->si", turning**2, motion.noise(band_hz, arrivals_s[:, P]))
    noise = by_window(noise[:, PARTS.components] * (tapers**2).sum(axis=-1))

    greens = medium.range_library(
        surface_km=observed.geometry.surface_km,
        highest_hz=SAMPLES_PER_PERIOD / 2 * band_hz[1],
        range_km=_SPARE_RANGE * max(rays.ranges_km[used].max(), source[DEPTH]),
        duration_s=last_s[wanted].max() - source[TIME] + _SPARE_PERIODS * period_s,
        deepest_km=observed.bounds.upper[DEPTH],
    )
    vs_km_s = medium.model.speed_km_s("S", source[DEPTH] + observed.geometry.surface_km)
    stations, parts = recorded.shape
    problem = Problem(
        greens=greens,
        source_spectrum=_velocity_spectrum(greens, band_hz, 0.0),
        wavelength_km=float(vs_km_s) * period_s,
        frame=observed.geometry.frame,
        places=observed.geometry.places[:, :2],
        prior=observed.onsets.selection.prior(observed.onsets.terms_s, 0.0),
        parts=PARTS,
        starts_s=first_s[:, PHASE_OF_WAVE],
        stations=np.arange(stations).repeat(parts),
        directions=to_path(rays.onward)[:, PARTS.components].reshape(-1, 3),
        gains=np.tile(np.eye(parts), (stations, 1)),
        records=records.reshape(-1, count),
        tapers=tapers.reshape(-1, count),
    )
    return Traces(
        problem, band_hz, 0.0, unturned, noise, by_window(recorded) > 0, merged(diagnostics)
    )


def polarisation(p_waves: np.ndarray) -> np.ndarray:
    """Give the correlation of each station's north and east with its upward motion in P.

    Upgoing P moves the ground up and away together, whatever its polarity, so the two point away
    from the source. `p_waves` is by station, up / north / east and sample.
    """
    first = p_waves[..., : round((_LEAD_PERIODS + _POLARISED_PERIODS) * SAMPLES_PER_PERIOD)]
    return coefficients(first[:, UP], first[:, UP + 1 :])


def coefficients(references: np.ndarray, components: np.ndarray) -> np.ndarray:
    """Correlate each station's reference trace with its components, normalised together."""
    norms = np.sqrt((references**2).sum(axis=1) * (components**2).sum(axis=(1, 2)))
    return np.einsum("st,sct->sc", references, components) / (norms[:, None] + 1e-300)


def _window_ends_s(
    arrivals_s: np.ndarray, origin_s: float, period_s: float
) -> tuple[np.ndarray, np.ndarray]:
    """Give the first and last time of the windows, from the arrivals by station and phase."""
    p_s, s_s = arrivals_s.T
    p_last_s = np.minimum(p_s + _P_PERIODS * period_s, s_s + _OVERLAP_PERIODS * period_s)
    s_last_s = s_s + _S_PERIODS * period_s + _S_DISPERSION * (s_s - origin_s)
    return arrivals_s - _LEAD_PERIODS * period_s, np.column_stack([p_last_s, s_last_s])


def _within_reach(
    observed: Observations,
    motion: Motion,
    band_hz: Band,
    diagnostics: list[Diagnostic],
) -> np.ndarray:
    """Say which stations the synthetics can serve, and name the others."""
    source = observed.onsets.trial.source
    distances_km = np.hypot(observed.onsets.delays.rays.ranges_km, source[DEPTH])
    below_km = observed.geometry.places[:, 2] - observed.geometry.surface_km
    off_surface = (np.abs(below_km) > _STEEPEST_RELIEF * distances_km) | (below_km > source[DEPTH])
    too_late = ~within_reach(observed, band_hz)
    outside_band = ~motion.holds(band_hz)
    diagnostics += _naming(observed, "off_surface", off_surface)
    diagnostics += _naming(observed, "too_many_wavelengths", too_late)
    diagnostics += _naming(observed, "outside_band", outside_band)
    return ~(too_late | off_surface | outside_band)[:, None]


def _naming(observed: Observations, code: str, chosen: np.ndarray) -> list[Diagnostic]:
    """Give a diagnostic that names the chosen sensors, or none if there are none."""
    names = ", ".join(observed.sensors[n].name for n in np.flatnonzero(chosen))
    return [Diagnostic(code, names)] if names else []


def _whole_parts(
    sensor: Sensor,
    first_s: np.ndarray,
    last_s: np.ndarray,
    wanted: np.ndarray,
    diagnostics: list[Diagnostic],
) -> np.ndarray:
    """Say which of a sensor's `PARTS` are recorded unbroken and unclipped, and name the others."""
    whole = np.tile(wanted, (len(sensor.channels), 1))
    for channel, row in zip(sensor.channels, whole, strict=True):
        # The filter is causal, so a fault spoils the windows after it and not those before.
        for phase in np.flatnonzero(row)[::-1]:
            try:
                channel.require_whole(first_s[P], last_s[phase])
                break
            except UnusableError as reason:
                row[phase] = False
                values = {"phase": PHASES[phase], "reason": str(reason)}
                diagnostics.append(Diagnostic("window_dropped", channel.record.receiver.id, values))
    needs = sensor.unmixing != 0
    needs[UP + 1 :] = needs[UP + 1 :].any(axis=0)  # radial and transverse need both horizontals
    spoiled = needs @ ~whole
    return (needs.any(axis=1)[:, None] & ~spoiled)[PARTS.components, PHASE_OF_PART]


def _velocity_spectrum(greens: ElasticGreens, band_hz: Band, duration_s: float) -> np.ndarray:
    """Give the source's spectrum for ground velocity, with the rupture starting at its time."""
    starting = delay(greens.s, np.array(duration_s / 2))
    return (step_spectrum(greens, band_hz, duration_s) * greens.s * starting).astype(np.complex64)
