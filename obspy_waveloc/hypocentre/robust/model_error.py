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
from ..paths import Paths

# Standard deviations in units of m, and of the setting `model_error` for the sizes. They are round
# numbers, chosen among a few by the errors on the field sets and on made-up networks.
_BY_DISTANCE = 0.8  # longer paths run deeper, through other layers
_BY_AZIMUTH = 0.45, 0.25  # first and second harmonics: paths to one side cross other rock
_STEEP = 0.4  # of the depth: the range within which azimuth stops mattering
_OF_S = 0.5, 0.3  # Vp/Vs, and its change with distance
_BY_DIP = 0.5  # rays that leave steeply, up or down, feel the depths of interfaces
_SITE_SIZE, _PATH_SIZE = 0.8, 0.7
SITE_S = 2.5  # the most time in a site's own ground: a few km of sediment and weathered rock
S_OVER_P = 1.75  # of a site's delay
_LEAD = 0.15  # of S's time in the site's ground: a third of it is gained, in about half of that
_S_OWN = 2.0  # soft ground slows S far more than P, so more of its delay is its own

# Bands of log distance, counted inward from the farthest station: their number and their width.
_DISTANCE_BANDS, _DISTANCE_WIDTH = 7, 0.75
_AZIMUTH_BANDS, _AZIMUTH_WIDTH = 3, 1.5
PATTERNS = _DISTANCE_BANDS + 4 * _AZIMUTH_BANDS + 4

# The log sizes have a Gaussian prior. Most of the shared error goes into the origin and leaves no
# residual, so its size is held the closest. A model that is poor in one way often is in all.
_SPREADS, _KINSHIP = np.array([0.3, 1.3, 1.5, 1.5]), 0.4
SIZE_PRECISION = np.linalg.inv(
    np.outer(_SPREADS, _SPREADS) * (_KINSHIP + (1 - _KINSHIP) * np.eye(_SPREADS.size))
)

_TOGETHER = 0.5  # radians at the source: about the finest detail that the patterns hold
# Clocks that pull an origin are off by about a leap second, but by less than the travel times.
_CLOCK_S, _CLOCK_SHARE = 0.7, 0.15
_WAVEFORM_SHARE = 0.1  # of the model's usual error that is left, if it reproduces the waveforms
_ANCHORED_ERROR = 0.04  # of the speed at a master, and of the rays' directions there
_TURN_GAIN = 1.5  # the patterns by azimuth and dip, which carry a turn, have about 1/1.5 of m


class ModelError(NamedTuple):
    """What is expected of the model's error before the residuals are seen."""

    sizes: np.ndarray  # m, a, and s of P and of S
    sites_s: np.ndarray  # for each arrival
    own_sites_s: np.ndarray  # the part that its phase does not share
    leads_s: np.ndarray  # by which a conversion under the site would lead it
    zero_km: np.ndarray  # where the shared error is zero; if empty, that is at each station

    @classmethod
    def of(cls, paths: Paths, share: float, *, waveforms: bool) -> "ModelError":
        """Give the error of a model whose speeds are wrong by a share, for one way of measuring.

        With T the typical travel time, P spends ``1 / hypot(1 / T, 1 / 2.5 s)`` in a site's ground.
        """
        sizes = (
            share
            * np.array([1, _SITE_SIZE, _PATH_SIZE, _PATH_SIZE])
            * (_WAVEFORM_SHARE if waveforms else 1)
        )
        site_s = 1 / np.hypot(1 / paths.scale_s, 1 / SITE_S)
        is_s = paths.phases[paths.leaders] == "S"
        sites_s = site_s * np.where(is_s, S_OVER_P, 1.0)
        own_sites_s = sites_s * np.where(is_s, _S_OWN, 1.0)
        leads_s = _LEAD * sites_s * is_s * (not waveforms)
        return cls(sizes, sites_s, own_sites_s, leads_s, np.empty(0))

    def anchored(self, paths: Paths, master_km: np.ndarray, error_km: float) -> "ModelError":
        """Give the error of times that are measured against a master's.

        Only the change from the master is predicted, so the shared error grows from there. If
        the master is misplaced by e km, and d km from the nearest sites, its rays leave in
        directions that are wrong by e / d, and

            m = hypot(0.04, 1.5 e / d)
        """
        turn = error_km / paths.nearness_km(master_km[None])[0]
        sizes = np.append(np.hypot(_ANCHORED_ERROR, _TURN_GAIN * turn), self.sizes[1:])
        return self._replace(sizes=sizes, zero_km=np.array(master_km, float))

    @property
    def scatter(self) -> float:
        """The sites' and paths' errors together, as a share of the travel time."""
        return float(self.sizes[1] + self.sizes[2])

    def with_clocks(self, paths: Paths) -> "ModelError":
        """Give the same error, with a site's delay a clock's: large, and alike for P and S."""
        clock_s = min(_CLOCK_SHARE * paths.scale_s, _CLOCK_S)
        return self._replace(sites_s=np.full(self.sites_s.size, clock_s / self.sizes[1]))


def arrival_weights(paths: Paths, source_km: np.ndarray, presence: np.ndarray) -> np.ndarray:
    """Give each arrival's weight, which it shares with those of its phase along the same way.

    Neighbouring paths share more than the patterns hold: the same faint head wave is missed on all
    of them. With s the separation of two sites and d their epicentral distances,

        w_i = 1 / (1 + Σ_j presence_j · exp(-s_ij² / (0.5² d_i d_j)))

    So a crowd of far stations counts as a few, and the nearest keep their full weight.
    """
    places_km, phases = paths.stations_km[paths.leaders], paths.phases[paths.leaders]
    distances_km, crowds = np.hypot(*(places_km - source_km)[:, :2].T) + 1e-9, 0 * presence
    for rows in phases == "P", phases == "S":
        squares = cdist(places_km[rows], places_km[rows], "sqeuclidean")
        alike = np.exp(-squares / np.outer(*[_TOGETHER * distances_km[rows]] * 2))
        crowds[rows] = (alike - np.eye(len(alike))) @ presence[rows]
    return 1 / (1 + crowds)


@inner(fastmath=True, error_model="numpy")
def _bands(inward: float, width: float, values: np.ndarray) -> None:
    """Set Gaussian weights, whose squares sum to 1, on bands a width apart."""
    place, total = min(inward / width, len(values) - 1.0), 0.0
    for band in range(len(values)):
        values[band] = np.exp(-0.5 * (place - band) ** 2)
        total += values[band] ** 2
    for band in range(len(values)):
        values[band] /= np.sqrt(total)


@inner(fastmath=True, error_model="numpy")
def patterns(offsets_km: np.ndarray, kernels: np.ndarray, is_s: np.ndarray) -> np.ndarray:
    """Give the patterns of shared error, shape (arrivals, `PATTERNS`).

    `offsets_km` lead from the source to the stations, and `kernels` are the times' gradients.
    With b_k Gaussian bands of log distance, φ the azimuth and i the take-off angle, they are

        b_k                                    layers at each depth
        b_k · (sin φ, cos φ, sin 2φ, cos 2φ)   rock to one side
        [S], [S] · (b_far - b_near)            Vp/Vs
        max(cos i, 0), max(-cos i, 0)          the depths of interfaces
    """
    rows, log_km = np.zeros((len(is_s), PATTERNS)), np.empty(len(is_s))
    for n in range(len(is_s)):
        east, north, down = offsets_km[n]
        log_km[n] = 0.5 * np.log(east**2 + north**2 + down**2 + 1e-30)
    farthest, bands = log_km.max(), np.empty(_AZIMUTH_BANDS)
    for n, row in enumerate(rows):
        _bands(farthest - log_km[n], _DISTANCE_WIDTH, row[:_DISTANCE_BANDS])
        for band in range(_DISTANCE_BANDS):
            row[band] *= _BY_DISTANCE
        _bands(farthest - log_km[n], _AZIMUTH_WIDTH, bands)
        east, north, down = offsets_km[n]
        range_km = np.sqrt(east**2 + north**2 + (_STEEP * down) ** 2 + 1e-30)
        sine, cosine = east / range_km, north / range_km
        for band, weight in enumerate(bands):
            at = _DISTANCE_BANDS + 4 * band
            row[at] = _BY_AZIMUTH[0] * weight * sine
            row[at + 1] = _BY_AZIMUTH[0] * weight * cosine
            row[at + 2] = _BY_AZIMUTH[1] * weight * 2 * sine * cosine
            row[at + 3] = _BY_AZIMUTH[1] * weight * (cosine**2 - sine**2)
        row[-4], row[-3] = _OF_S[0] * is_s[n], _OF_S[1] * is_s[n] * (bands[0] - bands[-1])
        slowness = np.sqrt(kernels[n, 0] ** 2 + kernels[n, 1] ** 2 + kernels[n, 2] ** 2 + 1e-30)
        upward = kernels[n, 2] / slowness
        row[-2], row[-1] = _BY_DIP * max(upward, 0.0), _BY_DIP * max(-upward, 0.0)
    return rows
