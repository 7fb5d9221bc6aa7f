"""Clipping, which no response describes, told from the waveform."""

from functools import cache

import numpy as np
import scipy

from .records import runs_of

# A clipped record stays this near its extreme for so many samples: twice, or for twice as long.
_FLAT_TOP, _FLAT_RUN = 0.002, 3
_EQUAL_CRESTS = 4  # or it reaches the very same value so many times
_LOUD = 10.0  # times the noise's median size: about twice its peak
_HALF_TAPS = 20  # of the filter that doubles the sampling rate
_LEAST_COUNTS = 500  # under which equal extremes come by chance
# These were set on 578 records, nearly all real, each clipped ahead of a decimation. They call one
# sound record clipped, and find 90 % of those cut to a tenth and 61 % of those cut to a third.
_TOP, _USUAL_RATIO, _PILE_UP, _SQUARENESS, _FEWEST_CRESTS = 0.6, 0.3, 2.5, 1.15, 10


def is_clipped(counts: np.ndarray, noise_counts: float = 0.0) -> bool:
    """Say whether raw samples, less their baseline, were cut off by the sensor or the digitiser.

    `noise_counts` is the usual size of the noise before them, which no instrument clips.
    """
    if np.ptp(counts) < _LEAST_COUNTS and not np.any(counts % 1):
        return False
    return _has_flat_tops(counts) or (
        np.abs(counts).max() > _LOUD * noise_counts and _piles_up(counts)
    )


def _has_flat_tops(counts: np.ndarray) -> bool:
    span = np.ptp(counts)
    for gaps in counts.max() - counts, counts - counts.min():
        if np.count_nonzero(np.diff(gaps == 0)) >= 2 * _EQUAL_CRESTS:
            return True
        # Clipping arrives steeply and stays; a smooth crest is as flat, but rounds off slowly.
        near = gaps <= _FLAT_TOP * span
        firsts, ends = runs_of(near, _FLAT_RUN).T
        beside = np.maximum(gaps.take(firsts - 1, mode="clip"), gaps.take(ends, mode="clip"))
        abrupt = beside > 8 * _FLAT_TOP * span
        if (ends - firsts)[abrupt].sum() >= 2 * _FLAT_RUN and 2 * near.sum() < near.size:
            return True
    return False


@cache
def _interpolator() -> np.ndarray:
    """Give the filter of `scipy.signal.resample_poly`, which designs it anew at each call."""
    return scipy.signal.firwin(2 * _HALF_TAPS + 1, 0.5, window=("kaiser", 5.0))


def _piles_up(counts: np.ndarray) -> bool:
    """Find clipping that a later filter has turned into ripples.

    Ground motion spends ever less time at greater sizes. With n₁ the samples over 0.6 of the peak,
    in c half cycles, and n₂ those in the octave below, clipping has ``√c ln(n₁ / 0.3 n₂) > 2.5``.
    So has a steady sine, but its envelope does not top its crests as that of a square wave does.
    """
    stuffed = np.zeros(2 * counts.size)
    stuffed[::2] = 2 * counts
    fine = np.convolve(stuffed, _interpolator())[_HALF_TAPS:-_HALF_TAPS]
    sizes = np.abs(fine) / (np.abs(fine).max() or 1)
    crests = np.maximum.reduceat(sizes, np.append(0, np.flatnonzero(np.diff(fine > 0)) + 1))
    top = np.sum(sizes > _TOP)
    below = np.sum((sizes > _TOP / 2) & (sizes <= _TOP))
    pile_up = np.sqrt(np.sum(crests > _TOP)) * np.log(max(top, 1) / (below + 1) / _USUAL_RATIO)
    if pile_up <= _PILE_UP or np.sum(crests > _TOP) < _FEWEST_CRESTS:  # a lone pulse is as flat
        return False
    envelope = np.abs(scipy.signal.hilbert(fine * scipy.signal.windows.tukey(fine.size, 0.2)))
    return bool(envelope.max() > _SQUARENESS * np.abs(fine).max())
