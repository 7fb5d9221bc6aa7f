"""How much an origin rests on one site. It finds what a fit with few sites can absorb unseen."""

from dataclasses import replace

import numpy as np

from ..paths import Paths
from ..solution import Fit, Solution
from .constants import DISCREPANT

_DAMPING = 1e-3  # of the whole normal matrix, for what only the site left out could fix


def with_jackknife(paths: Paths, solution: Solution) -> Solution:
    """Let a master's errors span what any one site does, since its window may be a bad one."""
    moves = _moves(paths, solution.fit)
    metric = np.linalg.pinv(solution.covariance[:3, :3], hermitian=True)
    deviations = np.sqrt(np.einsum("si,ij,sj->s", moves[:, :3], metric, moves[:, :3]))
    site, notes = deviations.argmax(), solution.notes
    if deviations[site] > DISCREPANT:
        code = ".".join(list(paths)[int(np.argmax(paths.sites == site))].receiver.codes[:2])
        notes = [
            *notes,
            f"Without {code} it would move by {1e3 * np.linalg.norm(moves[site, :3]):.0f} m, which "
            "the errors allow for. Check that station's clock and its window of the master.",
        ]
    return replace(solution, covariance=_at_least(solution.covariance, moves), notes=notes)


def _moves(paths: Paths, fit: Fit) -> np.ndarray:
    """Give how the origin would move without each site, shape (sites, 4), to first order.

    With N_s = Kᵀ W K and g_s = Kᵀ W r over the paths of site s, and N and g their sums,

        move_s = (N - N_s)⁻¹ (g - g_s) - N⁻¹ g
    """
    free = np.append(paths.free, True)
    weights = fit.weights * fit.used
    kernels = fit.kernels[:, free]
    normals = np.zeros((len(paths.sites_km), free.sum(), free.sum()))
    gradients = np.zeros(normals.shape[:2])
    np.add.at(normals, paths.sites, np.einsum("n,ni,nj->nij", weights, kernels, kernels))
    np.add.at(gradients, paths.sites, (weights * fit.shifts_s)[:, None] * kernels)
    whole = normals.sum(axis=0)
    gradient = gradients.sum(axis=0)
    without = np.linalg.pinv((1 + _DAMPING) * whole - normals, hermitian=True)
    result = np.zeros((len(normals), 4))
    result[:, free] = (
        np.einsum("sij,sj->si", without, gradient - gradients) - np.linalg.pinv(whole) @ gradient
    )
    return result


def _at_least(covariance: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Widen a covariance in the directions in which the jackknife's, Σ move moveᵀ, is wider."""
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0))
    whitened = offsets @ np.linalg.pinv(root).T
    ratios, axes = np.linalg.eigh(whitened.T @ whitened)
    return root @ (axes * np.maximum(ratios, 1)) @ axes.T @ root.T
