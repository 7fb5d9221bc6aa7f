"""Compiled kernels for u_tt = div(c² grad u) + source, on a plane, an (r, z) grid or in space.

The scheme is staggered, of 8th order in space and of 4th in time (Lax-Wendroff):

    v = u + (L u + q) / 12,    u_next = 2 u - u_previous + L v + q + q'' / 12

with L = dt² div(c² grad). All its dispersion is slow, so nothing runs ahead of the first arrival.

Fields are flat float32 arrays of shape (depth, y, x), with `HALO` ghost cells all round; a plane
has one y and no ghosts along it. L is applied in one sweep down the grid, which keeps the fluxes
in small buffers that stay in the cache. The grid is cut into tiles one vector wide, and a tile is
updated only during its own span of time. Its runs of tiles are too short for the processor to
foresee, so each row asks for the next one's data.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import prange

from ...compiling import compiled, inner
from .simd import LANES, aligned_zeros, fill, load, prefetch, store

HALO = 8
TILE = 4  # cells in depth and y, which is as far as a difference reaches

# Where, in planes, a thread's scratch holds: seven fluxes in depth for each vector (from 0); their
# divergence on one tile's depths; the flux along y; and the flux along x.
_DOWN, _ACROSS, _ALONG = 7, 11, 12
WEIGHTS = np.array([1225 / 1024, -245 / 3072, 49 / 5120, -5 / 7168])
_W1, _W2, _W3, _W4 = WEIGHTS
_TINY = 1e-18  # added and taken away, it rounds denormal numbers, which are slow, to zero

# Without reference counting, passing arrays around costs nothing.
_kernel = inner(fastmath=False, _nrt=False)


class Operator(NamedTuple):
    """Coefficients of L. Values marked "between" sit half a cell after their index's node."""

    shape: np.ndarray
    stiffness: np.ndarray  # (c dt / h)², between: [depth, y or x; cell]
    lateral: int  # 1, or 0 if the stiffness holds one vector a row because it does not vary in x
    radius: np.ndarray  # of each column: [one over it, between]; 1 unless the grid is (r, z)
    decay: np.ndarray  # of the absorbing layers' memory in a step: [axis, on or between, index]
    interior: np.ndarray  # first and last + 1 index that do not absorb: [axis, end]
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


def row_length(cells: float) -> int:
    """Give the length, with ghosts, of a row of whole vectors that holds so many cells."""
    length = LANES * math.ceil(cells / LANES) + 2 * HALO
    # Rows a large power of two apart would all compete for the same few lines of the cache.
    return length + LANES * (length % 128 == 0)


def new_scratch(shape: Sequence[int], threads: int) -> np.ndarray:
    """Give each thread's buffers: planes for `_DOWN` and `_ACROSS`, and a row for `_ALONG`."""
    return aligned_zeros((threads, (_ALONG * shape[1] + 1) * shape[2]))


@_kernel
def _weighted(a: Any, b: Any, c: Any, d: Any) -> Any:
    return fill(_W1) * a + fill(_W2) * b + fill(_W3) * c + fill(_W4) * d


@_kernel
def _difference(field: np.ndarray, at: int, stride: int) -> Any:
    """Give h times the derivative half a stride after `at`."""
    return _weighted(
        load(field, at + stride) - load(field, at),
        load(field, at + 2 * stride) - load(field, at - stride),
        load(field, at + 3 * stride) - load(field, at - 2 * stride),
        load(field, at + 4 * stride) - load(field, at - 3 * stride),
    )


@_kernel
def _between(a: Any, b: Any, c: Any, d: Any, e: Any, f: Any, g: Any, h: Any) -> Any:
    """Give h times the derivative in the middle of eight neighbours."""
    return _weighted(e - d, f - c, g - b, h - a)


@_kernel
def _stretch(derivative: Any, decay: Any, memory: np.ndarray, at: int, ahead: int) -> Any:
    """Stretch a derivative's coordinate into the complex plane: a perfectly matched layer."""
    prefetch(memory, at + ahead)
    stretched = decay * (load(memory, at) + derivative)
    store(memory, at, stretched - derivative)
    return stretched


@_kernel
def _stretch_unless(derivative: Any, decay: float, memory: np.ndarray, at: int, ahead: int) -> Any:
    return _stretch(derivative, fill(decay), memory, at, ahead) if decay < 1 else derivative


@_kernel
def _down_tiles(
    op: Operator,
    field: np.ndarray,
    memory: np.ndarray,
    runs: np.ndarray,
    z: int,
    y: int,
    scratch: np.ndarray,
) -> None:
    """Set the term of the divergence along depth, on four depths from z, in a row of tiles."""
    # That takes eleven fluxes: seven kept from the tiles above, and four new ones from z + 3 on.
    # Doing four depths at once loads each value once, not eight times.
    width = op.shape[2]
    plane = op.shape[1] * op.shape[2]
    row = z * op.shape[1] + y
    size = width if op.lateral else LANES
    stiffness = op.stiffness[0, (row + 3 * op.shape[1]) * size :]
    step = op.shape[1] * size
    decay = op.decay[0, 1, z + 3 :]
    absorbed = memory[0]
    out = scratch[_DOWN * plane + y * width :]
    for run in range(1, runs[0], 2):
        for x in range(runs[run], runs[run + 1], LANES):
            at, kept, place = row * width + x, 7 * (y * width + x), x * op.lateral
            u0 = load(field, at)
            u1 = load(field, at + plane)
            u2 = load(field, at + 2 * plane)
            u3, u4 = load(field, at + 3 * plane), load(field, at + 4 * plane)
            u5, u6 = load(field, at + 5 * plane), load(field, at + 6 * plane)
            f0 = load(scratch, kept)
            f1 = load(scratch, kept + LANES)
            f2 = load(scratch, kept + 2 * LANES)
            f3, f4 = load(scratch, kept + 3 * LANES), load(scratch, kept + 4 * LANES)
            f5, f6 = load(scratch, kept + 5 * LANES), load(scratch, kept + 6 * LANES)
            for k in range(TILE):
                u7 = load(field, at + (7 + k) * plane)
                slope = _between(u0, u1, u2, u3, u4, u5, u6, u7)
                slope = _stretch_unless(slope, decay[k], absorbed, at + (3 + k) * plane, width)
                if plane > width:
                    prefetch(field, at + (7 + k) * plane + width)
                    prefetch(field, at + (3 + k) * plane + width)
                    prefetch(stiffness, place + k * step + size)
                f7 = load(stiffness, place + k * step) * slope
                store(out, x + k * plane, _between(f0, f1, f2, f3, f4, f5, f6, f7))
                u0, u1, u2, u3, u4, u5, u6 = u1, u2, u3, u4, u5, u6, u7
                f0, f1, f2, f3, f4, f5, f6 = f1, f2, f3, f4, f5, f6, f7
            for k, flux in enumerate((f0, f1, f2, f3, f4, f5, f6)):
                store(scratch, kept + k * LANES, flux)


@_kernel
def _across_row(
    op: Operator,
    field: np.ndarray,
    memory: np.ndarray,
    runs: np.ndarray,
    z: int,
    y: int,
    scratch: np.ndarray,
) -> None:
    """Set the flux along y on the active runs of a row."""
    row = z * op.shape[1] + y
    width = op.shape[2]
    decay = op.decay[1, 1, y]
    stiffness = op.stiffness[1, row * (width if op.lateral else LANES) :]
    flux = scratch[(_ACROSS * op.shape[1] + y) * width :]
    for run in range(1, runs[0], 2):
        for x in range(runs[run], runs[run + 1], LANES):
            at = row * width + x
            slope = _stretch_unless(_difference(field, at, width), decay, memory[1], at, width)
            prefetch(stiffness, (x + width) * op.lateral)
            store(flux, x, load(stiffness, x * op.lateral) * slope)


@_kernel
def _update_row(
    op: Operator,
    operand: np.ndarray,
    field: np.ndarray,
    out: np.ndarray,
    blend: tuple[float, float, float],
    memory: np.ndarray,
    runs: np.ndarray,
    z: int,
    y: int,
    scratch: np.ndarray,
) -> None:
    """Set the active runs of a row, given what `scratch` holds for depth and y."""
    row = z * op.shape[1] + y
    width = op.shape[2]
    plane = op.shape[1] * op.shape[2]
    stiffness = op.stiffness[2, row * (width if op.lateral else LANES) :]
    down = scratch[(_DOWN + z % TILE) * plane + y * width :]
    flux_y = scratch[_ACROSS * plane + y * width :]
    flux_x = scratch[_ALONG * plane :]
    first = op.interior[2, 0]
    last = op.interior[2, 1] - LANES
    decay_z, decay_y = op.decay[0, 0, z], op.decay[1, 0, y]
    kept, carried, gain = fill(blend[0]), fill(blend[1]), fill(blend[2])
    for run in range(1, runs[0], 2):
        for x in range(runs[run] - HALO, runs[run + 1] + HALO, LANES):
            along = _difference(operand, row * width + x, 1)
            if not first <= x <= last:
                along = _stretch(along, load(op.decay[2, 1], x), memory[2], row * width + x, width)
            if op.axis:
                along = along * load(op.radius[1], x)
            store(flux_x, x, load(stiffness, x * op.lateral) * along)
        for x in range(runs[run], runs[run + 1], LANES):
            at = row * width + x
            total = _difference(flux_x, x - 1, 1)
            if op.axis:
                total = total * load(op.radius[0], x)
            if not first <= x <= last:
                total = _stretch(total, load(op.decay[2, 0], x), memory[5], at, width)
            total += _stretch_unless(load(down, x), decay_z, memory[3], at, width)
            if plane > width:
                total += _stretch_unless(
                    _difference(flux_y, x - width, width), decay_y, memory[4], at, width
                )
                prefetch(stiffness, (x + width) * op.lateral)
                prefetch(out, at + width)
                prefetch(field, at + width)
            value = kept * load(out, at) + carried * load(field, at) + gain * total
            store(out, at, value + fill(_TINY) - fill(_TINY))


@compiled(fastmath=False, _nrt=False, no_cpython_wrapper=True)
def _sweep(
    op: Operator,
    operand: np.ndarray,
    field: np.ndarray,
    out: np.ndarray,
    blend: tuple[float, float, float],
    memory: np.ndarray,
    runs: np.ndarray,
    top: int,
    bottom: int,
    scratch: np.ndarray,
) -> None:
    """Do the work of `apply` from one depth index to another."""
    rows = op.shape[1]
    ghosts = HALO if rows > 1 else 0
    for level in range(top - 2 * TILE, bottom if top < bottom else 0, TILE):
        for y in range(ghosts, rows - ghosts):
            _down_tiles(op, operand, memory, runs[1, level // TILE, y // TILE], level, y, scratch)
        for z in range(max(level, top), level + TILE):
            for y in range(ghosts - 7 if ghosts else 0, rows - ghosts):
                if ghosts:
                    ahead = runs[1, z // TILE, (y + 3) // TILE]
                    _across_row(op, operand, memory, ahead, z, y + 3, scratch)
                if y >= ghosts:
                    active = runs[0, z // TILE, y // TILE]
                    _update_row(op, operand, field, out, blend, memory, active, z, y, scratch)


@compiled(fastmath=False, parallel=True)
def apply(
    op: Operator,
    operand: np.ndarray,
    field: np.ndarray,
    out: np.ndarray,
    blend: tuple[float, float, float],
    memory: np.ndarray,
    runs: np.ndarray,
    cuts: np.ndarray,
    scratch: np.ndarray,
) -> None:
    """Set `out` to a blend of itself, `field` and L(operand), a thread between each two cuts."""
    for n in prange(len(scratch)):
        _sweep(op, operand, field, out, blend, memory, runs, cuts[n], cuts[n + 1], scratch[n])


@inner(fastmath=False)
def schedule(
    op: Operator, spans: np.ndarray, sample: int, runs: np.ndarray, cuts: np.ndarray
) -> None:
    """List the runs of active tiles in each row of tiles, and share them out among the threads.

    ``spans[kind, depth, y, x]`` is a tile's first and last + 1 sample; kind 0 is for its update,
    and 1 for its fluxes. ``runs[kind, depth, y]`` gets the length of its list, then the first and
    last + 1 column of each run.
    """
    work = np.zeros(spans.shape[1])
    for kind, z, y in np.ndindex(spans.shape[:3]):
        count, tiles = 1, spans.shape[3]
        for x in range(tiles + 1):
            active = x < tiles and spans[kind, z, y, x, 0] <= sample < spans[kind, z, y, x, 1]
            work[z] += active
            if active == (count % 2 == 1):
                runs[kind, z, y, count] = HALO + x * LANES
                count += 1
        runs[kind, z, y, 0] = count
    total = np.cumsum(work)
    for n in range(1, len(cuts) - 1):
        # Both threads compute the fluxes around a cut, which must have no memory to update twice.
        cut = TILE * np.searchsorted(total, total[-1] * n / (len(cuts) - 1))
        cuts[n] = min(max(cut, op.interior[0, 0] + 3 * TILE), op.interior[0, 1] - 2 * TILE)
    cuts[0], cuts[-1] = HALO, op.shape[0] - HALO


@_kernel
def _inject_and_mirror(op: Operator, field: np.ndarray, source: Source, strength: float) -> None:
    """Add the source, then fill the ghost cells behind the axis and the free surface."""
    width = op.shape[2]
    plane = op.shape[1] * op.shape[2]
    for k in range(len(source.cells)):
        field[source.cells[k]] += strength * source.weights[k]
    if op.axis:
        for start in range(HALO, len(field), width):
            for k in range(HALO):
                field[start - 1 - k] = field[start + k]
    if op.free_surface:
        for k in range(HALO):
            for at in range(0, plane, LANES):
                store(field, (HALO - 1 - k) * plane + at, load(field, (HALO + k) * plane + at))


@compiled(fastmath=False)
def advance(
    op: Operator,
    fields: np.ndarray,
    memory: np.ndarray,
    scratch: np.ndarray,
    spans: np.ndarray,
    source: Source,
    recorder: Recorder,
    first_sample: int,
    last_sample: int,
) -> None:
    """Record and step from one sample up to another.

    At first `fields` (3, cells) and `memory` (2, 6, cells) are zero. `scratch` has a row for each
    thread, or is the one thread's row.
    """
    runs = np.empty((*spans.shape[:3], spans.shape[3] + 2), np.int64)
    cuts = np.empty((len(scratch) if scratch.ndim > 1 else 1) + 1, np.int64)
    first = recorder.first_sample
    traces = recorder.traces
    halfway = fields[2]
    for sample in range(first_sample, last_sample):
        step = sample * recorder.steps_per_sample
        oldest = np.searchsorted(first, sample - traces.shape[1] + 1)
        for k in range(oldest, np.searchsorted(first, sample + 1)):
            traces[k, sample - first[k]] = fields[step % 2, recorder.cells[k]]
        schedule(op, spans, sample, runs, cuts)
        for n in range(step, step + recorder.steps_per_sample):
            field, other = fields[n % 2], fields[1 - n % 2]
            before, now, after = source.samples[n : n + 3]
            for stage in range(2):
                operand, out = (halfway, other) if stage else (field, halfway)
                blend = (-1.0, 2.0, 1.0) if stage else (0.0, 1.0, 1 / 12)
                if scratch.ndim == 1:  # known when compiling, so one thread is spared `apply`
                    top, bottom = cuts[0], cuts[1]
                    _sweep(
                        op, operand, field, out, blend, memory[stage], runs, top, bottom, scratch
                    )
                else:
                    apply(op, operand, field, out, blend, memory[stage], runs, cuts, scratch)
                strength = before + 10 * now + after if stage else now
                _inject_and_mirror(op, out, source, strength / 12)
