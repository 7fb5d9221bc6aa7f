"""One leapfrog step of div(c² grad u), staggered, 8th order, float32: ours against Devito's.

Both get a stiffness array for each axis, no absorbing layer, and the same threads. Devito is tried
with and without cache blocking, and its best counts. Needs `pip install devito` and a C compiler.
"""

import os
import time

import numba
import numpy as np

THREADS = numba.get_num_threads()
os.environ |= {
    "DEVITO_LANGUAGE": "openmp",
    "OMP_NUM_THREADS": str(THREADS),
    "DEVITO_LOGGING": "ERROR",
}

import devito

from obspy_waveloc.solvers.finite_difference import stencils
from obspy_waveloc.solvers.finite_difference.simd import LANES, aligned_zeros
from obspy_waveloc.solvers.finite_difference.stencils import HALO, TILE


def ours(start, stiffness):
    """Give a function that takes an even number of steps and gives the field."""
    solid = start.ndim == 3
    size = np.array(start.shape if solid else (start.shape[0], 1, start.shape[1]))
    ghosts = HALO * np.array([1, solid, 1])
    shape = np.append(size[:2] + 2 * ghosts[:2], stencils.row_length(size[2]))
    inner = (slice(None), *map(slice, ghosts, ghosts + size))
    fields, coefficients = aligned_zeros((2, *shape)), aligned_zeros((3, *shape))
    fields[inner] = start.reshape(size)
    coefficients[inner] = (stiffness if solid else stiffness[[0, 0, 1]]).reshape(3, *size)
    op = stencils.Operator(
        shape,
        coefficients.reshape(3, -1),
        1,
        np.ones((2, shape[2]), np.float32),
        np.ones((3, 2, shape.max()), np.float32),
        np.column_stack([0 * shape, shape]),
        False,
        False,
    )
    spans = np.tile(
        np.int32([0, 1]), (2, shape[0] // TILE, -(-shape[1] // TILE), shape[2] // LANES - 1, 1)
    )
    runs, cuts = (
        np.empty((*spans.shape[:3], spans.shape[3] + 2), np.int64),
        np.empty(THREADS + 1, np.int64),
    )
    stencils.schedule(op, spans, 0, runs, cuts)
    flat, memory = fields.reshape(2, -1), aligned_zeros((6, LANES))
    scratch = stencils.new_scratch(shape, THREADS)

    def advance(steps):
        for n in range(steps):
            now, other = flat[n % 2], flat[1 - n % 2]
            stencils.apply(op, now, now, other, (-1.0, 2.0, 1.0), memory, runs, cuts, scratch)
        return fields[inner][0].reshape(start.shape)

    return advance


def theirs(start, stiffness, options):
    grid = devito.Grid(start.shape, extent=tuple(np.subtract(start.shape, 1.0)), dtype=np.float32)
    u = devito.TimeFunction(name="u", grid=grid, space_order=8, time_order=2)
    u.data[:] = start
    total = 0
    for axis, values in zip(grid.dimensions, stiffness, strict=True):
        a = devito.Function(name=f"a{axis.name}", grid=grid, space_order=8)
        a.data[:] = values
        flux = a * getattr(u, f"d{axis.name}")(x0=axis + axis.spacing / 2)
        total += getattr(flux, f"d{axis.name}")(x0=axis - axis.spacing / 2)
    operator = devito.Operator(
        devito.Eq(u.forward, 2 * u - u.backward + total), subs=grid.spacing_map, opt=options
    )

    def advance(steps):
        operator.apply(time_m=0, time_M=steps - 1)
        return u.data[steps % 3]

    return advance


def seconds(advance, steps):
    began = time.perf_counter()
    advance(steps)
    return time.perf_counter() - began


for shape, steps in ((400, 1000), 1200), ((200, 200, 200), 24):
    rng = np.random.default_rng(0)
    start = rng.normal(size=shape).astype(np.float32)
    stiffness = rng.uniform(0.05, 0.1, (len(shape), *shape)).astype(np.float32)
    variants = [
        ("advanced", {"blockinner": False}),
        ("advanced", {"blocklevels": 0}),
        ("advanced", {"cire-rotate": True}),
        ("advanced-fsg", {}),
    ]
    codes = [ours(start, stiffness), *(theirs(start, stiffness, each) for each in variants)]
    middle = (slice(20, -20),) * len(shape)
    results = [np.array(advance(2))[middle] for advance in codes]
    assert all(np.abs(each - results[0]).max() < 1e-4 for each in results), "the operators differ"
    best = np.min([[seconds(advance, steps) for advance in codes] for _ in range(3)], axis=0)
    rates = steps * np.prod(shape) / best / 1e6
    print(
        f"{shape}, {THREADS} threads: ours {rates[0]:.0f} Mcell/s, Devito {rates[1:].round()}: {rates[0] / rates[1:].max():.2f}x"
    )
