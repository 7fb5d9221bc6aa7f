"""The fields of `recursion` over frequency and wavenumber, and their integrals over wavenumber.

A table is kept by wavenumber, not by range, so a seismogram at any range is exact and costs one
product of matrices.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.interpolate import make_interp_spline

from .layers import DENSITY, VP, Profile, moduli_gpa
from .recursion import FIELDS, LANES, fields_at_one_frequency

_DAMPING = 5.5  # σ times the period of the transform: what wraps round is down to 0.4 %
LEAD = 0.125  # of that period, ahead of the origin time, for shifts and the taper's ringing
# Past the slowest wave the fields are smooth, so each step in wavenumber is this share of the way
# from there. Halving it changes the seismogram of a source 100 m deep by under 0.1 %.
_STRETCH, _PAST_POLES = 0.08, 1.05
_DECAYS = 16.0  # k times the shallowest depth, at which the fields are gone
_TURNS = 48.0  # k times the range, over which they are faded out instead, if that comes sooner
_ENDLESS_KM = 1e9


def rounded_up(value: float, steps: int) -> float:
    """Round up to one of so many steps to the octave, so that later events find the same table."""
    return round(2 ** (math.ceil(steps * math.log2(value) - 1e-9) / steps), 6)


class Table(NamedTuple):
    """Fields by wavenumber."""

    wavenumbers: np.ndarray  # 1/km: evenly spaced from 0, and then ever wider
    fields: np.ndarray  # [field, depth, frequency, real or imaginary, wavenumber]


@dataclass(frozen=True)
class Solve:
    """All that determines a table. Its repr is exact, and names the table in the cache."""

    profile: Profile
    depths_km: tuple[float, ...]  # below the surface
    range_km: float  # the longest
    period_s: float  # of the transform
    frequencies: range  # in steps of 1 / period

    @property
    def kind(self) -> type:
        """The table's class."""
        return Table

    @property
    def s(self) -> np.ndarray:
        """The complex frequencies σ + iω, in 1/s."""
        return (_DAMPING + 2j * np.pi * np.array(self.frequencies)) / self.period_s

    @property
    def highest_hz(self) -> float:
        """The frequency just past the last."""
        return self.frequencies.stop / self.period_s

    @cached_property
    def _felt(self) -> Profile:
        """The profile, down to where no wave returns in time, or far under the longest path."""
        fastest_km_s = np.array(self.profile.rows)[:, VP].max()
        reach_km = min(fastest_km_s * self.period_s / 2, max(self.range_km, 700.0))
        return self.profile.down_to(self.depths_km[-1] + reach_km)

    @cached_property
    def wavenumbers(self) -> np.ndarray:
        """The nodes in wavenumber."""
        # A step of 2π / L adds rings of sources L apart (Bouchon 1981), so L is such that their
        # first wave comes after the period's end.
        fastest_km_s = np.array(self._felt.rows)[:, VP].max()
        step = 2 * np.pi / (self.range_km + fastest_km_s * self.period_s)
        poles = _PAST_POLES * 2 * np.pi * self.highest_hz / self._felt.slowest_km_s(self.highest_hz)
        nodes = list(step * np.arange(math.ceil(poles / step + 1 / _STRETCH)))
        while nodes[-1] < poles + _DECAYS / self.depths_km[0]:
            nodes.append(nodes[-1] + max(step, _STRETCH * (nodes[-1] - poles)))
        # The spare lanes of the last vector make the even part longer.
        spare = -len(nodes) % LANES
        return np.append(step * np.arange(spare), np.add(nodes, spare * step))

    @cached_property
    def tops_km(self) -> np.ndarray:
        """The tops of the uniform layers."""
        return self._felt.tops_km(self.highest_hz, np.array(self.depths_km))

    @property
    def shape(self) -> tuple[int, ...]:
        """That of the table's fields."""
        return FIELDS, len(self.depths_km), len(self.frequencies), 2, self.wavenumbers.size

    def build(self, threads: int) -> Table:
        """Run the recursion at every frequency, with a thread for each of several."""
        tops_km, s = self.tops_km, self.s
        thicknesses_km = np.append(np.diff(tops_km), _ENDLESS_KM)
        properties = self._felt.at(tops_km + thicknesses_km / 2)
        p_moduli, rigidities = moduli_gpa(properties, s)
        inertia = properties[:, DENSITY, None] * s**2
        layers = [each.T.copy() for each in (inertia / p_moduli, inertia / rigidities, rigidities)]
        node_layers = np.searchsorted(tops_km, np.round(self.depths_km, 9))
        fields = np.empty(self.shape, np.float32)

        def solve(n: int) -> None:
            out = np.empty(fields[:, :, n].shape, np.float32)
            over_vp, over_vs, rigidity = (each[n] for each in layers)
            fields_at_one_frequency(
                self.wavenumbers, thicknesses_km, over_vp, over_vs, rigidity, node_layers, out
            )
            fields[:, :, n] = out

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(solve, range(s.size)))
        return Table(self.wavenumbers, fields)


class Quadrature:
    """Weights that turn a table's fields F into ``∫ F J_m(k r) k dk / 2π``, for m from 0 to 3.

    The sum runs over even steps throughout. Where the nodes are wider, a quintic spline gives F.
    """

    def __init__(self, wavenumbers: np.ndarray) -> None:
        self._step, self._last = wavenumbers[1], wavenumbers[-1]
        self._even = (
            int(np.argmax(np.diff(wavenumbers) > 1.0001 * self._step)) or wavenumbers.size - 1
        )
        self._size, self._first = wavenumbers.size, self._even - 6
        self._spline = make_interp_spline(
            wavenumbers[self._first :], np.eye(self._size - self._first), k=5
        )
        self._between = np.empty((0, self._size - self._first))

    def weights(self, ranges_km: np.ndarray) -> np.ndarray:
        """Give the weights, shape (4, ranges, wavenumbers)."""
        weights = np.zeros((4, len(ranges_km), self._size))
        for n, range_km in enumerate(np.maximum(ranges_km, 1e-6)):
            # A smooth fade spreads the source over a small share of the range, and no more.
            start, width = self._step * self._even, _TURNS / range_km
            k = self._step * np.arange(int(min(start + width, self._last) / self._step))
            fade = special.erfc(7 * ((k - start) / width - 0.5)) / 2
            terms = _bessels(k * range_km) * (fade * k * self._step / (2 * np.pi))
            terms[0, 0] = self._step**2 / (24 * np.pi)  # Euler and Maclaurin's correction at k = 0
            weights[:, n, : self._first] = terms[:, : self._first]
            weights[:, n, self._first :] = terms[:, self._first :] @ self._splines(k[self._first :])
        return weights.astype(np.float32)

    def _splines(self, wavenumbers: np.ndarray) -> np.ndarray:
        if len(between := self._between) < wavenumbers.size:
            self._between = between = self._spline(wavenumbers)
        return between[: wavenumbers.size]


def _bessels(x: np.ndarray) -> np.ndarray:
    """Give J₀ to J₃, by ``J_m+1 = 2 m J_m / x - J_m-1`` where that is stable."""
    values = np.empty((4, x.size))
    values[0], values[1] = special.j0(x), special.j1(x)
    small = x < 0.1
    for order in 2, 3:
        values[order] = 2 * (order - 1) * values[order - 1] / np.maximum(x, 0.1) - values[order - 2]
        values[order, small] = (x[small] / 2) ** order / math.factorial(order)
    return values
