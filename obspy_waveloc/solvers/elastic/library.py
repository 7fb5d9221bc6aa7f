"""From a table to the spectra of a moment tensor's six components, at any depth and range."""

import numpy as np

from .layers import Profile, moduli_gpa
from .table import LEAD, Quadrature, Solve, Table

# From km and GPa to m for each N m: a GPa km³ is 1e18 N m, and a km is 1e3 m.
_M_PER_NM = 1e-15
INTEGRALS = 14  # over wavenumber, from which every seismogram follows
NEIGHBOURS = 4  # the nodes through which a polynomial is laid


class ElasticLibrary:
    """The Green's functions of a layered model, for receivers on its free surface."""

    def __init__(self, solve: Solve, table: Table) -> None:
        self._solve, self._fields = solve, table.fields
        self._quadrature = Quadrature(table.wavenumbers)
        self.depths_km, self.s = np.array(solve.depths_km), solve.s
        self.period_s = solve.period_s
        self.lead_s = LEAD * solve.period_s

    def spectra(
        self, depths_km: np.ndarray, ranges_km: np.ndarray, azimuths: np.ndarray
    ) -> np.ndarray:
        """Give the displacement, in m for an impulse of 1 N m s, at the frequencies `s`.

        Depths count from the surface, and azimuths are in radians from north, at the source. The
        shape is (depths, receivers, up / radial / transverse, the tensor's six, frequencies).
        """
        blend = self._blend(depths_km)
        nodes = np.flatnonzero(blend.any(axis=0))
        integrals = self.integrals(nodes, ranges_km)
        integrals = np.tensordot(blend[:, nodes].astype(np.float32), integrals, 1)
        return tensor_spectra(integrals, self._solve.profile, self.s, depths_km, azimuths)

    def _blend(self, depths_km: np.ndarray) -> np.ndarray:
        """Give Lagrange's weights of the table's depths, shape (depths, nodes)."""
        firsts, weights = lagrange_weights(self.depths_km, depths_km)
        blend = np.zeros((len(depths_km), self.depths_km.size))
        np.put_along_axis(blend, firsts[:, None] + np.arange(weights.shape[1]), weights, axis=1)
        return blend

    def integrals(self, nodes: np.ndarray, ranges_km: np.ndarray) -> np.ndarray:
        """Give each field's integrals, shape (nodes, ranges, 14, frequencies)."""
        j0, j1, j2, j3 = self._quadrature.weights(ranges_km)
        even, odd = [(j0 - j2) / 2, (j0 + j2) / 2], [(j1 - j3) / 2, (j1 + j3) / 2]
        by_field = [j0, j2], [j1], [j0], [j1, *odd], even, [j1], odd, even
        result = np.empty((nodes.size, len(ranges_km), INTEGRALS, self.s.size), np.complex64)
        first = 0
        for fields, weights in zip(self._fields, by_field, strict=True):
            matrix = np.stack(weights, axis=1).reshape(-1, fields.shape[-1])
            for row, node in zip(result, nodes, strict=True):
                sums = matrix @ fields[node].reshape(-1, fields.shape[-1]).T
                row[:, first : first + len(weights)] = sums.view(np.complex64).reshape(
                    len(ranges_km), len(weights), -1
                )
            first += len(weights)
        return result


def lagrange_weights(nodes: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the first of the four nodes around each point, and their weights in a cubic."""
    count = min(NEIGHBOURS, nodes.size)
    firsts = np.clip(np.searchsorted(nodes, points) - count // 2, 0, nodes.size - count)
    near = nodes[firsts[:, None] + np.arange(count)]
    itself = np.eye(count, dtype=bool)
    numerators = np.where(itself, 1, (points[:, None] - near)[:, None])
    denominators = np.where(itself, 1, near[:, :, None] - near[:, None])
    return firsts, (numerators / denominators).prod(axis=2)


def tensor_spectra(
    integrals: np.ndarray,
    profile: Profile,
    s: np.ndarray,
    depths_km: np.ndarray,
    azimuths: np.ndarray,
) -> np.ndarray:
    """Turn integrals, by depth and receiver, into the result of `ElasticLibrary.spectra`."""
    moduli = moduli_gpa(profile.at(depths_km), s)
    functions = _fundamental(integrals, *(each[:, None].astype(np.complex64) for each in moduli))
    patterns = (_M_PER_NM * _patterns(azimuths)).astype(np.float32)
    mixed = patterns.reshape(len(azimuths), 18, 10) @ functions.view(np.float32)
    return mixed.view(np.complex64).reshape(len(depths_km), len(azimuths), 3, 6, -1)


def _fundamental(integrals: np.ndarray, p_modulus: np.ndarray, rigidity: np.ndarray) -> np.ndarray:
    """Give the ten fundamental functions, shape (depths, ranges, 10, frequencies).

    The source's own moduli turn tractions into strains: ``e_zz = (P + λ k V) / (λ + 2μ)`` and
    ``2 e_rz = S / μ``. The order is that of `_patterns`.
    """
    parts = np.moveaxis(integrals, 2, 0)
    v_0, v_2, s_1, p_0 = parts[:4]
    hv_1, hv_minus, hv_plus, hs_minus, hs_plus, hp_1 = parts[4:10]
    w_minus, w_plus, t_minus, t_plus = parts[10:]
    lame = p_modulus - 2 * rigidity
    up = [-(p_0 + lame * v_0) / p_modulus, v_0, -v_2, -s_1 / rigidity]
    radial = [
        -(hp_1 + lame * hv_1) / p_modulus,
        hv_1,
        hv_minus + w_plus,
        (hs_minus + t_plus) / rigidity,
    ]
    transverse = [hv_plus + w_minus, (hs_plus + t_minus) / rigidity]
    return np.stack([*up, *radial, *transverse], axis=2)


def _patterns(azimuths: np.ndarray) -> np.ndarray:
    """Give how much of each function a tensor's six send to each component.

    With r along the azimuth, t to its right and d down, up and radial take M_dd,
    (M_rr + M_tt) / 2, (M_rr - M_tt) / 2 and M_rd; transverse takes M_rt and M_td. The shape is
    (azimuths, 3, 6, 10).
    """
    cos, sin, cos_2, sin_2 = (f(n * azimuths) for n in (1, 2) for f in (np.cos, np.sin))
    zero, one = 0 * cos, 0 * cos + 1
    in_plane = [
        [zero, zero, one, zero, zero, zero],
        [one / 2, one / 2, zero, zero, zero, zero],
        [cos_2 / 2, -cos_2 / 2, zero, sin_2, zero, zero],
        [zero, zero, zero, zero, cos, sin],
    ]
    across = [[-sin_2 / 2, sin_2 / 2, zero, cos_2, zero, zero], [zero, zero, zero, zero, -sin, cos]]
    patterns = np.zeros((len(azimuths), 3, 6, 10))
    patterns[:, 0, :, :4] = patterns[:, 1, :, 4:8] = np.transpose(in_plane)
    patterns[:, 2, :, 8:] = np.transpose(across)
    return patterns
