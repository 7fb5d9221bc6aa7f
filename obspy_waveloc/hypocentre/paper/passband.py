"""Records in the synthetics' band and on their samples, each with its noise measured."""

from typing import NamedTuple

import numpy as np
from scipy import fft, signal

from ...signal.constants import MEDIAN_SIZE
from ...signal.interpolation import resample
from ...signal.records import Record

SAMPLES_PER_PERIOD = 12
# In dominant frequencies. A Ricker has under 1 % of its energy below the first, which keeps out
# microseism; and none to speak of above the second, from where records fade out to the third.
_HIGH_PASS, _FLAT_TO, _NOTHING_FROM = 1 / 3, 3.0, 4.5
_HIGH_PASS_FILTER = signal.butter(3, _HIGH_PASS, "highpass", fs=SAMPLES_PER_PERIOD, output="sos")
_SETTLING = 6 * SAMPLES_PER_PERIOD  # samples that the filter needs to forget its start
_LEAST_NOISE = 1e-3  # of a record's greatest overlap: under that lie the solver's own errors
# Periods, or wavelengths, within which two waves are in phase and a step counts as none.
IN_PHASE = 0.02
_MOST_NOISE = 4.0  # times what the best fit leaves; a short record may hold nothing but signal


def high_pass(samples: np.ndarray) -> np.ndarray:
    """Filter along the last axis. It is causal, so a synthetic needs nothing past its window."""
    return signal.sosfilt(_HIGH_PASS_FILTER, samples)


class Noise(NamedTuple):
    """A record's noise, as three variances, since it need not be white."""

    of_sample: float
    of_overlap: float  # with a synthetic of unit norm
    of_slope: float  # likewise, with the synthetic's time derivative


def in_band(record: Record, frequency_hz: float) -> Record:
    """Filter a record, resample it, and scale it to a peak of 1."""
    delta_s, reach = 1 / (SAMPLES_PER_PERIOD * frequency_hz), 1 / (frequency_hz * record.delta_s)
    pad = round(reach * _SETTLING / SAMPLES_PER_PERIOD) + 1
    before, after = (_continued(record.samples[::way], round(reach), pad) for way in (1, -1))
    padded = np.concatenate([before, record.samples, after[::-1]])
    length = fft.next_fast_len(padded.size, real=True)
    harmonics = fft.rfftfreq(length, record.delta_s) / frequency_hz
    fade = np.sin(np.pi / 2 * np.interp(harmonics, [_FLAT_TO, _NOTHING_FROM], [1, 0])) ** 2
    smooth = fft.irfft(fade * fft.rfft(padded, length), length)
    count = int((record.end_s - record.start_s) / delta_s) + 1
    positions = np.arange(SAMPLES_PER_PERIOD - _SETTLING, count) * delta_s / record.delta_s
    samples = resample(smooth, pad + positions)
    samples = high_pass(samples - samples[0])[-count:]
    valid = np.interp(positions[-count:], np.arange(record.valid.size), record.valid) == 1
    samples = valid * samples / (np.abs(samples).max() or 1)
    return Record(record.receiver, record.start_s, delta_s, samples, valid)


def _continued(samples: np.ndarray, period: int, count: int) -> np.ndarray:
    """Give `count` samples ahead of a record that join it with no step or kink, so none rings."""
    first = samples[: max(period, 6)]
    level = np.polyfit(np.linspace(0, 1, first.size), first, 2)[-1]
    return 2 * level - np.pad(samples[: count + 1], (count, 0), "reflect")[:count]


def overlaps(samples: np.ndarray, template: np.ndarray) -> np.ndarray:
    """Give the overlap with a template of unit norm that ends at each sample."""
    return np.convolve(samples, template[::-1] / (np.linalg.norm(template) or 1))[: samples.size]


def noise_of(record: Record, synthetic: np.ndarray) -> Noise:
    """Measure a record's noise by medians, which a few arrivals do not raise."""
    overlap = overlaps(record.samples, synthetic)
    series = record.samples, overlap, overlaps(record.samples, np.gradient(synthetic))
    variances = np.median(np.square(series)[:, record.valid | ~record.valid.any()], axis=1)
    variances /= MEDIAN_SIZE**2
    end = int(np.abs(overlap).argmax()) + 1
    window = record.samples[max(end - synthetic.size, 0) : end]
    left = max(window @ window - overlap[end - 1] ** 2, 0) / window.size
    variances *= min(1, _MOST_NOISE * left / (variances[0] or 1))
    least = (_LEAST_NOISE * overlap[end - 1]) ** 2 or 1.0
    return Noise(*(variances + least * np.array([1 / 2, 1, 1])))
