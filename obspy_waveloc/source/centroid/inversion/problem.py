"""Records and synthetics in one band, on the same samples.

Synthetics are turned to each channel's own direction, so the records are never mixed: a lone
horizontal serves, and a faulty channel spoils no other. Each station has two shifts, one for P-SV
(Rayleigh) and one for SH (Love).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....network.frames import LocalFrame, bearings, to_path, unproject
from ....signal.spectra import causal_band, fade, to_time, triangle
from ....solvers.protocol import ElasticGreens
from .windows import Windows

WAVE_OF = np.array([0, 0, 1])  # of up, radial and transverse
# A path's shifts, as a share of its travel time and at least in seconds; and the part that all
# paths share. Round numbers: regional models are wrong by a few per cent.
_OWN_SHARE, _OWN_S, SHARED_SHARE = 0.02, 0.3, 0.025
KINSHIP = np.array([[1.0, 0.6], [0.6, 1.0]])  # the correlation of the two waves' shifts


@dataclass(frozen=True)
class Trial:
    """A source, and the shifts that go with it."""

    source: np.ndarray  # x, y, depth below the surface (km) and time (s)
    tensor: np.ndarray  # N m
    shifts_s: np.ndarray  # by station and wave; positive if the record is late
    stretches: np.ndarray  # by wave: the share of its travel time by which every path is late


@dataclass(frozen=True)
class Problem:
    """One event's windowed displacements, in m, and what predicts them."""

    greens: ElasticGreens
    frame: LocalFrame
    places: np.ndarray  # latitude and longitude of each station
    stations: np.ndarray  # of each channel
    directions: np.ndarray  # of each channel, in up, north and east
    windows: Windows
    records: np.ndarray  # by channel and sample
    duration_s: float
    travel_s: np.ndarray  # of a surface wave to each station

    @cached_property
    def times_s(self) -> np.ndarray:
        """The times of the samples."""
        count = 2 * self.greens.s.size
        return np.arange(count) * self.greens.period_s / count - self.greens.lead_s

    @cached_property
    def tapers(self) -> np.ndarray:
        """Each channel's window."""
        return self.windows.tapers(self.times_s)

    @cached_property
    def data(self) -> np.ndarray:
        """The records in their windows."""
        return self.records * self.tapers

    @cached_property
    def lengths(self) -> np.ndarray:
        """The samples in each window."""
        return np.maximum((self.tapers**2).sum(axis=1), 1)

    @cached_property
    def own_errors_s(self) -> np.ndarray:
        """The deviation of each station's shifts, beside what all share."""
        return np.hypot(_OWN_SHARE * self.travel_s, _OWN_S)

    @cached_property
    def _filter(self) -> np.ndarray:
        """From an impulse of moment to its step, filtered as the records were."""
        s = self.greens.s
        highest_hz = self.greens.s.size / self.greens.period_s
        gain = causal_band(s, self.windows.band_hz) * fade(s.imag / (2 * np.pi), highest_hz)
        return (gain * triangle(s, self.duration_s) / s * np.exp(-s * self.greens.lead_s)).astype(
            np.complex64
        )

    def basis(
        self, epicentre_km: np.ndarray, depths_km: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give the spectra of the tensor's six, and each channel's share of up, radial, transverse.

        The spectra are by depth, station, component, the six, and frequency.
        """
        ranges_km, azimuths, onward = bearings(*unproject(self.frame, *epicentre_km), self.places)
        shares = np.einsum("cij,cj->ci", to_path(onward)[self.stations], self.directions)
        return self.greens.spectra(depths_km, ranges_km, azimuths) * self._filter, shares

    def delays(self, trial: Trial) -> np.ndarray:
        """Give the factors that shift spectra, by station, component and frequency."""
        return np.exp(-(trial.source[3] + trial.shifts_s[:, WAVE_OF, None]) * self.greens.s)

    def in_time(self, spectra: np.ndarray) -> np.ndarray:
        """Give the samples of some spectra."""
        return to_time(spectra, self.greens.s, self.greens.period_s, self.times_s.size)

    def on_channels(self, spectra: np.ndarray, shares: np.ndarray) -> np.ndarray:
        """Give unwindowed samples by channel, from spectra by station and component."""
        return np.einsum("ck,ck...->c...", shares, self.in_time(spectra)[self.stations])

    def synthetics(self, trial: Trial) -> np.ndarray:
        """Give a trial's shifted synthetics, not yet windowed."""
        (basis,), shares = self.basis(trial.source[:2], trial.source[2:3])
        return self.on_channels(trial.tensor @ basis * self.delays(trial), shares)
