"""One solve on a mesh: a point source in, the field at chosen cells out."""

import logging
import math
import time
from collections.abc import Callable, Sequence

import numpy as np

from . import stencils
from .eikonal import first_arrivals_s
from .mesh import Mesh
from .simd import aligned_zeros
from .stencils import HALO, TILE_COLUMNS, TILE_ROWS

_log = logging.getLogger(__name__)

_LEAD_PERIODS = 1.0  # a tile wakes this long before the source's first motion can reach it
_TRAIL_PERIODS = 0.75  # and sleeps this long after the last sample anyone wants from it
_STEPS_PER_CALL = 500  # between two calls Python can report progress and take an interrupt
_REPORT_EVERY_S = 5.0


class Shot:
    """A source at a point of a mesh, with a time function that is zero outside `span_s`."""

    def __init__(
        self,
        mesh: Mesh,
        point_km: tuple[float, float],
        signal: Callable[[np.ndarray], np.ndarray],
        span_s: tuple[float, float],
    ) -> None:
        self.mesh, self._point_km, self._signal = mesh, point_km, signal
        lead_s = _LEAD_PERIODS * mesh.period_s
        self.start_s = math.floor((span_s[0] - lead_s) / mesh.sample_s) * mesh.sample_s
        speed_km_s = np.broadcast_to(mesh.speed_km_s(mesh.x_km, mesh.depth_km[:, None]), mesh.shape)
        self.arrivals_s = first_arrivals_s(mesh.spacing_km / speed_km_s, *mesh.index(*point_km))

    def traces(self, points_km: Sequence[tuple[float, float]], end_s: float) -> np.ndarray:
        """Record the whole field at some points, from `start_s` on, using every thread."""
        cells, weights = zip(*(self.mesh.receiver_stencil(*at) for at in points_km), strict=True)
        length = max(1, math.ceil((end_s - self.start_s) / self.mesh.sample_s) + 1)
        flat = np.concatenate(cells)
        traces = self._solve(flat, np.zeros_like(flat), length, banded=False, threaded=True)
        return np.einsum("pc,pct->pt", weights, traces.reshape(len(cells), -1, length))

    def windows(
        self, cells: np.ndarray, end_lag_s: float, *, threaded: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """Record each cell from before its first arrival until `end_lag_s` after it.

        What happens later at one cell cannot reach another's window, so only the band behind the
        wavefront is updated. Gives each window's start time, and the windows.
        """
        sample_s = self.mesh.sample_s
        first = np.floor(self.arrivals_s.ravel()[cells] / sample_s).astype(np.int64)
        length = math.ceil((end_lag_s - self.start_s) / sample_s) + 2
        traces = self._solve(cells, first, length, banded=True, threaded=threaded)
        return self.start_s + first * sample_s, traces

    def _solve(
        self, cells: np.ndarray, first: np.ndarray, length: int, *, banded: bool, threaded: bool
    ) -> np.ndarray:
        mesh = self.mesh
        steps = int(first.max() + length) * mesh.steps_per_sample
        awake_s = length * mesh.sample_s + _TRAIL_PERIODS * mesh.period_s
        spans = self._spans(awake_s if banded else steps * mesh.step_s)
        source_cells, weights = mesh.source_stencil(*self._point_km)
        samples = self._signal(self.start_s + np.arange(-1, steps + 1) * mesh.step_s)
        # Solving for a source of size 1 keeps any units within float32's range.
        size = np.abs(samples).max() * np.abs(weights).max() or 1.0
        source = stencils.Source(source_cells, weights, samples / size)
        order = np.argsort(first, kind="stable")
        traces = np.zeros((cells.size, length), np.float32)
        recorder = stencils.Recorder(cells[order], first[order], traces, mesh.steps_per_sample)
        operator = mesh.operator()
        state = aligned_zeros((stencils.STATE_ARRAYS, math.prod(mesh.shape)))
        reported = time.monotonic()
        for step in range(0, steps, _STEPS_PER_CALL):
            chunk = step, min(step + _STEPS_PER_CALL, steps)
            stencils.advance(operator, state, spans, source, recorder, chunk, threaded)
            if time.monotonic() > reported + _REPORT_EVERY_S:
                _log.info("Solving the wave equation: %d %%", 100 * chunk[1] // steps)
                reported = time.monotonic()
        return traces[np.argsort(order)] * (size * mesh.step_s**2)

    def _spans(self, awake_s: float) -> np.ndarray:
        """Give each tile's first and last + 1 step."""
        inner = self.arrivals_s[HALO:-HALO, HALO:-HALO]
        tiles = inner.reshape(len(inner) // TILE_ROWS, TILE_ROWS, -1, TILE_COLUMNS)
        earliest, latest = tiles.min(axis=1).min(axis=2), tiles.max(axis=1).max(axis=2)
        return (np.stack([earliest, latest + awake_s], axis=-1) / self.mesh.step_s).astype(np.int32)
