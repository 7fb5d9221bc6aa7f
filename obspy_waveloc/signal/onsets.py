"""Onsets: the times at which a record's energy steps up.

Lengths here count in *onset windows*, of about one period of a sensor's own signal, so nothing
depends on the size of the network.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..compiling import compiled, inner
from .constants import (
    CUSHION,
    DYNAMIC_RANGE,
    INDEPENDENT,
    LEAST_SCATTER,
    LONG,
    MEDIAN_SIZE,
    NEGLIGIBLE,
    QUIET_SHARE,
    QUIET_TO_MEAN,
)
from .records import Record, pieces_of, quantile
from .series import decay, log

_SPAN = LONG + 1  # the windows that one ratio takes in


@dataclass(frozen=True)
class Energy:
    """The mean energy of a sensor's vertical, or of its horizontals, with the noise at 1."""

    start_s: float
    delta_s: float
    sums: np.ndarray  # of the energy before each sample
    valid: np.ndarray
    window: int  # in samples

    @classmethod
    def of(
        cls, records: Sequence[Record], window_s: float, dynamic_range: float = DYNAMIC_RANGE
    ) -> "Energy":
        """Sum filtered components on the samples of the longest."""
        first = max(records, key=lambda record: record.end_s - record.start_s)
        window = max(LONG, round(window_s / first.delta_s))
        total = np.zeros(first.samples.size, np.float32)
        count = np.zeros(first.samples.size, np.uint8)
        for record in records:
            samples, valid = record.samples, record.valid
            recorded = samples if valid.all() else samples[valid]
            scale = 1 / _noise_level(recorded, _SPAN * window, dynamic_range)
            grids = [(each.start_s, each.delta_s, each.valid.size) for each in (record, first)]
            if grids[0] != grids[1]:
                at = np.rint((first.times_s() - record.start_s) / record.delta_s).astype(int)
                samples = samples.take(at, mode="clip")
                valid = valid.take(at, mode="clip") & (at >= 0) & (at < valid.size)
            np.add(total, scale * samples**2, out=total, where=True if valid.all() else valid)
            count += valid
        sums = _running_sums(total, count)
        return cls(first.start_s, first.delta_s, sums, count > 0, window)

    @property
    def window_s(self) -> float:
        """The onset window."""
        return self.window * self.delta_s


def _noise_level(samples: np.ndarray, length: int, dynamic_range: float) -> float:
    """Give the mean square of the noise, from that of the quiet blocks of some length."""
    length = min(length, samples.size)
    blocks = samples[: samples.size // length * length].reshape(-1, length)
    levels = np.einsum("nk,nk->n", blocks, blocks) / length
    quiet = QUIET_TO_MEAN * quantile(levels, QUIET_SHARE / 2)
    return float(max(quiet, dynamic_range * levels.max(), 1e-30))


@compiled(fastmath=False)
def _running_sums(totals: np.ndarray, counts: np.ndarray) -> np.ndarray:
    """Give the sum of the means before each sample. Where nothing is counted, the mean is 1."""
    sums, total = np.zeros(len(totals) + 1), 0.0
    for k in range(len(totals)):
        total += totals[k] / counts[k] if counts[k] else 1.0
        sums[k + 1] = total
    return sums


@dataclass(frozen=True)
class Onsets:
    """The onsets on one energy, in order of time."""

    times_s: np.ndarray
    rises: np.ndarray  # the log ratio of the energy after to that before, over its usual scatter
    spreads_s: np.ndarray  # of the times that would part the two variances almost as well


def find_onsets(energy: Energy) -> Onsets:
    """Find the peaks of the rise in energy, and time each by Akaike's criterion (Maeda 1985).

    With s and l the log of the energy after a sample over that before it, in one and three windows,

        rise = (s + min(l, 2 max(s, 0) + 0.3)) / 2

    Every peak that tops the rise's own scatter is kept, so that no onset is lost.
    """
    window, sums, valid = energy.window, energy.sums, energy.valid
    ratios = np.ones((2, valid.size), np.float32)
    for first, last in pieces_of(valid):
        for row, size in enumerate((window, LONG * window)):
            _set_ratios(sums[first : last + 1], size, ratios[row, first:last])
    # The long window finds weak, slow onsets, but must not lift ripples ahead of a strong one.
    short, long = np.log(ratios)
    rise = (short + np.minimum(long, 2 * np.maximum(short, 0) + CUSHION)) / 2
    sizes = np.abs(rise if valid.all() else rise[valid])
    scatter = max(quantile(sizes, 0.5) / MEDIAN_SIZE, LEAST_SCATTER)
    peaks = _peaks(rise, window, scatter)
    samples, spreads = _change_points(sums, peaks, window)
    order = np.argsort(samples, kind="stable")
    times_s = energy.start_s + samples[order] * energy.delta_s
    return Onsets(
        times_s, rise[peaks[order]].astype(float) / scatter, spreads[order] * energy.delta_s
    )


@compiled()
def _set_ratios(sums: np.ndarray, window: int, ratios: np.ndarray) -> None:
    """Set the energy just after each sample over that before it, where an unbroken record allows.

    The window ahead is a triangle, so that even for a short pulse the peak is its start.
    """
    count, past = len(sums) - 2 * window, LONG * window
    if count <= window:
        return
    ahead, last = np.empty(count), sums[2 * window :]
    running = 0.0
    for k in range(2 * window):
        running += sums[k]
    for k in range(count):
        running += last[k] - sums[k]
        ahead[k] = max(running - 2 * window * sums[k], 0.0) * (1 / (window * (2 * window + 1)))
    for k in range(window, min(past, count)):
        ratios[k] = (ahead[k] + CUSHION) / ((sums[k] - sums[0]) / k + CUSHION)
    ahead, last, ratios = ahead[past:], sums[past:], ratios[past:]
    for k in range(len(ahead)):
        ratios[k] = np.float32(ahead[k] + CUSHION) / np.float32(
            (last[k] - sums[k]) / past + CUSHION
        )


@compiled(fastmath=False)
def _peaks(values: np.ndarray, reach: int, height: float) -> np.ndarray:
    """Give the samples over a height that top all near them, and dip by half of it each side."""
    tops, count = np.empty(len(values), np.int64), 0
    for at, top in enumerate(values[1:-1]):
        tops[count] = at + 1
        count += (top >= height) & (values[at] < top) & (top >= values[at + 2])
    kept = 0
    for at in tops[:count]:
        tops[kept] = at
        kept += _dips(values[at:], reach, height / 2) and _dips(values[at::-1], reach, height / 2)
    return tops[:kept]


@inner(fastmath=False, _nrt=False)
def _dips(values: np.ndarray, reach: int, depth: float) -> bool:
    """Say whether values fall by some depth, and for half a reach, before they top the first."""
    fallen = False
    for k in range(1, min(_SPAN * reach + 1, len(values))):
        if values[k] > values[0] or (fallen and k >= reach // 2):
            return fallen and k >= reach // 2
        fallen |= values[0] - values[k] >= depth
    return fallen


@compiled()
def _change_points(
    sums: np.ndarray, peaks: np.ndarray, window: int
) -> tuple[np.ndarray, np.ndarray]:
    """Time the step in variance near each peak, and give the spread of its likelihood, in samples.

    Akaike's criterion for a step after k of n samples is ``k ln(mean before) + (n - k) ln(mean
    after)``. It is -2 ln(likelihood), once scaled to the samples that are independent.
    """
    samples = peaks.astype(np.float64)
    spreads = np.full(len(peaks), float(window))
    costs = np.empty(2 * window + 8)
    before = np.ones(2 * window + 8)
    for n, peak in enumerate(peaks):
        first = max(0, peak - LONG * window)
        last = min(peak + 2 * window, len(sums) - 1)
        # Under a floor tied to the arrival's own size, strong and weak onsets are timed alike.
        floor = NEGLIGIBLE * max(sums[last] - sums[peak], 1e-30) / (last - peak)
        start = max(2, peak - first - window)
        size = last - first
        total = sums[last] - sums[first]
        count = min(size - 1, peak - first + window + 1) - start
        for m in range(count):
            before[m] = sums[np.uint64(first + start + m)] - sums[first]
        least, whole = 1e30, (count + 7) // 8 * 8
        for m in range(whole):  # whole vectors are several times as fast
            k = start + m
            behind = before[m] / k + floor
            ahead = (total - before[m]) / (size - k) + floor
            cost = k * log(behind) + (size - k) * log(ahead)
            costs[m] = cost if (m < count) & (ahead > behind) else 1e30
        best = -1
        for m in range(count):
            best, least = (m, costs[m]) if costs[m] < least else (best, least)
        if best >= 0:
            total = moment = 0.0
            for m in range(whole):
                likelihood = decay((costs[m] - least) * INDEPENDENT / window / 2, 20)
                total += likelihood
                moment += likelihood * (m - best) ** 2
            samples[n] = first + start + best - 0.5
            spreads[n] = np.sqrt(moment / total)
    return samples, spreads
