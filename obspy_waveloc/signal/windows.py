"""Time windows with smooth edges."""

import numpy as np


def cosine_windows(
    times_s: np.ndarray, first_s: np.ndarray, last_s: np.ndarray, ramp_s: float
) -> np.ndarray:
    """Give windows that rise as sin² from 0 at their ends to 1, by window and time.

    `times_s` is one row for all windows, or a row for each.

    Examples
    --------
    >>> cosine_windows(np.arange(6.0), np.array([0.0]), np.array([5.0]), 2).round(2).tolist()
    [[0.0, 0.5, 1.0, 1.0, 0.5, 0.0]]
    """
    inside_s = np.minimum(times_s - first_s[:, None], last_s[:, None] - times_s)
    return np.sin(np.pi / 2 * np.clip(inside_s / ramp_s, 0, 1)) ** 2
