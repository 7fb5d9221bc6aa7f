"""The network's magnitude, from sites that measured it and sites that only bound it."""

import numpy as np
from scipy import special

_USUAL_SCATTER = 0.25  # of site magnitudes, which counts as much as two sites' own
_WRONG_BOUND = 0.02  # the chance that a bound says nothing, as that of a dead sensor does
_TRIALS = np.linspace(-2.5, 2.5, 1001)  # magnitudes, around the median


def network_magnitude(values: np.ndarray, bounds: np.ndarray) -> tuple[float, float]:
    """Give the magnitude and its error, from n sites' values and other sites' upper bounds.

    With no bounds it is the median, and the error ``1.25 s / √n``, where the values' scatter is
    pooled with the usual one: ``s² = (Σ residual² + 2 · 0.25²) / (n + 1)``. Each bound u multiplies
    the values' Gaussian likelihood by Φ((u - M) / s), the chance that its site lies under it. The
    median moves down as that likelihood's mean does, and its error takes in half of the move.
    """
    count, median = values.size, float(np.median(values))
    scatter = np.sqrt((np.sum((values - median) ** 2) + 2 * _USUAL_SCATTER**2) / (count + 1))
    error = scatter * np.sqrt((np.pi / 2 if count > 2 else 1) / count)
    under = special.ndtr((bounds[:, None] - median - _TRIALS) / scatter)
    logs = np.log(_WRONG_BOUND + under).sum(axis=0) - count * (_TRIALS / scatter) ** 2 / 2
    move = np.average(_TRIALS, weights=np.exp(logs - logs.max())) if bounds.size else 0.0
    return median + float(move), float(np.hypot(error, move / 2))
