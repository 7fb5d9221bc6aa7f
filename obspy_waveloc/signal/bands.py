"""The band of each channel, chosen from its signal-to-noise ratio."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np
from scipy import fft

from ..compiling import compiled
from .records import DYNAMIC_RANGE, Record

# Unless a line says otherwise, these were chosen by looking at filtered local records.
TOP, _TOP_RAMP = 0.8, 0.2  # of the Nyquist frequency: above it, a digitiser rings ahead of onsets
_PEAKED = 10.0  # a spectrum's peak over its mean
# A low quantile is still noise when an event fills half the record. The factor makes it the mean,
# for chi-squared noise with 6 degrees of freedom.
QUIET_SHARE, _QUIET_TO_MEAN = 0.3, 1.7
_CHANCE = 3.0  # the ratio to the noise that the loudest frame reaches by chance
_LEAST_EXCESS = 0.3  # over the noise, so that a channel with no signal still has a band
_PRESENT = 0.25  # the power of the greatest excess at which a frequency is half present
_HALF_OCTAVE = 1.2  # each side of a frequency, over which its loudness is averaged
_FRAME_OCTAVES = 5, 11  # the fewest and the most samples in a frame, as powers of 2
_SPAN_FRAMES = 3, 2  # taken in before and after a span, for the frames that overlap its ends
# The gain falls as a power of frequency. S has less high frequency than the P coda it must rise out
# of, and P loses its own with distance: it has half that tilt at this travel time. The time was set
# by the information that the onsets give on the local and the regional field sets.
_TILT, _HALF_TILT_S = 1.5, 8.0
STOP_BAND = 1e-4  # in power; deeper notches would only lengthen the filter's ringing
BAND_PASS_PERIODS, _BAND_PASS_TAPS = 8, (32, 8192)  # the length of a band-pass: its ringing dies
_CORNERS = 4  # each side of a band-pass, as is usual in seismology
_CEPSTRUM_PADDING = 4  # keeps the cepstrum from wrapping round
_BATCH = 16  # records that are transformed at once: they fill the vectors, and fit in the cache
COMMON_HZ = np.geomspace(0.01, 1e4, 170)  # eight to the octave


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
    size = 2 ** math.ceil(
        math.log2(np.clip(BAND_PASS_PERIODS / (band_hz[0] * record.delta_s), *_BAND_PASS_TAPS))
    )
    hz = np.maximum(fft.rfftfreq(size, record.delta_s), 1e-3 * band_hz[0])
    power = 2 * _CORNERS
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
    steps = np.zeros(record.samples.size)
    np.subtract(record.samples[1:], record.samples[:-1], out=steps[1:])
    return (steps / (np.abs(steps).max() or 1)).astype(np.float32)


def _filtered(
    records: Sequence[Record], steps: Sequence[np.ndarray], power_gains: Sequence[np.ndarray]
) -> list[Record]:
    """Filter each record's steps. Those of one size go together, which is three times as fast."""
    groups, filtered = defaultdict(list), list(records)
    for n, (each, gain) in enumerate(zip(steps, power_gains, strict=True)):
        taps = _CEPSTRUM_PADDING * (gain.size - 1)
        groups[gain.size, fft.next_fast_len(each.size + taps, real=True)].append(n)
    for (_, length), group in groups.items():
        for rows in np.array_split(group, math.ceil(len(group) / _BATCH)):
            padded = np.zeros((len(rows), length), np.float32)
            for row, n in zip(padded, rows, strict=True):
                row[: steps[n].size] = steps[n]
            responses = fft.rfft(_minimum_phase(np.sqrt([power_gains[n] for n in rows])), length)
            for row, n in zip(fft.irfft(fft.rfft(padded) * responses, length), rows, strict=True):
                filtered[n] = replace(records[n], samples=row[: steps[n].size].astype(float))
    return filtered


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
        gain *= _shape(hz.size, _TILT * (travel_s / (travel_s + _HALF_TILT_S) if kind else 1))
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
    size = 2 ** min(
        max(round(math.log2(frame_s / record.delta_s)), _FRAME_OCTAVES[0]), _FRAME_OCTAVES[1]
    )
    size, steps = min(size, 2 ** int(math.log2(record.samples.size / 2))), _steps(record)
    hop = size // 2
    frames = steps[: steps.size // hop * hop].reshape(-1, hop)
    spectra = fft.rfft(np.hstack([frames[:-1], frames[1:]]) * _hann(size))
    power = _smoothed_power(spectra)
    whole = record.valid[: frames.size].reshape(-1, hop).min(axis=1)
    whole = whole[:-1] & whole[1:]
    quiet = np.sort((power[whole] if whole.any() else power).T)
    noise = _QUIET_TO_MEAN * quiet[:, int(QUIET_SHARE * quiet.shape[1])]
    noise = np.maximum(noise, dynamic_range / _PEAKED * power.max() + 1e-30)
    first, last = (int((at_s - record.start_s) / record.delta_s / hop) for at_s in span_s)
    inside = power[max(0, first - _SPAN_FRAMES[0]) : max(0, last + _SPAN_FRAMES[1])]
    loudest = _loudest((inside if len(inside) > 1 else power) / noise)
    excess = np.maximum(loudest / _CHANCE - 1, 0) + _LEAST_EXCESS
    presence = excess / (excess + excess.max() ** _PRESENT)
    return Spectrum(steps, np.arange(hop + 1) / (size * record.delta_s), noise, excess, presence)


@lru_cache(maxsize=32)
def _shape(bins: int, tilt: float) -> np.ndarray:
    """Give the part of the power gain that does not depend on the record."""
    index = np.arange(bins)
    # The first two bins hold what leaks from longer periods.
    low, high = (index - 0.5) / 2, 0.5 + (TOP - index / index[-1]) / _TOP_RAMP
    return np.prod(np.clip([low, high], 0, 1), axis=0) ** 2 * np.maximum(index, 2.0) ** -tilt


@cache
def _hann(size: int) -> np.ndarray:
    return np.hanning(size).astype(np.float32)


@compiled(fastmath=True)
def _smoothed_power(spectra: np.ndarray) -> np.ndarray:
    """Give each frame's power, as the mean of three neighbouring frequencies."""
    power, last = spectra.real**2 + spectra.imag**2, spectra.shape[1] - 1
    for row in power:
        below = row[0]
        for k in range(last + 1):
            below, row[k] = row[k], (below + row[k] + row[min(k + 1, last)]) / 3
    return power


@compiled(fastmath=True)
def _loudest(ratios: np.ndarray) -> np.ndarray:
    """Give each frequency's greatest mean over two frames and about half an octave."""
    bins = ratios.shape[1]
    loudest, sums = np.zeros(bins), np.zeros(bins + 1)
    low = np.maximum((np.arange(bins) / _HALF_OCTAVE).astype(np.int64) - 1, 0).astype(np.uint64)
    high = np.minimum((np.arange(bins) * _HALF_OCTAVE).astype(np.int64) + 2, bins).astype(np.uint64)
    for frame in range(1, len(ratios)):
        for k in range(bins):
            sums[k + 1] = sums[k] + (ratios[frame - 1, k] + ratios[frame, k]) / 2
        for k in range(bins):
            loudest[k] = max(loudest[k], sums[high[k]] - sums[low[k]])
    return loudest / (high - low)


def _minimum_phase(amplitude: np.ndarray) -> np.ndarray:
    """Give the causal filters that have some amplitude responses, a row each, and least delay.

    Its cepstrum is that of ``ln |H|``, with the negative times folded onto the positive ones.
    """
    bins = amplitude.shape[1]
    places = np.arange(_CEPSTRUM_PADDING * (bins - 1) + 1) / _CEPSTRUM_PADDING
    fine = np.array([np.interp(places, np.arange(bins), row) for row in amplitude], float)
    cepstrum = fft.irfft(np.log(fine))
    half = cepstrum.shape[1] // 2
    cepstrum[:, 1:half] *= 2
    return fft.irfft(np.exp(fft.rfft(cepstrum[:, : half + 1], 2 * half)))[:, :half].astype("f4")
