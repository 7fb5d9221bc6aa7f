"""The start: solve the shift problem at every trial point, coarse to fine."""

import itertools
from collections.abc import Callable

import numpy as np
from numba import njit
from scipy.ndimage import maximum_filter1d

from .paths import Paths
from .steps import Bounds

_NODES = 12_000
_LEVELS = 3
_BEAM = 200  # cells kept from one level for the next
_RIVALS = 12  # and distinct peaks kept beside them


def search(
    paths: Paths,
    evidence: Callable[[np.ndarray], np.ndarray],
    bounds: Bounds,
    count: int,
) -> np.ndarray:
    """Give up to `count` distinct starts, best first, as rows of x, y, depth and origin time.

    ``evidence(times_s)`` gives, for each path, the support for an arrival at each time. It is
    stacked along the synthetic arrival times. A cell gets the best that any point in it could
    get, so a coarse cell does not lose a sharp peak.
    """
    lower_km, size_km = bounds.lower[:3], (bounds.upper - bounds.lower)[:3]
    window_s = bounds.lower[3], bounds.upper[3]
    edge_km = (np.prod(size_km[paths.free]) / _NODES) ** (1 / paths.free.sum())
    shape = np.maximum(np.round(size_km / edge_km), 1).astype(int)
    cell_km = size_km / shape
    corners = np.moveaxis(np.indices(shape + 1), 0, -1)
    table_s = paths.travel_times_s(lower_km + corners.reshape(-1, 3) * cell_km)
    table_s = table_s.astype(np.float32).reshape(*corners.shape[:3], -1)
    # How much each path's time changes across a typical cell.
    across_s = np.sqrt(
        sum(np.mean(np.diff(table_s, axis=axis) ** 2, axis=(0, 1, 2)) for axis in range(3))
    )
    fine_s = max(float(across_s.min()), 1e-6) / 2 ** (_LEVELS + 1)
    support = evidence(np.arange(window_s[0], window_s[1] + table_s.max() + 32 * fine_s, fine_s))

    cells = corners[:-1, :-1, :-1].reshape(-1, 3) + 0.5
    best = np.zeros(len(cells), np.int64)
    children = np.unique(list(itertools.product((-1, 1), repeat=3)) * paths.free, axis=0)
    for level in range(_LEVELS):
        stride = 2 ** (_LEVELS - 1 - level) * 2
        widths = np.round(across_s / 2**level / fine_s / 2).astype(int) * 2 + 1
        widened = np.array(
            [maximum_filter1d(row, w)[::stride] for row, w in zip(support, widths, strict=True)],
            np.float32,
        )
        samples = int(np.ptp(window_s) / (stride * fine_s)) + 1
        length = min(samples, 17) if level else samples
        first = np.clip(2 * best - length // 2, 0, samples - length)
        scores, best = _stack(table_s, cells, widened, stride * fine_s, first, length)
        peaks = _distinct(cells, best * stride * fine_s / across_s.max(), scores, _RIVALS)
        if level == _LEVELS - 1:
            break
        kept = np.union1d(np.argsort(-scores)[:_BEAM], peaks)
        cells = (cells[kept, None] + children / 2 ** (level + 2)).reshape(-1, 3)
        best = np.repeat(best[kept], len(children))
    peaks = peaks[:count]
    times_s = window_s[0] + best[peaks] * stride * fine_s
    return np.column_stack([lower_km + cells[peaks] * cell_km, times_s])


def _distinct(cells: np.ndarray, times: np.ndarray, scores: np.ndarray, count: int) -> np.ndarray:
    """Give the best points that lie a coarse cell or more apart, in space or in time."""
    places, scores, chosen = (
        np.column_stack([cells, times]).T.copy(),
        scores.copy(),
        list[np.intp](),
    )
    while len(chosen) < count and scores.max() > -np.inf:
        chosen.append(scores.argmax())
        scores[np.abs(places - places[:, chosen[-1], None]).max(axis=0) < 1.1] = -np.inf
    return np.array(chosen)


@njit(nogil=True, cache=True, fastmath=True)
def _stack(
    table_s: np.ndarray,
    cells: np.ndarray,
    support: np.ndarray,
    step_s: float,
    first: np.ndarray,
    length: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Give each point's best stack, and its sample, among `length` origin times from `first`."""
    scores, best = np.empty(len(cells)), np.empty(len(cells), np.int64)
    delays, stack = np.empty(len(support), np.float32), np.empty(length, np.float32)
    for n in range(len(cells)):
        i, j, k = int(cells[n, 0]), int(cells[n, 1]), int(cells[n, 2])
        x, y, z = cells[n, 0] - i, cells[n, 1] - j, cells[n, 2] - k
        delays[:] = 0.5
        for corner in range(8):
            a, b, c = corner >> 2, corner >> 1 & 1, corner & 1
            weight = np.float32(abs(1 - a - x) * abs(1 - b - y) * abs(1 - c - z) / step_s)
            times_s = table_s[i + a, j + b, k + c]
            for path in range(len(support)):
                delays[path] += weight * times_s[path]
        stack[:] = 0
        for path in range(len(support)):
            shifted = support[path, first[n] + max(int(delays[path]), 0) :]
            for sample in range(min(length, len(shifted))):
                stack[sample] += shifted[sample]
        scores[n], best[n] = stack.max(), first[n] + stack.argmax()
    return scores, best
