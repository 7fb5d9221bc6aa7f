"""The band of each channel, chosen from its signal-to-noise ratio."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from numpy.lib.stride_tricks import as_strided, sliding_window_view
from scipy import fft

from ..compiling import compiled
from .constants import (
    CHANCE,
    CORNERS,
    CUSHION,
    DYNAMIC_RANGE,
    HALF_PRESENT,
    HALF_TILT_S,
    LONGEST_FRAME,
    QUIET_SHARE,
    QUIET_TO_MEAN,
    SHORTEST_FRAME,
    STOP_BAND,
    TILT,
    TOP,
)
from .records import Record

BAND_PASS_PERIODS = 2 * CORNERS  # the length of a band-pass, in which its ringing dies
_CEPSTRUM_PADDING = 4  # keeps the cepstrum from wrapping round
BATCH = 16  # records that are transformed at once: they fill the vectors, and fit in the cache
COMMON_HZ = np.geomspace(0.01, 1e4, 170)  # eight to the octave
_hann = cache(lambda size: np.hanning(size).astype(np.float32))


@dataclass(frozen=True)
class Spectrum:
    """A record's noise, and how far a signal rises above it, by frequency."""

    steps: np.ndarray  # the record's first difference, which keeps the microseism from leaking
    frequencies_hz: np.ndarray
    noise: np.ndarray
    excess: np.ndarray  # of the loudest frame over the noise
    presence: np.ndarray  # from 0 where there is only noise to 1 where the signal stands clear


def band_pass(record: Record, band_hz: tuple[float, float]) -> Record:
    """Filter a record causally, as a Butterworth filter of four corners each side would.

    |H|² = 1 / ((1 + (low / f)⁸) (1 + (f / high)⁸))
    """
    taps = BAND_PASS_PERIODS / (band_hz[0] * record.delta_s)
    size = 2 ** math.ceil(math.log2(min(max(taps, SHORTEST_FRAME), 4 * LONGEST_FRAME)))
    hz = np.maximum(fft.rfftfreq(size, record.delta_s), 1e-3 * band_hz[0])
    power = 2 * CORNERS
    gain = 1 / ((1 + (band_hz[0] / hz) ** power) * (1 + (hz / band_hz[1]) ** power))
    gain /= np.sin(np.pi * hz * record.delta_s) ** 2  # undoes the difference
    return _filtered([record], [_steps(record)], [gain / (gain.max() or 1) + STOP_BAND**2])[0]


def signal_frequency_hz(record: Record, frame_s: float, span_s: tuple[float, float]) -> float:
    """Give the frequency around which a record's energy within a span rises above its noise.

    It is ``exp(Σ P ln f / Σ P)``, with P the signal's power times the square of its presence.
    """
    spectrum = spectrum_of(record, frame_s, span_s)
    hz = spectrum.frequencies_hz[2:]
    power = (spectrum.noise * spectrum.excess * spectrum.presence**2)[2:] / hz**2  # undifferenced
    return float(np.exp(np.average(np.log(hz), weights=power * _shape(hz.size + 2, 0.0)[2:])))


def _steps(record: Record) -> np.ndarray:
    return _unit_steps(np.ascontiguousarray(record.samples, float))


@compiled()
def _unit_steps(samples: np.ndarray) -> np.ndarray:
    """Give the first differences, scaled to a mean size of 1, as float32."""
    steps = np.zeros(len(samples), np.float32)
    later = samples[1:]
    total = 0.0
    for k in range(len(later)):
        total += abs(later[k] - samples[k])
    scale = len(samples) / total if total else 0.0
    out = steps[1:]
    for k in range(len(later)):
        out[k] = scale * (later[k] - samples[k])
    return steps


def _filtered(
    records: Sequence[Record], steps: Sequence[np.ndarray], power_gains: Sequence[np.ndarray]
) -> list[Record]:
    """Filter each record's steps. Those of one size go together, which is three times as fast."""
    groups, filtered = defaultdict(list), list(records)
    for n, (each, gain) in enumerate(zip(steps, power_gains, strict=True)):
        groups[gain.size, fft.next_fast_len(each.size)].append(n)
    for (_, length), group in groups.items():
        for rows in np.array_split(group, math.ceil(len(group) / BATCH)):
            filters = _minimum_phase(np.sqrt([power_gains[n] for n in rows]))
            outputs = _convolved([steps[n] for n in rows], filters, length)
            for n, samples in zip(rows, outputs, strict=True):
                filtered[n] = replace(records[n], samples=samples[: steps[n].size])
    return filtered


def _convolved(signals: Sequence[np.ndarray], filters: np.ndarray, length: int) -> np.ndarray:
    """Give `length` samples or more of each, by overlap-save: long transforms leave the cache."""
    taps = filters.shape[1]
    pieces = max(length // (4 * taps), 1)
    size = fft.next_fast_len(math.ceil(length / pieces) + taps, real=True)
    padded = np.zeros((len(signals), taps + pieces * (size - taps)), np.float32)
    for row, samples in zip(padded, signals, strict=True):
        row[taps : taps + samples.size] = samples
    spectra = fft.rfft(sliding_window_view(padded, size, axis=1)[:, :: size - taps])
    spectra *= fft.rfft(filters, size)[:, None]
    return fft.irfft(spectra, size)[..., taps:].reshape(len(signals), -1)


def enhance(
    records: Sequence[Record], frame_s: float, travel_s: float, dynamic_range: float = DYNAMIC_RANGE
) -> tuple[list[Record], list[float]]:
    """Whiten each record's noise, and keep the frequencies at which a signal rises above it.

    That is the best linear detector of a burst in steady noise (Eckart 1952). With N(f) the
    noise's power, and p(f) the presence of a signal on the record and, averaged, on the network,

        |H|² = √(p_record · p_network) · f^-tilt / N

    The filters are minimum-phase, so no energy moves ahead of an onset. Signals are sought in
    frames of about `frame_s`, and typically travel for `travel_s`. Gives the filtered records, and
    each one's mean frequency.
    """
    spectra = [
        spectrum_of(record, frame_s, (record.start_s, record.end_s), dynamic_range)
        for record in records
    ]
    # A weak channel says little of the event's band, so the network has an equal say.
    common = np.array(
        [np.interp(COMMON_HZ, s.frequencies_hz, s.presence, right=0) for s in spectra]
    )
    vertical = np.array([record.receiver.vertical for record in records])
    heard = np.array([s.frequencies_hz[-1] >= COMMON_HZ for s in spectra])
    network = {
        kind: common[vertical == kind].sum(0) / np.maximum(heard[vertical == kind].sum(0), 1)
        for kind in set(vertical)
    }
    gains, means_hz = [], []
    for spectrum, kind in zip(spectra, vertical, strict=True):
        hz = spectrum.frequencies_hz
        gain = np.sqrt(spectrum.presence * np.interp(hz, COMMON_HZ, network[kind]))
        gain *= _shape(hz.size, TILT * (travel_s / (travel_s + HALF_TILT_S) if kind else 1))
        means_hz.append(hz @ (gain * spectrum.excess) / (gain @ spectrum.excess))
        gain /= spectrum.noise
        gains.append(gain / gain.max() + STOP_BAND)
    return _filtered(records, [each.steps for each in spectra], gains), means_hz


def spectrum_of(
    record: Record,
    frame_s: float,
    span_s: tuple[float, float],
    dynamic_range: float = DYNAMIC_RANGE,
) -> Spectrum:
    """Give a record's noise, and the presence p of a signal within a span, by frequency.

    With R the loudest frame's power over the noise's,

        e = max(R / 3 - 1, 0) + 0.3,    p = e / (e + (max e)^¼)
    """
    size = min(max(2 ** round(math.log2(frame_s / record.delta_s)), SHORTEST_FRAME), LONGEST_FRAME)
    size = min(size, 2 ** int(math.log2(record.samples.size / 2)))
    steps = _steps(record)
    hop = size // 2
    frames = as_strided(
        steps, (steps.size // hop - 1, size), (hop * steps.itemsize, steps.itemsize)
    )
    quiet = power = _smoothed_power(fft.rfft(frames * _hann(size)))
    if not record.valid.all():
        whole = sliding_window_view(record.valid, size)[::hop].all(axis=1)
        quiet = power[whole] if whole.any() else power
    noise = QUIET_TO_MEAN * np.sort(quiet.T)[:, int(QUIET_SHARE * len(quiet))]
    noise = np.maximum(noise, dynamic_range * power.max() + 1e-30)
    first, last = (int((at_s - record.start_s) / record.delta_s / hop) for at_s in span_s)
    inside = power[max(0, first - 3) : max(0, last + 2)]  # with the pairs that overlap its ends
    loudest = _loudest((inside if len(inside) > 1 else power) / noise)
    excess = np.maximum(loudest / CHANCE - 1, 0) + CUSHION
    presence = excess / (excess + excess.max() ** HALF_PRESENT)
    return Spectrum(steps, np.arange(hop + 1) / (size * record.delta_s), noise, excess, presence)


@lru_cache(maxsize=32)
def _shape(bins: int, tilt: float) -> np.ndarray:
    """Give the part of the power gain that does not depend on the record."""
    index = np.arange(bins)
    # The first two bins hold what leaks from longer periods.
    low = (index - 0.5) / 2
    high = 0.5 + (TOP - index / index[-1]) / (1 - TOP)
    return np.prod(np.clip([low, high], 0, 1), axis=0) ** 2 * np.maximum(index, 2.0) ** -tilt


@compiled()
def _smoothed_power(spectra: np.ndarray) -> np.ndarray:
    """Give each frame's power, as the mean of three neighbouring frequencies."""
    power = np.empty(spectra.shape, np.float32)
    own = np.empty(spectra.shape[1] + 2, np.float32)
    for n, row in enumerate(spectra):
        for k in range(len(row)):
            own[k + 1] = row[k].real ** 2 + row[k].imag ** 2
        own[0], own[-1] = own[1], own[-2]
        for k in range(len(row)):
            power[n, k] = (own[k] + own[k + 1] + own[k + 2]) * np.float32(1 / 3)
    return power


@compiled()
def _loudest(ratios: np.ndarray) -> np.ndarray:
    """Give each frequency's greatest mean over two frames and about half an octave."""
    frames, bins = ratios.shape
    loudest, sums = np.zeros(bins), np.zeros((bins + 1, frames - 1))
    for k in range(bins):
        for n in range(frames - 1):
            sums[k + 1, n] = sums[k, n] + (ratios[n, k] + ratios[n + 1, k])
    for k in range(bins):
        low = max(int(k / 2 ** (1 / 4)) - 1, 0)
        high = min(int(k * 2 ** (1 / 4)) + 2, bins)
        greatest = 0.0
        for n in range(frames - 1):
            greatest = max(greatest, sums[high, n] - sums[low, n])
        loudest[k] = greatest / (2 * (high - low))
    return loudest


def _minimum_phase(amplitude: np.ndarray) -> np.ndarray:
    """Give the causal filters that have some amplitude responses, a row each, and least delay.

    Its cepstrum is that of ``ln |H|``, with the negative times folded onto the positive ones.
    """
    bins = amplitude.shape[1]
    places = np.arange(_CEPSTRUM_PADDING * (bins - 1) + 1) / _CEPSTRUM_PADDING
    fine = np.array([np.interp(places, np.arange(bins), row) for row in amplitude], np.float32)
    cepstrum = fft.irfft(np.log(fine))
    half = cepstrum.shape[1] // 2
    cepstrum[:, 1:half] *= 2
    phases = fft.rfft(cepstrum[:, : half + 1], 2 * half).imag
    return fft.irfft(fine * (np.cos(phases) + 1j * np.sin(phases)))[:, :half]
