"""How much an origin rests on one site. It finds what a fit with few sites can absorb unseen."""

import numpy as np

from .paths import Paths
from .solution import Fit

_DAMPING = 1e-3  # of the whole normal matrix, for what only the site left out could fix


def moves(paths: Paths, fit: Fit) -> np.ndarray:
    """Give how the origin would move without each site, shape (sites, 4), to first order."""
    free, weights = np.append(paths.free, True), fit.weights * fit.used
    kernels = fit.kernels[:, free]
    normals = np.zeros((len(paths.sites_km), free.sum(), free.sum()))
    pulls = np.zeros(normals.shape[:2])
    np.add.at(normals, paths.sites, np.einsum("n,ni,nj->nij", weights, kernels, kernels))
    np.add.at(pulls, paths.sites, (weights * fit.shifts_s)[:, None] * kernels)
    whole, pull = normals.sum(axis=0), pulls.sum(axis=0)
    without = np.linalg.pinv((1 + _DAMPING) * whole - normals, hermitian=True)
    result = np.zeros((len(normals), 4))
    result[:, free] = np.einsum("sij,sj->si", without, pull - pulls) - np.linalg.pinv(whole) @ pull
    return result


def at_least(covariance: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Widen a covariance along those directions in which the jackknife's, Σ move moveᵀ, is wider."""
    values, vectors = np.linalg.eigh(covariance)
    root = vectors * np.sqrt(np.maximum(values, 0))
    whitened = offsets @ np.linalg.pinv(root).T
    ratios, axes = np.linalg.eigh(whitened.T @ whitened)
    return root @ (axes * np.maximum(ratios, 1)) @ axes.T @ root.T
