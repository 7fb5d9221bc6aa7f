"""A station's Green's function as a table: one short window a node, aligned on its arrival.

The wave operator is self-adjoint, so one solve with the source at the station gives the station's
record of a source at every node. Aligned windows vary slowly in space and interpolate well.
"""

import math
from typing import NamedTuple

import numpy as np
from numba import njit
from scipy.ndimage import binary_dilation

from ..signal.interpolation import resample_rows, sample_at
from .mesh import SAMPLES_PER_PERIOD, Mesh
from .propagation import Shot
from .wavelets import Ricker, Wavelet

_ORDER = 6  # nodes along each axis in an interpolation
_FULL_SCALE = np.iinfo(np.int16).max
_DAMPING = (
    1.1  # per the time that the slowest wave takes to cross a cell: as much as the grid bears
)
_ARRIVAL_LIMITS = (-0.5, 0.6)  # periods from the eikonal time
_TAPER_SAMPLES = 4


class Table(NamedTuple):
    """Times and windows on a plane, with the singularity at the station divided out."""

    station_km: np.ndarray  # x (0 on an (r, z) grid) and depth
    x_km: np.ndarray
    depth_km: np.ndarray
    slowness_s_km: np.ndarray  # travel time over distance: [depth, x]
    amplitude: np.ndarray  # of one count, times the distance to the power `spreading`: [depth, x]
    windows: np.ndarray  # in counts: [depth, x, lag]
    constants: np.ndarray  # first lag (s), sample interval (s), spreading, least distance (km)


def window_s(wavelet: Wavelet) -> tuple[float, float]:
    """Give the lags from the arrival between which a table holds the field untapered."""
    return wavelet.span_s[0], wavelet.span_s[1] + 0.75 / wavelet.frequency_hz


def build_table(
    mesh: Mesh, station_km: tuple[float, float], wavelet: Wavelet, *, threaded: bool
) -> Table:
    """Solve the wave equation once, from the station, and tabulate the result."""
    rows, columns = _node_rows(mesh), _node_columns(mesh)
    cells = (rows[:, None] * mesh.shape[1] + columns).ravel()
    first_s, last_s = window_s(wavelet)
    lags = np.arange(
        math.floor(first_s / mesh.sample_s) - 1, round(last_s / mesh.sample_s) + _TAPER_SAMPLES + 1
    )
    end_lag_s = lags[-1] * mesh.sample_s + _ARRIVAL_LIMITS[1] * mesh.period_s
    shot = Shot(mesh, station_km, wavelet, wavelet.span_s)
    starts_s, traces = timed = shot.windows(cells, end_lag_s, threaded=threaded)
    if not isinstance(wavelet, Ricker):  # timing needs a smooth leading edge
        ricker = Ricker(wavelet.frequency_hz)
        timed = Shot(mesh, station_km, ricker, ricker.span_s).windows(
            cells, ricker.span_s[1], threaded=threaded
        )
    rough_s = shot.arrivals_s.ravel()[cells]
    limits_s = (rough_s + periods * mesh.period_s for periods in _ARRIVAL_LIMITS)
    times_s = np.clip(_arrival_times_s(mesh, *timed), *limits_s)

    x_km, depth_km = mesh.x_km[columns], mesh.depth_km[rows]
    distance_km = np.hypot(x_km - station_km[0], depth_km[:, None] - station_km[1]).ravel()
    # Within a few cells the source is no point, and the straight path is the better measure.
    nearness = np.exp(-((distance_km / (3 * mesh.spacing_km)) ** 4))
    local_s_km = 1 / mesh.speed_km_s(*np.array(station_km)[:, None]).item()
    slowness_s_km = nearness * local_s_km + (1 - nearness) * times_s / (distance_km + 1e-9)

    shifts = (slowness_s_km * distance_km - starts_s) / mesh.sample_s
    windows = resample_rows(traces, shifts, lags.astype(float))
    windows[:, -_TAPER_SAMPLES:] *= np.hanning(2 * _TAPER_SAMPLES + 1)[-_TAPER_SAMPLES:]
    count = np.maximum(np.abs(windows).max(axis=1), 1e-30) / _FULL_SCALE
    spreading = 1.0 if mesh.region.axisymmetric else 0.5
    amplitude = count * np.hypot(distance_km, mesh.spacing_km) ** spreading
    shape = rows.size, columns.size
    return Table(
        station_km=np.array(station_km, float),
        x_km=x_km,
        depth_km=depth_km,
        slowness_s_km=slowness_s_km.astype(np.float32).reshape(shape),
        amplitude=amplitude.astype(np.float32).reshape(shape),
        windows=np.rint(windows / count[:, None]).astype(np.int16).reshape(*shape, -1),
        constants=np.array([lags[0] * mesh.sample_s, mesh.sample_s, spreading, mesh.spacing_km]),
    )


def _arrival_times_s(mesh: Mesh, starts_s: np.ndarray, traces: np.ndarray) -> np.ndarray:
    """Time each Ricker synthetic by its centroid under the weight exp(-s t), less the wavelet's.

    This is exact for a delayed copy of the wavelet, and smooth in space. The weight favours the
    leading edge, so that a weak head wave counts for more than a strong wave just behind it.
    """
    damping = _DAMPING * mesh.cells_per_wavelength  # s, per period
    periods = np.arange(traces.shape[1]) / SAMPLES_PER_PERIOD
    weights = np.exp(-damping * periods)
    mass = np.einsum("nt,t->n", traces, weights)
    moment = np.einsum("nt,t->n", traces, weights * periods)
    centroid = np.divide(moment, mass, out=np.full_like(mass, np.inf), where=mass != 0)
    # A Ricker's Laplace transform is s² exp(s² / 4π²); a line source's field has s^-1/2 more.
    power = 2.0 if mesh.region.axisymmetric else 1.5
    times_s = starts_s + (centroid + power / damping + damping / (2 * np.pi**2)) * mesh.period_s
    return times_s / (
        1 + (damping * mesh.step_s / mesh.period_s) ** 4 / 144
    )  # the time stepping's lag


def _nodes(first: float, last: float, strides: np.ndarray) -> np.ndarray:
    """Pick indices from a little before `first` to a little after `last`."""
    nodes = [math.floor(first) - 2]
    while nodes[-1] < last + 4:
        nodes.append(min(nodes[-1] + int(strides[nodes[-1]]), math.ceil(last) + 7))
    return np.array(nodes)


def _node_rows(mesh: Mesh) -> np.ndarray:
    # A reflection runs against the direct wave in depth, so alignment does not smooth it out.
    speed_km_s = mesh.speed_km_s(mesh.x_km, mesh.depth_km[:, None])
    strides = np.maximum(1, speed_km_s.min(axis=1) * mesh.period_s / (6.5 * mesh.spacing_km))
    # At an interface the field has a kink, which only the grid's own spacing follows.
    jumps = np.abs(np.diff(np.log(speed_km_s), 2, axis=0)).max(axis=1) > 0.02
    strides[1:-1][binary_dilation(jumps, iterations=5)] = 1
    first, last = (mesh.index(0, depth_km)[0] for depth_km in mesh.region.depth_km)
    return _nodes(first, last, np.minimum(strides, 4))


def _node_columns(mesh: Mesh) -> np.ndarray:
    strides = np.full(mesh.shape[1], 3.0)
    if mesh.region.axisymmetric:  # far out, all that a window holds travels at much the same speed
        strides = np.clip(mesh.x_km / (12 * mesh.spacing_km), 2, 6)
    first, last = (mesh.index(x_km, 0)[1] for x_km in mesh.region.x_km)
    return _nodes(first, last, strides)


@njit(nogil=True, cache=True, fastmath=True, error_model="numpy")
def _lagrange(nodes: np.ndarray, at: float, weights: np.ndarray) -> int:
    """Set the weights of the nodes around `at`, and give the first one's index."""
    at = min(max(at, nodes[0]), nodes[-1])
    first = min(max(np.searchsorted(nodes, at) - _ORDER // 2, 0), len(nodes) - _ORDER)
    for i in range(_ORDER):
        above, below = 1.0, 1.0
        for j in range(_ORDER):
            if j != i:
                above *= at - nodes[first + j]
                below *= nodes[first + i] - nodes[first + j]
        weights[i] = above / below
    return int(first)


@njit(nogil=True, cache=True, fastmath=True)
def travel_times_s(table: Table, x_km: np.ndarray, depth_km: np.ndarray) -> np.ndarray:
    """Interpolate the travel time at points of the table's plane."""
    times_s, down, along = np.empty(len(x_km)), np.empty(_ORDER), np.empty(_ORDER)
    for n in range(len(x_km)):
        row = _lagrange(table.depth_km, depth_km[n], down)
        column = _lagrange(table.x_km, x_km[n], along)
        slowness_s_km = 0.0
        for i in range(_ORDER):
            for j in range(_ORDER):
                slowness_s_km += down[i] * along[j] * table.slowness_s_km[row + i, column + j]
        dx, dz = x_km[n] - table.station_km[0], depth_km[n] - table.station_km[1]
        times_s[n] = slowness_s_km * np.sqrt(dx * dx + dz * dz)
    return times_s


@njit(nogil=True, cache=True, fastmath=True)
def waveforms(
    table: Table, x_km: np.ndarray, depth_km: np.ndarray, times_s: np.ndarray
) -> np.ndarray:
    """Interpolate the field at points of the table's plane, at times after the origin time."""
    first_lag_s, sample_s, spreading, least_km = table.constants
    arrivals_s = travel_times_s(table, x_km, depth_km)
    out, down, along = np.empty((len(x_km), len(times_s))), np.empty(_ORDER), np.empty(_ORDER)
    for n in range(len(x_km)):
        row = _lagrange(table.depth_km, depth_km[n], down)
        column = _lagrange(table.x_km, x_km[n], along)
        window = np.zeros(table.windows.shape[2])
        for i in range(_ORDER):
            for j in range(_ORDER):
                weight = down[i] * along[j] * table.amplitude[row + i, column + j]
                for k in range(len(window)):
                    window[k] += weight * table.windows[row + i, column + j, k]
        dx, dz = x_km[n] - table.station_km[0], depth_km[n] - table.station_km[1]
        decay = (dx * dx + dz * dz + least_km * least_km) ** (-spreading / 2)
        for k in range(len(times_s)):
            position = (times_s[k] - arrivals_s[n] - first_lag_s) / sample_s
            out[n, k] = decay * sample_at(window, position)
    return out
