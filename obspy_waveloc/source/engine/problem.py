"""Windowed records, and the elastic synthetics that are compared with them.

A *trace* is one record in one window. Its synthetic is a sum of *parts*: each is one component
(up, radial or transverse) of one *wave*, and each wave has its own time shift at every station.
At long periods the waves are Rayleigh and Love, and at short periods P, SV and SH.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...network.frames import LocalFrame, bearings, to_path, unproject
from ...signal.spectra import causal_band, delay, fade, to_time, triangle
from ...solvers.protocol import ElasticGreens

UP, RADIAL, TRANSVERSE = range(3)


class Parts(NamedTuple):
    """The wave and the component of each part of a synthetic."""

    waves: np.ndarray
    components: np.ndarray

    @property
    def of_wave(self) -> np.ndarray:
        """1 where a part belongs to a wave and else 0, by wave and part."""
        return np.eye(self.waves.max() + 1, dtype=np.float32)[:, self.waves]


@dataclass(frozen=True)
class Trial:
    """A source, and the time shifts that go with it."""

    source: np.ndarray  # x, y, depth below the surface (km) and time (s)
    tensor: np.ndarray  # N m
    shifts_s: np.ndarray  # by station and wave; positive if the record is late
    stretches: np.ndarray  # the velocity errors that paths share, as fractions of the travel time

    def later(self, by_s: float) -> "Trial":
        """Give the trial with a later source time and earlier shifts, so the same synthetics."""
        source = self.source + np.array([0, 0, 0, by_s])
        return replace(self, source=source, shifts_s=self.shifts_s - by_s)


class SourcePrior(NamedTuple):
    """What other data say of x, y, depth and time. A precision of 0 says nothing."""

    mean: np.ndarray
    precision: np.ndarray

    def misfit(self, source: np.ndarray) -> float:
        """Give the χ² of a source."""
        return float((source - self.mean) @ self.precision @ (source - self.mean))


NO_SOURCE_PRIOR = SourcePrior(np.zeros(4), np.zeros((4, 4)))


@dataclass(frozen=True)
class ShiftPrior:
    """The time shifts that a wrong velocity model is expected to need.

    They are ``τ = τ₀ + T u + e``. The offsets τ₀ are known, the stretches u are shared by all
    paths in the patterns T, and the errors e are each station's own. Both u and e are Gaussian.
    """

    offsets_s: np.ndarray  # by station and wave
    patterns_s: np.ndarray  # by station, wave and stretch
    stretch_precision: np.ndarray
    own_precisions: np.ndarray  # by station, wave and wave, in 1/s²
    source: SourcePrior = NO_SOURCE_PRIOR  # since a move of the source stands in for shifts

    def expected_s(self, stretches: np.ndarray) -> np.ndarray:
        """Give ``τ₀ + T u``."""
        return self.offsets_s + self.patterns_s @ stretches

    def own_s(self, trial: Trial) -> np.ndarray:
        """Give the errors e of a trial's shifts."""
        return trial.shifts_s - self.expected_s(trial.stretches)

    def misfit(self, trial: Trial) -> float:
        """Give the χ² of a trial's shifts, stretches and source."""
        own_s = self.own_s(trial)
        shared = trial.stretches @ self.stretch_precision @ trial.stretches
        own = np.einsum("si,sij,sj", own_s, self.own_precisions, own_s)
        return float(own + shared) + self.source.misfit(trial.source)


def step_spectrum(
    greens: ElasticGreens, band_hz: tuple[float, float], duration_s: float
) -> np.ndarray:
    """Give the spectrum of a step in moment, filtered as the records are.

    The moment rate is a triangle of some duration, centred on the source's time.
    """
    s = greens.s
    gain = causal_band(s, band_hz) * fade(s.imag / (2 * np.pi), s.size / greens.period_s)
    return (gain * triangle(s, duration_s) / s).astype(np.complex64)


@dataclass(frozen=True)
class Problem:
    """One event's traces in one band, and what predicts them."""

    greens: ElasticGreens
    source_spectrum: np.ndarray  # turns the Green's functions into filtered motion
    wavelength_km: float  # the shortest in the band
    frame: LocalFrame
    places: np.ndarray  # latitude and longitude of each station
    prior: ShiftPrior
    parts: Parts
    starts_s: np.ndarray  # the time of the traces' first sample, by station and wave
    stations: np.ndarray  # of each trace
    directions: np.ndarray  # of each trace, in up, north and east
    gains: np.ndarray  # by trace and part; 0 for a part that the trace does not hold
    records: np.ndarray  # by trace and sample
    tapers: np.ndarray  # likewise: the windows

    @property
    def delta_s(self) -> float:
        """The sample interval."""
        return self.greens.period_s / (2 * self.greens.s.size)

    @cached_property
    def data(self) -> np.ndarray:
        """The records in their windows."""
        return self.records * self.tapers

    def basis(
        self, epicentre_km: np.ndarray, depths_km: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give the spectra of the tensor's six components, and the factors that make traces.

        The spectra are by depth, station, component, tensor component and frequency. The factors
        are by trace and part: its gain times the cosine from its component to the trace.
        """
        ranges_km, azimuths, onward = bearings(*unproject(self.frame, *epicentre_km), self.places)
        cosines = np.einsum("cij,cj->ci", to_path(onward)[self.stations], self.directions)
        factors = self.gains * cosines[:, self.parts.components]
        return self.greens.spectra(depths_km, ranges_km, azimuths), factors

    def filters(self, arrivals_s: np.ndarray) -> np.ndarray:
        """Give the factors that filter and delay spectra, by station, part and frequency.

        `arrivals_s` is the source's time plus the shift, by station and wave.
        """
        delays = delay(self.greens.s, arrivals_s - self.starts_s)
        return (delays * self.source_spectrum)[..., self.parts.waves, :]

    def part_spectra(self, trial: Trial, basis: np.ndarray) -> np.ndarray:
        """Give a trial's spectra by station, part and frequency, from the basis at its place."""
        spectra = (trial.tensor.astype(np.float32) @ basis.view(np.float32)).view(np.complex64)
        return spectra[..., self.parts.components, :] * self.filters(
            trial.source[3] + trial.shifts_s
        )

    def in_time(self, spectra: np.ndarray, count: int | None = None) -> np.ndarray:
        """Give the first samples of some spectra: by default, as many as a trace has."""
        s = self.greens.s
        return to_time(spectra, s, self.greens.period_s, 2 * s.size)[
            ..., : count or self.tapers.shape[1]
        ]

    def on_traces(self, spectra: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """Give unwindowed samples by trace, from spectra by station and part."""
        return np.einsum("ck,ck...->c...", factors, self.in_time(spectra)[self.stations])

    def synthetics(self, trial: Trial) -> np.ndarray:
        """Give a trial's shifted synthetics, not yet windowed."""
        (basis,), factors = self.basis(trial.source[:2], trial.source[2:3])
        return self.on_traces(self.part_spectra(trial, basis), factors)
