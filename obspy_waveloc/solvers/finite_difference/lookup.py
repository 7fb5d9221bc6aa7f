"""A table, placed at a station, as a Green's function."""

from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from ...compiling import compiled, lean
from ...signal.interpolation import sample_at
from ..protocol import TravelTimes
from .flattening import arc_km, flat_depth_km
from .table import Table

_SMALL_TABLE = 100_000  # nodes: a 1-D model's, which is quick to copy
_LARGE_GRID = 1500  # points: more than any search around one event has
_WAVE_ORDER = 6  # nodes along each axis in an interpolation of waveforms; times take 4


class TabulatedFunction:
    """Interpolates a table. If `axis_km` is given, its x is the range from that epicentre.

    With a `curvature`, the table is that of the flattened Earth.
    """

    def __init__(
        self, table: Table, axis_km: tuple[float, float] | None, curvature: float = 0.0
    ) -> None:
        # Plain arguments reach compiled code several times faster than a named tuple.
        place = np.array([*table.station_km, *(axis_km or (1e30, 1e30)), curvature])
        axes_km = table.depth_km, table.y_km, table.x_km
        slowness_s_km = table.slowness_s_km
        shapes = np.array([slowness_s_km.shape])
        self._times = place[None], shapes, _padded(axes_km)[None], slowness_s_km[None]
        self._grids: dict[int, np.ndarray] = {}  # the times from large sets of points, by hash
        waves = table.alignment_s_km, table.amplitude, table.windows, table.constants
        self._waves = place, *axes_km[::-1], *waves

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give the time from origin to arrival, for sources at some points."""
        return _travel_times_s(*self._times, np.ascontiguousarray(points_km, float)[None])[0]

    @staticmethod
    @lru_cache(maxsize=1)  # the next event has mostly the same
    def together(functions: tuple["TabulatedFunction", ...]) -> TravelTimes | None:
        """Give the travel times of several functions in one call, if their tables are small."""
        if any(each._times[-1].size > _SMALL_TABLE for each in functions):
            return None
        columns = zip(*(each._times for each in functions), strict=True)
        places, shapes, axes_km, tables = (_padded([own[0] for own in each]) for each in columns)
        tables.flags.writeable = False  # as a mapped file is, which saves a compilation
        interpolate = partial(_travel_times_s, places, shapes, axes_km, tables)

        def travel_times_s(points_km: np.ndarray) -> np.ndarray:
            points_km = np.ascontiguousarray(points_km, float)
            if len(points_km) < _LARGE_GRID or points_km.ndim == 3:
                return interpolate(points_km.reshape(-1, *points_km.shape[-2:]))
            key = hash(points_km.tobytes())
            return np.array([each._on_grid(key, points_km) for each in functions])

        return travel_times_s

    def _on_grid(self, key: int, points_km: np.ndarray) -> np.ndarray:
        """Give the times from the grid of a search or a scan, which every event asks for again."""
        if (times_s := self._grids.get(key)) is None:
            times_s = self.travel_time_s(points_km)
            self._grids = dict([*self._grids.items(), (key, times_s)][-2:])
        return times_s

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        """Give the records of sources at some points, at times after the origin time."""
        points_km = np.ascontiguousarray(points_km, float)
        return _waveforms(*self._waves, points_km, times_s)


def _padded(arrays: Sequence[np.ndarray]) -> np.ndarray:
    """Stack arrays of several shapes, each filled up with zeros."""
    shape = np.max([each.shape for each in arrays], axis=0)
    stack = np.zeros((len(arrays), *shape), arrays[0].dtype)
    for row, each in zip(stack, arrays, strict=True):
        row[tuple(map(slice, each.shape))] = each
    return stack


@lean
def _lagrange(nodes: np.ndarray, at: float, order: int, weights: np.ndarray) -> tuple[int, int]:
    """Set the weights of the nodes around `at`, and give the first one's index and their number."""
    if len(nodes) == 1:
        weights[0] = 1
        return 0, 1
    at = min(max(at, nodes[0]), nodes[-1])
    low = 0
    size = len(nodes)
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


@lean
def _on_mesh(
    place: np.ndarray, points_km: np.ndarray, n: int, rows: int
) -> tuple[float, float, float, float]:
    """Give a point's x, y and depth on the mesh, and its distance from the station."""
    x_km = points_km[n, 0]
    y_km = points_km[n, 1] if rows > 1 else 0.0
    depth_km = points_km[n, 2]
    if place[5]:
        x_km = arc_km(points_km[n, 0], points_km[n, 1], place[3], place[4], place[5])
        depth_km = flat_depth_km(depth_km, place[5])
    elif place[3] < 1e20:
        x_km = np.sqrt((points_km[n, 0] - place[3]) ** 2 + (points_km[n, 1] - place[4]) ** 2)
    square = (x_km - place[0]) ** 2 + (y_km - place[1]) ** 2 + (depth_km - place[2]) ** 2
    return x_km, y_km, depth_km, np.sqrt(square)


@lean
def _cubic(nodes: np.ndarray, at: float) -> tuple[np.uint64, tuple[float, float, float, float]]:
    """Give what `_lagrange` does for four nodes, with one division and nothing stored."""
    at = min(max(at, nodes[0]), nodes[-1])
    low = np.uint64(0)
    size = np.uint64(len(nodes))
    while size > 1:  # unsigned indices need no check for wrapping round
        half = size >> np.uint64(1)
        low += half if nodes[low + half] <= at else np.uint64(0)
        size -= half
    first = min(max(int(np.int64(low)) - 1, 0), len(nodes) - 4)
    a = nodes[first] - at
    b = nodes[first + 1] - at
    c = nodes[first + 2] - at
    d = nodes[first + 3] - at
    ab, ac, ad, bc, bd, cd = b - a, c - a, d - a, c - b, d - b, d - c
    scale = 1 / (ab * ac * ad * bc * bd * cd)
    return np.uint64(first), (
        b * c * d * bc * bd * cd * scale,
        -a * c * d * ac * ad * cd * scale,
        a * b * d * ab * ad * bd * scale,
        -a * b * c * ab * ac * bc * scale,
    )


@compiled()
def _travel_times_s(
    places: np.ndarray,
    shapes: np.ndarray,
    axes_km: np.ndarray,
    tables_s_km: np.ndarray,
    sets_km: np.ndarray,
) -> np.ndarray:
    """Give each table's times from one set of points, or each from its own."""
    times_s = np.empty((len(places), sets_km.shape[1]))
    for m, (levels, lines, columns) in enumerate(shapes):
        depth_km = axes_km[m, 0, :levels]
        y_km = axes_km[m, 1, :lines]
        x_km = axes_km[m, 2, :columns]
        rows = 4 if lines > 1 else 1
        place = places[m]
        slowness_s_km = tables_s_km[m]
        points_km = sets_km[m % len(sets_km)]
        column, along = row, across = np.uint64(0), (1.0, 0.0, 0.0, 0.0)
        last_x = last_y = 1e30
        for n in range(len(points_km)):
            x, y, z, distance_km = _on_mesh(place, points_km, n, len(y_km))
            if x != last_x or y != last_y:  # a grid of points comes column by column
                (column, along), last_x, last_y = _cubic(x_km, x), x, y
                if rows > 1:
                    row, across = _cubic(y_km, y)
            level, down = _cubic(depth_km, z)
            total = 0.0
            for j in range(rows):
                plane = 0.0
                for i in range(4):
                    for k in range(4):
                        at = level + np.uint64(i), row + np.uint64(j), column + np.uint64(k)
                        plane += down[i] * along[k] * slowness_s_km[at]
                total += across[j] * plane
            times_s[m, n] = total * distance_km
    return times_s


@compiled()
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
    out = np.empty((len(points_km), len(times_s)))
    weights = np.empty((3, _WAVE_ORDER))
    for n in range(len(points_km)):
        x, y, z, distance_km = _on_mesh(place, points_km, n, len(y_km))
        column, _ = _lagrange(x_km, x, _WAVE_ORDER, weights[0])
        row, rows = _lagrange(y_km, y, _WAVE_ORDER, weights[1])
        level, _ = _lagrange(depth_km, z, _WAVE_ORDER, weights[2])
        window, arrival_s = np.zeros(windows.shape[3]), 0.0
        for i, j, k in np.ndindex(_WAVE_ORDER, rows, _WAVE_ORDER):
            node = level + i, row + j, column + k
            weight = weights[2, i] * weights[1, j] * weights[0, k]
            arrival_s += weight * alignment_s_km[node] * distance_km
            weight = weight * amplitude[node]
            counts = windows[node]
            for lag in range(len(window)):
                window[lag] += weight * counts[lag]
        decay = (distance_km**2 + least_km**2) ** (-spreading / 2)
        for m in range(len(times_s)):
            position = (times_s[m] - arrival_s - first_lag_s) / sample_s
            out[n, m] = decay * sample_at(window, position)
    return out
