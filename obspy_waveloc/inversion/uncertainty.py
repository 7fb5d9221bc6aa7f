"""The covariance of a fit."""

from collections.abc import Sequence

import numpy as np

from .paths import Paths
from .shifts import Fit
from .steps import Bounds

_ANCHORED_ERROR = 0.05  # of the speed at the source, and of the rays' directions there
_TEMPERATURE = 1.5  # paths are not independent, so differences of score overstate the odds
# Set so that the 68 % ellipsoid holds the truth that often: see tests/test_coverage.py.
_INFLATION, _SYSTEMATIC = 1.35, 0.72


def covariance(paths: Paths, fit: Fit, bounds: Bounds, model_error: float) -> np.ndarray:
    """Give the covariance of x, y, depth (km) and origin time (s); zero for what is held fixed.

    It holds the scatter of the shifts, and what a model that is wrong in a smooth way would do.
    Such an error leaves small residuals, yet moves the origin.
    """
    free = bounds.free
    kernels, weighted = fit.kernels[:, free], fit.kernels[:, free].T * fit.weights
    # What the records leave open is still confined to the volume.
    prior = np.append(np.full(3, 12 / bounds.size_km**2), 0.0)[free]
    inverse = np.linalg.pinv(weighted @ kernels + np.diag(prior), hermitian=True)

    travel_s = fit.arrivals_s - fit.source[3]
    offsets_km = (paths.stations_km - fit.source[:3])[:, :2]
    # Long paths run deeper than short ones, and paths to one side through other rock.
    length = (travel_s / np.where(paths.phases == "S", 1.73, 1.0)) / paths.scale_s
    patterns = [
        np.ones(len(paths)),
        0.5 * np.where(paths.phases == "S", 1, -1),
        0.7 * np.log(length + 0.1),
    ]
    patterns += list(0.5 * offsets_km.T / paths.aperture_km)
    size = _SYSTEMATIC * np.sqrt((model_error**2 + fit.model_error**2) / 2)
    if paths.library.anchor_km is not None:  # only the change from the anchor is predicted
        travel_s = travel_s - paths.travel_times_s(paths.library.anchor_km[None])[0]
        size = _ANCHORED_ERROR
    moves = inverse @ weighted @ (size * travel_s * np.array(patterns)).T
    result = np.zeros((4, 4))
    result[np.ix_(free, free)] = _INFLATION * inverse + moves @ moves.T
    return result


def rivals(best: Fit, others: Sequence[Fit], errors: np.ndarray) -> list[tuple[np.ndarray, float]]:
    """Give the offset and probability of each distinct peak beside the best one."""
    metric, peaks = np.linalg.pinv(errors[:3, :3], hermitian=True), [best]
    for fit in sorted(others, key=lambda fit: -fit.score):
        offsets_km = [(fit.source - peak.source)[:3] for peak in peaks]
        if min(each @ metric @ each for each in offsets_km) > 1:
            peaks.append(fit)
    odds = np.exp(np.minimum([fit.score - best.score for fit in peaks], 0) / _TEMPERATURE)
    shares = odds / odds.sum()
    return [
        (fit.source - best.source, float(share)) for fit, share in zip(peaks, shares, strict=True)
    ][1:]
