"""Moment tensors, as six numbers in north, east and down: nn, ee, dd, ne, nd, ed."""

import math
from typing import Any

import numpy as np

_ROWS, _COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]
# Each of rr, tt, pp, rt, rp and tp (up, south, east) is one of our six, times a sign.
_SPHERICAL = [2, 0, 1, 4, 5, 3], np.array([1, 1, 1, 1, -1, -1])
SPHERICAL_NAMES = "m_rr", "m_tt", "m_pp", "m_rt", "m_rp", "m_tp"
_HALF_TURNS = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])


def as_matrix(tensors: np.ndarray) -> np.ndarray:
    """Give 3 by 3 matrices, along the last axes."""
    matrices = np.zeros((*tensors.shape[:-1], 3, 3))
    matrices[..., _ROWS, _COLUMNS] = matrices[..., _COLUMNS, _ROWS] = tensors
    return matrices


def as_six(matrices: np.ndarray) -> np.ndarray:
    """Undo `as_matrix`."""
    return matrices[..., _ROWS, _COLUMNS]


def to_spherical(tensors: np.ndarray) -> np.ndarray:
    """Give rr, tt, pp, rt, rp and tp, as QuakeML has them."""
    return tensors[..., _SPHERICAL[0]] * _SPHERICAL[1]


def from_spherical(components: np.ndarray) -> np.ndarray:
    """Undo `to_spherical`."""
    return (components * _SPHERICAL[1])[..., np.argsort(_SPHERICAL[0])]


def scalar_moment(tensors: np.ndarray) -> np.ndarray:
    """Give ``M₀ = √(Σ M_ij² / 2)`` (Silver and Jordan 1982)."""
    return np.sqrt((as_matrix(tensors) ** 2).sum(axis=(-2, -1)) / 2)


def moment_magnitude(tensors_nm: np.ndarray) -> np.ndarray:
    """Give ``Mw = (log₁₀ M₀ - 9.1) / 1.5``, for M₀ in N m (IASPEI)."""
    return magnitude_of_moment(scalar_moment(tensors_nm))


def magnitude_of_moment(moments_nm: Any) -> Any:
    """Give the same for a scalar moment, or for an array of them."""
    return (np.log10(moments_nm + 1e-30) - 9.1) / 1.5


def usual_duration_s(magnitude: float) -> float:
    """Give a rupture's whole duration: ``4.5e-6 M₀^⅓`` s, for M₀ in N m (Ekström et al. 2012)."""
    return float(4.5e-6 * 10 ** ((1.5 * magnitude + 9.1) / 3))


def principal_axes(tensors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the eigenvalues, and the P, null and T axes as the columns of a rotation."""
    values, axes = np.linalg.eigh(as_matrix(tensors))
    return values, axes * np.linalg.det(axes)[..., None, None]


def kagan_angle_deg(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give the least rotation from one tensor's axes to another's (Kagan 1991).

    It is ``arccos((trace - 1) / 2)``, for the rotation whose trace is greatest.
    """
    cosines = (principal_axes(first)[1] * principal_axes(second)[1]).sum(axis=-2)
    return np.degrees(np.arccos(np.clip(((cosines @ _HALF_TURNS.T).max(axis=-1) - 1) / 2, -1, 1)))


def tensor_angle_deg(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Give the angle between tensors: ``arccos(Σ M_ij N_ij / (2 M₀ N₀))`` (Tape and Tape 2012).

    Unlike the Kagan angle, it ignores the axes that symmetry leaves free, and sees the source type.
    """
    product = (as_matrix(first) * as_matrix(second)).sum(axis=(-2, -1))
    cosines = product / (2 * scalar_moment(first) * scalar_moment(second) + 1e-300)
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def lune_deg(tensors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the source type's longitude and latitude on the lune (Tape and Tape 2012).

    With eigenvalues λ₁ ≥ λ₂ ≥ λ₃, they are ``arctan((2 λ₂ - λ₁ - λ₃) / (√3 (λ₁ - λ₃)))`` and
    ``arcsin(Σ λ / (√3 |λ|))``. A double couple lies at 0°, 0°, and an explosion at the north pole.
    """
    values = np.linalg.eigvalsh(as_matrix(tensors))
    low, middle, high = np.moveaxis(values, -1, 0)
    sines = values.sum(axis=-1) / (math.sqrt(3) * np.linalg.norm(values, axis=-1) + 1e-300)
    longitudes = np.arctan2(2 * middle - high - low, math.sqrt(3) * (high - low))
    return np.degrees(longitudes), np.degrees(np.arcsin(np.clip(sines, -1, 1)))


def double_couple(tensor: np.ndarray) -> np.ndarray:
    """Give the nearest double couple: ``(λ_T - λ_P) / 2 · (t tᵀ - p pᵀ)``."""
    values, axes = principal_axes(tensor)
    return as_six((axes * [-1, 0, 1]) @ axes.T) * (values[2] - values[0]) / 2


def shares(tensor: np.ndarray) -> tuple[float, float, float]:
    """Give the shares of double couple, CLVD and isotropic part, which sum to 1.

    With eigenvalues λ₁ ≥ λ₂ ≥ λ₃, the last two are ``2 |λ₁ + λ₃ - 2 λ₂| / 3`` and
    ``|λ₁ + λ₂ + λ₃| / 3``, and the first ``(λ₁ - λ₃ - |λ₁ + λ₃ - 2 λ₂|) / 2`` (Vavryčuk 2015).
    """
    low, middle, high = principal_axes(tensor)[0]
    bulge = abs(high + low - 2 * middle)
    parts = np.array([(high - low - bulge) / 2, 2 * bulge / 3, abs(low + middle + high) / 3])
    first, second, third = (parts / parts.sum()).tolist()
    return first, second, third


def from_plane(strike_deg: float, dip_deg: float, rake_deg: float, magnitude: float) -> np.ndarray:
    """Give the double couple ``M₀ (n sᵀ + s nᵀ)`` in N m, of a fault's normal n and slip s."""
    strike, dip, rake = np.radians([strike_deg, dip_deg, rake_deg])
    along = np.array([np.cos(strike), np.sin(strike), 0])
    normal = np.array([-np.sin(dip) * np.sin(strike), np.sin(dip) * np.cos(strike), -np.cos(dip)])
    couple = np.outer(normal, np.cos(rake) * along + np.sin(rake) * np.cross(normal, along))
    return as_six(couple + couple.T) * 10 ** (1.5 * min(magnitude, 12) + 9.1)


def nodal_planes_deg(tensor: np.ndarray) -> list[tuple[float, float, float]]:
    """Give the strike, dip and rake of both planes (Aki and Richards 2002, box 4.4).

    Their normals and slips are ``(t ± p) / √2``.
    """
    pressure, _, tension = principal_axes(tensor)[1].T
    planes = []
    for sign in 1, -1:
        pair = np.array([tension + sign * pressure, tension - sign * pressure]) / math.sqrt(2)
        normal, slip = -pair if pair[0, 2] > 0 else pair  # the normal points up
        strike = math.atan2(-normal[0], normal[1])
        along = np.array([math.cos(strike), math.sin(strike), 0])
        rake = math.atan2(slip @ np.cross(normal, along), slip @ along)
        dip = math.acos(min(-normal[2], 1))
        planes.append((math.degrees(strike) % 360, math.degrees(dip), math.degrees(rake)))
    return planes
