"""First motions: when a P wave starts on a raw record, and in which direction."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .records import Record

_NOISE_SAMPLES = 64
_CLEAR = 4.0  # standard deviations of the noise


@dataclass(frozen=True)
class FirstMotion:
    """The start of a P wave on one record."""

    time_s: float  # the refined onset, on the record's time axis
    error_s: float
    up_probability: float  # that the samples first move in the positive direction
    impulsive: bool


def measure_first_motion(record: Record, onset_s: float, error_s: float) -> FirstMotion:
    """Refine a rough P onset on an unfiltered record, and measure the direction of first motion."""
    reach_s = max(4 * error_s, 8 * record.delta_s)
    span = record.span(onset_s - reach_s - _NOISE_SAMPLES * record.delta_s, onset_s + reach_s)
    if span.stop - span.start < _NOISE_SAMPLES + 8 or not record.valid[span].all():
        return FirstMotion(onset_s, error_s, 0.5, False)
    steps = np.diff(record.samples[span])
    steps -= steps[:_NOISE_SAMPLES].mean()
    noise = max(steps[:_NOISE_SAMPLES].std(), 0.01 * np.abs(steps).max(), 1e-30)
    clear = np.flatnonzero(np.abs(steps[_NOISE_SAMPLES:]) > _CLEAR * noise)
    if not clear.size:
        return FirstMotion(onset_s, error_s, 0.5, False)
    first = _NOISE_SAMPLES + int(clear[0])
    ratio = steps[first : first + 2].sum() / noise
    time_s = record.start_s + (span.start + first) * record.delta_s
    up_probability = 0.1 + 0.8 * float(ndtr(ratio / _CLEAR))
    return FirstMotion(time_s, error_s, up_probability, bool(abs(ratio) > 2 * _CLEAR))
