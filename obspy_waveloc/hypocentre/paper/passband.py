"""Records in the synthetics' band and on their samples, each with its noise measured."""

import numpy as np
from scipy import fft, signal

from ...signal.bands import BAND_PASS_PERIODS
from ...signal.constants import CHANCE, DYNAMIC_RANGE, MEDIAN_SIZE
from ...signal.interpolation import resample
from ...signal.records import Record
from .constants import BAND, NOTHING_FROM, SAMPLES_PER_PERIOD

_HIGH_PASS = signal.butter(3, 1 / BAND, "highpass", fs=SAMPLES_PER_PERIOD, output="sos")


def high_pass(samples: np.ndarray) -> np.ndarray:
    """Filter along the last axis. It is causal, so a synthetic needs nothing past its window."""
    return signal.sosfilt(_HIGH_PASS, samples)


def in_band(record: Record, frequency_hz: float) -> Record:
    """Filter a record, resample it, and scale it to a peak of 1."""
    delta_s = 1 / (SAMPLES_PER_PERIOD * frequency_hz)
    reach = 1 / (frequency_hz * record.delta_s)
    pad = round(reach * BAND_PASS_PERIODS) + 1
    before, after = (_continued(record.samples[::way], round(reach), pad) for way in (1, -1))
    padded = np.concatenate([before, record.samples, after[::-1]])
    length = fft.next_fast_len(padded.size, real=True)
    harmonics = fft.rfftfreq(length, record.delta_s) / frequency_hz
    fade = np.sin(np.pi / 2 * np.interp(harmonics, [BAND, NOTHING_FROM], [1, 0])) ** 2
    smooth = fft.irfft(fade * fft.rfft(padded, length), length)
    count = int((record.end_s - record.start_s) / delta_s) + 1
    settling = (BAND_PASS_PERIODS - 1) * SAMPLES_PER_PERIOD  # for the filter to forget its start
    positions = np.arange(-settling, count) * delta_s / record.delta_s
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


def noise_of(record: Record, synthetic: np.ndarray) -> np.ndarray:
    """Measure a record's noise by medians, which a few arrivals do not raise."""
    # It need not be white, so it has three variances: of a sample, of the overlap with a synthetic
    # of unit norm, and of that with the synthetic's time derivative.
    overlap = overlaps(record.samples, synthetic)
    series = record.samples, overlap, overlaps(record.samples, np.gradient(synthetic))
    variances = np.median(np.square(series)[:, record.valid | ~record.valid.any()], axis=1)
    variances /= MEDIAN_SIZE**2
    end = int(np.abs(overlap).argmax()) + 1
    window = record.samples[max(end - synthetic.size, 0) : end]
    left = max(window @ window - overlap[end - 1] ** 2, 0) / window.size
    # A short record may hold nothing but signal, so what the best fit leaves bounds the noise.
    variances *= min(1, CHANCE * left / (variances[0] or 1))
    least = DYNAMIC_RANGE * overlap[end - 1] ** 2 or 1.0
    return variances + least * np.array([1 / 2, 1, 1])
