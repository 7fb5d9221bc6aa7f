"""Whether a fit can be trusted."""

from collections.abc import Sequence

import numpy as np

from .paths import Paths
from .shifts import USED, Fit
from .steps import Bounds

_LEAST_SCORE = 1.5
_FAR = 0.1  # of the aperture: a rival this far away is another answer, not part of the error
_AMBIGUOUS = 0.4  # the probability of far rivals that rejects an origin
_WORST_ERROR = 0.1  # the residuals' share of the travel times


def least_score(paths: Paths, bounds: Bounds) -> float:
    """Give the score that noise seldom reaches. A longer window gives it more chances."""
    windows = (bounds.upper[3] - bounds.lower[3]) / paths.scale_s
    return _LEAST_SCORE + float(np.log(max(windows / 2, 1)))


def is_far(paths: Paths, offset: np.ndarray) -> bool:
    """Say whether an offset from the origin leads to another epicentre."""
    return bool(np.hypot(*offset[:2]) > _FAR * paths.aperture_km)


def doubts(
    paths: Paths,
    fit: Fit,
    bounds: Bounds,
    errors: np.ndarray,
    rivals: Sequence[tuple[np.ndarray, float]],
) -> list[str]:
    """Give the reasons, if any, not to trust a fit."""
    reasons = []
    if fit.score < least_score(paths, bounds):
        reasons.append(
            f"weak: the arrivals line up little better than noise can (score {fit.score:.1f}, "
            f"{least_score(paths, bounds):.1f} needed); the event may be too small, "
            "or far outside the network"
        )
    if len(np.unique(paths.stations_km[fit.trust > USED], axis=0)) < 3:
        reasons.append("weak: fewer than three stations saw it")
    far = [(share, offset) for offset, share in rivals if is_far(paths, offset)]
    if sum(share for share, _ in far) > _AMBIGUOUS:
        distance_km = np.hypot(*max(far, key=lambda pair: pair[0])[1][:2])
        reasons.append(f"ambiguous: an epicentre {distance_km:.3g} km away fits almost as well")
    if fit.model_error > _WORST_ERROR:
        reasons.append(
            "poor fit: residuals exceed a tenth of the travel times, so the model may be wrong "
            "or the event far outside the network"
        )
    spread_km = np.sqrt(np.linalg.eigvalsh(errors[:2, :2])[-1])
    if spread_km > 2 * _FAR * paths.aperture_km:
        reasons.append(f"poorly constrained: the epicentre is uncertain by {spread_km:.3g} km")
    # The top is the ground, unless the user drew it lower.
    lower = np.where(np.arange(4) == 2, -np.inf, bounds.lower)
    if bounds.lower[2] > paths.stations_km[:, 2].max():
        lower = bounds.lower
    margin_km = 1e-3 * bounds.size_km
    on_edge = bounds.free & (
        (fit.source < lower + margin_km) | (fit.source > bounds.upper - margin_km)
    )
    if on_edge[:3].any():
        reasons.append(
            "it lies on the edge of the search volume, so the event may be outside it; "
            "the settings latitude, longitude and depth_km widen the search"
        )
    if not bounds.holds_time(fit.source):
        reasons.append("the only event found has its origin time outside the time window")
    return reasons
