"""Expectation propagation (Minka 2001) for one linearised origin: compiled loops.

Each arrival's likelihood is stood in for by a Gaussian *factor* exp(-τ e² / 2 + ν e) of e, the
arrival's time less that at the point of linearisation. Leaving a factor out gives the *forecast*
of that arrival by all the others, and the factor is then refitted to the candidates that lie in
that forecast. So no onset confirms itself: where the others leave an arrival open, as they may
leave the nearest station's, a clear onset is taken up and a faint one counts for little.

tests/twins/inference.py does the same with dense matrices, and is the one to read first.
"""

from typing import NamedTuple

import numpy as np

from ...compiling import compiled, inner, lean
from ..bounded_step import TIME
from . import likelihood
from .constants import DAMPING
from .likelihood import MOST_UNSEEN, UNSEEN_COST, AllCandidates
from .model_error import (
    OF_P,
    OF_S,
    PATTERNS,
    SHARED,
    SITE,
    SIZE_PRECISION,
    SIZES,
    ModelError,
    patterns,
)


class Network(NamedTuple):
    """How paths make up arrivals: a site's sensors share one arrival of each phase."""

    arrivals: np.ndarray  # of each path
    shares: np.ndarray  # each path's share of its arrival's weight
    leaders: np.ndarray  # the path that stands for each arrival
    sites: np.ndarray  # of each arrival
    stations_km: np.ndarray  # of each arrival
    is_s: np.ndarray
    weights: np.ndarray  # the power to which each arrival's likelihood is raised


class Trials(NamedTuple):
    """Trial origins, a row each. Times are for arrivals, and count from the predicted ones."""

    sources: np.ndarray  # the points of linearisation: x, y, depth (km) and origin time (s)
    predicted_s: np.ndarray  # the arrival times there
    precisions: np.ndarray  # τ, 1/s²
    gradients: np.ndarray  # ν, 1/s
    forecasts_s: np.ndarray
    forecasts_s2: np.ndarray  # their variances
    branches_s: np.ndarray  # the lags of later branches: `Paths.branches_s`
    log_sizes: np.ndarray  # of the model's errors, over those expected
    unseen: np.ndarray  # the share of the head waves that are
    steps: np.ndarray  # from `sources` to the posterior's mean
    covariances: np.ndarray
    scores: np.ndarray  # the log of the likelihood, integrated over the Gaussian priors

    @property
    def means(self) -> np.ndarray:
        """Of the posteriors."""
        return self.sources + self.steps

    def taken(self, rows: np.ndarray | list[int]) -> "Trials":
        """Give a copy of some of them."""
        return Trials(*(each[rows] for each in self))

    def joined(self, others: "Trials") -> "Trials":
        """Give these and some others."""
        return Trials(*map(np.concatenate, zip(self, others, strict=True)))


@compiled()
def propagate(
    trials: Trials,
    rows: np.ndarray,
    travel_s: np.ndarray,
    kernels: np.ndarray,
    prior_offsets: np.ndarray,
    prior_widths: np.ndarray,
    network: Network,
    pool: AllCandidates,
    error: ModelError,
    sweeps: int,
) -> None:
    """Update some rows of the trials in place. The four arrays that follow `rows` match it."""
    count = len(network.leaders)
    design = np.zeros((count, 4 + PATTERNS))
    offsets_km = np.empty((count, 3))
    scales_s = np.empty(count)
    sites_s = np.empty(count)
    scatters_s = np.empty(count)
    for n, row in enumerate(rows):
        source = trials.sources[row]
        fresh = not trials.precisions[row].any()
        for i, leader in enumerate(network.leaders):
            # The factors stay where they were in time, as the point of linearisation moves.
            moved_s = source[TIME] + travel_s[n, leader] - trials.predicted_s[row, i]
            trials.gradients[row, i] -= trials.precisions[row, i] * moved_s
            trials.predicted_s[row, i] += moved_s
            for k in range(4):
                design[i, k] = kernels[n, leader, k]
            for k in range(3):
                offsets_km[i, k] = network.stations_km[i, k] - source[k]
            scales_s[i] = travel_s[n, leader]
            if error.zero_km.size:  # only the change from that point's time is predicted
                slowness = squared_km = 0.0
                for k in range(3):
                    slowness += design[i, k] ** 2
                    squared_km += (source[k] - error.zero_km[k]) ** 2
                scales_s[i] = np.sqrt(slowness * squared_km)
        shapes = patterns(offsets_km, design, network.is_s)
        for sweep in range(-fresh, sweeps):
            sizes = error.sizes * np.exp(trials.log_sizes[row])
            for i, leader in enumerate(network.leaders):
                for k in range(PATTERNS):
                    design[i, 4 + k] = sizes[SHARED] * scales_s[i] * shapes[i, k]
                sites_s[i] = sizes[SITE] * error.sites_s[i]
                scatters_s[i] = np.sqrt(travel_s[n, leader] ** 2 + error.ground_s[i] ** 2)
                scatters_s[i] *= sizes[OF_S if network.is_s[i] else OF_P]
            if sweep >= 0:  # a start has no factors yet, and brings its own forecasts
                by_arrival, score, slopes, information = _posterior(
                    design, sites_s, network.sites, trials, row, prior_offsets[n], prior_widths[n]
                )
            sums = _sum_terms(trials, row, travel_s[n], scatters_s, error.leads_s, network, pool)
            gain = _refit(trials, row, sums, network.weights, DAMPING if sweep >= 0 else 1.0)
            if sweep >= 0:
                score += gain - UNSEEN_COST * trials.unseen[row]
                score += _resize(trials.log_sizes[row], sums, network, slopes, information)
                trials.scores[row] = score
                trials.unseen[row] = _unseen(trials.unseen[row], sums, network.weights)
                _widen(trials.covariances[row], by_arrival, sums, network.weights)


@lean
def _widen(
    covariance: np.ndarray, by_arrival: np.ndarray, sums: np.ndarray, weights: np.ndarray
) -> None:
    """Add ``Σ max(-h, 0) c cᵀ``, for each arrival's covariance c with the source.

    An arrival that is torn between two readings has a negative precision h. Its factor was given
    none, for stability; here it widens the result, as it should.
    """
    for i, each in enumerate(sums):
        convexity = weights[i] * (each[likelihood.CURVATURE] - each[likelihood.SLOPE] ** 2)
        if convexity > 0:
            for j, k in np.ndindex(4, 4):
                covariance[j, k] += convexity * by_arrival[i, j] * by_arrival[i, k]


@inner()
def _posterior(
    design: np.ndarray,
    sites_s: np.ndarray,
    sites: np.ndarray,
    trials: Trials,
    row: int,
    prior_offsets: np.ndarray,
    prior_widths: np.ndarray,
) -> tuple[np.ndarray, float, np.ndarray, np.ndarray]:
    """Solve the weighted least squares of a trial's factors; set its step, errors and forecasts.

    With G the design (kernels, then patterns), P the priors' precision and m₀ their means,

        C = (Gᵀ diag(τ) G + P)⁻¹,    m = C (Gᵀ ν + P m₀)

    after the sites' delays are eliminated. An arrival with mean μ and variance v under that has
    the forecast (μ - v ν) / (1 - τ v), with variance v / (1 - τ v).

    Gives the unknowns' covariance with each arrival; the factors' share of the score; and the
    score's slope and information by the log sizes.
    """
    (count, unknowns), places = design.shape, sites.max() + 1
    precisions, gradients = trials.precisions[row], trials.gradients[row]
    site_precisions = np.ones(places)
    site_gradients = np.zeros(places)
    coupling = np.zeros((places, unknowns))
    for i, site in enumerate(sites):
        site_precisions[site] += precisions[i] * sites_s[i] ** 2
        site_gradients[site] += gradients[i] * sites_s[i]
        for k in range(unknowns):
            coupling[site, k] += precisions[i] * sites_s[i] * design[i, k]
    # The rows of the arrivals, less what their sites take up; then those of the sites' priors.
    reduced = np.empty((count + places, unknowns))
    weighted = np.empty((count + places, unknowns))
    gradient, score = np.zeros(unknowns), 0.0
    for site in range(places):
        precision = site_precisions[site]
        score += 0.5 * (site_gradients[site] ** 2 / precision - np.log(precision))
        for k in range(unknowns):
            reduced[count + site, k] = -coupling[site, k] / precision
            weighted[count + site, k] = reduced[count + site, k]
    for i, site in enumerate(sites):
        for k in range(unknowns):
            reduced[i, k] = design[i, k] + sites_s[i] * reduced[count + site, k]
            weighted[i, k] = precisions[i] * reduced[i, k]
            gradient[k] += gradients[i] * reduced[i, k]
    normal = weighted.T @ reduced
    for k in range(unknowns):
        offset, width = (prior_offsets[k], prior_widths[k]) if k < 4 else (0.0, 1.0)
        normal[k, k] += width**-2
        gradient[k] += offset / width**2
        score -= 0.5 * (offset / width) ** 2 + np.log(width)
    covariance, log_determinant = normal, _invert(normal)
    mean = _times(covariance, gradient)
    cross_covariances = reduced @ covariance
    score -= 0.5 * log_determinant
    for k in range(unknowns):
        score += 0.5 * gradient[k] * mean[k]
    for j, k in np.ndindex(4, 4):
        trials.steps[row, j] = mean[j]
        trials.covariances[row, j, k] = covariance[j, k]

    means = _times(reduced, mean)
    slopes, information = np.zeros(SIZES), np.zeros(SIZES)
    for i in range(count + places):
        variance = 0.0
        for k in range(unknowns):
            variance += cross_covariances[i, k] * reduced[i, k]
        site, size = (sites[i], sites_s[i]) if i < count else (i - count, 1.0)
        centre = means[i] + size * site_gradients[site] / site_precisions[site]
        variance += size**2 / site_precisions[site]
        if i < count:
            left = max(1 - precisions[i] * variance, 1e-9)
            forecast_s = (centre - variance * gradients[i]) / left
            forecast_s2 = variance / left
            trials.forecasts_s[row, i] = forecast_s
            trials.forecasts_s2[row, i] = forecast_s2
        else:
            slopes[SITE] += centre**2 + variance - 1
            information[SITE] += 2 * (1 - variance) ** 2
    for k in range(4, unknowns):
        slopes[SHARED] += mean[k] ** 2 + covariance[k, k] - 1
        information[SHARED] += 2 * (1 - covariance[k, k]) ** 2
    return cross_covariances, score, slopes, information


@inner()
def _times(matrix: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """Give ``matrix @ vector``, which as such takes a second to compile."""
    out = np.zeros(len(matrix))
    for i in range(len(matrix)):
        for k in range(len(vector)):
            out[i] += matrix[i, k] * vector[k]
    return out


@lean
def _invert(matrix: np.ndarray) -> float:
    """Invert a positive definite matrix in place, and give its log determinant."""
    log_determinant = 0.0
    for i, pivot_row in enumerate(matrix):
        pivot = max(pivot_row[i], 1e-300)
        log_determinant += np.log(pivot)
        pivot_row[i] = 1.0
        for k in range(len(matrix)):
            pivot_row[k] /= pivot
        for j in range(len(matrix)):
            if j != i:
                factor, matrix[j, i] = matrix[j, i], 0.0
                for k in range(len(matrix)):
                    matrix[j, k] -= factor * pivot_row[k]
    return log_determinant


@inner()
def _sum_terms(
    trials: Trials,
    row: int,
    travel_s: np.ndarray,
    scatters_s: np.ndarray,
    leads_s: np.ndarray,
    network: Network,
    pool: AllCandidates,
) -> np.ndarray:
    """Give each arrival's `likelihood.moments`, over L. The first column has L itself."""
    forecasts_s = travel_s.copy()
    sums = np.zeros((len(leads_s), likelihood.MOMENTS))
    for path, i in enumerate(network.arrivals):
        forecasts_s[path] += trials.sources[row, TIME] + trials.forecasts_s[row, i]
    by_path = network.arrivals, forecasts_s, travel_s
    by_arrival = trials.forecasts_s2[row], scatters_s, leads_s, trials.branches_s[row]
    moments, _ = likelihood.moments(pool, *by_path, *by_arrival, trials.unseen[row])
    for path, k in np.ndindex(moments.shape):
        sums[network.arrivals[path], k] += network.shares[path] * moments[path, k]
    for each in sums:
        each[0] = 1 + each[likelihood.ON_TIME] + each[likelihood.LATER]
        for k in range(1, len(each)):
            each[k] /= each[0]
    return sums


@lean
def _refit(
    trials: Trials, row: int, sums: np.ndarray, weights: np.ndarray, damping: float
) -> float:
    """Match each factor to the mean and variance of forecast times likelihood.

    For a forecast of mean μ (s) and variance v (s²), with g = ∂ ln L / ∂μ, h = -∂² ln L / ∂μ² and
    w the arrival's weight (Minka 2001),

        τ = w h / (1 - h v),    ν = w (g + h μ) / (1 - h v)

    Gives the sum of the logs of L over the old factors, each averaged over its forecast.
    """
    total = 0.0
    precisions = trials.precisions[row]
    gradients = trials.gradients[row]
    for i, each in enumerate(sums):
        slope, weight = each[likelihood.SLOPE], weights[i]
        mean_s, variance_s2 = trials.forecasts_s[row, i], trials.forecasts_s2[row, i]
        precision, gradient = precisions[i] / weight, gradients[i] / weight
        narrowing = 1 + precision * variance_s2
        exponent = variance_s2 * gradient**2 + 2 * gradient * mean_s - precision * mean_s**2
        total += weight * (np.log(each[0] * np.sqrt(narrowing)) - 0.5 * exponent / narrowing)
        concavity = max(slope**2 - each[likelihood.CURVATURE], 0.0)
        left = max(1 - concavity * variance_s2, 1e-12)
        precisions[i] += damping * (weight * concavity / left - precisions[i])
        gradients[i] += damping * (weight * (slope + concavity * mean_s) / left - gradients[i])
    return total


@lean
def _unseen(share: float, sums: np.ndarray, weights: np.ndarray) -> float:
    """Move the share of unseen head waves by a step of Newton's method."""
    slope, information = -UNSEEN_COST, UNSEEN_COST
    for i, each in enumerate(sums):
        slope += weights[i] * each[likelihood.BY_UNSEEN]
        information += weights[i] * each[likelihood.BY_UNSEEN] ** 2
    return min(max(share + _damped(slope / information), 0.0), MOST_UNSEEN)


@lean
def _damped(step: float) -> float:
    """Take a share of a step, of at most a half. Faster updates swing."""
    return DAMPING * min(max(step, -0.5), 0.5)


@inner()
def _resize(
    log_sizes: np.ndarray,
    sums: np.ndarray,
    network: Network,
    slopes: np.ndarray,
    information: np.ndarray,
) -> float:
    """Move the log sizes λ by a step of Fisher scoring, and give their log prior before it.

    With g the score's slope, I its information and Q the prior's precision,

        Δλ = (Q + diag(I + max(g, 0)))⁻¹ (g - Q λ)
    """
    for i, each in enumerate(sums):
        k = OF_S if network.is_s[i] else OF_P
        slopes[k] += network.weights[i] * each[likelihood.BY_SCATTER]
        information[k] += network.weights[i] * each[likelihood.OF_SCATTER]
    normal, log_prior = SIZE_PRECISION.copy(), 0.0
    for k, restoring in enumerate(_times(normal, log_sizes)):
        log_prior -= log_sizes[k] * restoring / 2
        normal[k, k] += information[k] + max(slopes[k], 0.0)
        slopes[k] -= restoring
    _invert(normal)
    for k, step in enumerate(_times(normal, slopes)):
        log_sizes[k] += _damped(step)
    return log_prior
