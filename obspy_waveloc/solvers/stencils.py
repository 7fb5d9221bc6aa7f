"""Compiled kernels for u_tt = div(c² grad u) + source, on a plane or an (r, z) grid.

The scheme is staggered, of 8th order in space and of 4th in time (Lax-Wendroff):

    v = u + (L u + q) / 12,    u_next = 2 u - u_previous + L v + q + q'' / 12

with L = dt² div(c² grad). All its dispersion is slow, so nothing runs ahead of the first arrival.

Arrays are flat and float32. The grid is cut into tiles one vector wide, and a tile is updated only
during its own span of steps. A strip is a row of tiles.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit, prange

from .simd import LANES, fill, load, store

REACH = 4  # of a difference, in cells
HALO = 8  # more than REACH, to keep the vectors aligned
TILE_ROWS, TILE_COLUMNS = 8, LANES
STATE_ARRAYS = 13  # u at two steps, v, two fluxes, and four memories for each use of L

WEIGHTS = np.array([1225 / 1024, -245 / 3072, 49 / 5120, -5 / 7168])
_W1, _W2, _W3, _W4 = WEIGHTS
_TINY = 1e-18  # added and taken away, it rounds denormal numbers, which are slow, to zero

# Without reference counting, passing arrays around costs nothing.
_kernel = njit(nogil=True, cache=True, error_model="numpy", _nrt=False)


class Operator(NamedTuple):
    """Coefficients of L, on a grid with `HALO` ghost cells all round.

    Values marked "between" sit half a cell after the node of the same index.
    """

    stiffness_x: np.ndarray  # (c dt / h)² of each cell, times r on an (r, z) grid; between columns
    stiffness_z: np.ndarray  # (c dt / h)² of each cell; between rows
    inverse_radius: np.ndarray  # of each column; 1 on a plane
    decay_x: np.ndarray  # of the absorbing layers' memory in a step: [on or between, column]
    decay_z: np.ndarray  # likewise: [on or between, row]
    interior: np.ndarray  # first and last + 1 column that do not absorb
    axis: bool  # whether the left edge is the axis of symmetry
    free_surface: bool  # whether the top edge reflects


class Source(NamedTuple):
    """Where the source acts, and its strength at each step."""

    cells: np.ndarray
    weights: np.ndarray
    samples: np.ndarray  # sample n + 1 belongs to step n; one more at each end


class Recorder(NamedTuple):
    """Which cells to record. Each gets `traces.shape[1]` samples, starting at its own."""

    cells: np.ndarray
    first_sample: np.ndarray  # ascending
    traces: np.ndarray
    steps_per_sample: int


@_kernel
def _difference(field: np.ndarray, at: int, stride: int) -> Any:
    """Give h times the derivative half a stride after `at`."""
    return (
        fill(_W1) * (load(field, at + stride) - load(field, at))
        + fill(_W2) * (load(field, at + 2 * stride) - load(field, at - stride))
        + fill(_W3) * (load(field, at + 3 * stride) - load(field, at - 2 * stride))
        + fill(_W4) * (load(field, at + 4 * stride) - load(field, at - 3 * stride))
    )


@_kernel
def _stretch(derivative: Any, decay: Any, memory: np.ndarray, at: int) -> Any:
    """Stretch a derivative's coordinate into the complex plane: a perfectly matched layer."""
    stretched = decay * (load(memory, at) + derivative)
    store(memory, at, stretched - derivative)
    return stretched


@_kernel
def _next_run(spans: np.ndarray, step: int, column: int) -> tuple[int, int]:
    """Give the first and last + 1 column of the next run of tiles that is active at `step`."""
    tile = (column - HALO) // TILE_COLUMNS
    while tile < len(spans) and not spans[tile, 0] <= step < spans[tile, 1]:
        tile += 1
    end = tile
    while end < len(spans) and spans[end, 0] <= step < spans[end, 1]:
        end += 1
    return HALO + tile * TILE_COLUMNS, HALO + end * TILE_COLUMNS


@_kernel
def _flux_strip(
    op: Operator,
    field: np.ndarray,
    flux: np.ndarray,
    memory: np.ndarray,
    spans: np.ndarray,
    step: int,
    strip: int,
) -> None:
    """Set c² grad(field) on the active tiles of one strip."""
    width, first, last = len(op.inverse_radius), op.interior[0], op.interior[1]
    flux_x, flux_z, decay_x = flux[0], flux[1], op.decay_x[1]
    left, right = _next_run(spans, step, HALO)
    while left < right:
        for row in range(HALO + strip * TILE_ROWS, HALO + (strip + 1) * TILE_ROWS):
            decay_z = op.decay_z[1, row]
            for column in range(left, right, LANES):
                at = row * width + column
                along, down = _difference(field, at, 1), _difference(field, at, width)
                if not first <= column <= last - LANES:
                    along = _stretch(along, load(decay_x, column), memory[0], at)
                if decay_z < 1:
                    down = _stretch(down, fill(decay_z), memory[1], at)
                store(flux_x, at, load(op.stiffness_x, at) * along)
                store(flux_z, at, load(op.stiffness_z, at) * down)
            if op.axis and left == HALO:  # r ∂u/∂r is even in r, and zero on the axis
                for k in range(1, REACH):
                    flux_x[row * width + HALO - 1 - k] = flux_x[row * width + HALO - 1 + k]
        if op.free_surface and strip == 0:  # ∂u/∂z is odd about the surface
            for at in range((HALO - 1) * width + left, (HALO - 1) * width + right, LANES):
                for k in range(1, REACH):
                    store(flux_z, at - k * width, fill(-1) * load(flux_z, at + k * width))
        left, right = _next_run(spans, step, right)


@_kernel
def _update_strip(
    op: Operator,
    out: np.ndarray,
    field: np.ndarray,
    flux: np.ndarray,
    memory: np.ndarray,
    blend: tuple[float, float, float],
    spans: np.ndarray,
    step: int,
    strip: int,
) -> None:
    """Set `out` to a blend of itself, `field` and div(flux) on the active tiles of one strip."""
    width, first, last = len(op.inverse_radius), op.interior[0], op.interior[1]
    flux_x, flux_z, decay_x = flux[0], flux[1], op.decay_x[0]
    left, right = _next_run(spans, step, HALO)
    while left < right:
        for row in range(HALO + strip * TILE_ROWS, HALO + (strip + 1) * TILE_ROWS):
            decay_z = op.decay_z[0, row]
            for column in range(left, right, LANES):
                at = row * width + column
                along = load(op.inverse_radius, column) * _difference(flux_x, at - 1, 1)
                down = _difference(flux_z, at - width, width)
                if not first <= column <= last - LANES:
                    along = _stretch(along, load(decay_x, column), memory[2], at)
                if decay_z < 1:
                    down = _stretch(down, fill(decay_z), memory[3], at)
                value = fill(blend[0]) * load(out, at) + fill(blend[1]) * load(field, at)
                store(out, at, value + fill(blend[2]) * (along + down) + fill(_TINY) - fill(_TINY))
        left, right = _next_run(spans, step, right)


@_kernel
def _inject_and_mirror(op: Operator, field: np.ndarray, source: Source, strength: float) -> None:
    """Add the source, then fill the ghost cells behind the axis and the free surface."""
    width = len(op.inverse_radius)
    for k in range(len(source.cells)):
        field[source.cells[k]] += strength * source.weights[k]
    for k in range(REACH):
        if op.axis:
            for start in range(HALO, len(field), width):
                field[start - 1 - k] = field[start + k]
        if op.free_surface:
            for j in range(0, width, LANES):
                store(field, (HALO - 1 - k) * width + j, load(field, (HALO + k) * width + j))


@_kernel
def _record(recorder: Recorder, field: np.ndarray, sample: int) -> None:
    first, length = recorder.first_sample, recorder.traces.shape[1]
    for k in range(np.searchsorted(first, sample - length + 1), np.searchsorted(first, sample + 1)):
        recorder.traces[k, sample - first[k]] = field[recorder.cells[k]]


@njit(nogil=True, cache=True, parallel=True)
def _apply(
    op: Operator,
    operand: np.ndarray,
    field: np.ndarray,
    out: np.ndarray,
    flux: np.ndarray,
    memory: np.ndarray,
    blend: tuple[float, float, float],
    spans: np.ndarray,
    step: int,
    threaded: bool,
) -> None:
    """Set `out` to a blend of itself, `field` and L(operand)."""
    if threaded:
        for strip in prange(len(spans)):
            _flux_strip(op, operand, flux, memory, spans[strip], step, np.int64(strip))
        for strip in prange(len(spans)):
            _update_strip(op, out, field, flux, memory, blend, spans[strip], step, np.int64(strip))
    else:
        # One sweep, the update a strip behind the flux, finds the flux still in the cache.
        for strip in range(len(spans) + 1):
            if strip < len(spans):
                _flux_strip(op, operand, flux, memory, spans[strip], step, strip)
            if strip > 0:
                _update_strip(
                    op, out, field, flux, memory, blend, spans[strip - 1], step, strip - 1
                )


@njit(nogil=True, cache=True)
def advance(
    op: Operator,
    state: np.ndarray,
    spans: np.ndarray,
    source: Source,
    recorder: Recorder,
    steps: tuple[int, int],
    threaded: bool,
) -> None:
    """Take the steps from ``steps[0]`` up to ``steps[1]``.

    `state` has `STATE_ARRAYS` rows of one value a cell, zero at first. ``spans[strip, tile]`` is a
    tile's first and last + 1 step.
    """
    halfway, flux, memory = state[2], state[3:5], state[5:]
    first_blend, second_blend = (0.0, 1.0, 1 / 12), (-1.0, 2.0, 1.0)
    for step in range(steps[0], steps[1]):
        field, other = state[step % 2], state[1 - step % 2]
        if step % recorder.steps_per_sample == 0:
            _record(recorder, field, step // recorder.steps_per_sample)
        before, now, after = source.samples[step : step + 3]
        _apply(op, field, field, halfway, flux, memory[:4], first_blend, spans, step, threaded)
        _inject_and_mirror(op, halfway, source, now / 12)
        _apply(op, halfway, field, other, flux, memory[4:], second_blend, spans, step, threaded)
        _inject_and_mirror(op, other, source, (before + 10 * now + after) / 12)
