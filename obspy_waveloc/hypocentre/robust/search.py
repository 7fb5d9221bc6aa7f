"""The start: solve the shift problem at every trial point, coarse to fine."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...compiling import compiled
from ..bounded_step import Bounds
from . import likelihood
from .shifts import Mixture

# These trade time against the chance of missing a peak. They were chosen for speed, as low as
# loses no event of the field sets.
_LEVELS = 3
_BEAM = 120  # cells kept from one level for the next
_RIVALS = 12  # and distinct peaks kept beside them
_RANKED = 800  # the best cells, among which distinct peaks are sought
_TIMES = 17  # origin times tried in a cell, around its parent's best
_APART = 1.1  # in coarse cells: just more than neighbours are
_MOST_SAMPLES = 400_000  # of a path's evidence, to bound the memory
_FINEST = 1e-4  # of the longest travel time: the finest sampling, where cells have no size
_SPARE = 32  # samples past the last arrival: more than the coarsest stride and its rounding


def search(
    mixture: Mixture,
    bounds: Bounds,
    rows: np.ndarray,
    nodes: int,
    width: float,
    windows_s: Sequence[tuple[float, float, int]],
) -> np.ndarray:
    """Give distinct starts, as rows of x, y, depth and origin time.

    The evidence of the paths in `rows`, blurred by `width` times their travel times, is stacked
    along the synthetic arrival times, at first in about `nodes` cells. A cell gets the best that
    any point in it could get, so a coarse cell does not lose a sharp peak. Each of `windows_s` is
    a first and a last origin time within the bounds, and the number of starts wanted there.
    """
    paths = mixture.paths
    lower_km, size_km = bounds.lower[:3], (bounds.upper - bounds.lower)[:3]
    free = size_km > 0
    edge_km = (np.prod(size_km[free]) / nodes) ** (1 / max(free.sum(), 1))
    shape = np.maximum(np.round(size_km / edge_km), 1).astype(int)
    cell_km = size_km / shape
    corners = np.moveaxis(np.indices(shape + 1), 0, -1)
    table_s = paths.travel_times_s(lower_km + corners.reshape(-1, 3) * cell_km, rows)
    table_s = np.ascontiguousarray(table_s, np.float32).reshape(*corners.shape[:3], -1)
    # How much each path's time changes across a typical cell.
    across_s = np.sqrt(
        sum(np.mean(np.diff(table_s, axis=axis) ** 2, axis=(0, 1, 2)) for axis in range(3))
    )
    longest_s = bounds.upper[3] - bounds.lower[3] + table_s.max()
    fine_s = float(
        max(across_s.min() / 2 ** (_LEVELS + 1), longest_s / _MOST_SAMPLES, _FINEST * table_s.max())
    )
    # The times tried lie on one grid, wherever a window begins.
    coarse_s = 2**_LEVELS * fine_s
    start_s = bounds.lower[3] // coarse_s * coarse_s
    widths_s = width * np.hypot(
        table_s.mean(axis=(0, 1, 2)) / 2, mixture.error.sites_s[paths.arrivals[rows]]
    )
    samples = int(longest_s / fine_s) + _SPARE
    support = likelihood.evidence(mixture.pool, rows, widths_s, start_s, fine_s, samples)
    support *= mixture.shares[rows, None].astype(np.float32)
    levels = [
        _widen(
            support, np.round(across_s / 2**level / fine_s / 2).astype(int), 2 ** (_LEVELS - level)
        )
        for level in range(_LEVELS)
    ]
    starts = []
    for first_s, last_s, count in windows_s:
        span = int((first_s - start_s) // coarse_s), int((last_s - start_s) // coarse_s) + 1
        cells, times_s = _refine(table_s, levels, free, span, coarse_s, across_s.max(), count)
        starts.append(np.column_stack([lower_km + cells * cell_km, start_s + times_s]))
    return np.vstack(starts)


def _refine(
    table_s: np.ndarray,
    levels: list[np.ndarray],
    free: np.ndarray,
    span: tuple[int, int],
    coarse_s: float,
    across_s: float,
    count: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Give the best cells and their times, within a span of coarse samples."""
    indices = np.indices([size - 1 for size in table_s.shape[:3]]).reshape(3, -1)
    cells = np.ascontiguousarray(indices.T + 0.5)
    best = np.zeros(len(cells), np.int64)
    children = np.array(list(itertools.product(*[(-1, 1) if each else (0,) for each in free])))
    for level, support in enumerate(levels):
        step_s, earliest, latest = coarse_s / 2**level, span[0] * 2**level, span[1] * 2**level
        length = min(latest - earliest + 1, _TIMES) if level else latest - earliest + 1
        first = np.clip(2 * best - length // 2, earliest, latest + 1 - length)
        scores, best = _stack(table_s, cells, support, step_s, first, length)
        ranked = np.argsort(-scores, kind="stable")[:_RANKED]
        if level == _LEVELS - 1:
            break
        rivals = _distinct(cells, best * step_s / across_s, ranked, _RIVALS)
        kept = np.union1d(ranked[:_BEAM], rivals)
        cells = (cells[kept, None] + children / 2 ** (level + 2)).reshape(-1, 3)
        best = np.repeat(best[kept], len(children))
    peaks = _distinct(cells, best * step_s / across_s, ranked, count)
    return cells[peaks], best[peaks] * step_s


@compiled(fastmath=True)
def _distinct(cells: np.ndarray, times: np.ndarray, ranked: np.ndarray, count: int) -> np.ndarray:
    """Give the first of some ranked points that lie a coarse cell apart, in space or time."""
    chosen, found = ranked[:count].copy(), 0
    for n in ranked:
        if found == count:
            break
        nearest = _APART
        for other in chosen[:found]:
            apart = abs(times[n] - times[other])
            for axis in range(3):
                apart = max(apart, abs(cells[n, axis] - cells[other, axis]))
            nearest = min(nearest, apart)
        if nearest >= _APART:
            chosen[found], found = n, found + 1
    return chosen[:found]


@compiled(fastmath=True)
def _widen(support: np.ndarray, reaches: np.ndarray, stride: int) -> np.ndarray:
    """Give each row's greatest value within its reach of every `stride`-th sample."""
    out = np.zeros((len(support), support.shape[1] // stride), np.float32)
    for path, m in np.ndindex(out.shape):
        for value in support[
            path, max(0, m * stride - reaches[path]) : m * stride + reaches[path] + 1
        ]:
            out[path, m] = max(out[path, m], value)
    return out


@compiled(fastmath=True)
def _stack(
    table_s: np.ndarray,
    cells: np.ndarray,
    support: np.ndarray,
    step_s: float,
    first: np.ndarray,
    length: int,
) -> tuple[np.ndarray, np.ndarray]:
    """Give each point's best stack, and its sample, among `length` origin times from `first`.

        stack(ξ, τ) = Σ_paths ln L(τ + T(ξ))

    where the travel time T (s) is trilinear between the corners of the table's cells.
    """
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
