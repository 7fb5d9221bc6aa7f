"""Each receiver's shift, on records of any size: where its first arrival fits the synthetic."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from ...errors import LocationError
from ..paths import Paths
from ..waveforms import synthetic_and_derivatives
from .constants import CROSSING, ONSET_END, SAMPLES_PER_PERIOD
from .direct_waves import RelativeErrors
from .passband import high_pass, in_band
from .windows import Matches, Windows, dot

FIELD_ADVICE = (
    'use WaveformLocator(ElasticSolver(model), inventory, method="time-shift"), which is '
    "--solver elastic in the shell, or use method 'robust'"
)


@dataclass(frozen=True)
class Shifts:
    """How late each channel's arrival is, for one source."""

    source: np.ndarray  # x, y, depth (km) and origin time (s)
    arrivals_s: np.ndarray  # predicted
    kernels: np.ndarray  # minus the shifts' derivatives by `source`: shape (channels, 4)
    matches: Matches

    @property
    def shifts_s(self) -> np.ndarray:
        """Observed less predicted."""
        return self.matches.times_s - self.arrivals_s

    @property
    def rms_s(self) -> float:
        """The RMS of the clear shifts."""
        return float(np.sqrt(np.mean(self.shifts_s[self.matches.clear] ** 2)))

    def moved(self, step: np.ndarray) -> "Shifts":
        """Give what the kernels foresee after a move of the source."""
        arrivals_s = self.arrivals_s + self.kernels @ step
        return replace(self, source=self.source + step, arrivals_s=arrivals_s)

    def later(self, shift_s: float) -> "Shifts":
        """Give the same for a later origin time."""
        source = self.source + np.array([0, 0, 0, shift_s])
        return replace(self, source=source, arrivals_s=self.arrivals_s + shift_s)


class FirstArrivals:
    """The channels of an event whose origin time lies within `window_s`."""

    def __init__(self, paths: Paths, window_s: tuple[float, float]) -> None:
        self.paths = paths
        self.period_s = 1 / paths.library.frequency_hz
        rows, records, self._functions = zip(*paths.channels, strict=True)
        self.rows = np.array(rows)  # the path of each channel
        self._lags_s = np.arange(*paths.library.window_s, self.period_s / SAMPLES_PER_PERIOD)
        # From straight below a station comes the plainest pulse: no wave overtakes another.
        below = np.c_[paths.stations_km[self.rows], np.zeros(len(self.rows))]
        below[:, 2] = paths.library.volume.upper_km[2]
        below[:, :3] = paths.library.volume.clip(below[:, :3])
        self.pulses = self._synthetics(below)
        self._records = [in_band(record, 1 / self.period_s) for record in records]
        # No arrival takes longer than this; so the first leads the strongest by less.
        self._crossing_s = CROSSING * paths.scale_s
        self._span_s = window_s[0], window_s[1] + self._crossing_s
        self.windows = self._windows(paths.library.window_s[1])

    def _windows(self, last_s: float) -> Windows:
        pulses = self.pulses[:, 0]
        return Windows(self._records, self._lags_s, last_s, pulses, self._span_s, self._crossing_s)

    def _synthetics(self, sources: np.ndarray) -> np.ndarray:
        """Give each channel's synthetic and its four derivatives, for a source of its own."""
        stacks = []
        for function, source in zip(self._functions, sources, strict=True):
            times_s = source[3] + function.travel_time_s(source[None, :3]) + self._lags_s
            stacks.append(
                np.vstack(synthetic_and_derivatives(self.paths.library, function, source, times_s))
            )
        return high_pass(np.array(stacks))

    @cached_property
    def onsets(self) -> Matches:
        """The fits of the plain pulse's leading edge, which depend on no source."""
        return self._windows(ONSET_END * self.period_s).match(self.pulses)

    def of_onsets(self, source: np.ndarray) -> Shifts:
        """Give the shifts of the records' leading edges, with the kernels of the travel times."""
        # They are rough, but as smooth in the source as the travel times are.
        (travel_s,), (kernels,) = self.paths.time_kernels(source[None, :3])
        return Shifts(source, source[3] + travel_s[self.rows], kernels[self.rows], self.onsets)

    def of_waveforms(self, source: np.ndarray, within_s: float | np.ndarray = np.inf) -> Shifts:
        """Give the shifts, up to `within_s`, that best lay a source's synthetics on the records."""
        # They are exact at the true source. Far from it they jump, where waves overtake each other.
        arrivals_s = source[3] + self.paths.travel_times_s(source[None, :3])[0, self.rows]
        stacks = self._synthetics(np.tile(source, (len(self.rows), 1)))
        matches = self.windows.match(stacks, (arrivals_s - within_s, arrivals_s + within_s))
        return Shifts(source, arrivals_s, matches.kernels, matches)

    def require_clear(self, shifts: Shifts) -> np.ndarray:
        """Give the channels with a clear shift, if they are as many as the unknowns."""
        clear = np.flatnonzero(shifts.matches.clear)
        if clear.size <= self.paths.free.sum():
            raise LocationError(
                f"Only {clear.size} of {len(self.rows)} records hold a pulse like the synthetics', "
                f"of {1 / self.period_s:.3g} Hz, above their noise. Check the wavelet; for field "
                f"records {FIELD_ADVICE}."
            )
        return clear

    def common_shift_s(self, shifts: Shifts, chosen: np.ndarray) -> float:
        """Give the one shift that minimises the sum of some channels' errors e_r."""
        data = shifts.matches.data[chosen]
        synthetics = shifts.matches.synthetics[chosen]
        energies = dot(data, data)
        length = 2 * fft.next_fast_len(self._lags_s.size, real=True)
        errors = RelativeErrors(
            fft.rfft(data, length) * fft.rfft(synthetics, length).conj() / energies[:, None],
            dot(synthetics, synthetics) / energies,
            shifts.shifts_s[chosen],
            self.period_s / SAMPLES_PER_PERIOD,
            self.period_s,
        )
        return errors.common_shift_s(np.arange(len(chosen)))

    def misfits_and_kernels(
        self, shifts: Shifts, chosen: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Give χ_r of some channels, its floor, and K_r: minus its gradient by the source.

            χ = |d - s|² / (2 |d|²),    K = ∇s · (d - s) / |d|²

        The floor is what noise alone leaves of χ, or the channel's own shift if that is less.
        """
        own = shifts.matches.data[chosen]
        synthetics = shifts.matches.synthetics[chosen]
        here = self.windows.cut(shifts.arrivals_s[chosen], chosen)
        energies = dot(own, own)
        misfits = 0.5 + dot(synthetics, synthetics - 2 * here) / (2 * energies)
        left = np.minimum(self.windows.noise[chosen], energies - dot(synthetics, synthetics))
        kernels = np.einsum("nkt,nt->nk", shifts.matches.derivatives[chosen], here - synthetics)
        return misfits, left / (2 * energies), kernels / energies[:, None]
