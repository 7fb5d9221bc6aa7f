"""How often chance would give a template's match, measured on the records around it.

Each site's correlation is ranked among its own values at all other times. So no site can say more
than that it is at its highest, whatever repeats there or however loud it is; and the sites' ranks
are independent unless one source reaches them all.
"""

import math

import numpy as np
from scipy import fft
from scipy.ndimage import uniform_filter1d
from scipy.special import ndtri

from .scene import COARSE, Scene
from .shifts import Alignment, slide
from .template import FEWEST_SITES, LENGTHS, Template

_COVERED = 0.3  # of a site's weight: a time with less of it free does not count
# A match that goes on ahead of P, at so many deviations and this share of its correlation, is of
# the coda that the template lay in.
_AHEAD_HEIGHT, _AHEAD_SHARE = 4.0, 0.5


def ln_chance_per_s(alignment: Alignment) -> float:
    """Give the log of the rate at which chance would match as well.

    With p the share of the times at which a site's correlation is as high, over its local RMS, and
    w the site's weight, Stouffer's sum has unit variance. By Rice's formula it tops z at the rate

        exp(-z² / 2) / period,    z = Σ w Φ⁻¹(1 - p) / √(Σ w²)

    That is divided by the offset's prior, which allows for all the offsets that were tried.
    """
    found = alignment.correlations
    scene, template, lags = found.scene, found.template, alignment.lags()
    rows = np.where(found.present * template.weights > 0, scene.rows(template.channels), -1)
    spare = (scene.size - scene.hop - np.ptp(template.span)) // 2
    middle = round(np.average(lags, weights=found.weights))
    lags = np.clip(lags - middle, -spare, spare)
    start = template.span[0] - spare
    sums, sites = _site_sums(scene, template, rows, start, lags)
    sums = sums.reshape(len(sums), -1, COARSE)
    cell, within = divmod(found.at + middle + start, COARSE)
    if not 0 <= cell < sums.shape[1]:
        return math.inf
    members = (template.sites[template.arrivals] == sites[:, None]) * (rows >= 0)
    firsts = template.firsts + lags[template.arrivals] - start
    variances = members * template.weights**2 @ _free_shares(scene, rows, firsts, template.lengths)
    variances = variances[:, : sums.shape[1]]
    counted = variances > _COVERED * (members @ template.weights**2)[:, None]
    # An event's waves correlate more widely than noise does, on all sites at once.
    around = round(2 * LENGTHS["S"] * scene.band.period / COARSE) | 1
    power = np.einsum("sik,sik->si", sums, sums) + 0.0
    power, expected = (uniform_filter1d(each, around, axis=1) for each in (power, variances))
    levels = np.sqrt(np.abs(variances * power / (expected + 1e-12))) + 1e-12
    bounds = np.where(counted, levels * (sums[:, cell, within] / levels[:, cell])[:, None], np.inf)
    bounds[:, cell] = np.where(counted[:, cell], sums[:, cell, within], np.inf)
    higher = np.count_nonzero(sums >= bounds[..., None].astype(np.float32), axis=(1, 2))
    there = counted[:, cell]
    if there.sum() < FEWEST_SITES:
        return math.inf
    scores = -ndtri(higher[there] / (COARSE * counted[there].sum(axis=1) + 1))
    weights = np.sqrt(variances[there, cell])
    height = max(weights @ scores / np.linalg.norm(weights), 0)
    period_s = scene.band.period * scene.band.delta_s
    return float(-(height**2) / 2 - math.log(period_s) - alignment.ln_priors[alignment.best])


def _site_sums(
    scene: Scene, template: Template, rows: np.ndarray, start: int, lags: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give each site's sum along the whole scene, and the sites."""
    used, firsts, own = np.unique(rows, return_index=True, return_inverse=True)
    traces = np.zeros((used.size, scene.size), np.float32)
    template.lay(traces, np.where(rows >= 0, own, -1).tolist(), start, lags)
    of_channel = template.sites[template.arrivals[firsts]]
    sites = np.unique(of_channel[used >= 0])
    segments, bins = scene.spectra, scene.band.bins(scene.size)
    products = np.zeros((sites.size, segments.shape[1], scene.size // 2 + 1), np.complex64)
    for row, site, spectrum in zip(used, of_channel, fft.rfft(traces).conj(), strict=True):
        if row >= 0:
            products[np.searchsorted(sites, site), :, :bins] += segments[row] * spectrum[:bins]
    return fft.irfft(products, scene.size)[..., : scene.hop].reshape(sites.size, -1), sites


def _free_shares(
    scene: Scene, rows: np.ndarray, firsts: np.ndarray, lengths: np.ndarray
) -> np.ndarray:
    """Give the share of each window that is free, at every coarse time."""
    free = scene.free[:, COARSE // 2 :: COARSE]
    counts = np.pad(np.cumsum(free, axis=1, dtype=np.float32), [(0, 0), (1, 0)])
    size = (scene.free.shape[1] - scene.size + scene.hop) // COARSE
    begins = np.rint(firsts / COARSE).astype(int).clip(0, free.shape[1] - size - 1)
    ends = np.minimum(begins + np.maximum(lengths // COARSE, 1), free.shape[1] - size)
    spans = zip(rows, begins.tolist(), ends.tolist(), strict=True)
    return np.array(
        [(counts[row, b : b + size] - counts[row, a : a + size]) / (b - a) for row, a, b in spans]
    )


def matches_ahead(alignment: Alignment, correlation: float) -> bool:
    """Say whether the records match the coda ahead of the template's P as well as the template."""
    scene = alignment.correlations.scene
    template = alignment.correlations.template
    ahead = np.flatnonzero(template.weights == 0)
    if len(set(template.sites[template.arrivals[ahead]].tolist())) < FEWEST_SITES:
        return False
    lags = np.rint(alignment.lags()[template.arrivals]).astype(int)
    overlaps, energies, _ = slide(
        scene.samples,
        scene.free,
        scene.rows(template.channels)[ahead],
        (alignment.correlations.at + template.firsts + lags)[ahead],
        template.lengths[ahead],
        template.samples[ahead],
        np.zeros(ahead.size, bool),
        0,
    )
    if not (there := energies[:, 0] > 0).any():
        return False
    mean = np.mean(overlaps[there, 0] / np.sqrt(energies[there, 0]) / template.norms[ahead][there])
    height = mean * math.sqrt(scene.band.freedom * template.lengths[ahead][there].sum())
    return bool(height > _AHEAD_HEIGHT and mean > _AHEAD_SHARE * correlation)
