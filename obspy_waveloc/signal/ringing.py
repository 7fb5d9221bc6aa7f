"""Records that were filtered with zero phase, and so ring ahead of every onset.

A filter shows in the noise, as a skirt steeper than the Earth or a sensor makes. Its gain gives
the phase that it would have had if causal, and with that phase the ringing follows the onset.
Whether it was causal already shows in which of the two readings has the sharper onsets.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft
from scipy.optimize import least_squares
from scipy.signal.windows import tukey

from .bands import BAND_PASS_PERIODS, enhance
from .constants import LONGEST_FRAME, QUIET_SHARE, STOP_BAND, TOP
from .onsets import Energy
from .records import Record

# The power of frequency by which noise falls, for an octave, if it was filtered. Two corners each
# way give 8, and the field sets' own noise at most 6.
_SKIRT = 7.0
# In log energy. Of 57 causal filterings of field events, 2 gave more; of 57 with zero phase, 47.
_SHARPER = 0.25
_SAMPLED = 9  # records, and frames of each: it bounds the work


@dataclass(frozen=True)
class Filter:
    """A Butterworth filter, run forward and backward. A missing corner is 0 or infinite."""

    low_hz: float
    high_hz: float
    corners: float

    def __str__(self) -> str:
        if self.low_hz and np.isfinite(self.high_hz):
            return f"{self.low_hz:.2g} to {self.high_hz:.2g} Hz"
        return f"above {self.low_hz:.2g} Hz" if self.low_hz else f"below {self.high_hz:.2g} Hz"

    def log_gain(self, hz: np.ndarray, delta_s: float) -> np.ndarray:
        """Give ln G, with each frequency warped to ``tan(π f Δt)`` as in a digital filter.

        G = 1 / (1 + x^(2 corners)),    x = (f - low · high / f) / (high - low)
        """
        low, high, warped = (
            np.tan(np.pi * np.clip(each * delta_s, 1e-9, 0.5 - 1e-9))
            for each in (self.low_hz, self.high_hz, hz)
        )
        x = np.abs((warped - low * high / warped) / (high - low + 1e-30))
        return -np.logaddexp(0, 2 * self.corners * np.log(x + 1e-30))

    def undone(self, record: Record, zero_phase: bool = True) -> Record:
        """Undo it, down to a water level w. What remains, G / (G + w), is left minimum-phase."""
        size, delta_s = record.samples.size, record.delta_s
        half = fft.next_fast_len(size, real=True)
        log_gain = self.log_gain(fft.rfftfreq(2 * half, delta_s), delta_s)
        inverse = -np.logaddexp(log_gain, np.log(STOP_BAND) / 2)
        cepstrum = fft.irfft(inverse + zero_phase * np.maximum(log_gain, np.log(1e-12)))
        cepstrum[1:half] *= 2
        phases = fft.rfft(cepstrum[: half + 1], 2 * half).imag
        # The record's ends and gaps were cut after it was filtered, so they must not be sharpened.
        ramp = 2 * BAND_PASS_PERIODS / min(self.high_hz, 4 * self.low_hz or np.inf) / delta_s
        taper = np.zeros(size)
        for first, last in record.pieces():
            taper[first:last] = tukey(last - first, min(ramp / (last - first), 0.2))
        spectrum = fft.rfft(record.samples * taper, 2 * half) * np.exp(inverse + 1j * phases)
        return replace(record, samples=fft.irfft(spectrum)[:size])


def zero_phase_filter(records: Sequence[Record], frame_s: float, travel_s: float) -> Filter | None:
    """Give the filter whose ringing stands ahead of most records' onsets, if there is one.

    The last two arguments are those of `bands.enhance`.
    """
    vertical = [each for each in records if each.receiver.vertical] or records
    found = _filter_seen(vertical[:: math.ceil(len(vertical) / _SAMPLED)], frame_s)
    if found is None:
        return None
    few = vertical[:: math.ceil(len(vertical) / _SAMPLED / 2)]
    few = [_around_peak(each, 4 * max(travel_s, frame_s)) for each in few]
    causal, means_hz = enhance([found.undone(each, False) for each in few], frame_s, travel_s)
    window_s = 1 / float(np.median(means_hz))

    def sharpness(guess: Filter) -> np.ndarray:
        enhanced, _ = enhance([guess.undone(each) for each in few], frame_s, travel_s)
        return np.array([_sharpest(each, window_s) for each in enhanced])

    if np.mean(sharpness(found) - [_sharpest(each, window_s) for each in causal]) < _SHARPER:
        return None
    # Noise has a colour of its own, which misplaces the corners. Strong onsets tell them better.
    found = replace(found, corners=round(found.corners))
    for name in "high_hz", "low_hz":
        if 0 < (hz := getattr(found, name)) < np.inf:
            guesses = [replace(found, **{name: each}) for each in hz * 1.05 ** np.arange(-3, 4)]
            found = max(guesses, key=lambda guess: sharpness(guess).sum())
    return found


def _around_peak(record: Record, reach_s: float) -> Record:
    """Cut out the loudest part of a long record, with the noise ahead of it."""
    peak_s = record.start_s + np.abs(record.samples).argmax() * record.delta_s
    span = record.span(peak_s - reach_s - LONGEST_FRAME * record.delta_s, peak_s + reach_s)
    return replace(record, samples=record.samples[span], valid=record.valid[span])


def _sharpest(record: Record, window_s: float) -> float:
    """Give the greatest log ratio of the energy in a window to that in the two before it."""
    energy = Energy.of([record], window_s)
    sums, n = energy.sums / energy.window, energy.window
    after = sums[3 * n :] - sums[2 * n : -n]
    before = (sums[2 * n : -n] - sums[: -3 * n]) / 2
    return float(np.log(((after + 1) / (before + 1)).max(initial=1)))


def _filter_seen(records: Sequence[Record], frame_s: float) -> Filter | None:
    """Fit the noise's log power as a parabola in ln f, plus 2 ln G, over a floor on each side."""
    delta_s = sorted(each.delta_s for each in records)[len(records) // 2]
    hz, noise = _noise([each for each in records if each.delta_s == delta_s])
    if hz.size < 8:  # as many as are fitted
        return None
    logs = np.log(hz / hz[noise.argmax()])
    reach = np.log(2) / 2
    slopes = np.interp(logs + reach, logs, noise) - np.interp(logs - reach, logs, noise)
    slopes /= 2 * reach
    up, down = slopes.argmax(), slopes.argmin()
    low = up + np.argmax(slopes[up:] < slopes[up] / 3)
    high = down - np.argmax(slopes[down::-1] > slopes[down] / 3)
    has_low = slopes[up] > _SKIRT
    # What passes only the first two bins of a frame, which no onset uses, is the microseism.
    has_high = slopes[down] < -_SKIRT and hz[high] > 2 / frame_s
    if not (has_low or has_high):
        return None
    first = noise[: up + 1].argmin() if has_low else 0  # below it lies what a taper leaked

    def filter_of(values: np.ndarray) -> Filter:
        low_hz, high_hz = np.exp(np.minimum(values[:2], 50))  # a corner may run off
        return Filter(low_hz if has_low else 0.0, high_hz if has_high else np.inf, values[2])

    def residuals(values: np.ndarray) -> np.ndarray:
        bend, slope, level, low_floor, high_floor = values[3:]
        own = (bend * logs + slope) * logs + level + 2 * filter_of(values).log_gain(hz, delta_s)
        fitted = np.logaddexp(own, np.where(logs < 0, low_floor, high_floor))
        return np.hstack([(fitted - noise)[..., first:], 3 * bend, slope / 2])  # a gentle parabola

    def jacobian(values: np.ndarray) -> np.ndarray:
        nudged = values[:, None] + 1e-7 * np.eye(values.size, values.size + 1)
        *moved, here = residuals(nudged[..., None])  # in one call, which is five times as fast
        return (moved - here).T / 1e-7

    floors = noise[first] if has_low else noise.min() - 5, noise[-1] - 1
    start = [np.log(hz[low]) - 0.2, np.log(hz[high]) + 0.2, 3, 0, 0, noise.max(), *floors]
    fit = least_squares(residuals, start, jacobian, loss="soft_l1", f_scale=0.5, max_nfev=40)
    found = filter_of(fit.x)
    return found if found.corners > 0.5 and found.low_hz < found.high_hz else None


def _noise(records: Sequence[Record]) -> tuple[np.ndarray, np.ndarray]:
    """Give frequencies, six to the octave, and the median shape of the records' log noise power."""
    typical = sorted(each.samples.size for each in records)[len(records) // 2]
    size = min(LONGEST_FRAME, 2 ** int(np.log2(typical / 4)))
    # The taper leaks little past its fourth bin, and a digitiser's own skirt lies above the top.
    edges = np.unique(np.rint(2 ** np.arange(2, np.log2(TOP * size / 2), 1 / 6)).astype(int))
    if edges.size < 2:
        return np.empty(0), np.empty(0)
    long = [each.samples for each in records if each.samples.size >= typical // 2]
    spans = [np.lib.stride_tricks.sliding_window_view(each, size) for each in long]
    frames = np.array([each[np.linspace(0, len(each) - 1, _SAMPLED, dtype=int)] for each in spans])
    spectra = fft.rfft((frames - frames.mean(axis=-1, keepdims=True)) * np.hanning(size) ** 2)
    power = np.log(np.abs(spectra[..., : edges[-1]]) ** 2 + 1e-300)
    power = np.add.reduceat(power, edges[:-1], axis=-1) / np.diff(edges)
    quiet = np.sort(power, axis=1)[:, int(QUIET_SHARE * _SAMPLED)]
    hz = (edges[1:] + edges[:-1] - 1) / (2 * size * records[0].delta_s)
    return hz, np.median(quiet - quiet.mean(axis=1, keepdims=True), axis=0)
