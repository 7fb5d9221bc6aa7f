"""Band-limited interpolation of evenly sampled signals."""

import numpy as np
from numba import njit

_REACH = 7  # samples each side; the error is about 1e-3 at 70 % of the Nyquist frequency
_PHASES = 512
_OFFSETS = np.arange(1 - _REACH, _REACH + 1) - np.arange(_PHASES + 1)[:, None] / _PHASES
_TAPS = np.sinc(_OFFSETS) * np.i0(6.5 * np.sqrt(1 - (_OFFSETS / _REACH) ** 2)) / np.i0(6.5)
_TAPS /= _TAPS.sum(axis=1, keepdims=True)


@njit(nogil=True, cache=True, fastmath=True)
def sample_at(samples: np.ndarray, position: float) -> float:
    """Give a signal between its samples, by a Kaiser-windowed sinc. It is zero past its ends."""
    if not -_REACH < position < len(samples) + _REACH:
        return 0.0
    whole = int(np.floor(position))
    phase = (position - whole) * _PHASES
    row = min(int(phase), _PHASES - 1)
    first, below, above = whole + 1 - _REACH, 0.0, 0.0
    for k in range(max(0, -first), min(2 * _REACH, len(samples) - first)):
        below += _TAPS[row, k] * samples[first + k]
        above += _TAPS[row + 1, k] * samples[first + k]
    return below + (phase - row) * (above - below)


@njit(nogil=True, cache=True)
def resample_rows(signals: np.ndarray, shifts: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Give each row of `signals` at `positions` plus its own shift, all in samples."""
    out = np.empty((len(signals), len(positions)))
    for row in range(len(signals)):
        for k in range(len(positions)):
            out[row, k] = sample_at(signals[row], shifts[row] + positions[k])
    return out


def resample(signals: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Give each row of `signals` at the same fractional sample positions."""
    return resample_rows(np.ascontiguousarray(signals, float), np.zeros(len(signals)), positions)
