"""What is expected before any onset is seen: where events lie, and which sites detect them."""

import numpy as np
from scipy.special import ellipk, expit

from ..bounded_step import DEPTH, EPICENTRE, PLACE, TIME, Bounds
from ..paths import Paths
from .constants import CLUSTER_WIDTH, CLUSTERED, FADING, RARE, SEISMOGENIC_KM, USUAL_DISTANCE


def log_prior(paths: Paths, bounds: Bounds, sources: np.ndarray) -> np.ndarray:
    """Give the log density of an origin, per km and s of those unknowns that are free.

    Its time is even over the window. Earthquakes cluster: with n neighbours, a share
    ``0.75 n / (n + 1)`` of the density lies in Gaussians at them, and the rest is `log_background`.
    """
    density = log_background(paths, bounds, sources)
    if count := len(paths.neighbours):
        share = CLUSTERED * count / (count + 1)
        free = bounds.free[PLACE]
        width_km = CLUSTER_WIDTH * paths.aperture_km
        offsets_km = (sources[:, None] - [each.source for each in paths.neighbours])[..., PLACE]
        gaussians = np.exp(-((offsets_km / width_km) ** 2 @ free) / 2)
        near = gaussians.mean(axis=1) / (np.sqrt(2 * np.pi) * width_km) ** free.sum()
        density = np.log((1 - share) * np.exp(density) + share * near)
    return density - np.log(window_s(paths, bounds))


def log_background(paths: Paths, bounds: Bounds, sources: np.ndarray) -> np.ndarray:
    """Give the log density of a hypocentre, before any neighbour is known.

    Most events are small, and seen only from near; most are shallow. With d the distance to the
    nearest sites, A the aperture and z the depth below the highest of them,

        p = max(d / 0.25 A, 1)⁻³ / A² · 1 / (K z₀ √(1 + (z / z₀)⁴))

    where z₀ is 25 km, or the aperture if that is less, and K makes the last factor
    integrate to 1. Above all known ground it is `RARE`.
    """
    outside = paths.nearness_km(sources[:, EPICENTRE]) / (USUAL_DISTANCE * paths.aperture_km)
    density = -FADING * np.log(np.maximum(outside, 1))
    density -= bounds.free[EPICENTRE].sum() * np.log(paths.aperture_km)
    if bounds.free[DEPTH]:
        scale_km = min(SEISMOGENIC_KM, paths.aperture_km)
        below_km = sources[:, DEPTH] - paths.stations_km[:, DEPTH].min()
        in_the_air = np.maximum(sources[:, DEPTH], bounds.lower[DEPTH]) < paths.ground_km
        density -= np.log(ellipk(1 / 2) * scale_km * np.hypot(1, (below_km / scale_km) ** 2))
        density += np.log(RARE) * in_the_air
    return density


def window_s(paths: Paths, bounds: Bounds) -> float:
    """Give the time in which one event is expected."""
    return max(bounds.upper[TIME] - bounds.lower[TIME], paths.scale_s)


def detection(distances: np.ndarray, detected: np.ndarray) -> tuple[np.ndarray, float]:
    """Give each site's probability of detection, and the log odds that the pattern is an event's.

    Near sites detect an event, and noise favours none. With d a site's distance over that of the
    nearest sites, and a the event's size that fits best,

        p = 0.03 + 0.94 / (1 + exp(3 ln max(d, 1) - a))

    `detected` is the probability that each site did. Its likelihood under p is set against that
    under a probability that is the same everywhere.
    """
    fading = FADING * np.log(np.maximum(distances, 1))
    sizes = np.arange(np.log(RARE), fading.max() - np.log(RARE), 1 / 2)  # from none to all
    chances = RARE + (1 - 2 * RARE) * expit(sizes[:, None] - [[fading], [0 * fading]])
    by_distance, anywhere = np.log(chances) @ detected + np.log1p(-chances) @ (1 - detected)
    return chances[0, by_distance.argmax()], float(by_distance.max() - anywhere.max())
