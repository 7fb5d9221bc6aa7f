"""Onsets: the times at which a record's energy steps up.

Lengths here count in *onset windows*, of about one period of a sensor's own signal, so nothing
depends on the size of the network. The numbers in this file shape the features; what a feature is
worth is fitted, in `odds`. They were chosen by looking at local records.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..compiling import compiled
from .records import DYNAMIC_RANGE, Record, quantile

CUSHION = 0.3  # of the noise's energy, added to both sides of a ratio so that it stays finite

_LEAST_WINDOW = 3  # samples
_LONG = 3  # the longer of two windows ahead, and the window behind
_NOISE_BLOCK = 4  # the windows in one estimate of the noise
# The quiet blocks are still noise when a coda fills most of the record. The factor makes their
# level the mean, for chi-squared noise with 10 degrees of freedom.
_QUIET_SHARE, _QUIET_TO_MEAN = 0.15, 1.7
_MAD_TO_SIGMA = 1.48  # for a Gaussian
_LEAST_SCATTER = 0.15  # of the rise; white noise in the longest windows has about this much
_LONG_GAIN, _LONG_ALLOWANCE = 1.5, 0.3  # the long rise counts up to gain x short rise + allowance
_HEIGHT, _PROMINENCE = 1.2, 0.5  # of a peak of the rise, in its scatter: low, to lose no onset
_DIP_REACH = 4  # the windows each side within which a peak's dips are sought
_INDEPENDENT = 10.0  # samples in a window; it only shapes the spread, whose worth is fitted
_TIMING_FLOOR = 0.02  # of an arrival's energy, under which what comes before it is ignored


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
    def of(
        cls, records: Sequence[Record], window_s: float, dynamic_range: float = DYNAMIC_RANGE
    ) -> "Energy":
        """Sum filtered components on the samples of the longest."""
        first = max(records, key=lambda record: record.end_s - record.start_s)
        window = max(_LEAST_WINDOW, round(window_s / first.delta_s))
        total, count = np.zeros((2, first.samples.size))
        for record in records:
            energy, valid = record.samples**2, record.valid
            energy /= _noise_level(energy[valid], _NOISE_BLOCK * window, dynamic_range)
            grids = [(each.start_s, each.delta_s, each.valid.size) for each in (record, first)]
            if grids[0] != grids[1]:
                at = np.rint((first.times_s() - record.start_s) / record.delta_s).astype(int)
                energy = energy.take(at, mode="clip")
                valid = valid.take(at, mode="clip") & (at >= 0) & (at < valid.size)
            total += energy * valid
            count += valid
        total = np.where(count > 0, total / np.maximum(count, 1), 1.0)
        return cls(
            first.start_s, first.delta_s, total, np.append(0, total.cumsum()), count > 0, window
        )

    @property
    def window_s(self) -> float:
        """The onset window."""
        return self.window * self.delta_s


def _noise_level(energy: np.ndarray, block: int, dynamic_range: float) -> float:
    block = min(block, energy.size)
    levels = energy[: energy.size // block * block].reshape(-1, block).mean(axis=1)
    quiet = _QUIET_TO_MEAN * quantile(levels, _QUIET_SHARE)
    return max(quiet, dynamic_range * levels.max(), 1e-30)


@dataclass(frozen=True)
class Onsets:
    """The onsets on one energy, in order of time."""

    times_s: np.ndarray
    rises: np.ndarray  # the log ratio of the energy after to that before, over its usual scatter
    spreads_s: np.ndarray  # of the times that would part the two variances almost as well


def find_onsets(energy: Energy) -> Onsets:
    """Find the peaks of the rise in energy, and time each by Akaike's criterion (Maeda 1985).

    With s and l the log of the energy after a sample over that before it, in one and three windows,

        rise = (s + min(l, 1.5 max(s, 0) + 0.3)) / 2
    """
    window, sums, valid = energy.window, energy.sums, energy.valid
    short, long = (np.log(_ratios(sums, valid, size)) for size in (window, _LONG * window))
    # The long window finds weak, slow onsets, but must not lift ripples ahead of a strong one.
    rise = (short + np.minimum(long, _LONG_GAIN * np.maximum(short, 0) + _LONG_ALLOWANCE)) / 2
    scatter = max(_MAD_TO_SIGMA * quantile(np.abs(rise[valid]), 0.5), _LEAST_SCATTER)
    peaks = _peaks(rise, window, _HEIGHT * scatter, _PROMINENCE * scatter)
    samples, spreads = _change_points(energy.values, peaks, window)
    order = np.argsort(samples, kind="stable")
    times_s = energy.start_s + samples[order] * energy.delta_s
    return Onsets(
        times_s, rise[peaks[order]].astype(float) / scatter, spreads[order] * energy.delta_s
    )


@compiled(fastmath=True, error_model="numpy")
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
            ratios[k] = (max(ahead, 0.0) + CUSHION) / (behind + CUSHION)
    return ratios


@compiled()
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
                    1, min(_DIP_REACH * reach, at if direction < 0 else len(values) - 1 - at) + 1
                ):
                    if values[at + direction * k] > top:
                        clear &= k >= reach // 2
                        break
                    lowest = min(lowest, values[at + direction * k])
                clear &= top - lowest >= prominence
            if clear:
                found.append(at)
    return np.array(found, np.int64)


@compiled(fastmath=True, error_model="numpy")
def _change_points(
    energy: np.ndarray, peaks: np.ndarray, window: int
) -> tuple[np.ndarray, np.ndarray]:
    """Time the step in variance near each peak, and give the spread of its likelihood, in samples.

    Akaike's criterion for a step after k of n samples is ``k ln(mean before) + (n - k) ln(mean
    after)``. It is -2 ln(likelihood), once scaled to the samples that are independent.
    """
    samples, spreads = peaks.astype(np.float64), np.full(len(peaks), float(window))
    sums, costs = np.empty((_LONG + 2) * window + 1), np.empty((_LONG + 2) * window)
    for n, peak in enumerate(peaks):
        first = max(0, peak - _LONG * window)
        near, at = energy[first : peak + 2 * window], peak - first
        # Under a floor tied to the arrival's own size, strong and weak onsets are timed alike.
        floor, size, sums[0] = _TIMING_FLOOR * near[at:].mean(), len(near), 0.0
        for k in range(size):
            sums[k + 1] = sums[k] + near[k] + floor
        tried, best = range(max(2, at - window), min(size - 1, at + window + 1)), -1
        for k in tried:
            behind, ahead = sums[k] / k, (sums[size] - sums[k]) / (size - k)
            costs[k] = k * np.log(behind) + (size - k) * np.log(ahead) if ahead > behind else 1e30
            if costs[k] < (1e30 if best < 0 else costs[best]):
                best = k
        if best >= 0:
            total = moment = 0.0
            for k in tried:
                likelihood = np.exp(max((costs[best] - costs[k]) * _INDEPENDENT / window / 2, -50))
                total, moment = total + likelihood, moment + likelihood * (k - best) ** 2
            samples[n], spreads[n] = first + best - 0.5, np.sqrt(moment / total)
    return samples, spreads
