"""What speaks against an origin, and whether it can be trusted."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ... import calibration
from ..bounded_step import Bounds
from ..paths import Paths
from .posterior import Posterior
from .shifts import Mixture, Reading

# Where an onset is held against an origin, in shares of the path's travel time. A vertical's S
# comes at 1.7 and a horizontal's P at 0.6, so neither is counted.
_SPANS = {"P": (0.0, 1.5), "S": (0.7, 1.5)}
# These are round numbers, chosen by reasoning and not fitted.
_EARLY = 3.0  # the deviations ahead of its forecast from which an onset is too early
_EARLY_WEIGHT = 2.0  # of an early P: a late onset may be a later phase, but nothing precedes P
_CLEAR = 3.0  # the odds, in lengths of that span, at which an onset is as likely real as not
_STRAY_SITES = 3  # with clear onsets that nothing explains: enough to be an event elsewhere

# Conventions, stated in the manual.
_FEWEST_SITES = 3
_WORST_SCATTER = 0.1  # of the residuals, as a share of the travel times
_BEYOND = 0.16  # the probability past an edge: that of lying one deviation out
_ABOVE_GROUND = 2.5  # the deviations above the ground from which the ground itself is in doubt


@dataclass(frozen=True)
class Unexplained:
    """The clear onsets that an origin leaves unexplained."""

    share: float  # of all the clear onsets around its arrivals
    early: np.ndarray  # for each path, the probability of one before the arrival
    missed: np.ndarray  # of one anywhere near it, with the arrival itself unseen
    strays: int  # the sites with one anywhere in the record, and an arrival unseen

    @classmethod
    def of(cls, mixture: Mixture, reading: Reading, source: np.ndarray) -> "Unexplained":
        """Weigh the onsets around each arrival of an origin, where it should be detected.

        With O the sum of the odds (s) in a span of length T (s), a clear onset is there with
        probability c = O / (O + 3 T); e is the same for the part ahead of P. With h the probability
        that the arrival was detected, and w the path's weight times its chance of that,

            share = A / (A + Σ w c h),    A = Σ w max(c (1 - h), 2 e)
        """
        paths = mixture.paths
        spans = np.array([_SPANS[phase] for phase in paths.phases]).T
        first_s, last_s = source[3] + spans * reading.travel_s
        last_s += mixture.error.sites_s[paths.arrivals]
        total_s = mixture.odds_between_s(first_s, last_s)
        early_s = mixture.odds_between_s(
            first_s, reading.forecasts_s - _EARLY * reading.deviations_s
        )
        anywhere, early = np.array([total_s, early_s]) / (total_s + _CLEAR * (last_s - first_s))
        detected, early = reading.on_time + reading.later, early * (paths.phases == "P")
        missed = anywhere * (1 - detected)
        weights = mixture.shares * mixture.detection(source, reading)[0]
        against = weights @ np.maximum(missed, _EARLY_WEIGHT * early)
        share = against / (against + weights @ (anywhere * detected) + 1e-9)
        stray = mixture.clear & (detected < 0.5)
        return cls(float(share), early, missed, np.unique(paths.sites[stray]).size)


def against_edge(paths: Paths, posterior: Posterior, bounds: Bounds) -> bool:
    """Say whether an origin lies against an edge of the volume, other than the ground.

    It does if ``Σ share · Φ(distance past the edge / deviation)``, over the posterior's Gaussians,
    exceeds 0.16 for any edge.
    """
    widths_km = np.sqrt(np.einsum("nii->ni", posterior.covariances)[:, :3].clip(1e-30))
    excess_km = np.array([bounds.lower - posterior.means, posterior.means - bounds.upper])[..., :3]
    return bool(((posterior.shares @ ndtr(excess_km / widths_km))[:, paths.free] > _BEYOND).any())


def points_outside(
    edge: bool, posterior: Posterior, unexplained: Unexplained, rejected: bool
) -> bool:
    """Say whether the evidence points beyond the volume."""
    return (
        edge
        or posterior.above_ground > _ABOVE_GROUND
        or (rejected and unexplained.strays >= _STRAY_SITES)
    )


def reasons_to_reject(
    paths: Paths,
    posterior: Posterior,
    unexplained: Unexplained,
    scatter: float,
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
    if np.unique(paths.sites[seen]).size < _FEWEST_SITES:
        reasons.append("weak: fewer than three stations saw it above their noise")
    if unexplained.share > limits.most_unexplained:
        reasons.append(
            f"unexplained: {unexplained.share:.0%} of the clear onsets disagree with it; clocks "
            "may be wrong, events may overlap, or it may lie far outside the network"
        )
    if scatter > _WORST_SCATTER:
        reasons.append(
            "poor fit: residuals exceed a tenth of the travel times, so the model may be wrong "
            "or the event far outside the network"
        )
    return reasons
