"""Green's functions for short periods, tabulated by depth and range.

A table by wavenumber grows with the cube of the frequency, and each lookup integrates it again.
These tables hold the integrals themselves, for a few wavelengths of depth each, and only the
depths that events reach are solved. Each entry is advanced by a rough travel time. What remains
varies slowly, so that a cubic through four depths and four ranges gives a seismogram to 1 or 2 %.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...signal.spectra import delay
from ..solving import find, solve_all
from .layers import VS, Profile
from .library import INTEGRALS, NEIGHBOURS, ElasticLibrary, lagrange_weights, tensor_spectra
from .table import LEAD, Solve, rounded_up

# Node spacings count in S wavelengths at half of a table's highest frequency, which is the upper
# corner of the band. They were set against the exact integrals, in tests/solvers/test_elastic.py.
_RANGE_STEP_WAVELENGTHS = 0.33
_LEAST_DEPTH_STEP_WAVELENGTHS = 0.12
_MOST_DEPTH_STEP_WAVELENGTHS = 0.25  # deep down, where depth phases come after the windows
_DEPTH_STEP_FRACTION = 0.03  # of the depth, between those two limits
_NEAR_STEP_FRACTION = 0.2  # of the distance from the shallowest source: the most that a step is
_TURNING_FRACTION = 0.5  # of the range: how far below the sources the model still matters
_LAYER_COARSENESS = 3.0  # of a gradient's steps, relative to those of a table by wavenumber
_ADVANCE_FRACTION = 0.7  # of the S slowness: between the slownesses of P and S
_DEPTHS_PER_TABLE = 16
_DEPTH_STRIDE = _DEPTHS_PER_TABLE - NEIGHBOURS + 1  # tables overlap, so each cubic lies in one
_FREQUENCIES_PER_SOLVE = 64  # bounds the memory, and lets low frequencies use fewer wavenumbers
_FEWEST_FREQUENCIES = 64
_USABLE_FRACTION = 0.8  # of the transform's period; later, undoing the damping magnifies errors
_OPEN_BYTES = 500e6  # of tables that stay in memory for later events


class RangeTable(NamedTuple):
    """Integrals by range, depth, integral and frequency. Real and imaginary parts alternate."""

    integrals: np.ndarray


@dataclass(frozen=True)
class RangeSolve:
    """All that determines a `RangeTable`. Its repr is exact, and names the table in the cache."""

    profile: Profile
    depths_km: tuple[float, ...]  # below the surface
    ranges_km: tuple[float, ...]
    period_s: float  # of the transform
    frequencies: int  # how many, in steps of 1 / period
    advance_s_km: float  # the slowness of the rough travel time

    @classmethod
    def of(
        cls,
        profile: Profile,
        depths_km: np.ndarray,
        range_km: float,
        period_s: float,
        frequencies: int,
    ) -> "RangeSolve":
        """Space the ranges to suit the lowest S velocity at some depths."""
        vs_km_s = float(profile.at(depths_km)[:, VS].min())
        step_km = _RANGE_STEP_WAVELENGTHS * 2 * vs_km_s * period_s / frequencies
        ranges_km = [0.0]
        while ranges_km[-1] < range_km or len(ranges_km) < NEIGHBOURS:
            # Close to a shallow source, the field varies on the scale of the distance.
            near_km = _NEAR_STEP_FRACTION * math.hypot(depths_km[0], ranges_km[-1])
            ranges_km.append(round(ranges_km[-1] + min(step_km, near_km), 6))
        felt = profile.down_to(depths_km[-1] + _TURNING_FRACTION * range_km)
        stepped = felt.in_steps(frequencies / period_s, _LAYER_COARSENESS)
        advance_s_km = round(_ADVANCE_FRACTION / vs_km_s, 6)
        return cls(
            stepped,
            tuple(depths_km.tolist()),
            tuple(ranges_km),
            period_s,
            frequencies,
            advance_s_km,
        )

    @property
    def kind(self) -> type:
        """The table's class."""
        return RangeTable

    def advance_s(self, depths_km: np.ndarray | float, ranges_km: np.ndarray) -> np.ndarray:
        """Give the rough travel time by which entries are advanced."""
        return np.hypot(depths_km, ranges_km) * self.advance_s_km

    def by_wavenumber(self, frequencies: range) -> Solve:
        """Give the solve that yields the fields at some of the frequencies."""
        return Solve(self.profile, self.depths_km, self.ranges_km[-1], self.period_s, frequencies)

    def build(self, threads: int) -> RangeTable:
        """Solve the wave equation, and integrate over wavenumber at every range."""
        depths_km = np.array(self.depths_km)
        ranges_km = np.array(self.ranges_km)
        shape = ranges_km.size, depths_km.size, INTEGRALS, self.frequencies
        integrals = np.empty(shape, np.complex64)
        advances_s = self.advance_s(depths_km, ranges_km[:, None])
        for first in range(0, self.frequencies, _FREQUENCIES_PER_SOLVE):
            last = min(first + _FREQUENCIES_PER_SOLVE, self.frequencies)
            solve = self.by_wavenumber(range(first, last))
            library = ElasticLibrary(solve, solve.build(threads))
            part = library.integrals(np.arange(depths_km.size), ranges_km).swapaxes(0, 1)
            integrals[..., first:last] = part * delay(solve.s, -advances_s)[:, :, None]
        return RangeTable(integrals.view(np.float32))


class RangeTables:
    """The tables that are open. Those used longest ago are closed to make room."""

    def __init__(self) -> None:
        self._open: dict[RangeSolve, RangeTable] = {}

    def get(self, solve: RangeSolve) -> RangeTable:
        """Give a table from memory or from the cache, or else solve for it."""
        table = (find([solve], self._open) or solve_all([solve], workers=1))[solve]
        kept = {other: each for other, each in self._open.items() if other != solve}
        while kept and sum(each.integrals.nbytes for each in kept.values()) > _OPEN_BYTES:
            del kept[next(iter(kept))]
        self._open = kept | {solve: table}  # replaced whole, since threads may share a locator
        return table


class RangeLibrary:
    """The Green's functions of a layered model up to one frequency, for sources at any depth.

    Parameters
    ----------
    profile : Profile
        The model, with the receivers on its free surface.
    tables : RangeTables
        Where tables are kept between events.
    highest_hz, range_km, duration_s, deepest_km : float
        How far the functions must reach in frequency, range, time and depth.
    """

    def __init__(
        self,
        profile: Profile,
        tables: RangeTables,
        highest_hz: float,
        range_km: float,
        duration_s: float,
        deepest_km: float,
    ) -> None:
        count = rounded_up(duration_s * highest_hz / _USABLE_FRACTION, 1)
        self._frequencies = max(round(count), _FEWEST_FREQUENCIES)
        self._profile = profile
        self._tables = tables
        self._used: dict[int, tuple[RangeSolve, RangeTable]] = {}
        self.range_km = rounded_up(range_km, 1)
        self.period_s = self._frequencies / highest_hz
        self.lead_s = LEAD * self.period_s
        self.depths_km = _depth_nodes_km(profile, highest_hz / 2, deepest_km)
        self.s = Solve(profile, (), self.range_km, self.period_s, range(self._frequencies)).s

    def _solve(self, first: int) -> RangeSolve:
        depths_km = self.depths_km[first : first + _DEPTHS_PER_TABLE]
        return RangeSolve.of(
            self._profile, depths_km, self.range_km, self.period_s, self._frequencies
        )

    def spectra(
        self, depths_km: np.ndarray, ranges_km: np.ndarray, azimuths: np.ndarray
    ) -> np.ndarray:
        """Give the displacement's spectra, with the units and shape of `ElasticLibrary.spectra`."""
        ranges_km = np.minimum(ranges_km, self.range_km)  # stations past it are not fitted
        nodes, weights = lagrange_weights(self.depths_km, depths_km)
        integrals = [
            self._interpolated(*each, ranges_km)
            for each in zip(nodes.tolist(), weights, depths_km, strict=True)
        ]
        return tensor_spectra(np.array(integrals), self._profile, self.s, depths_km, azimuths)

    def _interpolated(
        self, node: int, depth_weights: np.ndarray, depth_km: float, ranges_km: np.ndarray
    ) -> np.ndarray:
        """Give the integrals at one depth, from the table that holds the four nodes around it."""
        first = node - node % _DEPTH_STRIDE
        if first not in self._used:
            solve = self._solve(first)
            self._used[first] = solve, self._tables.get(solve)
        solve, table = self._used[first]
        entries = table.integrals.reshape(*table.integrals.shape[:2], -1)
        entries = entries[:, node - first : node - first + NEIGHBOURS]
        rows, range_weights = lagrange_weights(np.array(solve.ranges_km), ranges_km)
        by_depth = depth_weights.astype(np.float32)
        values = np.empty((len(ranges_km), entries.shape[-1]), np.float32)
        for value, row, by_range in zip(values, rows, range_weights.astype("f4"), strict=True):
            value[:] = by_range @ (by_depth @ entries[row : row + NEIGHBOURS])
        integrals = values.view(np.complex64).reshape(len(ranges_km), INTEGRALS, -1)
        return integrals * delay(self.s, solve.advance_s(depth_km, ranges_km))[:, None]


def _depth_nodes_km(profile: Profile, corner_hz: float, deepest_km: float) -> np.ndarray:
    """Give whole tables of nodes, from the surface to past some depth."""
    vs_km_s = np.array(profile.rows)[:, VS]
    nodes_km = [_LEAST_DEPTH_STEP_WAVELENGTHS * vs_km_s[0] / corner_hz / 2]
    while (
        len(nodes_km) < _DEPTHS_PER_TABLE
        or (len(nodes_km) - _DEPTHS_PER_TABLE) % _DEPTH_STRIDE
        or nodes_km[-2] < deepest_km
    ):
        wavelength_km = np.interp(nodes_km[-1], profile.depth_km, vs_km_s) / corner_hz
        step_km = max(
            _DEPTH_STEP_FRACTION * nodes_km[-1], _LEAST_DEPTH_STEP_WAVELENGTHS * wavelength_km
        )
        nodes_km.append(nodes_km[-1] + min(step_km, _MOST_DEPTH_STEP_WAVELENGTHS * wavelength_km))
    return np.round(nodes_km, 6)
