"""An event's amplitude over its template's."""

import numpy as np

from ..signal.constants import MEDIAN_SIZE
from ..signal.records import weighted_median
from .shifts import Alignment, Offset
from .template import LEAD, LENGTHS

# The correlation that two events would have without noise: its usual value among matched events of
# the continuous sets, and the least that is believed.
_USUAL_LIKENESS, _LEAST_LIKENESS = 0.8, 0.4
_SITE_SCATTER = 0.1  # in log₁₀: the least that is expected among sites


def log_ratio(alignment: Alignment, offset: Offset) -> tuple[float, float]:
    """Give log₁₀ of the ratio of the amplitudes, and its error: the median over the sites.

    With d and t the two events' windows, and N the energy of each one's noise, a site's ratio is

        (d · t) / (t · t - N_t) / likeness

    Noise adds nothing to ``d · t`` on average. The likeness is what that projection loses where the
    waveforms differ. It is measured by ``d · d - N_d`` as far as the event rises above its noise.
    """
    found = alignment.correlations
    scene, template = found.scene, found.template
    own = np.flatnonzero(found.present * template.weights > 0)
    arrivals = template.arrivals[own]
    lags = alignment.lags(offset.move if offset.apart else None)
    (overlaps, energies) = found.at_lags(own, lags)
    lengths = template.lengths[own] * found.present[own]
    signals = template.signals[own] ** 2 * found.present[own]
    length = round(LENGTHS["S"] * scene.band.period)
    starts_s = template.travel_s - template.doubts_s
    noise = []
    for n, row in zip(own, scene.rows(template.channels)[own], strict=True):
        first_s = starts_s[template.sites == template.sites[template.arrivals[n]]].min()
        end = int(found.at + first_s / scene.band.delta_s - 2 * LEAD * scene.band.period)
        ahead = scene.samples[row, max(end - length, 0) : max(end, 0)].astype(float)
        noise.append(ahead @ ahead / np.count_nonzero(ahead) if ahead.any() else np.inf)
    _, sites = np.unique(template.sites[arrivals], return_inverse=True)
    weights = template.weights[own] ** 2

    def by_site(values: np.ndarray) -> np.ndarray:
        return np.bincount(sites, weights * values / signals) / np.bincount(sites, weights)

    projected = np.maximum(by_site(overlaps * template.norms[own]), 1e-12)
    energy, noise_energy = by_site(energies), by_site(lengths * noise)
    excess = np.maximum(energy / noise_energy - 1, 0)
    measured = projected / np.sqrt(np.maximum(energy - noise_energy, 1e-24))
    trust = excess**2 / (1 + excess**2)
    likeness = trust * np.clip(measured, _LEAST_LIKENESS, 1) + (1 - trust) * _USUAL_LIKENESS
    logs = np.log10(projected / likeness)
    shares = np.bincount(sites, weights) / weights.sum()
    median = weighted_median(logs, shares)
    scatter = max(weighted_median(np.abs(logs - median), shares) / MEDIAN_SIZE, _SITE_SCATTER)
    loss = shares @ np.log10(likeness)
    return median, float(np.hypot(1.25 * scatter * np.linalg.norm(shares), loss / 2))
