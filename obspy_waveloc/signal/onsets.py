"""Onsets: the times at which a record's energy steps up, and how likely each is to be P or S."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from .candidates import Candidates
from .records import Record, quantile

# Log odds for: a constant; the log of the rise over its usual scatter; how loud these components
# were just before; how loud the sensor's others were. P rises out of noise, and S out of P's coda.
# tests/benchmarks/onset_odds.py fits them.
ODDS = {"P": np.array([-2.4, 3.2, -2.9, -0.9]), "S": np.array([-2.5, 2.7, 1.5, 2.0])}

_RIVALRY = 0.2  # the chance that the clearest onset near an arrival is something else
_RIVAL_SPAN = 0.7  # of the network's time scale
_LONG = 3  # the longer of two windows, and the window behind, in windows ahead
_CUSHION = 0.3  # of the noise's energy, added to both sides of a ratio


@dataclass(frozen=True)
class Energy:
    """The mean energy of a sensor's vertical, or of its horizontals, with the noise at 1."""

    start_s: float
    delta_s: float
    values: np.ndarray
    sums: np.ndarray  # of the values before each sample
    valid: np.ndarray
    window: int  # in samples

    @classmethod
    def of(cls, records: Sequence[Record], window_s: float) -> "Energy":
        """Sum filtered components on the samples of the longest."""
        first = max(records, key=lambda record: record.end_s - record.start_s)
        window = max(3, round(window_s / first.delta_s))
        total, count = np.zeros((2, first.samples.size))
        for record in records:
            energy, valid = record.samples**2, record.valid
            quiet = energy[valid]
            size = min(4 * window, quiet.size)
            levels = quiet[: quiet.size // size * size].reshape(-1, size).mean(axis=1)
            energy /= max(1.2 * quantile(levels, 0.3), 1e-6 * levels.max(), 1e-30)
            if record is not first:
                at = np.rint((first.times_s() - record.start_s) / record.delta_s).astype(int)
                energy = energy.take(at, mode="clip")
                valid = valid.take(at, mode="clip") & (at >= 0) & (at < valid.size)
            total += energy * valid
            count += valid
        total /= np.maximum(count, 1)
        return cls(
            first.start_s, first.delta_s, total, np.append(0, total.cumsum()), count > 0, window
        )

    def loudness_before(self, times_s: np.ndarray) -> np.ndarray:
        """Give the level shortly before some times: 0 for noise, about 2 for a strong coda."""
        ends = np.rint((times_s - self.start_s) / self.delta_s).astype(int) - self.window
        mean = self.sums.take(ends, mode="clip") - self.sums.take(
            ends - 4 * self.window, mode="clip"
        )
        return np.log1p(np.log(np.maximum(mean / (4 * self.window) + _CUSHION, 1)))


def measure_onsets(own: Energy, other: Energy) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give the times and errors of the onsets on `own`, and the features that `ODDS` weighs."""
    window = own.window
    short, long = (np.log(_ratios(own.sums, own.valid, size)) for size in (window, _LONG * window))
    # The long window finds weak, slow onsets, but must not lift ripples ahead of a strong one.
    rise = (short + np.minimum(long, 1.5 * np.maximum(short, 0) + 0.3)) / 2
    scatter = max(1.48 * quantile(np.abs(rise[own.valid]), 0.5), 0.15)
    peaks = _peaks(rise, window, 1.2 * scatter, 0.5 * scatter)
    samples, sizes = _change_points(own.values, peaks, window)
    errors_s = own.delta_s * np.hypot(0.5 * window / np.maximum(sizes, 0.3), 0.5)
    peaks_s = own.start_s + peaks * own.delta_s
    features = [np.ones(peaks.size), np.log(rise[peaks] / scatter)]
    features += [energy.loudness_before(peaks_s) for energy in (own, other)]
    return own.start_s + samples * own.delta_s, errors_s, np.column_stack(features)


def find_onsets(own: Energy, other: Energy, phase: str, scale_s: float) -> Candidates:
    """Give the candidates for a phase on `own`; `other` is the sensor's other orientation."""
    times_s, errors_s, features = measure_onsets(own, other)
    odds = np.exp(features @ ODDS[phase])
    order = np.argsort(times_s, kind="stable")
    times_s, errors_s, odds = times_s[order], errors_s[order], odds[order]
    # Neighbours compete, so that no one station is ever certain and a faint onset beside a clear
    # one counts for nothing.
    odds /= 1 + _RIVALRY * _neighbours(times_s / (_RIVAL_SPAN * scale_s), odds)
    kept = odds > 0.005
    return Candidates(times_s[kept], errors_s[kept], odds[kept] * scale_s)


@njit(nogil=True, cache=True)
def _neighbours(places: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Sum the values around each of some ascending places, under a unit Gaussian."""
    sums = np.zeros(len(places))
    for n, place in enumerate(places):
        for k in range(np.searchsorted(places, place - 5), np.searchsorted(places, place + 5)):
            sums[n] += values[k] * np.exp(-0.5 * (places[k] - place) ** 2)
    return sums


@njit(nogil=True, cache=True, fastmath=True, error_model="numpy")
def _ratios(sums: np.ndarray, valid: np.ndarray, window: int) -> np.ndarray:
    """Give the energy just after each sample over that before it; 1 near a gap."""
    ratios, unbroken, running = np.ones(len(valid), np.float32), 0, 0.0
    for end in range(len(valid)):
        unbroken = unbroken + 1 if valid[end] else 0
        k, past = end + 1 - 2 * window, min(_LONG * window, unbroken - 2 * window)
        running += sums[end + 1] - sums[max(k, 0)]
        if past >= window:
            # The window ahead is a triangle, so that even for a short pulse the peak is its start.
            ahead = (running - 2 * window * sums[k]) / (window * (2 * window + 1))
            behind = (sums[k] - sums[k - past]) / past
            ratios[k] = (max(ahead, 0.0) + _CUSHION) / (behind + _CUSHION)
    return ratios


@njit(nogil=True, cache=True)
def _peaks(values: np.ndarray, reach: int, height: float, prominence: float) -> np.ndarray:
    """Give the high samples that top all within reach, with a dip each side before any higher."""
    found = []
    for at in range(1, len(values) - 1):
        top = values[at]
        if top >= height and values[at - 1] < top >= values[at + 1]:
            clear = True
            for direction in -1, 1:
                lowest = top
                for k in range(
                    1, min(4 * reach, at if direction < 0 else len(values) - 1 - at) + 1
                ):
                    if values[at + direction * k] > top:
                        clear &= k >= reach // 2
                        break
                    lowest = min(lowest, values[at + direction * k])
                clear &= top - lowest >= prominence
            if clear:
                found.append(at)
    return np.array(found, np.int64)


@njit(nogil=True, cache=True, fastmath=True, error_model="numpy")
def _change_points(
    energy: np.ndarray, peaks: np.ndarray, window: int
) -> tuple[np.ndarray, np.ndarray]:
    """Time the step in variance near each peak, by Akaike's criterion, and give its log size."""
    samples, sizes = peaks.astype(np.float64), np.zeros(len(peaks))
    for n, peak in enumerate(peaks):
        first = max(0, peak - 3 * window)
        near, at = energy[first : peak + 2 * window], peak - first
        # Under a floor tied to the arrival's own size, strong and weak onsets are timed alike.
        sums = np.cumsum(near + 0.02 * near[at:].mean())
        best = np.inf
        for k in range(max(2, at - window), min(len(near) - 1, at + window + 1)):
            behind, ahead = sums[k - 1] / k, (sums[-1] - sums[k - 1]) / (len(near) - k)
            cost = k * np.log(behind) + (len(near) - k) * np.log(ahead)
            if ahead > behind and cost < best:
                best, samples[n], sizes[n] = cost, first + k - 0.5, np.log(ahead / behind)
    return samples, sizes
