"""A finite-difference grid: its spacing, time step, absorbing layers and off-grid points.

Points and axes are listed as x, y, depth. Arrays are indexed the other way round.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyval

from ...errors import InputError
from ...network.volumes import Volume
from .simd import LANES, aligned_zeros
from .stencils import HALO, TILE, WEIGHTS, Operator, row_length

# Speeds in km/s on the grid of three axes; a side along which nothing varies may have length 1.
SpeedField = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
SAMPLES_PER_PERIOD = 8
MARGIN_CELLS = 8  # between the region asked for and the absorbing layers
BYTES_PER_CELL = 80
MAX_CELLS = 50_000_000

# The paper's discrete delta function: a quintic in |x / h| on each of three cells.
_DELTA = (
    (1, 0, -5 / 4, -35 / 12, 21 / 4, -25 / 12),
    (-4, 75 / 4, -245 / 8, 545 / 24, -63 / 8, 25 / 24),
    (18, -153 / 4, 255 / 8, -313 / 24, 21 / 8, -5 / 24),
)

# A delta function on the axis, as rings on the first columns. Fitted by least squares so that each
# mode of the discrete radial operator with kh < 1.3 gets its true share, to 1e-4.
_AXIS_DELTA = np.array([0.43687137, -0.02913241, 0.00333624, -0.00023516])


@dataclass(frozen=True)
class Region:
    """Where the field is wanted. Unless it is in space, y is 0; if radial, x starts at 0."""

    box: Volume
    geometry: Literal["radial", "plane", "space"]
    free_surface: bool

    @property
    def diagonal_km(self) -> float:
        """The longest straight path."""
        return float(np.linalg.norm(self.box.size_km))

    def slowest_km_s(self, speed: SpeedField) -> float:
        """Give the lowest speed."""
        counts = (60, 60, 200) if self.geometry == "space" else (200, 1, 2000)
        axes_km = map(np.linspace, self.box.lower_km, self.box.upper_km, counts)
        return float(speed(*axes_km).min())


def cells_per_wavelength(wavelengths: float) -> float:
    """Give the sampling that keeps a Ricker pulse within about 1 % over n wavelengths.

    It is ``10 max(1, n / 4)^⅛``, since the stencil's error grows as n times the spacing⁸.
    """
    return 10 * max(1.0, wavelengths / 4) ** (1 / 8)


def discrete_delta(cells: np.ndarray) -> np.ndarray:
    """Give the weight of nodes so many cells from a point. It also interpolates, to 5th order."""
    distance = np.abs(cells)
    pieces = [polyval(distance, coefficients) for coefficients in _DELTA]
    return np.select([distance <= 1, distance <= 2, distance <= 3], pieces)


class Mesh:
    """The grid and time step that carry a frequency across a region.

    Nodes are cell centres, so that the axis and the free surface lie between a node and its ghost.
    """

    def __init__(self, region: Region, speed: SpeedField, frequency_hz: float) -> None:
        self.region = region
        self.period_s = 1 / frequency_hz
        self._speed = speed
        self.sample_s = self.period_s / SAMPLES_PER_PERIOD
        wavelength_km = region.slowest_km_s(speed) * self.period_s
        self.crossing_periods = region.diagonal_km / wavelength_km
        self.cells_per_wavelength = cells_per_wavelength(self.crossing_periods)
        self.spacing_km = wavelength_km / self.cells_per_wavelength
        self._absorber_cells = 12 if region.geometry == "space" else 24
        self._mirrored = region.geometry == "radial", False, region.free_surface
        firsts, counts = zip(*map(self._extent, range(3)), strict=True)
        self.shape = counts[::-1]
        self.cells = math.prod(counts)
        if self.cells > MAX_CELLS:
            raise InputError(
                f"{frequency_hz:g} Hz over {region.diagonal_km:.0f} km needs a grid of "
                f"{self.cells:,} cells and {self.cells * BYTES_PER_CELL / 1e9:,.0f} GB; the limit "
                f"is {MAX_CELLS:,} cells. Lower the wavelet's frequency, or shrink the network "
                "or the model."
            )
        self.axes_km = [
            lower_km + (first + np.arange(count)) * self.spacing_km
            for lower_km, first, count in zip(region.box.lower_km, firsts, counts, strict=True)
        ]

    def _extent(self, axis: int) -> tuple[float, int]:
        """Give an axis's first node, in cells from the region's edge, and its number of nodes."""
        if axis == 1 and self.region.geometry != "space":
            return 0.0, 1
        border = MARGIN_CELLS + self._absorber_cells
        before = 0 if self._mirrored[axis] else border
        count = before + self.region.box.size_km[axis] / self.spacing_km + border
        return 0.5 - before - HALO, math.ceil(
            count / TILE
        ) * TILE + 2 * HALO if axis else row_length(count)

    def speed_km_s(self, *axes_km: np.ndarray) -> np.ndarray:
        """Give the speed, mirrored in a free surface, and elsewhere outside that of the edge."""
        box, (x_km, y_km, depth_km) = self.region.box, axes_km
        if self.region.free_surface:
            depth_km = box.lower_km[2] + np.abs(depth_km - box.lower_km[2])
        return self._speed(*map(np.clip, (x_km, y_km, depth_km), box.lower_km, box.upper_km))

    @cached_property
    def _fastest_km_s(self) -> float:
        return 1.04 * float(self.speed_km_s(*self.axes_km).max())  # the filter overshoots

    @cached_property
    def steps_per_sample(self) -> int:
        """How many time steps make one of `sample_s`."""
        # The scheme is stable while the eigenvalues of -L stay below 12, but above 6 waves run
        # backward, and an absorbing layer amplifies those.
        dimensions = 3 if self.region.geometry == "space" else 2
        courant = math.sqrt(5.9 / dimensions) / (2 * np.abs(WEIGHTS).sum())
        stable_s = courant * self.spacing_km / self._fastest_km_s
        accurate_s = self.period_s / (10 * max(self.crossing_periods, 8) ** 0.25)
        return math.ceil(self.sample_s / min(stable_s, accurate_s))

    @property
    def step_s(self) -> float:
        """The time step."""
        return self.sample_s / self.steps_per_sample

    @cached_property
    def operator(self) -> Operator:
        """The coefficients that the kernels need."""
        lateral = self.speed_km_s(*(each[:2] for each in self.axes_km)).shape[2] > 1
        stiffness = aligned_zeros((3, *self.shape[:2], self.shape[2] if lateral else LANES))
        for axis in (0, 1, 2) if self.region.geometry == "space" else (0, 2):
            self._fill_stiffness(stiffness[2 - axis], axis)
        radius = np.ones((2, self.shape[2]), np.float32)
        if self.region.geometry == "radial":
            cells = self.axes_km[0] / self.spacing_km
            radius[:] = 1 / cells, cells + 0.5
        border = HALO + self._absorber_cells
        axes = zip(self.shape, self._mirrored[::-1], strict=True)
        spans = [(0, 1) if n == 1 else (0 if mirror else border, n - border) for n, mirror in axes]
        interior = np.array(spans)
        return Operator(
            np.array(self.shape),
            stiffness.reshape(3, -1),
            int(lateral),
            radius,
            self._decay(interior),
            interior,
            self.region.geometry == "radial",
            self.region.free_surface,
        )

    def _fill_stiffness(self, stiffness: np.ndarray, axis: int) -> None:
        """Filter c² in depth to what the grid resolves, so that no interface need be on a node."""
        # Layers act side by side for a horizontal flux and in series for a vertical one.
        parts = 4 if self.region.geometry == "space" else 32
        sign = -1 if axis == 2 else 1
        kernel = discrete_delta((np.arange(6 * parts) + 0.5) / parts - 3) / parts
        x_km, y_km, depth_km = (
            each + (n == axis) * self.spacing_km / 2 for n, each in enumerate(self.axes_km)
        )
        for top in range(0, depth_km.size, 32):  # in slabs, to bound the memory
            slab = stiffness[top : top + 32]
            cells = (np.arange((len(slab) + 5) * parts) + 0.5) / parts - 3
            fine = self.speed_km_s(x_km, y_km, depth_km[top] + cells * self.spacing_km)
            around = sliding_window_view(fine ** (2 * sign), kernel.size, axis=0)[::parts]
            # The kernel overshoots, which across a great contrast must be held in check.
            mean = np.maximum(np.einsum("zyxk,k->zyx", around, kernel), 0.7 * around.min(axis=-1))
            square = np.minimum(mean**sign, self._fastest_km_s**2)
            slab[:] = square * (self.step_s / self.spacing_km) ** 2

    def _decay(self, interior: np.ndarray) -> np.ndarray:
        cells = np.arange(max(self.shape)) + np.array([[0.0], [0.5]])
        first, last = interior.T[:, :, None, None]
        inside = np.maximum(first - 1 - cells, cells - last) / self._absorber_cells
        profile = 4 * np.clip(inside, 0, 1) ** 3  # its mean is 1
        # A wave at an angle θ to the normal returns as exp(-strength cos θ), and the longer the
        # grid, the closer to grazing it can arrive.
        strength = max(2 * self._absorber_cells, 0.12 * max(self.shape))
        rate = strength * self._fastest_km_s / (2 * self._absorber_cells * self.spacing_km)
        return (1 / (1 + rate * profile * self.step_s)).astype(np.float32)

    def index(self, point_km: Sequence[float] | np.ndarray) -> np.ndarray:
        """Give the fractional index of a point, along x, y and depth."""
        return np.subtract(point_km, [each[0] for each in self.axes_km]) / self.spacing_km

    def receiver_stencil(self, point_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the cells and weights that interpolate the field at a point."""
        return self._combine(self._spreads(point_km))

    def source_stencil(self, point_km: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Give the cells and weights of a unit delta function; on the axis, if there is one."""
        spreads = self._spreads(point_km)
        if self.region.geometry == "radial":
            spreads[0] = HALO + np.arange(_AXIS_DELTA.size), _AXIS_DELTA
        cells, weights = self._combine(spreads)
        return cells, weights / self.spacing_km ** (2 if self.region.geometry == "plane" else 3)

    def _spreads(self, point_km: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        """Give the nodes around a point (ghosts mirrored in) and their weights, by axis."""
        spreads = []
        for index, axis_km in zip(self.index(point_km), self.axes_km, strict=True):
            nodes = math.floor(index) + np.arange(-2, 4)
            inside = np.where(nodes < HALO, 2 * HALO - 1 - nodes, nodes)
            flat = np.zeros(1, int), np.ones(1)
            spreads.append((inside, discrete_delta(nodes - index)) if axis_km.size > 1 else flat)
        return spreads

    def _combine(
        self, spreads: list[tuple[np.ndarray, np.ndarray]]
    ) -> tuple[np.ndarray, np.ndarray]:
        nodes, weights = zip(*spreads[::-1], strict=True)
        cells = np.ravel_multi_index(np.ix_(*nodes), self.shape)
        return cells.ravel(), reduce(np.multiply.outer, weights).ravel()
