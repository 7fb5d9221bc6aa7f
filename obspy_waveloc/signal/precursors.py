"""Whether a zero-phase filter has put precursors ahead of onsets, which hide first motions."""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from .records import Record
from .ringing import Filter

_WINDOW_SAMPLES = 256  # around a record's steepest step; a round number
_STOP_BAND_GAIN = 0.1  # in amplitude
# Of the power of a wave's time derivative. White ground velocity leaves 0.04 in the stop band of
# two poles run each way, and filtered field events at most 0.1.
_GREATEST_STOP_BAND_FRACTION = 0.15


def hides_first_motions(ringing: Filter | None, records: Sequence[Record]) -> bool:
    """Say whether the waves went through a zero-phase filter that was found in their noise.

    The coda of an earlier event can fall off as steeply as filtered noise. Waves with much of
    their power in the supposed stop band show that there was no such filter.
    """
    if ringing is None:
        return False
    fractions = [_stop_band_fraction(ringing, record) for record in records]
    return bool(np.median(fractions) < _GREATEST_STOP_BAND_FRACTION)


def _stop_band_fraction(ringing: Filter, record: Record) -> float:
    steps = np.diff(record.samples)
    first = max(int(np.abs(steps).argmax()) - _WINDOW_SAMPLES // 2, 0)
    steps = steps[first : first + _WINDOW_SAMPLES]
    power = np.abs(fft.rfft(steps * np.hanning(steps.size))) ** 2
    log_gains = ringing.log_gain(fft.rfftfreq(steps.size, record.delta_s), record.delta_s)
    return float(power[log_gains < np.log(_STOP_BAND_GAIN)].sum() / (power.sum() or 1))
