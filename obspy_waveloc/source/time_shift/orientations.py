"""Double couples of unit moment that are spread evenly: over all orientations, or around one."""

from functools import cache

import numpy as np
from scipy.spatial.transform import Rotation

from ...models.tensors import as_matrix, as_six

_GRID_POINTS = 2048  # about 8° apart
_CLOUD_POINTS = 1000  # in a cube, of which about half lie within the ball
# Powers of the root of x⁴ = x + 1, whose multiples fill a cube evenly (a Kronecker sequence).
_IRRATIONALS = 1.2207440846057596 ** -np.arange(1.0, 4)


def _even_points(count: int) -> np.ndarray:
    return (0.5 + np.outer(np.arange(count), _IRRATIONALS)) % 1


@cache
def grid() -> np.ndarray:
    """Give double couples of all orientations."""
    # A double couple is unchanged by half turns about its axes, so its null axis need only cover a
    # hemisphere, and its turn about that axis half a circle.
    height, azimuth, turn = _even_points(_GRID_POINTS).T
    angles = np.column_stack([2 * np.pi * azimuth, np.arccos(height), np.pi * turn])
    axes = Rotation.from_euler("ZYZ", angles).as_matrix()
    return as_six((axes * [-1, 1, 0]) @ axes.swapaxes(1, 2))


@cache
def second_moments() -> np.ndarray:
    """Give the mean of ``m mᵀ`` over all orientations."""
    return grid().T @ grid() / len(grid())


def cloud(tensor: np.ndarray, radius_deg: float) -> np.ndarray:
    """Give double couples within a Kagan angle of one."""
    points = 2 * _even_points(_CLOUD_POINTS) - 1
    points = points[np.linalg.norm(points, axis=1) <= 1]
    turns = Rotation.from_rotvec(np.radians(radius_deg) * points).as_matrix()
    return as_six(turns @ as_matrix(tensor) @ turns.swapaxes(1, 2))


def fraction_within(radius_deg: float) -> float:
    """Give the fraction of all double couples within a Kagan angle, of at most 90°, of one."""
    angle = np.radians(radius_deg)
    return float(4 * (angle - np.sin(angle)) / np.pi)
