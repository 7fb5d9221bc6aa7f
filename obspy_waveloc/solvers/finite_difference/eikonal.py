"""Rough first-arrival times. They place the solver's windows and never enter a location."""

import numpy as np

from ...compiling import compiled, inner

_FAR = 1e30


def first_arrivals(cell_time: np.ndarray, source: np.ndarray) -> np.ndarray:
    """Solve the eikonal equation on a 3-D array by fast sweeping, to within a cell's time or so.

    `cell_time` is the time to cross each cell; `source` is a fractional index.
    """
    offsets = np.ix_(*(np.arange(n) - at for n, at in zip(cell_time.shape, source, strict=True)))
    distance = np.sqrt(sum((each**2).astype(np.float32) for each in offsets))
    near = distance <= 2

    def solve(cost: np.ndarray) -> np.ndarray:
        times = np.full(np.add(cost.shape, 2), _FAR, np.float32)
        times[1:-1, 1:-1, 1:-1][near] = distance[near] * cost[near]
        _sweep(times, np.array(cost, np.float32, order="C"), 0.2 * float(cost.min()))
        return times[1:-1, 1:-1, 1:-1]

    # The scheme runs slow off the grid's axes, by as much as it does in a uniform medium.
    return solve(cell_time) * (distance + 1e-6) / (solve(np.ones(cell_time.shape)) + 1e-6)


@compiled()
def _sweep(times: np.ndarray, cost: np.ndarray, tolerance: float) -> None:
    depths, rows, columns = cost.shape
    directions = 8 if rows > 1 else 4
    sweep, last_change = 0, 0
    while sweep < last_change + directions:
        for m in range(depths):
            i = depths - m if sweep & 1 else m + 1
            for n in range(rows):
                j = rows - n if sweep & 4 else n + 1
                for o in range(columns):
                    k = columns - o if sweep & 2 else o + 1
                    a = min(times[i - 1, j, k], times[i + 1, j, k])
                    b = min(times[i, j - 1, k], times[i, j + 1, k])
                    c = min(times[i, j, k - 1], times[i, j, k + 1])
                    step = cost[i - 1, j - 1, k - 1]
                    if min(a, b, c) + 0.57 * step < times[i, j, k]:
                        new = _upwind(a, b, c, step)
                        if new < times[i, j, k] - tolerance:
                            last_change = sweep
                        times[i, j, k] = min(new, times[i, j, k])
        sweep += 1


@inner()
def _upwind(a: float, b: float, c: float, step: float) -> float:
    """Give the time at a cell from the earliest neighbour along each axis."""
    first = min(a, b, c)
    middle = max(min(a, b), min(max(a, b), c))
    last = max(a, b, c)
    b, c, delay = middle - first, last - first, step
    if delay > b:
        delay = (b + np.sqrt(2 * step**2 - b**2)) / 2
        if delay > c:
            delay = (b + c + np.sqrt(max(3 * step**2 - 2 * (b * b + c * c - b * c), 0))) / 3
    return first + delay
