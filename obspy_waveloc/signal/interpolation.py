"""Band-limited interpolation of evenly sampled signals."""

import numpy as np

from ..compiling import compiled

_REACH = 7  # samples each side; the error is about 1e-3 at 70 % of the Nyquist frequency
_PHASES = 512  # fractions of a sample that are tabulated; their error is below the window's
_KAISER = 6.5  # the window's shape that gives that error
_OFFSETS = np.arange(1 - _REACH, _REACH + 1) - np.arange(_PHASES + 1)[:, None] / _PHASES
_TAPS = np.sinc(_OFFSETS) * np.i0(_KAISER * np.sqrt(1 - (_OFFSETS / _REACH) ** 2)) / np.i0(_KAISER)
_TAPS /= _TAPS.sum(axis=1, keepdims=True)


@compiled()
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


@compiled()
def resample_rows(signals: np.ndarray, firsts: np.ndarray, count: int) -> np.ndarray:
    """Give `count` samples of each row, from its own fractional first one on, as float32."""
    out = np.zeros((len(signals), count), np.float32)
    for n in range(len(signals)):
        whole = int(np.floor(firsts[n]))
        taps = _TAPS[round((firsts[n] - whole) * _PHASES)]
        for k in range(2 * _REACH):
            offset = whole + 1 - _REACH + k
            tap = np.float32(taps[k])
            source = signals[n, max(offset, 0) :]
            target = out[n, max(-offset, 0) :]
            for m in range(min(len(source), len(target))):
                target[m] += tap * source[m]
    return out


@compiled(fastmath=False)
def resample(samples: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Give a signal at some fractional sample positions."""
    return np.array([sample_at(samples, position) for position in positions])
