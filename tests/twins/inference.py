"""The likelihood, expectation propagation and the stacks, with dense arrays."""

import numpy as np
from scipy.ndimage import map_coordinates, maximum_filter1d
from scipy.stats import norm, t

from obspy_waveloc.hypocentre.robust import constants as c
from obspy_waveloc.hypocentre.robust.likelihood import MOST_UNSEEN, UNSEEN_COST
from obspy_waveloc.hypocentre.robust.model_error import SIZE_PRECISION, patterns


def terms(error_s, scatter_s, travel_s, lead_s, branches_s):
    """Give each term's share of the first odds, of the later ones, and by unseen head waves; its
    lag; and its variance. They are the core, the tail, the emergent, the conversion and branches."""
    variance = error_s**2 + scatter_s**2
    distinct = branches_s**4 / (branches_s**4 + variance**2)
    overtaken, converted, none = distinct.max(), c.OUTLYING * (lead_s > 0), 0 * branches_s
    branches = overtaken * distinct / (distinct.sum() + 1e-30)
    on_time = (1 - converted) * np.array([1 - c.OUTLYING, c.OUTLYING])
    first = np.r_[on_time, 0, converted, none]
    later = np.r_[0, 0, 1 - overtaken / 2, 0, branches / 2]
    lags_s = np.r_[0, 0, c.EMERGENT_LAG * travel_s + c.CONSISTENT * error_s, -lead_s, branches_s]
    widths = np.r_[1, c.DISCREPANT, 1, 1, none + 1]
    by_unseen = np.r_[np.zeros(4), branches] - overtaken * first
    variances = widths**2 * variance + (c.LAG_SPREAD * lags_s) ** 2
    return first, later, by_unseen, lags_s, variances, widths


def moments(pool, path, predicted_s, predicted_s2, scatter_s, travel_s, lead_s, branches_s, unseen):
    """Give L - 1 as its on-time and its later part, and its five derivatives."""
    sums = np.zeros(7)
    for k in range(pool.firsts[path], pool.firsts[path + 1]):
        course = scatter_s, travel_s, lead_s, branches_s
        first, later, by_unseen, lags_s, variances, widths = terms(pool.errors_s[k], *course)
        variances, shifts_s = variances + predicted_s2, pool.times_s[k] - predicted_s - lags_s
        densities = np.exp(-(shifts_s**2) / variances / 2) / np.sqrt(2 * np.pi * variances)
        by_unseen = densities * by_unseen * pool.odds_s[k] * (pool.later_odds_s[k] > 0)
        values = densities * (first * pool.odds_s[k] + later * pool.later_odds_s[k])
        values += unseen * by_unseen
        excess, scattered = shifts_s**2 / variances - 1, (widths * scatter_s) ** 2 / variances
        by_time = shifts_s / variances, excess / variances
        derivatives = np.array([*by_time, excess * scattered, 2 * scattered**2]) @ values
        sums += [values[:2].sum(), values[2:].sum(), *derivatives, by_unseen.sum()]
    return sums


def evidence(pool, paths, widths_s, start_s, step_s, count):
    times_s, rows = start_s + step_s * np.arange(count)[:, None], []
    for path, width_s in zip(paths, widths_s, strict=True):
        own = slice(pool.firsts[path], pool.firsts[path + 1])
        densities = t.pdf(times_s, 3, pool.times_s[own], np.hypot(pool.errors_s[own], width_s))
        rows.append(1 + densities @ pool.odds_s[own])
    return np.array(rows)


def propagate(trials, rows, travel_s, kernels, offsets, widths, network, pool, error, sweeps):
    for n, row in enumerate(rows):
        trial = type(trials)(*(each[row : row + 1].reshape(each.shape[1:]) for each in trials))
        _propagate(
            trial, travel_s[n], kernels[n], offsets[n], widths[n], network, pool, error, sweeps
        )


def _propagate(trial, travel_s, kernels, offsets, widths, network, pool, error, sweeps):
    """Update one trial, whose fields are views."""
    tau, nu, weights, is_s = trial.precisions, trial.gradients, network.weights, network.is_s
    own_s, kernels, place_km = (
        travel_s[network.leaders],
        kernels[network.leaders],
        trial.sources[:3],
    )
    nu -= tau * (trial.sources[3] + own_s - trial.predicted_s)
    trial.predicted_s[:] = trial.sources[3] + own_s
    scales_s = own_s
    if error.zero_km.size:
        scales_s = np.linalg.norm(kernels[:, :3], axis=1) * np.linalg.norm(place_km - error.zero_km)
    shared_s = scales_s[:, None] * patterns(network.stations_km - place_km, kernels, is_s)
    sites_s = error.sites_s[:, None] * (network.sites[:, None] == np.unique(network.sites))
    # The unknowns are the source (0), the patterns' sizes (1) and the sites' delays (2).
    kinds = np.repeat([0, 1, 2], [4, len(shared_s.T), len(sites_s.T)])
    prior_mean, prior_width = np.pad(offsets, (0, kinds.size - 4)), np.ones(kinds.size)
    prior_width[:4] = widths

    def match_factors(damping):
        """Refit each factor to its forecast times its likelihood, and give those likelihoods."""
        sizes = error.sizes * np.exp(trial.log_sizes)
        scatters_s = sizes[2 + is_s] * np.hypot(own_s, error.ground_s)
        mean, variance, sums = trial.forecasts_s, trial.forecasts_s2, np.zeros((len(tau), 7))
        for path, i in enumerate(network.arrivals):
            forecast = trial.sources[3] + travel_s[path] + mean[i], variance[i]
            course = scatters_s[i], travel_s[path], error.leads_s[i], trial.branches_s[i]
            sums[i] += network.shares[path] * moments(pool, path, *forecast, *course, trial.unseen)
        ratios = 1 + sums[:, 0] + sums[:, 1]
        slope, curvature, *others = sums[:, 2:].T / ratios
        # The log of each old factor, averaged over its forecast.
        narrowing, a, b = 1 + tau / weights * variance, tau / weights, nu / weights
        factors = (variance * b**2 + 2 * b * mean - a * mean**2) / narrowing - np.log(narrowing)
        concavity = np.maximum(slope**2 - curvature, 0)
        left = np.maximum(1 - concavity * variance, 1e-12)
        tau[:] += damping * (weights * concavity / left - tau)
        nu[:] += damping * (weights * (slope + concavity * mean) / left - nu)
        return weights @ (np.log(ratios) - factors / 2), curvature - slope**2, *others

    if not tau.any():
        match_factors(1.0)
    for _ in range(sweeps):
        # The Gaussian posterior of all unknowns, and each arrival's forecast without its factor.
        sizes = error.sizes * np.exp(trial.log_sizes)
        design = np.hstack([kernels, sizes[0] * shared_s, sizes[1] * sites_s])
        normal = design.T * tau @ design + np.diag(prior_width**-2)
        covariance, gradient = np.linalg.inv(normal), design.T @ nu + prior_mean / prior_width**2
        mean, variances = covariance @ gradient, np.diag(design @ covariance @ design.T)
        left = np.maximum(1 - tau * variances, 1e-9)
        trial.forecasts_s[:] = (design @ mean - variances * nu) / left
        trial.forecasts_s2[:] = variances / left
        score = (gradient @ mean - np.linalg.slogdet(normal)[1]) / 2
        score += (norm.logpdf(0, prior_mean, prior_width) - norm.logpdf(0)).sum()

        gain, convexity, by_scatter, of_scatter, by_unseen = match_factors(c.DAMPING)
        log_prior = -trial.log_sizes @ SIZE_PRECISION @ trial.log_sizes / 2
        trial.scores[...] = score + gain + log_prior - UNSEEN_COST * trial.unseen
        with_source = (design @ covariance)[:, :4]
        widening = with_source.T * (weights * np.maximum(convexity, 0)) @ with_source
        trial.steps[:], trial.covariances[:] = mean[:4], covariance[:4, :4] + widening

        # A step of Fisher scoring on the log sizes, and one on the share of unseen head waves.
        kept = np.diag(covariance)
        slopes = (
            np.bincount(kinds, mean**2 + kept - 1)[1:],
            np.bincount(is_s, weights * by_scatter, 2),
        )
        known = (
            np.bincount(kinds, 2 * (1 - kept) ** 2)[1:],
            np.bincount(is_s, weights * of_scatter, 2),
        )
        slopes, information = np.concatenate(slopes), np.concatenate(known)
        curvature = SIZE_PRECISION + np.diag(information + np.maximum(slopes, 0))
        step = np.linalg.solve(curvature, slopes - SIZE_PRECISION @ trial.log_sizes)
        trial.log_sizes[:] += c.DAMPING * step.clip(-0.5, 0.5)
        step = (weights @ by_unseen - UNSEEN_COST) / (weights @ by_unseen**2 + UNSEEN_COST)
        trial.unseen[...] = (trial.unseen + c.DAMPING * step.clip(-0.5, 0.5)).clip(0, MOST_UNSEEN)


def running_maxima(support, reaches, stride):
    pairs = zip(support, 2 * reaches + 1, strict=True)
    maxima = np.array([maximum_filter1d(*each, mode="constant") for each in pairs])
    return maxima[:, ::stride][:, : support.shape[1] // stride]


def _stack(table_s, cells, support, step_s, first, length):
    times_s = [map_coordinates(each, cells.T, order=1) for each in np.moveaxis(table_s, -1, 0)]
    samples = (first + np.rint(np.maximum(times_s, 0) / step_s).astype(int))[..., None]
    padded = np.pad(support, [(0, 0), (0, samples.max() + length)])
    stacks = sum(row[at + np.arange(length)] for row, at in zip(padded, samples, strict=True))
    return stacks.max(axis=1), first + stacks.argmax(axis=1)


def _distinct(cells, times, ranked, count):
    points, chosen = np.column_stack([cells, times]), []
    for n in ranked:
        if len(chosen) < count and (np.abs(points[chosen] - points[n]).max(axis=1) > 1).all():
            chosen.append(n)
    return np.array(chosen)


def _best_cells(evidence, delays, rows, first, last):
    stacks = np.array(
        [
            sum(evidence[path, first + own[path] : last + own[path]] for path in paths[paths >= 0])
            for own, paths in zip(delays, rows, strict=True)
        ]
    )
    return (stacks.astype(int) * len(rows) + np.arange(len(rows))[:, None]).max(axis=0).clip(0)


def _waveform_likelihoods(
    tensors, products, correlations, normals, lag_priors, floors, reliabilities, reversals
):
    """The spherical Cauchy likelihood of each window's correlation, summed over lags and signs."""
    energies = np.maximum(normals.astype(float) @ products, 1e-30)
    coefficients = correlations.astype(float) @ tensors / np.sqrt(energies)
    rho = reliabilities[:, None, None] * np.sqrt(energies / (energies + floors[:, None, None]))
    upright, reverse = (
        ((1 - rho**2) / (1 + rho**2 - 2 * rho * sign * coefficients)) ** 3 for sign in (1, -1)
    )
    either = upright + reversals[:, None, None] * (reverse - upright)
    sums = np.einsum("wl,wlt->wt", lag_priors, either)
    return np.where(reliabilities[:, None] > 0, sums, 1)
