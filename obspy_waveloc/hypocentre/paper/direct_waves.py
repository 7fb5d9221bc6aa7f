"""The paper's measures: each channel's direct wave against the synthetic of any source."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from ...signal.correlation import best_overlap_s, peak_offsets
from ...signal.interpolation import resample
from ...signal.records import Record
from ...solvers.protocol import GreenFunction
from ..paths import Paths
from ..waveforms import synthetic_and_derivatives
from .constants import MOST_PER_PERIOD, NOTHING_FROM, SAMPLES_PER_PERIOD, ZOOM, ZOOMS


@dataclass(frozen=True)
class RelativeErrors:
    """The error e_r(τ) = |d_r(t) - s_r(t - τ)| / |d_r| of each receiver, for any shift τ."""

    cross_spectra: np.ndarray  # over |d|²
    energies: np.ndarray  # |s|² over |d|²
    offsets_s: np.ndarray  # the shift that lays the two windows on each other
    delta_s: float
    period_s: float

    @property
    def _length(self) -> int:
        return 2 * (self.cross_spectra.shape[1] - 1)

    def at(self, shifts_s: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Give the errors of some receivers, shape (rows, shifts)."""
        hertz = fft.rfftfreq(self._length, self.delta_s)
        turns = 2j * np.pi * hertz[hertz * self.period_s < np.ceil(NOTHING_FROM)]
        moved = self.cross_spectra[rows, : turns.size] * np.exp(-turns * self.offsets_s[rows, None])
        moved[:, 1:] *= 2
        overlap = (
            np.einsum("rf,fs->rs", moved, np.exp(turns[:, None] * shifts_s)).real / self._length
        )
        overlap *= np.abs(shifts_s - self.offsets_s[rows, None]) < self._length * self.delta_s / 2
        return np.sqrt(np.maximum(1 + self.energies[rows, None] - 2 * overlap, 0))

    @cached_property
    def shifts_s(self) -> np.ndarray:
        """Each receiver's own best shift."""
        finer = MOST_PER_PERIOD // SAMPLES_PER_PERIOD
        overlap = fft.fftshift(fft.irfft(self.cross_spectra, finer * self._length), axes=1)
        peaks = overlap[:, 1:-1].argmax(axis=1) + 1
        around = overlap[np.arange(len(peaks)), peaks + np.array([[-1], [0], [1]])]
        fine = peaks + peak_offsets(*around)
        return self.offsets_s + (fine / finer - self._length / 2) * self.delta_s

    def common_shift_s(self, rows: np.ndarray) -> float:
        """Give the one shift that minimises the sum of some receivers' errors."""
        # The best lies near some receiver's own, or between them if their wavelets overlap.
        step_s = self.period_s / SAMPLES_PER_PERIOD
        cycle = np.arange(SAMPLES_PER_PERIOD + 1) - SAMPLES_PER_PERIOD / 2
        own_s = self.shifts_s[rows]
        trials_s = np.append(step_s * np.unique(np.round(own_s[:, None] / step_s) + cycle), own_s)
        for width_s in step_s / ZOOM ** np.arange(ZOOMS):
            best_s = trials_s[self.at(trials_s, rows).sum(axis=0).argmin()]
            trials_s = best_s + np.linspace(-width_s, width_s, 2 * ZOOM + 1)
        return float(trials_s[self.at(trials_s, rows).sum(axis=0).argmin()])


def taper(lags_s: np.ndarray, window_s: tuple[float, float], frequency_hz: float) -> np.ndarray:
    """Give the window around a direct wave, which fades out over its last half period."""
    fade = np.clip((window_s[1] - lags_s) * 2 * frequency_hz, 0, 1)
    return np.sin(np.pi / 2 * fade) ** 2 * (lags_s >= window_s[0])


class DirectWaves:
    """Each channel's direct wave, and its misfit to the synthetic of any source."""

    def __init__(self, paths: Paths) -> None:
        self.paths = paths
        channels = paths.channels
        self.rows = np.array([row for row, *_ in channels])  # the path of each channel
        self._functions = [function for *_, function in channels]
        # Sampling as finely as the records do keeps their noise from folding into the band.
        finest_s = min(record.delta_s for record in paths.records)
        rates_hz = paths.library.frequency_hz * np.array([MOST_PER_PERIOD, SAMPLES_PER_PERIOD])
        self._delta_s = float(np.clip(finest_s, *1 / rates_hz))
        self._lags_s = np.arange(*paths.library.window_s, self._delta_s)
        self._arrivals_s = np.array([self._find(*channel[1:]) for channel in channels])
        self._data = self._taper(self._lags_s) * [
            resample(record.samples, (arrival_s + self._lags_s - record.start_s) / record.delta_s)
            for (_, record, _), arrival_s in zip(channels, self._arrivals_s, strict=True)
        ]
        self._energies = np.maximum((self._data**2).sum(axis=1), 1e-300)
        self._length = 2 * fft.next_fast_len(self._lags_s.size, real=True)
        self._spectra = fft.rfft(self._data, self._length) / self._energies[:, None]

    def _find(self, record: Record, function: GreenFunction) -> float:
        """Time a record's direct wave as the best fit of a synthetic, wherever it lies."""
        point_km = self.paths.middle_km[None]
        first_s, last_s = self.paths.library.window_s
        lags_s = np.arange(first_s, last_s, record.delta_s)
        template = function.waveform(point_km, function.travel_time_s(point_km) + lags_s)[0]
        return best_overlap_s(record, template) - first_s

    def _taper(self, lags_s: np.ndarray) -> np.ndarray:
        return taper(lags_s, self.paths.library.window_s, self.paths.library.frequency_hz)

    def errors(self, source: np.ndarray) -> RelativeErrors:
        """Compare every record with the synthetic of a source."""
        point_km = source[None, :3]
        travel_s = self.paths.travel_times_s(point_km)[0, self.rows]
        synthetics = self._taper(self._lags_s) * [
            function.waveform(point_km, time_s + self._lags_s)[0]
            for function, time_s in zip(self._functions, travel_s, strict=True)
        ]
        return RelativeErrors(
            self._spectra * fft.rfft(synthetics, self._length).conj(),
            (synthetics**2).sum(axis=1) / self._energies,
            self._arrivals_s - source[3] - travel_s,
            self._delta_s,
            1 / self.paths.library.frequency_hz,
        )

    def misfits_and_kernels(
        self, source: np.ndarray, chosen: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Give χ_r of some receivers, and K_r: minus its gradient by x, y, depth and time.

        χ = |d - s|² / (2 |d|²),    K = ∇s · (d - s) / |d|²
        """
        misfits = np.empty(len(chosen))
        kernels = np.empty((len(chosen), 4))
        size = self._lags_s.size
        for n, row in enumerate(chosen):
            function, data = self._functions[row], self._data[row]
            # The synthetic's window, on the record's samples; elsewhere the residual is the record.
            arrival_s = source[3] + function.travel_time_s(source[None, :3])[0]
            late = round((arrival_s - self._arrivals_s[row]) / self._delta_s)
            times_s = self._arrivals_s[row] + self._lags_s + late * self._delta_s
            fade = self._taper(times_s - arrival_s)
            synthetic, derivatives = synthetic_and_derivatives(
                self.paths.library, function, source, times_s
            )
            index = np.arange(late, late + size)
            shared = data.take(index, mode="clip") * ((index >= 0) & (index < size))
            residual = shared - fade * synthetic
            misfits[n] = 0.5 + (residual @ residual - shared @ shared) / (2 * self._energies[row])
            kernels[n] = derivatives @ (fade * residual) / self._energies[row]
        return misfits, kernels
