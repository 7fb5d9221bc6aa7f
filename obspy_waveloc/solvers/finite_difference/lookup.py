"""A table, placed at a station, as a Green's function."""

import numpy as np

from ...compiling import compiled
from ...signal.interpolation import sample_at
from .table import Table

_TIME_ORDER, _WAVE_ORDER = 4, 6  # nodes along each axis in an interpolation
_compiled = compiled(fastmath=True, error_model="numpy")


class TabulatedFunction:
    """Interpolates a table. If `axis_km` is given, its x is the range from that epicentre."""

    def __init__(self, table: Table, axis_km: tuple[float, float] | None) -> None:
        # Plain arguments reach compiled code several times faster than a named tuple.
        place = np.append(table.station_km, (1e30, 1e30) if axis_km is None else axis_km)
        self._times = place, table.x_km, table.y_km, table.depth_km, table.slowness_s_km
        self._waves = (
            *self._times[:-1],
            table.alignment_s_km,
            table.amplitude,
            table.windows,
            table.constants,
        )

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give the time from origin to arrival, for sources at some points."""
        return _travel_times_s(*self._times, np.asarray(points_km, np.float64, "C"))

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        """Give the records of sources at some points, at times after the origin time."""
        points_km = np.ascontiguousarray(points_km, float)
        return _waveforms(*self._waves, points_km, times_s)


@compiled(fastmath=True, error_model="numpy", forceinline=True, _nrt=False)
def _lagrange(nodes: np.ndarray, at: float, order: int, weights: np.ndarray) -> tuple[int, int]:
    """Set the weights of the nodes around `at`, and give the first one's index and their number."""
    if len(nodes) == 1:
        weights[0] = 1
        return 0, 1
    at, low, size = min(max(at, nodes[0]), nodes[-1]), 0, len(nodes)
    while size > 1:
        low += size // 2 if nodes[low + size // 2] <= at else 0
        size -= size // 2
    first = min(max(low + 1 - order // 2, 0), len(nodes) - order)
    for i in range(order):
        above, below = 1.0, 1.0
        for j in range(order):
            if j != i:
                above *= at - nodes[first + j]
                below *= nodes[first + i] - nodes[first + j]
        weights[i] = above / below
    return first, order


@compiled(fastmath=True, forceinline=True, _nrt=False)
def _on_mesh(
    place: np.ndarray, points_km: np.ndarray, n: int, rows: int
) -> tuple[float, float, float]:
    """Give a point's x and y on the mesh, and its distance from the station."""
    x_km, y_km = points_km[n, 0], points_km[n, 1] if rows > 1 else 0.0
    if place[3] < 1e20:
        x_km = np.sqrt((points_km[n, 0] - place[3]) ** 2 + (points_km[n, 1] - place[4]) ** 2)
    square = (x_km - place[0]) ** 2 + (y_km - place[1]) ** 2 + (points_km[n, 2] - place[2]) ** 2
    return x_km, y_km, np.sqrt(square)


@_compiled
def _travel_times_s(
    place: np.ndarray,
    x_km: np.ndarray,
    y_km: np.ndarray,
    depth_km: np.ndarray,
    slowness_s_km: np.ndarray,
    points_km: np.ndarray,
) -> np.ndarray:
    times_s, weights = np.empty(len(points_km)), np.empty((3, _TIME_ORDER))
    along, across, down = weights[0], weights[1], weights[2]
    column, row, rows = 0, 0, 0
    for n in range(len(points_km)):
        x, y, distance_km = _on_mesh(place, points_km, n, len(y_km))
        # A grid of points comes column by column.
        if (
            n == 0
            or points_km[n, 0] != points_km[n - 1, 0]
            or points_km[n, 1] != points_km[n - 1, 1]
        ):
            column, _ = _lagrange(x_km, x, _TIME_ORDER, along)
            row, rows = _lagrange(y_km, y, _TIME_ORDER, across)
        level, _ = _lagrange(depth_km, points_km[n, 2], _TIME_ORDER, down)
        total = 0.0
        for j in range(rows):
            for i in range(_TIME_ORDER):
                at = np.uint64(level + i), np.uint64(row + j)  # unsigned: no wrap-around checks
                for k in range(_TIME_ORDER):
                    total += (
                        down[i] * across[j] * along[k] * slowness_s_km[(*at, np.uint64(column + k))]
                    )
        times_s[n] = total * distance_km
    return times_s


@_compiled
def _waveforms(
    place: np.ndarray,
    x_km: np.ndarray,
    y_km: np.ndarray,
    depth_km: np.ndarray,
    alignment_s_km: np.ndarray,
    amplitude: np.ndarray,
    windows: np.ndarray,
    constants: np.ndarray,
    points_km: np.ndarray,
    times_s: np.ndarray,
) -> np.ndarray:
    first_lag_s, sample_s, spreading, least_km = constants
    out, weights = np.empty((len(points_km), len(times_s))), np.empty((3, _WAVE_ORDER))
    for n in range(len(points_km)):
        x, y, distance_km = _on_mesh(place, points_km, n, len(y_km))
        column, _ = _lagrange(x_km, x, _WAVE_ORDER, weights[0])
        row, rows = _lagrange(y_km, y, _WAVE_ORDER, weights[1])
        level, _ = _lagrange(depth_km, points_km[n, 2], _WAVE_ORDER, weights[2])
        window, arrival_s = np.zeros(windows.shape[3]), 0.0
        for i, j, k in np.ndindex(_WAVE_ORDER, rows, _WAVE_ORDER):
            node = level + i, row + j, column + k
            weight = weights[2, i] * weights[1, j] * weights[0, k]
            arrival_s += weight * alignment_s_km[node] * distance_km
            weight, counts = weight * amplitude[node], windows[node]
            for lag in range(len(window)):
                window[lag] += weight * counts[lag]
        decay = (distance_km**2 + least_km**2) ** (-spreading / 2)
        for m in range(len(times_s)):
            position = (times_s[m] - arrival_s - first_lag_s) / sample_s
            out[n, m] = decay * sample_at(window, position)
    return out
