"""A finite-difference grid: its spacing, time step, absorbing layers and off-grid points."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.polynomial import polyval

from ..errors import InputError
from .simd import aligned_zeros
from .stencils import HALO, TILE_COLUMNS, TILE_ROWS, WEIGHTS, Operator

# Speeds in km/s at x (or r) and depth in km; the result need only broadcast to the arguments.
SpeedField = Callable[[np.ndarray, np.ndarray], np.ndarray]

SAMPLES_PER_PERIOD = 8
MAX_CELLS = 20_000_000  # about 2 GB

_ABSORBER_CELLS = 24
_MARGIN_CELLS = 8  # between the region asked for and the absorbing layers
_SUBCELLS = 32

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
    """The part of a vertical plane in which the field is wanted."""

    x_km: tuple[float, float]  # starts at 0 if `axisymmetric`
    depth_km: tuple[float, float]
    axisymmetric: bool
    free_surface: bool

    @property
    def diagonal_km(self) -> float:
        """The longest straight path."""
        return math.hypot(self.x_km[1] - self.x_km[0], self.depth_km[1] - self.depth_km[0])


def slowest_km_s(region: Region, speed: SpeedField) -> float:
    """Give the lowest speed in a region."""
    x_km, depth_km = np.linspace(*region.x_km, 200), np.linspace(*region.depth_km, 2000)
    return float(speed(x_km, depth_km[:, None]).min())


def cells_per_wavelength(wavelengths: float) -> float:
    """Give the sampling that keeps a Ricker pulse within about 1 % over so many wavelengths."""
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
        self.region, self.period_s, self._speed = region, 1 / frequency_hz, speed
        wavelength_km = slowest_km_s(region, speed) * self.period_s
        self._periods = region.diagonal_km / wavelength_km
        self.crossing_s = self._periods * self.period_s  # at the lowest speed
        self.cells_per_wavelength = cells_per_wavelength(self._periods)
        self.spacing_km = wavelength_km / self.cells_per_wavelength
        self._absorbs_first = not region.axisymmetric, not region.free_surface
        self.x_km = self._nodes_km(region.x_km, self._absorbs_first[0], TILE_COLUMNS)
        self.depth_km = self._nodes_km(region.depth_km, self._absorbs_first[1], TILE_ROWS)
        if self.x_km.size * self.depth_km.size > MAX_CELLS:
            raise InputError(
                f"{frequency_hz:g} Hz over {region.diagonal_km:.0f} km needs a grid of "
                f"{self.x_km.size} x {self.depth_km.size} cells; the limit is {MAX_CELLS:,} in "
                "all. Lower the wavelet's frequency, or leave out the farthest stations."
            )
        self.shape = self.depth_km.size, self.x_km.size
        self._stiffness_x, self._stiffness_z = self._averaged_stiffness()
        self._fastest_km_s = math.sqrt(max(self._stiffness_x.max(), self._stiffness_z.max()))
        self.sample_s = self.period_s / SAMPLES_PER_PERIOD
        self.steps_per_sample = math.ceil(self.sample_s / self._longest_step_s())
        self.step_s = self.sample_s / self.steps_per_sample

    def _nodes_km(self, bounds_km: tuple[float, float], absorbs: bool, tile: int) -> np.ndarray:
        border = _MARGIN_CELLS + _ABSORBER_CELLS
        before = border if absorbs else 0
        count = before + math.ceil((bounds_km[1] - bounds_km[0]) / self.spacing_km) + border
        cells = np.arange(-HALO, min(math.ceil(count / tile) * tile, MAX_CELLS) + HALO)
        return bounds_km[0] + (cells - before + 0.5) * self.spacing_km

    def speed_km_s(self, x_km: np.ndarray, depth_km: np.ndarray) -> np.ndarray:
        """Give the speed, which outside the region is that of its nearest edge."""
        return self._speed(
            np.clip(x_km, *self.region.x_km), np.clip(depth_km, *self.region.depth_km)
        )

    def _averaged_stiffness(self) -> tuple[np.ndarray, np.ndarray]:
        """Filter c² in depth to what the grid resolves, so that an interface need not be on a node.

        Layers act side by side for a horizontal flux and in series for a vertical one.
        """
        half = self.spacing_km / 2
        along = self._filtered(self.x_km + half, self.depth_km[0], power=2)
        return along, 1 / self._filtered(self.x_km, self.depth_km[0] + half, power=-2)

    def _filtered(self, x_km: np.ndarray, first_km: float, power: int) -> np.ndarray:
        cells = (np.arange(-3 * _SUBCELLS, (self.shape[0] + 2) * _SUBCELLS) + 0.5) / _SUBCELLS
        fine = self.speed_km_s(x_km, first_km + self.spacing_km * cells[:, None]) ** power
        around = sliding_window_view(fine, 6 * _SUBCELLS, axis=0)[::_SUBCELLS]
        kernel = discrete_delta(cells[: 6 * _SUBCELLS]) / _SUBCELLS
        # The kernel overshoots, which across a great contrast must not change the sign.
        return np.maximum(around @ kernel, 0.7 * around.min(axis=-1))

    def _longest_step_s(self) -> float:
        # The scheme is stable while the eigenvalues of -L stay below 12, but above 6 waves run
        # backward, and an absorbing layer amplifies those.
        stable_s = math.sqrt(5.5 / 2) / (2 * np.abs(WEIGHTS).sum())
        stable_s *= self.spacing_km / self._fastest_km_s
        accurate_s = self.period_s / (10 * max(self._periods, 8) ** 0.25)
        return min(stable_s, accurate_s)

    def operator(self) -> Operator:
        """Give the coefficients that the kernels need."""
        radius, face = np.ones((2, self.shape[1]))
        if self.region.axisymmetric:
            radius = self.x_km / self.spacing_km
            face = radius + 0.5
        scale = (self.step_s / self.spacing_km) ** 2
        stiffness = aligned_zeros((2, *self.shape))
        stiffness[0], stiffness[1] = scale * self._stiffness_x * face, scale * self._stiffness_z
        first_column = HALO + _ABSORBER_CELLS * self._absorbs_first[0]
        return Operator(
            stiffness_x=stiffness[0].ravel(),
            stiffness_z=stiffness[1].ravel(),
            inverse_radius=(1 / radius).astype(np.float32),
            decay_x=self._decay(self.shape[1], self._absorbs_first[0]),
            decay_z=self._decay(self.shape[0], self._absorbs_first[1]),
            interior=np.array([first_column, self.shape[1] - HALO - _ABSORBER_CELLS]),
            axis=self.region.axisymmetric,
            free_surface=self.region.free_surface,
        )

    def _decay(self, size: int, absorbs_first: bool) -> np.ndarray:
        cells = np.arange(size) + np.array([[0.0], [0.5]])
        inside = cells - (size - HALO - _ABSORBER_CELLS)
        if absorbs_first:
            inside = np.maximum(inside, HALO + _ABSORBER_CELLS - 1 - cells)
        profile = 4 * np.clip(inside / _ABSORBER_CELLS, 0, 1) ** 3  # its mean is 1
        # A wave at an angle θ to the normal returns as exp(-strength cos θ), and the longer the
        # grid, the closer to grazing it can arrive.
        strength = max(50, 0.12 * max(self.shape))
        rate = strength * self._fastest_km_s / (2 * _ABSORBER_CELLS * self.spacing_km)
        return (1 / (1 + rate * profile * self.step_s)).astype(np.float32)

    def index(self, x_km: float, depth_km: float) -> tuple[float, float]:
        """Give the fractional row and column of a point."""
        h = self.spacing_km
        return (depth_km - self.depth_km[0]) / h, (x_km - self.x_km[0]) / h

    def receiver_stencil(self, x_km: float, depth_km: float) -> tuple[np.ndarray, np.ndarray]:
        """Give the cells and weights that interpolate the field at a point."""
        row, column = self.index(x_km, depth_km)
        return self._combine(*_spread(row), *_spread(column))

    def source_stencil(self, x_km: float, depth_km: float) -> tuple[np.ndarray, np.ndarray]:
        """Give the cells and weights of a unit delta function; on the axis, if there is one."""
        if not self.region.axisymmetric:
            cells, weights = self.receiver_stencil(x_km, depth_km)
            return cells, weights / self.spacing_km**2
        rows = _spread(self.index(0, depth_km)[0])
        cells, weights = self._combine(*rows, HALO + np.arange(_AXIS_DELTA.size), _AXIS_DELTA)
        return cells, weights / self.spacing_km**3

    def _combine(
        self, rows: np.ndarray, down: np.ndarray, columns: np.ndarray, along: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        cells = rows[:, None] * self.shape[1] + columns
        return cells.ravel(), np.outer(down, along).ravel()


def _spread(index: float) -> tuple[np.ndarray, np.ndarray]:
    """Give the six nodes around a fractional index, ghosts mirrored inward, and their weights."""
    nodes = math.floor(index) + np.arange(-2, 4)
    return np.where(nodes < HALO, 2 * HALO - 1 - nodes, nodes), discrete_delta(nodes - index)
