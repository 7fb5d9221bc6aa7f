"""A station's Green's function as a table: one short window a node, aligned on its arrival.

The wave operator is self-adjoint, so one solve with the source at the station gives the station's
record of a source at every node. Aligned windows vary slowly in space and interpolate well.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation

from ...signal.interpolation import resample_rows
from ..wavelets import Ricker, Wavelet, direct_window_s
from .mesh import MARGIN_CELLS, SAMPLES_PER_PERIOD, Mesh
from .shots import Shot

_FULL_SCALE = np.iinfo(np.int16).max
_DAMPING = 1.1  # per the time the slowest wave takes to cross a cell: as much as the grid bears
_ARRIVAL_LIMITS = (-0.5, 0.6)  # periods from the eikonal time
_TAPER_SAMPLES = 4


class Table(NamedTuple):
    """Times and windows at nodes, with the singularity at the station divided out."""

    station_km: np.ndarray  # x, y and depth on the mesh
    x_km: np.ndarray
    y_km: np.ndarray
    depth_km: np.ndarray
    slowness_s_km: np.ndarray  # travel time over distance: [depth, y, x]
    alignment_s_km: np.ndarray  # likewise, the smoother time from which a window's lags count
    amplitude: np.ndarray  # of one count, times the distance to the power `spreading`
    windows: np.ndarray  # in counts: [depth, y, x, lag]
    constants: np.ndarray  # first lag (s), sample interval (s), spreading, least distance (km)


def table_bytes(mesh: Mesh, wavelet: Wavelet) -> int:
    """Give the size of a table, without making it."""
    return math.prod(map(len, _nodes(mesh))) * (12 + 2 * _lags(mesh, wavelet).size)


def build_table(mesh: Mesh, station_km: np.ndarray, wavelet: Wavelet, threads: int) -> Table:
    """Solve the wave equation once, from the station, and tabulate the result."""
    nodes, lags = _nodes(mesh), _lags(mesh, wavelet)
    cells = np.ravel_multi_index(np.ix_(*nodes[::-1]), mesh.shape)
    shape, cells = cells.shape, cells.ravel()
    end_lag_s = lags[-1] * mesh.sample_s + _ARRIVAL_LIMITS[1] * mesh.period_s
    shot = Shot(mesh, station_km, wavelet, wavelet.span_s[0])
    starts_s, traces = timed = shot.windows(cells, end_lag_s, threads)
    if not isinstance(wavelet, Ricker):  # timing needs a smooth leading edge
        ricker = Ricker(wavelet.frequency_hz)
        first_s, last_s = ricker.span_s
        timed = Shot(mesh, station_km, ricker, first_s).windows(cells, last_s, threads)
    rough_s = shot.rough_arrivals_s(cells)
    earliest_s, latest_s = (rough_s + periods * mesh.period_s for periods in _ARRIVAL_LIMITS)
    times_s = np.clip(_arrival_times_s(mesh, *timed), earliest_s, latest_s)

    axes_km = [axis_km[each] for axis_km, each in zip(mesh.axes_km, nodes, strict=True)]
    offsets_km = np.ix_(*map(np.subtract, axes_km[::-1], station_km[::-1]))
    distance_km = np.sqrt(sum(each**2 for each in offsets_km)).ravel()
    # Within a few cells the source is no point, and the straight path is the better measure.
    nearness = np.exp(-((distance_km / (3 * mesh.spacing_km)) ** 4))
    local_s_km = 1 / mesh.speed_km_s(*station_km[:, None]).item()
    slowness_s_km, alignment_s_km = nearness * local_s_km + (1 - nearness) * times_s / (
        distance_km + 1e-9
    )

    shifts = (alignment_s_km * distance_km - starts_s) / mesh.sample_s + lags[0]
    windows = resample_rows(traces, shifts, lags.size)
    windows[:, -_TAPER_SAMPLES:] *= np.hanning(2 * _TAPER_SAMPLES + 1)[-_TAPER_SAMPLES:]
    count = np.maximum(np.abs(windows).max(axis=1), 1e-30) / _FULL_SCALE
    spreading = 0.5 if mesh.region.geometry == "plane" else 1.0
    amplitude = count * np.hypot(distance_km, mesh.spacing_km) ** spreading
    return Table(
        station_km,
        axes_km[0],
        axes_km[1],
        axes_km[2],
        slowness_s_km.astype(np.float32).reshape(shape),
        alignment_s_km.astype(np.float32).reshape(shape),
        amplitude.astype(np.float32).reshape(shape),
        np.rint(windows / count[:, None]).astype(np.int16).reshape(*shape, -1),
        np.array([lags[0] * mesh.sample_s, mesh.sample_s, spreading, mesh.spacing_km]),
    )


def _lags(mesh: Mesh, wavelet: Wavelet) -> np.ndarray:
    first, last = np.divide(direct_window_s(wavelet), mesh.sample_s)
    return np.arange(math.floor(first + 1e-6) - 1, math.ceil(last - 1e-6) + _TAPER_SAMPLES + 1)


def _arrival_times_s(mesh: Mesh, starts_s: np.ndarray, traces: np.ndarray) -> np.ndarray:
    """Time each Ricker synthetic by its centroid under the weight exp(-s t), less the wavelet's.

    This is exact for a delayed copy of the wavelet, and smooth in space. The weight favours the
    leading edge, so that a weak head wave counts for more than a strong wave just behind it.
    Gives two rows: the best estimate, and the smoothest.
    """
    periods = np.arange(traces.shape[1]) / SAMPLES_PER_PERIOD

    def centroids_s(damping: float) -> np.ndarray:
        weights = np.exp(-damping * periods)
        mass = np.einsum("nt,t->n", traces, weights)
        moment = np.einsum("nt,t->n", traces, weights * periods)
        centroid = np.divide(moment, mass, out=np.full_like(mass, 1e9), where=mass != 0)
        # A Ricker's Laplace transform is s² exp(s² / 4π²); a line source's field has s^-1/2 more.
        power = 1.5 if mesh.region.geometry == "plane" else 2.0
        centroid += power / damping + damping / (2 * np.pi**2)
        stepping_lag = (damping * mesh.step_s / mesh.period_s) ** 4 / 144
        return (starts_s + centroid * mesh.period_s) / (1 + stepping_lag)

    damping = _DAMPING * mesh.cells_per_wavelength  # s, per period
    sharp_s, blunt_s = centroids_s(damping), centroids_s(0.75 * damping)
    # A head wave is the wavelet's integral, and late by 1/s. Extrapolating to s = ∞ removes that.
    unit_s = mesh.period_s / damping
    return np.array([sharp_s - np.clip(3 * (blunt_s - sharp_s), 0, 1.5 * unit_s), sharp_s])


def _nodes(mesh: Mesh) -> list[np.ndarray]:
    """Choose the mesh's indices that a table keeps, along x, y and depth."""
    x_km, y_km, depth_km = mesh.axes_km
    along_x = np.full(x_km.size, 3.0)
    if mesh.region.geometry == "radial":  # far out, all in a window travels at much the same speed
        along_x = np.clip(x_km / (12 * mesh.spacing_km), 2, 6)
    # A reflection runs against the direct wave in depth, so alignment does not smooth it out.
    speed_km_s = mesh.speed_km_s(x_km[::8], y_km[::8], depth_km)
    down = np.clip(speed_km_s.min(axis=(1, 2)) * mesh.period_s / (6.5 * mesh.spacing_km), 2, 4)
    # At an interface the field has a kink, which only the grid's own spacing follows.
    jumps = (np.abs(np.diff(np.log(speed_km_s), 2, axis=0)) > 0.02).mean(axis=(1, 2)) > 0.5
    down[1:-1][binary_dilation(jumps, iterations=5)] = 1
    box = mesh.region.box
    strides = along_x, np.full(y_km.size, 3.0), down
    return list(map(_stride_along, mesh.index(box.lower_km), mesh.index(box.upper_km), strides))


def _stride_along(first: float, last: float, strides: np.ndarray) -> np.ndarray:
    """Pick indices from a little before `first` to a little after `last`."""
    if strides.size == 1:
        return np.zeros(1, int)
    nodes = [math.floor(first) - 3]
    while nodes[-1] < last + 4 or len(nodes) < 6:
        nodes.append(
            max(nodes[-1] + 1, min(nodes[-1] + int(strides[nodes[-1]]), int(last) + MARGIN_CELLS))
        )
    return np.array(nodes)
