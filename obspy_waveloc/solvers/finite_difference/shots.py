"""One solve on a mesh: a point source in, the field at chosen cells out."""

import logging
import math
import time
from collections.abc import Callable, Iterable

import numba
import numpy as np
from scipy.ndimage import map_coordinates, maximum_filter, minimum_filter

from . import stencils
from .eikonal import first_arrivals
from .mesh import Mesh
from .simd import LANES, aligned_zeros
from .stencils import HALO, TILE

_log = logging.getLogger(__name__)
_LEAD_PERIODS = 1.0  # a tile wakes this long before the source's first motion can reach it
_TRAIL_PERIODS = 0.5  # and sleeps this long after the last sample anyone wants from it
_CELLS_PER_CALL = 1e8  # between two calls Python can report progress and take an interrupt
_REPORT_EVERY_S = 5.0


class Shot:
    """A source at a point of a mesh, with a time function that is zero before `onset_s`."""

    def __init__(
        self,
        mesh: Mesh,
        point_km: np.ndarray,
        signal: Callable[[np.ndarray], np.ndarray],
        onset_s: float,
    ) -> None:
        self.mesh, self._point_km, self._signal = mesh, point_km, signal
        lead_s = _LEAD_PERIODS * mesh.period_s
        self.start_s = math.floor((onset_s - lead_s) / mesh.sample_s) * mesh.sample_s
        axes_km = [each[::2] for each in mesh.axes_km]  # every other node will do
        shape = [each.size for each in axes_km[::-1]]
        cell_s = np.broadcast_to(2 * mesh.spacing_km / mesh.speed_km_s(*axes_km), shape)
        self._arrivals_s = first_arrivals(cell_s, mesh.index(point_km)[::-1] / 2)

    def rough_arrivals_s(self, cells: np.ndarray) -> np.ndarray:
        """Give the eikonal time at some cells."""
        indices = np.array(np.unravel_index(cells, self.mesh.shape)) / 2
        return map_coordinates(self._arrivals_s, indices, float, order=1, mode="nearest")

    def traces(self, points_km: Iterable[np.ndarray], end_s: float) -> np.ndarray:
        """Record the whole field at some points, from `start_s` on, using every thread."""
        cells, weights = zip(*map(self.mesh.receiver_stencil, points_km), strict=True)
        length = max(1, math.ceil((end_s - self.start_s) / self.mesh.sample_s) + 1)
        flat = np.concatenate(cells)
        traces = self._solve(flat, np.zeros_like(flat), length, numba.get_num_threads())
        return np.einsum("pc,pct->pt", weights, traces.reshape(len(cells), -1, length))

    def windows(
        self, cells: np.ndarray, end_lag_s: float, threads: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Record each cell from before its first arrival until `end_lag_s` after it.

        What happens later at one cell cannot reach another's window, so only the band behind the
        wavefront is updated. Gives each window's start time, and the windows.
        """
        sample_s = self.mesh.sample_s
        first = np.floor(self.rough_arrivals_s(cells) / sample_s).astype(np.int64)
        length = math.ceil((end_lag_s - self.start_s) / sample_s) + 2
        return self.start_s + first * sample_s, self._solve(cells, first, length, threads)

    def _solve(self, cells: np.ndarray, first: np.ndarray, length: int, threads: int) -> np.ndarray:
        mesh, end = self.mesh, int(first.max() + length)
        spans = self._spans(length * mesh.sample_s + _TRAIL_PERIODS * mesh.period_s)
        source_cells, weights = mesh.source_stencil(self._point_km)
        samples = self._signal(
            self.start_s + np.arange(-1, end * mesh.steps_per_sample + 1) * mesh.step_s
        )
        # Solving for a source of size 1 keeps any units within float32's range.
        size = np.abs(samples).max() * np.abs(weights).max() or 1.0
        source = stencils.Source(source_cells, weights, samples / size)
        order = np.argsort(first, kind="stable")
        traces = np.zeros((cells.size, length), np.float32)
        recorder = stencils.Recorder(cells[order], first[order], traces, mesh.steps_per_sample)
        fields = aligned_zeros((3, mesh.cells))
        memory = aligned_zeros((2, 6, mesh.cells))
        scratch = stencils.new_scratch(mesh.shape, threads).squeeze()
        chunk = math.ceil(_CELLS_PER_CALL / mesh.cells)
        reported = time.monotonic()
        for sample in range(0, end, chunk):
            stop = min(sample + chunk, end)
            stencils.advance(
                mesh.operator, fields, memory, scratch, spans, source, recorder, sample, stop
            )
            if time.monotonic() > reported + _REPORT_EVERY_S:
                _log.info("Solving the wave equation: %d %%", 100 * stop // end)
                reported = time.monotonic()
        traces[order] = traces * np.float32(size * mesh.step_s**2)
        return traces

    def _spans(self, awake_s: float) -> np.ndarray:
        """Give each tile's first and last + 1 sample, for its update and for its fluxes."""
        earliest = latest = self._arrivals_s[:, :, HALO // 2 : -HALO // 2]
        for axis, cells in enumerate((TILE, TILE, LANES)):
            starts = np.arange(0, earliest.shape[axis], cells // 2)
            earliest = np.minimum.reduceat(earliest, starts, axis)
            latest = np.maximum.reduceat(latest, starts, axis)
        # An update needs fresh fluxes from the two tiles above it, and from those beside it in y.
        near = {"size": (3, 3, 1), "origin": (-1, 0, 0), "mode": "nearest"}
        around = minimum_filter(earliest, **near), maximum_filter(latest, **near)
        spans_s = np.moveaxis(np.array([(earliest, latest), around]), 1, -1) + np.array(
            [0, awake_s]
        )
        return np.ascontiguousarray(spans_s / self.mesh.sample_s, np.int32)
