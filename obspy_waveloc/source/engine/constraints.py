"""The kinds of tensor that may be sought."""

import numpy as np
from scipy.linalg import orth

from ...models.tensors import as_matrix, as_six, double_couple

KINDS = "deviatoric", "full", "double-couple"
HELD = "held"  # in place of a kind: the tensor is known, and no step changes it
_DEVIATORIC = np.eye(6)[:, 1:] - np.outer(np.eye(6)[0], [1, 1, 0, 0, 0])
_TURNS = np.cross(np.eye(3)[:, None], np.eye(3))  # the generators of rotations


def freedom(kind: str, tensor: np.ndarray | None = None) -> np.ndarray:
    """Give the directions in which a tensor may change, as columns.

    A double couple M may grow, or turn by ``Ω M - M Ω``. With none at hand, it may be deviatoric.
    """
    if kind == HELD:
        return np.zeros((6, 0))
    if kind == "double-couple" and tensor is not None:
        matrix = as_matrix(tensor)
        return orth(np.vstack([tensor, as_six(_TURNS @ matrix - matrix @ _TURNS)]).T)
    return np.eye(6) if kind == "full" else _DEVIATORIC


def constrained(kind: str, tensor: np.ndarray) -> np.ndarray:
    """Give the nearest tensor of a kind, from one that has moved within its freedom."""
    return double_couple(tensor) if kind == "double-couple" else tensor
