"""What speaks against an origin, and whether it can be trusted."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ... import calibration
from ..bounded_step import PLACE, TIME, Bounds
from ..paths import Paths
from . import constants
from .mixture import Mixture, Reading
from .posterior import Posterior


@dataclass(frozen=True)
class Unexplained:
    """The clear onsets that an origin leaves unexplained."""

    share: float  # of all the clear onsets around its arrivals
    sites: int  # that have one anywhere in their records, and miss an arrival

    @classmethod
    def of(cls, mixture: Mixture, reading: Reading, source: np.ndarray) -> "Unexplained":
        """Weigh the onsets around each arrival of an origin, where it should be detected.

        With O the sum of the odds (s) in a span of length T (s), a clear onset is there with
        probability c = O / (O + 3 T); e is the same for the part ahead of P. With h the probability
        that the arrival was detected, and w the path's weight times its chance of that,

            share = A / (A + Σ w c h),    A = Σ w max(c (1 - h), 2 e)

        An early onset counts twice: a late one may be a later phase, but nothing precedes P.
        """
        paths, is_p = mixture.paths, mixture.paths.phases == "P"
        first_s = source[TIME] + ~is_p * reading.travel_s / constants.NEAR_ARRIVAL
        sites_s = mixture.error.sites_s[paths.arrivals]
        last_s = source[TIME] + constants.NEAR_ARRIVAL * reading.travel_s + sites_s
        too_early_s = reading.forecasts_s - constants.DISCREPANT * reading.deviations_s
        odds_s = np.array(
            [mixture.odds_between_s(first_s, end_s) for end_s in (last_s, too_early_s)]
        )
        anywhere, early = odds_s / (odds_s[0] + constants.CLEAR_ODDS * (last_s - first_s))
        weights = mixture.shares * mixture.detection(source, reading)[0]
        against = weights @ np.maximum(anywhere * (1 - reading.detected), 2 * early * is_p)
        share = against / (against + weights @ (anywhere * reading.detected) + 1e-9)
        missing = mixture.clear & (reading.detected < 0.5)
        return cls(float(share), np.unique(paths.sites[missing]).size)


def against_edge(paths: Paths, posterior: Posterior, bounds: Bounds) -> bool:
    """Say whether an origin lies against an edge of the volume, other than the ground.

    It does if ``Σ share · Φ(distance past the edge / deviation)``, over the posterior's Gaussians,
    exceeds Φ(-1) for any edge.
    """
    errors_km = np.sqrt(posterior.covariances.diagonal(axis1=1, axis2=2)[:, PLACE].clip(1e-30))
    excess = np.array([bounds.lower - posterior.means, posterior.means - bounds.upper])
    beyond = posterior.shares @ ndtr(excess[..., PLACE] / errors_km)
    return bool((beyond[:, paths.free] > ndtr(-1)).any())


def reasons_to_reject(
    paths: Paths, posterior: Posterior, unexplained: Unexplained, scatter: float
) -> list[str]:
    """Give the reasons in the records, if any, not to trust an origin."""
    limits, reasons = calibration.IN_USE, []
    if posterior.score < limits.least_score:
        reasons.append(
            "weak: the arrivals line up little better than noise can (score "
            f"{posterior.score:.1f}, {limits.least_score:.1f} needed); the event may be too small, "
            "or far outside the network"
        )
    seen = (posterior.reading.on_time > 0.5) & ~paths.borrowed
    if np.unique(paths.sites[seen]).size < constants.FEWEST_SITES:
        reasons.append("weak: fewer than three stations saw it above their noise")
    if unexplained.share > limits.most_unexplained:
        reasons.append(
            f"unexplained: {unexplained.share:.0%} of the clear onsets disagree with it; clocks "
            "may be wrong, events may overlap, or it may lie far outside the network"
        )
    if scatter > constants.WORST_SCATTER:
        reasons.append(
            "poor fit: residuals exceed a tenth of the travel times, so the model may be wrong "
            "or the event far outside the network"
        )
    return reasons
