"""The band of each channel, chosen from its signal-to-noise ratio."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter1d

from .records import Record

_TOP = 0.8  # of the Nyquist frequency: above it, a digitiser's filter rings ahead of an onset
_DYNAMIC_RANGE = 1e-7  # in power: noise is never taken to be weaker than this share of the signal
_CHANCE = 3.0  # the ratio to the noise that the loudest frame reaches by chance
_S_TILT = 1.5  # S has less high frequency than the P coda it must rise out of
_STOP_BAND = 1e-4  # in power; deeper notches would only lengthen the filter's ringing
_COMMON_HZ = np.geomspace(0.01, 1e4, 170)


@dataclass(frozen=True)
class _Spectrum:
    steps: np.ndarray  # the record's first difference, which keeps the microseism from leaking
    frequencies_hz: np.ndarray
    noise: np.ndarray
    excess: np.ndarray  # of the loudest frame over the noise

    @property
    def presence(self) -> np.ndarray:
        """From 0 where there is only noise to 1 where the signal stands clear."""
        return self.excess / (self.excess + self.excess.max() ** 0.25)


def enhance(
    records: Sequence[Record], frame_s: float, span_s: tuple[float, float]
) -> tuple[list[Record], float]:
    """Whiten each record's noise, and keep the frequencies at which a signal rises above it.

    That is the best linear detector of a burst in steady noise. The filters are minimum-phase, so
    no energy moves ahead of an onset. Signals are sought within `span_s`, in frames of about
    `frame_s`. Gives the filtered records, and the mean frequency of the signal on a typical one.
    """
    spectra = [_spectrum(record, frame_s, span_s) for record in records]
    # A weak channel says little of the event's band, so the network has an equal say.
    common = np.array(
        [np.interp(_COMMON_HZ, s.frequencies_hz, s.presence, right=0) for s in spectra]
    )
    vertical = np.array([record.receiver.vertical for record in records])
    heard = np.array([s.frequencies_hz[-1] >= _COMMON_HZ for s in spectra])
    network = {
        kind: common[vertical == kind].sum(0) / np.maximum(heard[vertical == kind].sum(0), 1)
        for kind in set(vertical)
    }
    filtered, means_hz = [], []
    for record, spectrum, kind in zip(records, spectra, vertical, strict=True):
        hz = spectrum.frequencies_hz
        low = np.clip((np.arange(hz.size) - 0.5) / 2, 0, 1)
        high = np.clip(0.5 + (_TOP - hz / hz[-1]) / 0.2, 0, 1)
        gain = np.sqrt(spectrum.presence * np.interp(hz, _COMMON_HZ, network[kind]))
        gain *= (low * high) ** 2 * np.maximum(hz, hz[2]) ** (0 if kind else -_S_TILT)
        means_hz.append(np.average(hz, weights=gain * spectrum.excess))
        gain /= spectrum.noise
        taps = _minimum_phase(np.sqrt(gain / gain.max() + _STOP_BAND))
        length = fft.next_fast_len(record.samples.size + taps.size, real=True)
        samples = fft.irfft(fft.rfft(spectrum.steps, length) * fft.rfft(taps, length), length)
        filtered.append(replace(record, samples=samples[: record.samples.size].astype(float)))
    return filtered, float(np.median(means_hz))


def _spectrum(record: Record, frame_s: float, span_s: tuple[float, float]) -> _Spectrum:
    size = int(np.clip(2 ** np.round(np.log2(frame_s / record.delta_s)), 32, 2048))
    size = min(size, 2 ** int(np.log2(record.samples.size / 2)))
    steps = np.diff(record.samples, prepend=record.samples[0])
    steps = (steps / (np.abs(steps).max() or 1)).astype(np.float32)
    frames = sliding_window_view(steps, size)[:: size // 2]
    power = np.abs(fft.rfft(frames * np.hanning(size).astype(np.float32))) ** 2
    power = uniform_filter1d(power, 3, axis=1)
    whole = sliding_window_view(record.valid, size)[:: size // 2].all(axis=1)
    quiet = np.sort(power[whole] if whole.any() else power, axis=0)
    # A low quantile is still noise when an event fills half the record; 1.7 makes it the mean.
    noise = np.maximum(1.7 * quiet[int(0.3 * len(quiet))], _DYNAMIC_RANGE * power.max() + 1e-30)
    centres_s = record.start_s + (np.arange(len(frames)) + 1) * size / 2 * record.delta_s
    inside = np.abs(centres_s - np.clip(centres_s, *span_s)) <= size * record.delta_s
    ratio = uniform_filter1d(power / noise, 2, axis=0)
    loudest = _over_half_octaves(ratio[inside] if inside.any() else ratio).max(axis=0)
    excess = np.maximum(loudest / _CHANCE - 1, 0) + 0.3
    return _Spectrum(steps, fft.rfftfreq(size, record.delta_s), noise, excess)


def _over_half_octaves(spectra: np.ndarray) -> np.ndarray:
    bins = np.arange(spectra.shape[1])
    low = np.maximum((bins / 1.2).astype(int) - 1, 0)
    high = np.minimum((bins * 1.2).astype(int) + 2, bins.size)
    sums = np.zeros((len(spectra), bins.size + 1))
    np.cumsum(spectra, axis=1, out=sums[:, 1:])
    return (sums[:, high] - sums[:, low]) / (high - low)


def _minimum_phase(amplitude: np.ndarray) -> np.ndarray:
    """Give the causal filter that has an amplitude response and the least delay."""
    fine = np.interp(np.arange(4 * amplitude.size - 3) / 4, np.arange(amplitude.size), amplitude)
    cepstrum = fft.irfft(np.log(fine))
    half = cepstrum.size // 2
    cepstrum[1:half] *= 2
    cepstrum[half + 1 :] = 0
    return fft.irfft(np.exp(fft.rfft(cepstrum)))[:half].astype(np.float32)
