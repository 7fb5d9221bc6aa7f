"""The paper's shift: where a synthetic, up to sign and size, best fits a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

from .candidates import Candidates
from .records import Record, quantile


@dataclass(frozen=True)
class Match:
    """The peaks of a correlation, with shares of the energy in the window around each."""

    candidates: Candidates
    explained: np.ndarray  # by the synthetic
    signal: np.ndarray  # not explained by the noise


def match(
    records: Sequence[Record],
    templates: Sequence[np.ndarray],
    first_lag_s: float,
    period_s: float,
    scale_s: float,
) -> Match:
    """Slide each component's template, which starts `first_lag_s` from its arrival, along it."""
    delta_s = records[0].delta_s
    times_s = records[0].times_s()
    explained, energy, noise = np.zeros((3, times_s.size))
    for record, template in zip(records, templates, strict=True):
        arrivals_s = record.times_s() - first_lag_s - template.size // 2 * record.delta_s
        if record is records[0]:
            times_s = arrivals_s
        for total, part in zip((explained, energy, noise), _slide(record, template), strict=True):
            total += np.interp(times_s, arrivals_s, part, left=0, right=0)
    # The side lobes of a wavelet's correlation lie within a period of its peak.
    reach = 2 * max(1, round(0.8 * period_s / delta_s)) + 1
    peaks = np.flatnonzero((explained == maximum_filter1d(explained, reach))[1:-1]) + 1
    peaks = peaks[explained[peaks] > 6 + 2 * len(records)]
    before, at, after = np.sqrt(explained[peaks + np.array([[-1], [0], [1]])])
    offsets = peak_offsets(before, at, after)
    share, signal = at**2 / energy[peaks], 1 - noise[peaks] / energy[peaks]
    likeness = np.minimum(share / np.maximum(signal, 0.05), 1)
    errors_s = period_s * np.hypot(1 / (7 * at), 0.003 + 0.05 * (1 - likeness))
    odds = 10 * likeness**3 * at / at.max(initial=1) / (1 + np.exp(10 - at**2 / 2))
    candidates = Candidates(times_s[peaks] + offsets * delta_s, errors_s, odds * scale_s)
    return Match(candidates, share, signal)


def best_overlap_s(record: Record, template: np.ndarray) -> float:
    """Give the time of a template's first sample when it overlaps a record the most."""
    overlap = _correlate(np.pad(record.samples, template.size - 1), template)
    peak = overlap[1:-1].argmax() + 1
    sample = peak + peak_offsets(*overlap[peak - 1 : peak + 2]) - (template.size - 1)
    return float(record.start_s + sample * record.delta_s)


def peak_offsets(before: np.ndarray, at: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Give how far, in samples, the parabola through three values peaks past the middle one."""
    return 0.5 * (after - before) / np.maximum(2 * at - before - after, 1e-300)


def resemblance(matches: Sequence[Match], choices: Sequence[np.intp]) -> float:
    """Give the share of the signal that synthetics explain, at one peak of each match."""
    pairs = [(m.explained[k], m.signal[k]) for m, k in zip(matches, choices, strict=True)]
    explained, signal = np.mean(pairs, axis=0) if pairs else (0.0, 1.0)
    return float(explained / max(signal, 0.15))


def _correlate(samples: np.ndarray, template: np.ndarray) -> np.ndarray:
    """Give the overlap at each position where the template lies wholly on the samples."""
    length = fft.next_fast_len(samples.size, real=True)
    product = fft.rfft(samples, length) * fft.rfft(template, length).conj()
    return fft.irfft(product, length)[: samples.size - template.size + 1]


def _slide(record: Record, template: np.ndarray) -> np.ndarray:
    """Give, for a window centred on each sample, the energy explained, in all, and of noise.

    The unit is the variance that noise gives the correlation.
    """
    size = template.size
    template = template - template.mean()
    samples, gaps = np.zeros(record.valid.size + size - 1), np.ones(record.valid.size + size - 1)
    inside = slice(size // 2, size // 2 + record.valid.size)
    samples[inside], gaps[inside] = record.samples / np.abs(record.samples).max(), ~record.valid
    explained = _correlate(samples, template) ** 2 / (template @ template or 1)

    def windowed(values: np.ndarray) -> np.ndarray:
        sums = np.append(0, np.cumsum(values))
        return sums[size:] - sums[:-size]

    energy = np.maximum(windowed(samples**2) - windowed(samples) ** 2 / size, explained)
    whole = windowed(gaps) == 0
    explained *= whole
    variance = max(quantile(explained[record.valid], 0.5) / 0.455, 1e-5 * explained.max(), 1e-30)
    noise = np.full(energy.size, quantile(energy[record.valid], 0.4))
    return np.array([explained, energy, noise]) * whole / variance
