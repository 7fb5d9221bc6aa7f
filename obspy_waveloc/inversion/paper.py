"""The two methods of Wu, Chen, Huang and Yang, to the letter.

They compare true amplitudes and assume that the misfit can reach zero, so they suit synthetic
records only. Only the direct wave is used: records and synthetics are windowed alike around it.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..errors import DivergenceError, InputError
from ..settings import Settings
from ..signal.correlation import best_overlap_s, peak_offsets
from ..signal.interpolation import resample
from ..signal.records import Record
from ..solvers.protocol import GreenFunction
from .paths import Paths
from .solution import Fit, Solution
from .steps import Step
from .waveforms import synthetic_and_derivatives

_SAMPLES_PER_PERIOD = np.array([50, 12])  # the most and the fewest
_CURE = "Try another start, or method 'robust'."
_POOR_MISFIT = 0.4  # a synthetic of zeros has 0.5


def locate_as_in_the_paper(
    paths: Paths, start: np.ndarray, settings: Settings, *, time_shift: bool
) -> Solution:
    """Iterate from `start` (x, y, depth, origin time), and from other starts if that fails."""
    volume, waves = paths.volume, DirectWaves(paths)
    outside_km = np.abs(volume.clip(start[:3]) - start[:3])[paths.free]
    if outside_km.max() > 1e-3 and not paths.library.unbounded:
        raise InputError(f"The start lies outside the solved volume ({volume}). Move it inside.")
    history: list[Step] = []
    for attempt in range(settings.restarts + 1):
        try:
            solution = _iterate(waves, start, settings, time_shift, history)
        except DivergenceError:
            if attempt == settings.restarts:
                raise
        else:
            if not solution.doubts or attempt == settings.restarts:
                break
        # Multiples of these irrational steps fill a box evenly, however many are taken.
        shares = (0.5 + attempt * 1.2207440846 ** -np.arange(1.0, 4.0)) % 1
        start = np.append(volume.lower_km + shares * volume.size_km * (1, 1, 0.5), start[3])
    return solution


def _iterate(
    waves: "DirectWaves",
    start: np.ndarray,
    settings: Settings,
    time_shift: bool,
    history: list[Step],
) -> Solution:
    """Run the algorithm of the paper's section 3.3; without the shift, that of its section 2."""
    paths = waves.paths
    free, source = np.append(paths.free, True), _confine(paths, start)
    chosen = np.arange(len(waves))
    for count in range(1, settings.max_steps + 1):
        if time_shift or np.isnan(source[3]):
            source[3] = np.nan_to_num(source[3])
            errors = waves.errors(source)
            subset = best_subset(errors.shifts_s, settings.subset_size)
            source[3] += errors.common_shift_s(subset)
            chosen = subset if time_shift else chosen
        misfits, kernels = waves.misfits_and_kernels(source, chosen)
        history.append(Step(source.copy(), float(misfits.mean()), "waveform"))
        step = np.zeros(4)
        normalised = kernels[:, free] / np.maximum(misfits, 1e-30)[:, None]
        step[free] = np.linalg.lstsq(normalised, np.ones(len(chosen)), rcond=None)[0]
        length_km = np.linalg.norm(step[:3])
        if not length_km <= settings.threshold_km:
            raise DivergenceError(
                f"The iteration diverges. Step {count} was {length_km:.4g} km long, and the "
                f"threshold is {settings.threshold_km:g} km. {_CURE}",
                history,
            )
        source = _confine(paths, source + step)
        if length_km < settings.tolerance_km:
            return _solution(waves, source, chosen, settings, history)
    raise DivergenceError(
        f"The iteration diverges. After {settings.max_steps} steps it still moves by "
        f"{length_km:.3g} km. {_CURE}",
        history,
    )


def _confine(paths: Paths, source: np.ndarray) -> np.ndarray:
    """Mirror a source above the surface to below it, and keep it where there are synthetics."""
    top_km = paths.volume.lower_km[2]
    point_km = np.append(source[:2], top_km + abs(source[2] - top_km))
    inside_km = paths.volume.clip(point_km)
    return np.append(np.where(paths.free & paths.library.unbounded, point_km, inside_km), source[3])


def best_subset(shifts_s: np.ndarray, size: int) -> np.ndarray:
    """Give the receivers whose shifts scatter least about their mean.

    The best subset is contiguous in sorted order, so this is exact.
    """
    order, size = np.argsort(shifts_s, kind="stable"), min(size, shifts_s.size)
    first = sliding_window_view(shifts_s[order], size).var(axis=1).argmin()
    return np.sort(order[first : first + size])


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
        turns = 2j * np.pi * hertz[hertz * self.period_s < 5]  # a synthetic has nothing higher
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
        overlap = fft.fftshift(fft.irfft(self.cross_spectra, 4 * self._length), axes=1)
        peaks = overlap[:, 1:-1].argmax(axis=1) + 1
        around = overlap[np.arange(len(peaks)), peaks + np.array([[-1], [0], [1]])]
        fine = peaks + peak_offsets(*around)
        return self.offsets_s + (fine / 4 - self._length / 2) * self.delta_s

    def common_shift_s(self, rows: np.ndarray) -> float:
        """Give the one shift that minimises the sum of some receivers' errors."""
        # The best lies near some receiver's own, or between them if their wavelets overlap.
        own_s, step_s = self.shifts_s[rows], self.period_s / 12
        trials_s = step_s * np.unique(np.round(own_s[:, None] / step_s) + np.arange(-6, 7))
        trials_s = np.append(trials_s, own_s)
        for width_s in step_s / 8.0 ** np.arange(3):
            best_s = trials_s[self.at(trials_s, rows).sum(axis=0).argmin()]
            trials_s = best_s + np.linspace(-width_s, width_s, 17)
        return float(trials_s[self.at(trials_s, rows).sum(axis=0).argmin()])


class DirectWaves:
    """Each channel's direct wave, and its misfit to the synthetic of any source."""

    def __init__(self, paths: Paths) -> None:
        self.paths = paths
        channels = [
            (row, *pair)
            for row, path in enumerate(paths)
            for pair in zip(path.records, path.functions, strict=True)
        ]
        self.rows = np.array([row for row, *_ in channels])  # the path of each channel
        self._functions = [function for *_, function in channels]
        # Sampling as finely as the records do keeps their noise from folding into the band.
        finest_s = min(record.delta_s for record in paths.records)
        self._delta_s = float(
            np.clip(finest_s, *(1 / (_SAMPLES_PER_PERIOD * paths.library.frequency_hz)))
        )
        self._lags_s = np.arange(*paths.library.window_s, self._delta_s)
        self._arrivals_s = np.array([self._find(*channel[1:]) for channel in channels])
        self._data = self._taper(self._lags_s) * [
            self._cut(record, arrival_s)
            for (_, record, _), arrival_s in zip(channels, self._arrivals_s, strict=True)
        ]
        self._energies = np.maximum((self._data**2).sum(axis=1), 1e-300)
        self._length = 2 * fft.next_fast_len(self._lags_s.size, real=True)
        self._spectra = fft.rfft(self._data, self._length) / self._energies[:, None]

    def __len__(self) -> int:
        return len(self._functions)

    def _find(self, record: Record, function: GreenFunction) -> float:
        """Time a record's direct wave as the best fit of a synthetic, wherever it lies."""
        point_km, (first_s, last_s) = self.paths.middle_km[None], self.paths.library.window_s
        lags_s = np.arange(first_s, last_s, record.delta_s)
        template = function.waveform(point_km, function.travel_time_s(point_km) + lags_s)[0]
        return best_overlap_s(record, template) - first_s

    def _cut(self, record: Record, arrival_s: float) -> np.ndarray:
        return resample(
            record.samples, (arrival_s + self._lags_s - record.start_s) / record.delta_s
        )

    def _taper(self, lags_s: np.ndarray) -> np.ndarray:
        first_s, last_s = self.paths.library.window_s
        fade = np.clip((last_s - lags_s) * 2 * self.paths.library.frequency_hz, 0, 1)
        return np.sin(np.pi / 2 * fade) ** 2 * (lags_s >= first_s)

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
        """Give χ_r of some receivers, and K_r: minus its gradient by x, y, depth and time."""
        misfits, kernels, size = (
            np.empty(len(chosen)),
            np.empty((len(chosen), 4)),
            self._lags_s.size,
        )
        for n, row in enumerate(chosen):
            function, data = self._functions[row], self._data[row]
            # The synthetic's window, on the record's samples; elsewhere the residual is the record.
            arrival_s = source[3] + function.travel_time_s(source[None, :3])[0]
            late = round((arrival_s - self._arrivals_s[row]) / self._delta_s)
            times_s = self._arrivals_s[row] + self._lags_s + late * self._delta_s
            taper = self._taper(times_s - arrival_s)
            synthetic, derivatives = synthetic_and_derivatives(
                self.paths.library, function, source, times_s
            )
            index = np.arange(late, late + size)
            shared = data.take(index, mode="clip") * ((index >= 0) & (index < size))
            residual = shared - taper * synthetic
            misfits[n] = 0.5 + (residual @ residual - shared @ shared) / (2 * self._energies[row])
            kernels[n] = derivatives @ (taper * residual) / self._energies[row]
        return misfits, kernels


def _solution(
    waves: DirectWaves,
    source: np.ndarray,
    chosen: np.ndarray,
    settings: Settings,
    history: list[Step],
) -> Solution:
    paths = waves.paths
    misfit = float(waves.misfits_and_kernels(source, chosen)[0].mean())
    history.append(Step(source, misfit, "waveform"))
    own_s = waves.errors(source).shifts_s
    shifts_s = np.bincount(waves.rows, own_s) / np.bincount(waves.rows)
    used = np.isin(np.arange(len(paths)), waves.rows[chosen])
    (travel_s,), (kernels,) = paths.time_kernels(source[None, :3])
    least_s = settings.tolerance_km * np.linalg.norm(kernels[:, :3], axis=1).max()
    error_s = np.hypot(np.sqrt(np.mean(shifts_s[used] ** 2)), least_s)
    fit = Fit(
        source,
        source[3] + travel_s,
        kernels,
        shifts_s,
        np.full(len(paths), error_s),
        used=used,
        weights=used / error_s**2,
        history=tuple(history),
    )
    doubts = []
    if misfit > _POOR_MISFIT:
        doubts.append(
            f"the iteration stopped where the synthetics do not fit (misfit {misfit:.2g})"
        )
    # What the records leave open is still confined to the volume: a uniform prior's precision.
    free, errors = np.append(paths.free, True), np.zeros((4, 4))
    prior = np.diag([12 / paths.volume.size_km.max() ** 2] * 3 + [0])
    normal = ((kernels.T * fit.weights) @ kernels + prior)[np.ix_(free, free)]
    errors[np.ix_(free, free)] = np.linalg.pinv(normal, hermitian=True)
    note = f"The mean waveform misfit of {len(chosen)} channels is {misfit:.2g}."
    return Solution(fit, errors, "waveforms", paths.records, [note], doubts)
