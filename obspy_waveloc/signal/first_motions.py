"""First motions: when a P wave starts on a raw record, and in which direction.

An onset that is timed by its energy is late, often by a half cycle, which reverses the polarity.
So every half cycle near it is weighed as the possible first, in several pass bands, and the time
and the polarity are those of the whole distribution.
"""

import math
from dataclasses import dataclass

import numpy as np

from .half_cycles import (
    AMPLITUDE,
    BAND,
    DIRECTION,
    HIGH_PASS_SCALES,
    LOW_PASS_SCALES,
    ONSET,
    PROBABILITY,
    weigh_half_cycles,
)
from .records import Record

# Spans count in scales: the rough onset's error, but never much under a sample. The constants were
# fitted with those of `half_cycles`, unless a line says otherwise.
_LEAST_SCALE_SAMPLES = 0.7
_SCALES_BEFORE = 120.0  # the record that is read ahead of the rough onset, most of it as noise
_SCALES_SEARCHED = 20.0  # the part of it that may hold the true onset
_SCALES_AFTER = 12.0
# Less unbroken record than this holds too few half cycles; these three are round numbers.
_FEWEST_SCALES_BEFORE = 12.0
_FEWEST_SAMPLES_BEFORE = 32
_FEWEST_SCALES_AFTER = 2.0
# Bands that were sized by a very rough onset's error would smooth a short wave away.
_GREATEST_SCALE_PERIODS = 0.3
_LEAST_POWER_RATIO = 3.0  # over the noise, at which a wave's period is measured; a round number
# A band's weight is a power of its first half cycle's amplitude, in noise widths, up to a limit.
_BAND_POWER = 1.25
_AMPLE_AMPLITUDE = 20.0
# Smoothing blurs an onset, so the less smoothed bands count for more in its time.
_TIMING_WEIGHTS = np.tile(np.power(LOW_PASS_SCALES, -0.6), len(HIGH_PASS_SCALES))
_QUANTILES = np.array([0.16, 0.5, 0.84])
_LEAST_ERROR_SCALES = 0.6  # of the band scale; checked by the scatter about analysts' picks
_BLUNDER_PROBABILITY = 0.02  # of a wrong polarity on the clearest onsets, by published mechanisms
_IMPULSIVE_AMPLITUDE = 5.0  # in noise widths: the least of an impulsive onset; a round number


@dataclass(frozen=True)
class FirstMotion:
    """The start of a P wave on one record."""

    time_s: float  # the refined onset, on the record's time axis
    error_s: float
    up_probability: float  # that the samples first move in the positive direction
    impulsive: bool

    @classmethod
    def unseen(cls, onset_s: float, error_s: float) -> "FirstMotion":
        """Give the first motion of a record that tells nothing: the rough onset, and even odds."""
        return cls(float(onset_s), float(error_s), 0.5, False)


def measure_first_motion(record: Record, onset_s: float, error_s: float) -> FirstMotion:
    """Refine a rough P onset on an unfiltered record, and measure the direction of first motion.

    If the record has a gap at the onset, or nothing there that tops its noise, the onset and its
    error come back as they were, with a probability of exactly 0.5.

    Examples
    --------
    >>> samples = np.random.default_rng(0).normal(size=500)
    >>> samples[300:] -= 50 * np.sin(np.arange(200) / 2)
    >>> record = Record(None, 0.0, 0.01, samples, np.ones(500, bool))
    >>> motion = measure_first_motion(record, onset_s=3.07, error_s=0.02)
    >>> round(motion.time_s, 2), round(motion.up_probability, 2), motion.impulsive
    (3.0, 0.02, True)
    """
    onset = (onset_s - record.start_s) / record.delta_s
    scale = math.hypot(error_s / record.delta_s, _LEAST_SCALE_SAMPLES)
    span = _unbroken_span(record.valid, onset, scale)
    if span is None:
        return FirstMotion.unseen(onset_s, error_s)
    onset -= span.start
    noise_count = int(max(onset - _SCALES_SEARCHED * scale, onset / 2))
    samples = np.ascontiguousarray(record.samples[span], float)
    band_scale = min(scale, _GREATEST_SCALE_PERIODS * _period(samples, noise_count))
    table = weigh_half_cycles(samples, noise_count, onset, scale, band_scale)

    bands = table[:, BAND].astype(int)
    probabilities = table[:, PROBABILITY]
    limited = _AMPLE_AMPLITUDE * table[:, AMPLITUDE] / (_AMPLE_AMPLITUDE + table[:, AMPLITUDE])
    log_amplitudes = np.bincount(bands, probabilities * np.log(limited + 1e-9))
    band_weights = np.exp(_BAND_POWER * log_amplitudes)
    band_weights /= band_weights.sum()
    weights = probabilities * band_weights[bands]
    if not weights.sum() > 0.5:  # noise alone is likelier
        return FirstMotion.unseen(onset_s, error_s)

    early, middle, late = _quantiles(table[:, ONSET], weights * _TIMING_WEIGHTS[bands])
    spread = (late - early) / 2
    direction = float(weights @ table[:, DIRECTION])
    is_clear = band_weights @ log_amplitudes > math.log(_IMPULSIVE_AMPLITUDE)
    return FirstMotion(
        time_s=float(record.start_s + (span.start + middle) * record.delta_s),
        error_s=math.hypot(spread, _LEAST_ERROR_SCALES * band_scale) * record.delta_s,
        up_probability=0.5 + (0.5 - _BLUNDER_PROBABILITY) * direction,
        impulsive=bool(is_clear and spread < band_scale),
    )


def _unbroken_span(valid: np.ndarray, onset: float, scale: float) -> slice | None:
    """Give the samples to read around an onset, up to the nearest gaps, or None if too few."""
    if not (0 <= onset < valid.size and scale < valid.size):
        return None
    first = max(int(onset - _SCALES_BEFORE * scale), 0)
    end = min(int(onset + _SCALES_AFTER * scale), valid.size)
    if not valid[first:end].all():
        missing = first + np.flatnonzero(~valid[first:end])
        first = int(missing[missing <= onset].max(initial=first - 1)) + 1
        end = int(missing[missing > onset].min(initial=end))
    if onset - first < max(_FEWEST_SCALES_BEFORE * scale, _FEWEST_SAMPLES_BEFORE):
        return None
    return slice(first, end) if end - onset > _FEWEST_SCALES_AFTER * scale else None


def _period(samples: np.ndarray, noise_count: int) -> float:
    """Give the period of what follows the noise, in samples, or infinity if it is too weak.

    A sine's second differences have ``4 sin²(π / period)`` times the power of its first.
    """
    first = samples[1:] - samples[:-1]
    second = first[1:] - first[:-1]
    noise_first, noise_second = (_power(each[:noise_count]) for each in (first, second))
    wave_first, wave_second = (_power(each[noise_count:]) for each in (first, second))
    if wave_first <= _LEAST_POWER_RATIO * noise_first or wave_second <= noise_second:
        return math.inf
    ratio = (wave_second - noise_second) / (wave_first - noise_first)
    return math.pi / math.asin(min(math.sqrt(ratio) / 2, 1))


def _power(samples: np.ndarray) -> float:
    return float(samples @ samples) / samples.size


def _quantiles(values: np.ndarray, weights: np.ndarray) -> list[float]:
    """Give the weighted median of some values, between the ends of their central 68 %."""
    order = values.argsort()
    cumulative = weights[order].cumsum()
    return values[order[cumulative.searchsorted(_QUANTILES * cumulative[-1])]].tolist()
