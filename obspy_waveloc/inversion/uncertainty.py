"""How far a fit can be trusted."""

import numpy as np

from .paths import Paths
from .shifts import Fit
from .steps import Bounds

USED = 0.25  # the trust from which a shift is reported as a pick


def covariance(paths: Paths, fit: Fit, bounds: Bounds) -> np.ndarray:
    """Give the covariance of x, y, depth (km) and origin time (s); zero for what is held fixed."""
    free = bounds.free
    kernels = fit.kernels[:, free]
    # What the records leave open is still confined to the volume.
    prior = np.append(np.full(3, 12 / bounds.size_km**2), 0.0)[free]
    inverse = np.linalg.pinv((kernels.T * fit.weights) @ kernels + np.diag(prior), hermitian=True)
    # A model that is too fast or too slow throughout leaves small residuals, yet moves the origin.
    travel_s = fit.arrivals_s - fit.source[3]
    stretches = np.array([travel_s * (paths.phases == phase) for phase in "PS"]).T
    moves = inverse @ (kernels.T * fit.weights) @ (0.5 * fit.model_error * stretches)
    result = np.zeros((4, 4))
    result[np.ix_(free, free)] = 1.5 * inverse + moves @ moves.T
    return result


def doubts(paths: Paths, fit: Fit, bounds: Bounds) -> list[str]:
    """Give the reasons, if any, not to trust a fit."""
    reasons = []
    if fit.score < 8:
        reasons.append("the arrivals line up no better than noise can")
    on_edge = bounds.free & ((fit.source <= bounds.lower) | (fit.source >= bounds.upper))
    if on_edge[:2].any() or (on_edge[2] and fit.source[2] >= bounds.upper[2]):
        reasons.append("it lies on the edge of the search volume, so the event may be outside it")
    if on_edge[3]:
        reasons.append("its origin time lies on the edge of the time window")
    return reasons
