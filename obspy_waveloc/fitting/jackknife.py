"""The covariance of a least-squares solution, from leaving out one group of data at a time."""

import numpy as np

_FORMAL_WEIGHT = 3.0  # the number of groups that the formal covariance is worth; a round number


def jackknife_covariance(
    normals: np.ndarray, gradients: np.ndarray, prior_precision: np.ndarray
) -> np.ndarray:
    """Give the covariance of the unknowns, from each group's normal equations at the minimum.

    With δ the change of the solution when one of n groups is left out, the jackknife's covariance
    is ``(n - 1) / n · Σ δ δᵀ`` (Efron 1982). Few groups say little, so it is averaged with the
    formal covariance, by weights of n - 2 and 3.
    """
    whole = normals.sum(axis=0) + prior_precision
    pulls = gradients.mean(axis=0) - gradients
    changes = np.linalg.solve(whole - normals, pulls[..., None])[..., 0]
    count = len(changes)
    jackknife = (count - 1) / count * changes.T @ changes
    weight = max(count - 2, 0)
    return (weight * jackknife + _FORMAL_WEIGHT * np.linalg.inv(whole)) / (weight + _FORMAL_WEIGHT)
