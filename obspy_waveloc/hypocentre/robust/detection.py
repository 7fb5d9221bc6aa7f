"""Which sites should have detected an event. The near ones do; noise favours none."""

import numpy as np
from scipy.special import expit

# The log odds of being seen fall by this for each e-fold of distance: amplitudes fall a little
# faster than 1/r, and radiation and the sites' noise scatter them by about a factor of e.
_FADING = 2.0
_ODD_SITES = 0.03  # the share of sites that detect nothing however near, or noise however far
_SIZES = np.linspace(-6, 12, 37)  # the log odds at the nearest site that are tried


def detection(distances: np.ndarray, detected: np.ndarray) -> tuple[np.ndarray, float]:
    """Give each site's probability of detection, and the log odds that the pattern is an event's.

    With d a site's distance over that of the nearest sites, and a the event's size that fits best,

        p = 0.03 + 0.94 / (1 + exp(2 ln max(d, 1) - a))

    `detected` is the probability that each site did. Its likelihood under p is set against that
    under a probability that is the same everywhere.
    """
    fading = _FADING * np.log(np.maximum(distances, 1))
    chances = _ODD_SITES + (1 - 2 * _ODD_SITES) * expit(_SIZES[:, None] - [[fading], [0 * fading]])
    by_distance, anywhere = np.log(chances) @ detected + np.log1p(-chances) @ (1 - detected)
    return chances[0, by_distance.argmax()], float(by_distance.max() - anywhere.max())
