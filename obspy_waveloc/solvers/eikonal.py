"""Rough first-arrival times. They place the solver's windows and never enter a location."""

import numpy as np
from numba import njit

_FAR_S = 1e30


def first_arrivals_s(cell_time_s: np.ndarray, row: float, column: float) -> np.ndarray:
    """Solve the eikonal equation by fast sweeping, to within a few cells' time.

    `cell_time_s` is the time to cross each cell; the source lies at a fractional row and column.
    """
    times_s = np.full(np.add(cell_time_s.shape, 2), _FAR_S)
    rows, columns = (
        np.unique(np.clip(np.arange(-1, 3) + int(at), 0, size - 1))
        for at, size in zip((row, column), cell_time_s.shape, strict=True)
    )
    near = np.ix_(rows, columns)
    times_s[1:-1, 1:-1][near] = np.hypot(near[0] - row, near[1] - column) * cell_time_s[near]
    _sweep(times_s, np.ascontiguousarray(cell_time_s, float), 0.1 * cell_time_s.min())
    return times_s[1:-1, 1:-1]


@njit(nogil=True, cache=True, fastmath=True)
def _sweep(times_s: np.ndarray, cell_time_s: np.ndarray, tolerance_s: float) -> None:
    rows, columns = cell_time_s.shape
    sweep, last_change = 0, 0
    while sweep <= last_change + 3:
        for m in range(rows):
            i = rows - m if sweep % 2 else m + 1
            for n in range(columns):
                j = columns - n if sweep % 4 > 1 else n + 1
                a = min(times_s[i - 1, j], times_s[i + 1, j])
                b = min(times_s[i, j - 1], times_s[i, j + 1])
                cost = cell_time_s[i - 1, j - 1]
                if min(a, b) + 0.7 * cost >= times_s[i, j]:
                    continue
                if abs(a - b) >= cost:
                    new = min(a, b) + cost
                else:
                    new = 0.5 * (a + b + np.sqrt(2 * cost * cost - (a - b) ** 2))
                if new < times_s[i, j] - tolerance_s:
                    last_change = sweep
                times_s[i, j] = min(new, times_s[i, j])
        sweep += 1
