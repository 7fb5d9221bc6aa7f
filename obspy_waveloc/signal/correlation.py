"""The paper's shift: where a synthetic, up to sign and size, best fits a record."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d

from .candidates import Candidates
from .records import Record, quantile

# These were set on the solver's own records with noise, and on those of the masters' tests.
_REVERSED = 0.1  # the odds that a neighbouring event has the other polarity on a path
_INDEPENDENT_WIGGLES = 8  # over which a window's mismatch is taken to spread
_LEAST_POWER, _POWER_A_COMPONENT = 6, 2  # of a peak, in the noise's: what chi-squared seldom tops
_RIVAL_PERIODS = 1.6  # within which peaks compete: past a cycle and a half
_LEAST_RIVALRY = 0.01  # a peak this much less likely than its neighbour is dropped
_LEAST_SIGNAL, _LEAST_MEAN_SIGNAL = 0.05, 0.15  # shares of the energy that likeness is divided by
# A shift's error, in periods: 1 / (7 SNR) is Cramér and Rao's bound for a Ricker; the others are
# that of a perfect likeness, and what a poor one adds.
_BANDWIDTH, _LEAST_ERROR, _UNLIKE_ERROR = 7, 0.003, 0.05
# The odds of a clear and perfect match, in typical travel times; the power by which they fall with
# the likeness; and half the squared SNR at which they are halved.
_BEST_ODDS, _LIKENESS_POWER, _HALF_HEARD = 10, 3, 10
_MEDIAN_OF_NORMAL = 0.6745  # of the size of a unit Gaussian
_LEAST_SCATTER = 3e-3  # of the greatest overlap: the solver's own error, for noise-free records
_QUIET_SHARE = 0.4  # the quantile of the windows' energy that is taken for the noise's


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

        error = T · hypot(1 / (7 a), 0.003 + 0.05 (1 - q))
        odds  = 10 scale · q³ √(a / max a) · rivalry / (1 + exp(10 - a² / 2))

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
            total += np.interp(times_s, arrivals_s, part, left=0, right=0)
        power += size**2
    together, apart, energy, noise = sums
    explained = together**2 / (power or 1) if coherent else apart
    inner = explained[1:-1]
    peaks = (
        np.flatnonzero(
            (inner > explained[:-2])
            & (inner >= explained[2:])
            & (inner > _LEAST_POWER + _POWER_A_COMPONENT * len(records))
        )
        + 1
    )
    # A peak half a cycle or a cycle off the best stays in play, as far as noise or a poor match
    # could explain it: only the other stations can tell.
    best = maximum_filter1d(explained, 2 * max(1, round(_RIVAL_PERIODS * period_s / delta_s)) + 1)[
        peaks
    ]
    mismatch = np.maximum(energy[peaks] - best - noise[peaks], 0) / _INDEPENDENT_WIGGLES
    rivalry = np.exp((explained[peaks] - best) / (2 + 2 * mismatch))
    peaks, rivalry = peaks[rivalry > _LEAST_RIVALRY], rivalry[rivalry > _LEAST_RIVALRY]
    before, at, after = np.sqrt(explained[peaks + np.array([[-1], [0], [1]])])
    offsets = peak_offsets(before, at, after)
    share, signal = at**2 / energy[peaks], 1 - noise[peaks] / energy[peaks]
    likeness = np.minimum(share / np.maximum(signal, _LEAST_SIGNAL), 1)
    errors_s = period_s * np.hypot(
        1 / (_BANDWIDTH * at), _LEAST_ERROR + _UNLIKE_ERROR * (1 - likeness)
    )
    odds = _BEST_ODDS * rivalry * likeness**_LIKENESS_POWER * np.sqrt(at / at.max(initial=1))
    odds /= 1 + np.exp(_HALF_HEARD - at**2 / 2)
    odds *= np.where(coherent & (together[peaks] < 0), _REVERSED, 1)
    candidates = Candidates(times_s[peaks] + offsets * delta_s, errors_s, odds * scale_s, 0 * odds)
    return Match(candidates, share, signal)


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
    return float(explained / max(signal, _LEAST_MEAN_SIGNAL))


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
    size, template, peak = template.size, template - template.mean(), np.abs(record.samples).max()
    samples, gaps = np.zeros(record.valid.size + size - 1), np.ones(record.valid.size + size - 1)
    inside = slice(size // 2, size // 2 + record.valid.size)
    samples[inside], gaps[inside] = record.samples / peak, ~record.valid

    def windowed(values: np.ndarray) -> np.ndarray:
        sums = np.append(0, np.cumsum(values))
        return sums[size:] - sums[:-size]

    whole, norm = windowed(gaps) == 0, float(np.linalg.norm(template))
    overlap = _correlate(samples, template) / (norm or 1) * whole
    energy = np.maximum(windowed(samples**2) - windowed(samples) ** 2 / size, overlap**2) * whole
    sizes = np.abs(overlap)
    scatter = max(
        quantile(sizes[record.valid], 0.5) / _MEDIAN_OF_NORMAL, _LEAST_SCATTER * sizes.max(), 1e-15
    )
    noise = quantile(energy[record.valid], _QUIET_SHARE) * whole
    return np.array([overlap * scatter, energy, noise]) / scatter**2, norm / (scatter * peak)
