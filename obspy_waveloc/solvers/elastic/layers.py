"""A 1-D model as the uniform, attenuating layers that the recursion needs."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...errors import InputError
from ...models.layered import LayeredModel

_NAFE_DRAKE = 0, 1.6612, -0.4721, 0.0671, -0.0043, 0.000106  # g/cm³ from Vp (Brocher 2005)
_QS_PER_KM_S, _QP_OVER_QS = 100.0, 2.0  # usual for crustal rock (Olsen, Day and Bradley 2003)
# A gradient is cut into steps no thicker than this share of a wavelength, or than changes a speed
# by this share, whichever is thicker. Halving either changes a seismogram by under 0.5 %.
_STEP_WAVELENGTHS, _STEP_CHANGE = 1 / 16, 0.004
_THICKEST = 60  # wavelengths in a layer, for the recursion's exponential
_RAYLEIGH = 0.87  # of Vs: no surface wave is slower, for a Poisson's ratio above 0
VP, VS, DENSITY, QP, QS = range(5)


@dataclass(frozen=True)
class Profile:
    """A model with all its properties. Depths are in km below its free surface."""

    depth_km: tuple[float, ...]
    rows: tuple[tuple[float, ...], ...]  # VP, VS (km/s), DENSITY (g/cm³), QP and QS at each

    @classmethod
    def of(cls, model: LayeredModel) -> "Profile":
        """Fill in what a model lacks."""
        if model.vs is None:
            raise InputError("Elastic waves need Vs. Add it to the model, or give vp_vs.")
        if (model.vp < 1.16 * model.vs).any():
            raise InputError("The model has a Vp/Vs under 1.16, which no solid has. Check Vs.")
        density = polyval(model.vp, _NAFE_DRAKE) if model.density is None else model.density
        from_p = _QS_PER_KM_S * model.vs if model.qp is None else model.qp / _QP_OVER_QS
        qs = from_p if model.qs is None else model.qs
        qp = _QP_OVER_QS * qs if model.qp is None else model.qp
        rows = np.column_stack([model.vp, model.vs, density, qp, qs]).tolist()
        return cls(tuple((model.depth - model.depth[0]).tolist()), tuple(map(tuple, rows)))

    def at(self, depths_km: np.ndarray) -> np.ndarray:
        """Give the properties at some depths, shape (depths, 5). On a jump, those below it."""
        return np.column_stack(
            [np.interp(depths_km, self.depth_km, c) for c in np.transpose(self.rows)]
        )

    def down_to(self, depth_km: float) -> "Profile":
        """Give the profile with a uniform half-space from some depth on."""
        count = int(np.searchsorted(self.depth_km, depth_km))
        if count == len(self.depth_km):
            return self
        last = tuple(self.at(np.array([depth_km - 1e-9]))[0].tolist())
        return Profile((*self.depth_km[:count], depth_km), (*self.rows[:count], last))

    def below(self, depth_km: float) -> "Profile":
        """Give the profile with its free surface at another depth, which may be negative."""
        top = tuple(self.at(np.array([depth_km + 1e-9]))[0].tolist())
        count = int(np.searchsorted(self.depth_km, depth_km + 1e-9))
        depths_km = (round(each - depth_km, 9) for each in self.depth_km[count:])
        return Profile((0.0, *depths_km), (top, *self.rows[count:]))

    def in_steps(self, highest_hz: float, coarseness: float) -> "Profile":
        """Give the profile as uniform layers, so many times as thick as those of `tops_km`."""
        tops_km = self.tops_km(highest_hz, np.zeros(1), coarseness)
        rows = self.at(np.append((tops_km[1:] + tops_km[:-1]) / 2, tops_km[-1] + 1))
        depths_km = tops_km.repeat(2)[1:].tolist()
        return Profile(tuple(depths_km), tuple(map(tuple, rows.repeat(2, axis=0)[:-1].tolist())))

    def tops_km(self, highest_hz: float, nodes_km: np.ndarray, coarseness: float = 1) -> np.ndarray:
        """Give the tops of uniform layers that stand for the profile, with one at each node."""
        tops = [np.array(self.depth_km), nodes_km]
        rows = np.array(self.rows)
        for n, thickness_km in enumerate(np.diff(self.depth_km)):
            change = np.abs(np.log(rows[n + 1] / rows[n]))[:QP].max()
            waves = thickness_km * highest_hz / rows[n : n + 2, VS].min()
            steps = math.ceil(
                min(change / _STEP_CHANGE, waves / _STEP_WAVELENGTHS) / coarseness
                + waves / _THICKEST
            )
            tops.append(self.depth_km[n] + thickness_km * np.arange(steps) / max(steps, 1))
        step_km = _THICKEST * rows[-1, VS] / highest_hz  # in the half-space
        tops.append(np.arange(self.depth_km[-1], nodes_km[-1], step_km))
        return np.unique(np.concatenate(tops).round(9))

    def slowest_km_s(self, frequency_hz: float) -> float:
        """Give a speed under that of every surface wave."""
        # A wave feels at least a quarter of its length, so it is 0.87 times the least mean of Vs
        # over any depths that S takes a quarter of a period to cross.
        edges_km = np.unique([*self.depth_km, *np.geomspace(1e-4, 1e3, 400)])
        crossing_s = np.diff(edges_km) / self.at((edges_km[1:] + edges_km[:-1]) / 2)[:, VS]
        times_s = np.append(0, np.cumsum(crossing_s))
        quarter_s = 0.25 / frequency_hz
        starts_s = times_s[times_s <= max(times_s[-1] - quarter_s, 0)]
        reached_km = np.interp(starts_s + quarter_s, times_s, edges_km)
        return float(_RAYLEIGH * (reached_km - edges_km[: starts_s.size]).min() / quarter_s)


def moduli_gpa(properties: np.ndarray, s: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give λ + 2μ and μ at complex frequencies s = σ + iω, each of shape (rows, frequencies).

    With Q the same at every frequency, and v the speed at 1 Hz (Kjartansson 1979),

        modulus = density · (v cos(π g / 2) (s / 2π)^g)²,    g = arctan(1 / Q) / π
    """
    powers = np.arctan(1 / properties[:, [QP, QS]].T[..., None]) / np.pi
    speeds = properties[:, [VP, VS]].T[..., None] * np.cos(np.pi * powers / 2)
    p_modulus, rigidity = properties[:, DENSITY, None] * (speeds * (s / (2 * np.pi)) ** powers) ** 2
    return p_modulus, rigidity
