"""The paper's shift: where a synthetic, up to sign and size, best fits a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

from . import constants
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
    coherent: bool,
) -> Match:
    """Slide each component's template, which starts `first_lag_s` from its arrival, along it.

    With a the overlap at a peak, in deviations of the noise's, q the share of the signal that it
    explains, and T the period (s), a candidate has

        error = T · hypot(1 / (2π a), 0.003 + 0.1 (1 - q))
        odds  = 10 scale · q³ √(a / max a) · c / (1 + exp((4.5² - a²) / 2))

    The first term is Cramér and Rao's bound, and c is the likelihood over the best one nearby.

    If `coherent`, the templates' relative signs and sizes are true, and a reversed sign is rare.
    """
    delta_s = records[0].delta_s
    times_s = records[0].times_s()
    sums, power = np.zeros((4, times_s.size)), 0.0
    for record, template in zip(records, templates, strict=True):
        arrivals_s = record.times_s() - first_lag_s - template.size // 2 * record.delta_s
        if record is records[0]:
            times_s = arrivals_s
        (overlap, energy, noise), size = _slide(record, template)
        for total, part in zip(sums, (size * overlap, overlap**2, energy, noise), strict=True):
            total += part if record is records[0] else np.interp(times_s, arrivals_s, part, 0, 0)
        power += size**2
    together, apart, energy, noise = sums
    explained = together**2 / (power or 1) if coherent else apart
    inner = explained[1:-1]
    tops = (inner > explained[:-2]) & (inner >= explained[2:])
    peaks = np.flatnonzero(tops & (inner > constants.CLEAR**2 / 2 + 2 * (len(records) - 2))) + 1
    # A peak half a cycle or a cycle off the best stays in play, as far as noise or a poor match
    # could explain it: only the other stations can tell.
    reach = max(1, round(constants.CYCLES * period_s / delta_s))
    best = maximum_filter1d(explained, 2 * reach + 1)[peaks]
    mismatch = np.maximum(energy[peaks] - best - noise[peaks], 0) / constants.INDEPENDENT
    chances = np.exp((explained[peaks] - best) / (2 + 2 * mismatch))
    peaks = peaks[chances > constants.NEGLIGIBLE]
    chances = chances[chances > constants.NEGLIGIBLE]
    before, at, after = np.sqrt(explained[peaks + np.array([[-1], [0], [1]])])
    offsets = peak_offsets(before, at, after)
    share = at**2 / energy[peaks]
    signal = 1 - noise[peaks] / energy[peaks]
    likeness = np.minimum(share / np.maximum(signal, constants.LEAST_SIGNAL), 1)
    errors = np.hypot(
        1 / (2 * np.pi * at), constants.SOLVER_ERROR + constants.UNLIKE_ERROR * (1 - likeness)
    )
    odds = constants.BEST_ODDS * chances * likeness**constants.LIKENESS_POWER
    odds *= np.sqrt(at / at.max(initial=1))
    odds /= 1 + np.exp((constants.CLEAR**2 - at**2) / 2)
    odds *= np.where(coherent & (together[peaks] < 0), constants.REVERSED, 1)
    times_s = times_s[peaks] + offsets * delta_s
    return Match(Candidates(times_s, period_s * errors, odds * scale_s, 0 * odds), share, signal)


def best_overlap_s(record: Record, template: np.ndarray) -> float:
    """Give the time of a template's first sample when it overlaps a record the most."""
    overlap = _correlate(np.pad(record.samples, template.size - 1), template)
    peak = overlap[1:-1].argmax() + 1
    sample = peak + peak_offsets(*overlap[peak - 1 : peak + 2]) - (template.size - 1)
    return float(record.start_s + sample * record.delta_s)


def peak_offsets(before: np.ndarray, at: np.ndarray, after: np.ndarray) -> np.ndarray:
    """Give how far, in samples, the parabola through three values peaks past the middle one.

    offset = (after - before) / (2 (2 at - before - after))
    """
    return 0.5 * (after - before) / np.maximum(2 * at - before - after, 1e-300)


def resemblance(matches: Sequence[Match], choices: Sequence[np.intp]) -> float:
    """Give the share of the signal that synthetics explain, at one peak of each match."""
    pairs = [(m.explained[k], m.signal[k]) for m, k in zip(matches, choices, strict=True)]
    explained, signal = np.mean(pairs, axis=0) if pairs else (0.0, 1.0)
    return float(explained / max(signal, constants.LEAST_SIGNAL))


def _correlate(samples: np.ndarray, template: np.ndarray) -> np.ndarray:
    """Give the overlap at each position where the template lies wholly on the samples."""
    length = fft.next_fast_len(samples.size, real=True)
    product = fft.rfft(samples, length) * fft.rfft(template, length).conj()
    return fft.irfft(product, length)[: samples.size - template.size + 1]


def _slide(record: Record, template: np.ndarray) -> tuple[np.ndarray, float]:
    """Give three series, for a window centred on each sample, and the template's norm.

    They are the overlap with the template at unit norm, the energy, and the energy of noise. The
    unit of all is the scatter that noise gives the overlap.
    """
    size = template.size
    template = template - template.mean()
    peak = np.abs(record.samples).max()
    samples = np.zeros(record.valid.size + size - 1)
    gaps = np.ones(record.valid.size + size - 1)
    inside = slice(size // 2, size // 2 + record.valid.size)
    samples[inside] = record.samples / peak
    gaps[inside] = ~record.valid

    def windowed(values: np.ndarray) -> np.ndarray:
        sums = np.append(0, np.cumsum(values))
        return sums[size:] - sums[:-size]

    whole = windowed(gaps) == 0
    norm = float(np.linalg.norm(template))
    overlap = _correlate(samples, template) / (norm or 1) * whole
    energy = np.maximum(windowed(samples**2) - windowed(samples) ** 2 / size, overlap**2) * whole
    sizes = np.abs(overlap)
    noise = quantile(sizes[record.valid], 0.5) / constants.MEDIAN_SIZE
    scatter = max(noise, constants.SOLVER_ERROR * sizes.max(), 1e-15)
    noise = quantile(energy[record.valid], constants.QUIET_SHARE) * whole
    return np.array([overlap * scatter, energy, noise]) / scatter**2, norm / (scatter * peak)
