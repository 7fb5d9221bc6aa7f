"""Links between events, solved together: arrays in, arrays out."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import lsqr
from scipy.spatial import KDTree

_OUTLIER = 4.0  # a link this many of its errors off gets half its weight
_ROUNDS = 6


def near_pairs(points_km: np.ndarray, neighbours: int, reach_km: float) -> np.ndarray:
    """Give each pair, once, in which one point is among the other's nearest."""
    _, nearest = KDTree(points_km).query(
        points_km, np.arange(1, neighbours + 2), distance_upper_bound=reach_km
    )
    pairs = np.column_stack([np.repeat(np.arange(len(points_km)), neighbours + 1), nearest.ravel()])
    return np.unique(
        np.sort(pairs[(pairs[:, 1] < len(points_km)) & (pairs[:, 0] != pairs[:, 1])]), axis=0
    )


def compact_order(count: int, pairs: np.ndarray) -> np.ndarray:
    """Order pairs so that each event's come close together, and few records are held at once."""
    graph = sparse.csr_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    ranks = np.argsort(reverse_cuthill_mckee(graph))
    return np.argsort(ranks[pairs].max(axis=1), kind="stable")


@dataclass(frozen=True)
class Clusters:
    """What the links make of the events."""

    labels: np.ndarray  # of each event's cluster; an unlinked event has its own
    moves: np.ndarray  # east, north, down (km) and later (s); they sum to zero in each cluster
    covariances: np.ndarray  # of each move, relative to the event's neighbours
    weights: np.ndarray  # 0 to 1: how well each link agrees with the rest


def solve_links(
    count: int, pairs: np.ndarray, changes: np.ndarray, covariances: np.ndarray
) -> Clusters:
    """Find moves such that ``move[b] - move[a]`` is each link's change, by robust least squares.

    With r a link's misfit and C its covariance (km and s), it minimises ``Σ w rᵀ C⁻¹ r``, and then
    sets Cauchy's weights ``w = 1 / (1 + rᵀ C⁻¹ r / 4²)``, six times over.
    """
    graph = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(count, count))
    labels = connected_components(graph, directed=False)[1]
    links = np.arange(len(pairs))
    signs = np.repeat([-1.0, 1.0], len(pairs))
    incidence = sparse.coo_array(
        (signs, (np.tile(links, 2), pairs.T.ravel())), shape=(len(pairs), count)
    )
    differences = sparse.kron(incidence, sparse.eye_array(4), "csr")
    whitening = np.linalg.inv(np.linalg.cholesky(covariances + 1e-12 * np.eye(4)))
    weights = np.ones(len(pairs))
    for _ in range(_ROUNDS):
        blocks = whitening * np.sqrt(weights)[:, None, None]
        scale = sparse.bsr_array((blocks, links, np.arange(len(pairs) + 1)))
        limits = {"atol": 1e-11, "btol": 1e-11, "iter_lim": 200 * count}
        solution = lsqr(scale @ differences, scale @ changes.ravel(), **limits)
        moves = solution[0].reshape(count, 4)
        misses = np.einsum(
            "lij,lj->li", whitening, changes - moves[pairs[:, 1]] + moves[pairs[:, 0]]
        )
        weights = 1 / (1 + (misses**2).sum(axis=1) / _OUTLIER**2)
    centres = (
        np.array([np.bincount(labels, each) for each in moves.T]).T / np.bincount(labels)[:, None]
    )

    # An event's links share its own noise, so more of them halve its variance at best.
    precision, degree = np.zeros((count, 4, 4)), np.zeros(count)
    for ends in pairs.T:
        np.add.at(precision, ends, np.einsum("l,lki,lkj->lij", weights, whitening, whitening))
        np.add.at(degree, ends, weights)
    errors = np.linalg.pinv(precision, hermitian=True) * ((1 + degree) / 2)[:, None, None]
    return Clusters(labels, moves - centres[labels], errors, weights)
