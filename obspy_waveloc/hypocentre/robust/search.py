"""The start: solve the shift problem at every trial point, coarse to fine."""

import itertools
from collections.abc import Sequence

import numpy as np

from ...compiling import compiled
from ..bounded_step import PLACE, TIME, Bounds
from . import likelihood
from .constants import BEAM, LEVELS, MOST_SAMPLES
from .mixture import Mixture

_STRIDE = 2**LEVELS  # fine samples in a coarse one


def search(
    mixture: Mixture,
    bounds: Bounds,
    rows: np.ndarray,
    nodes: int,
    windows_s: Sequence[tuple[float, float, int]],
) -> np.ndarray:
    """Give distinct starts, as rows of x, y, depth and origin time.

    The evidence of the paths in `rows`, blurred by the model's error, is stacked
    along the synthetic arrival times, at first in about `nodes` cells. A cell gets the best that
    any point in it could get, so a coarse cell does not lose a sharp peak. Each of `windows_s` is
    a first and a last origin time within the bounds, and the number of starts wanted there.
    """
    paths, error = mixture.paths, mixture.error
    lower_km = bounds.lower[PLACE]
    size_km = (bounds.upper - bounds.lower)[PLACE]
    shape = grid_shape(size_km, nodes)
    cell_km = size_km / shape
    corners = np.moveaxis(np.indices(shape + 1), 0, -1)
    table_s = paths.travel_times_s(lower_km + corners.reshape(-1, 3) * cell_km, rows)
    table_s = np.ascontiguousarray(table_s, np.float32).reshape(*shape + 1, -1)
    # How much each path's time changes across a typical cell.
    changes_s = (np.diff(table_s, axis=axis).reshape(-1, len(rows)) for axis in range(3))
    across_s = np.sqrt(sum(np.einsum("np,np->p", each, each) / len(each) for each in changes_s))
    longest_s = bounds.upper[TIME] - bounds.lower[TIME] + table_s.max()
    # The times tried lie on one grid, wherever a window begins.
    coarse_s = float(max(across_s.min() / 2, _STRIDE * longest_s / MOST_SAMPLES))
    start_s = bounds.lower[TIME] // coarse_s * coarse_s
    fine_s = coarse_s / _STRIDE
    typical_s = table_s.reshape(-1, len(rows)).mean(axis=0) / 2
    widths_s = error.scatter * np.hypot(typical_s, error.sites_s[paths.arrivals[rows]])
    samples = _STRIDE * (int(longest_s / coarse_s) + 4)  # past the last arrival and its rounding
    support = np.log(likelihood.evidence(mixture.pool, rows, widths_s, start_s, fine_s, samples))
    support *= mixture.shares[rows, None].astype(np.float32)
    levels = [
        running_maxima(support, np.rint(across_s / fine_s / 2**n / 2).astype(int), _STRIDE >> n)
        for n in range(LEVELS)
    ]
    starts = []
    for first_s, last_s, count in windows_s:
        span = int((first_s - start_s) // coarse_s), int((last_s - start_s) // coarse_s) + 1
        cells, times_s = _refine(
            table_s, levels, size_km > 0, span, coarse_s, across_s.max(), count
        )
        starts.append(np.column_stack([lower_km + cells * cell_km, start_s + times_s]))
    return np.vstack(starts)


def grid_shape(size_km: np.ndarray, cells: int) -> np.ndarray:
    """Give how to divide a box into about so many cubes. A side may have no length."""
    free = size_km > 0
    edge_km = (np.prod(size_km[free]) / cells) ** (1 / max(free.sum(), 1))
    return np.maximum(np.round(size_km / edge_km), 1).astype(int)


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
    # The best cells are halved each way, and so are the best of those that lie apart. Each child
    # tries the times around its parent's best.
    indices = np.indices([size - 1 for size in table_s.shape[:3]]).reshape(3, -1)
    cells = np.ascontiguousarray(indices.T + 0.5)
    best = np.zeros(len(cells), np.int64)
    beam = round(BEAM * count * len(cells))
    children = np.array(list(itertools.product(*[(-1, 1) if each else (0,) for each in free])))
    for level, support in enumerate(levels):
        step_s = coarse_s / 2**level
        earliest = span[0] * 2**level
        latest = span[1] * 2**level
        length = min(latest - earliest + 1, 2 * _STRIDE + 1) if level else latest - earliest + 1
        first = np.clip(2 * best - length // 2, earliest, latest + 1 - length)
        scores, best = _stack(table_s, cells, support, step_s, first, length)
        ranked = np.argsort(-scores, kind="stable")
        if level == LEVELS - 1:
            break
        apart = _distinct(cells, best * step_s / across_s, ranked, 2 * count)
        kept = np.union1d(ranked[:beam], apart)
        cells = (cells[kept, None] + children / 2 ** (level + 2)).reshape(-1, 3)
        best = np.repeat(best[kept], len(children))
    peaks = _distinct(cells, best * step_s / across_s, ranked, count)
    return cells[peaks], best[peaks] * step_s


@compiled()
def _distinct(cells: np.ndarray, times: np.ndarray, ranked: np.ndarray, count: int) -> np.ndarray:
    """Give the first of some ranked points that lie over a coarse cell apart, in space or time."""
    chosen, found = ranked[:count].copy(), 0
    for n in ranked:
        if found == count:
            break
        nearest = 2.0
        for other in chosen[:found]:
            apart = abs(times[n] - times[other])
            for axis in range(3):
                apart = max(apart, abs(cells[n, axis] - cells[other, axis]))
            nearest = min(nearest, apart)
        if nearest > 1:
            chosen[found], found = n, found + 1
    return chosen[:found]


@compiled()
def running_maxima(support: np.ndarray, reaches: np.ndarray, stride: int) -> np.ndarray:
    """Give each row's greatest value within its reach of every `stride`-th sample, or 0."""
    out = np.zeros((len(support), support.shape[1] // stride), np.float32)
    for path, row in enumerate(support):
        # The greatest of 1, 2, 4... samples from each on; two such spans then cover the reach.
        size, reach = 1, reaches[path]
        now, then = np.zeros((2, len(row) + 2 * reach + 1), np.float32)
        for m in range(len(row)):
            now[reach + m] = row[m]
        while 2 * size <= 2 * reach + 1:
            ahead = now[size:]
            for m in range(len(ahead)):
                then[m] = max(now[m], ahead[m])
            now, then, size = then, now, 2 * size
        for m in range(out.shape[1]):
            out[path, m] = max(now[m * stride], now[m * stride + 2 * reach + 1 - size])
    return out


@compiled()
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
    # Whole vectors, with no remainder, are several times as fast.
    width = (length + 31) // 32 * 32
    samples = support.shape[1]
    padded = np.zeros((len(support), samples + width), np.float32)
    for path in range(len(support)):
        for m in range(samples):
            padded[path, m] = support[path, m]
    delays = np.empty(len(support), np.float32)
    stack = np.empty(width, np.float32)
    bits = stack.view(np.int32)
    for n in range(len(cells)):
        i, j, k = int(cells[n, 0]), int(cells[n, 1]), int(cells[n, 2])
        x, y, z = cells[n, 0] - i, cells[n, 1] - j, cells[n, 2] - k
        delays[:] = 0.5
        for corner in range(8):
            a, b, c = corner >> 2, corner >> 1 & 1, corner & 1
            weight = np.float32(abs(1 - a - x) * abs(1 - b - y) * abs(1 - c - z) / step_s)
            node = np.uint64(i + a), np.uint64(j + b), np.uint64(k + c)
            for path in range(len(support)):
                delays[path] += weight * table_s[node[0], node[1], node[2], path]
        stack[:] = 0
        for path in range(len(support)):
            at = np.uint64(min(first[n] + max(int(delays[path]), 0), samples))
            for m in range(width):
                stack[m] += padded[path, at + np.uint64(m)]
        top = np.int64(0)  # floats that are not negative rank as their bits do
        for m in range(width):
            top = max(top, (np.int64(bits[m]) << 32) - m if m < length else top)
        top = -top % 2**32
        scores[n], best[n] = stack[top], first[n] + top
    return scores, best
