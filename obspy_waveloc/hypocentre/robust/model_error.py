"""How a wrong velocity model moves the arrivals.

A layer that is too slow delays every ray through it, so the paths' errors are not independent.
The arrival of path i, with travel time t, is late by

    m · t · Σ_k pattern_ik · u_k  +  a · site · δ  +  s · hypot(t, site) · ε

where the nuisance unknowns u (one a pattern), δ (one a site, shared by its P and S) and ε (one a
path) have unit variance. The *sizes* m, a and s (one for P, one for S) are shares of the travel
time, and `site` is the time that a wave spends in the ground under a station. This is a low-rank
form of the covariance of Tarantola and Valette (1982), so its cost is linear in the stations.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist

from ...compiling import inner
from ..bounded_step import DEPTH, EPICENTRE, X, Y
from ..paths import Paths
from . import constants

SHARED, SITE, OF_P, OF_S, SIZES = range(5)  # m, a, and s of each phase
_SPREADS = np.where(np.arange(SIZES) == SHARED, constants.SHARED_SPREAD, constants.LOCAL_SPREAD)
# Of the log sizes' Gaussian prior. Half of their variance is common: a good model is good in all.
SIZE_PRECISION = np.linalg.inv(np.outer(_SPREADS, _SPREADS) * (1 + np.eye(SIZES)) / 2)
_AZIMUTH_BANDS = constants.DISTANCE_BANDS // 2  # each twice as wide
PATTERNS = constants.DISTANCE_BANDS + 2 * _AZIMUTH_BANDS + 5


class ModelError(NamedTuple):
    """What is expected of the model's error before the residuals are seen."""

    sizes: np.ndarray
    sites_s: np.ndarray  # what a multiplies, for each arrival
    ground_s: np.ndarray  # `site`: the same, unless the clocks are in doubt
    leads_s: np.ndarray  # by which a conversion under the site would lead it
    zero_km: np.ndarray  # where the shared error is zero; if empty, that is at each station

    @classmethod
    def of(cls, paths: Paths, share: float, *, waveforms: bool) -> "ModelError":
        """Give the error of a model whose speeds are wrong by a share, for one way of measuring.

        With T the typical travel time, P spends ``1 / hypot(1 / T, 1 / 2.5 s)`` in a site's ground.
        """
        share *= constants.WAVEFORM_SHARE if waveforms else 1
        sizes = np.full(SIZES, constants.PART_SIZE * share)
        is_s = paths.phases[paths.leaders] == "S"
        sites_s = constants.S_OVER_P**is_s / np.hypot(1 / paths.scale_s, 1 / constants.SITE_S)
        leads_s = constants.CONVERSION_LEAD * sites_s * is_s * (not waveforms)
        return cls(sizes, sites_s, sites_s, leads_s, np.empty(0))

    def anchored(self, paths: Paths, master_km: np.ndarray, error_km: float) -> "ModelError":
        """Give the error of times that are measured against a master's.

        Only the change from the master is predicted, so the shared error grows from there. If
        the master is misplaced by e km, and d km from the nearest sites, its rays leave in
        directions that are wrong by e / d. The patterns by direction must carry that:

            m = hypot(0.03, e / d)
        """
        turn = error_km / paths.nearness_km(master_km[None])[0]
        sizes = self.sizes.copy()
        sizes[SHARED] = np.hypot(constants.MASTER_ERROR, turn)
        return self._replace(sizes=sizes, zero_km=np.array(master_km, float))

    @property
    def scatter(self) -> float:
        """The sites' and paths' errors together, as a share of the travel time."""
        return float(self.sizes[SITE] + self.sizes[OF_P])

    def with_clocks(self) -> "ModelError":
        """Give the same error, with a site's delay a clock's: large, and alike for P and S."""
        clock_s = constants.CLOCK_ERROR * self.ground_s.min()
        return self._replace(sites_s=np.full(self.sites_s.size, clock_s / self.sizes[SITE]))


def arrival_weights(paths: Paths, source_km: np.ndarray, presence: np.ndarray) -> np.ndarray:
    """Give each arrival's weight, which it shares with those of its phase along the same way.

    Neighbouring paths share more than the patterns hold: the same faint head wave is missed on all
    of them. With s the separation of two sites and d their epicentral distances,

        w_i = 1 / (1 + Σ_j presence_j · exp(-s_ij² / (0.5² d_i d_j)))

    So a crowd of far stations counts as a few, and the nearest keep their full weight.
    """
    places_km = paths.stations_km[paths.leaders]
    phases = paths.phases[paths.leaders]
    distances_km = np.hypot(*(places_km - source_km)[:, EPICENTRE].T) + 1e-9
    crowds = np.zeros(presence.size)
    for rows in phases == "P", phases == "S":
        squares = cdist(places_km[rows], places_km[rows], "sqeuclidean")
        alike = np.exp(-squares / np.outer(*[constants.SAME_DIRECTION * distances_km[rows]] * 2))
        crowds[rows] = (alike - np.eye(len(alike))) @ presence[rows]
    return 1 / (1 + crowds)


@inner()
def _bands(place: float, values: np.ndarray) -> None:
    """Set Gaussian weights around a place among some bands. Their squares sum to 1."""
    place, total = min(place, len(values) - 1.0), 0.0
    for band in range(len(values)):
        values[band] = np.exp(-((place - band) ** 2) / 2)
        total += values[band] ** 2
    for band in range(len(values)):
        values[band] /= np.sqrt(total)


@inner()
def patterns(offsets_km: np.ndarray, kernels: np.ndarray, is_s: np.ndarray) -> np.ndarray:
    """Give the patterns of shared error, shape (arrivals, `PATTERNS`).

    `offsets_km` lead from the source to the stations, and `kernels` are the times' gradients.
    With b_k Gaussian bands of ln distance, φ the azimuth and i the take-off angle, they are

        b_k                              layers at each depth
        0.8 b_k · (sin φ, cos φ)         rock to one side
        0.8 (sin 2φ, cos 2φ) / 2         rock that is faster along one line
        [S]                              Vp/Vs
        max(cos i, 0), max(-cos i, 0)    the depths of interfaces

    All but the first are then divided by √2.
    """
    rows = np.zeros((len(is_s), PATTERNS))
    distances_km = np.empty(len(is_s))
    for n, (east, north, down) in enumerate(offsets_km):
        distances_km[n] = np.sqrt(east**2 + north**2 + down**2 + 1e-30)
    farthest_km = distances_km.max()
    bands = np.empty(_AZIMUTH_BANDS)
    for n, row in enumerate(rows):
        place = np.log(farthest_km / distances_km[n])
        _bands(place, row[: constants.DISTANCE_BANDS])
        _bands(place / 2, bands)
        east, north, down = offsets_km[n]
        range_km = np.sqrt(east**2 + north**2 + (constants.OVERHEAD * down) ** 2 + 1e-30)
        sine, cosine = east / range_km, north / range_km
        for band, weight in enumerate(bands):
            at = constants.DISTANCE_BANDS + 2 * band
            row[at], row[at + 1] = weight * sine, weight * cosine
        slowness = np.sqrt(kernels[n, X] ** 2 + kernels[n, Y] ** 2 + kernels[n, DEPTH] ** 2 + 1e-30)
        upward = kernels[n, DEPTH] / slowness
        row[-5], row[-4] = sine * cosine, (cosine**2 - sine**2) / 2
        row[-3] = is_s[n]
        row[-2], row[-1] = max(upward, 0.0), max(-upward, 0.0)
        row[constants.DISTANCE_BANDS : -3] *= constants.BY_AZIMUTH
        row[constants.DISTANCE_BANDS :] /= np.sqrt(2)
    return rows
