"""Which sites should have seen an event. It is heard best from near; noise is not."""

import numpy as np
from scipy.special import expit

# The log odds of being seen fall by this for each e-fold of distance: amplitudes fall a little
# faster than 1/r, and radiation and the sites' noise scatter them by about a factor of e.
_FADING = 2.0
_ODDITIES = 0.03  # the share of sites that are deaf however near, or that hear noise however far
_SIZES = np.linspace(-6, 12, 37)  # the log odds at the nearest site that are tried


def audibility(distances: np.ndarray, heard: np.ndarray) -> tuple[np.ndarray, float]:
    """Give each site's chance to hear an event, and the log odds that the pattern heard is one's.

    `distances` are in that of the nearest sites. With `heard` the probability that a site did,
    the chances are ``expit(a - 2 ln distance)`` for
    the size a that fits best. They are set against chances that are the same everywhere.
    """
    fading = _FADING * np.log(np.maximum(distances, 1))
    chances = _ODDITIES + (1 - 2 * _ODDITIES) * expit(_SIZES[:, None] - [[fading], [0 * fading]])
    by_distance, anywhere = np.log(chances) @ heard + np.log1p(-chances) @ (1 - heard)
    return chances[0, by_distance.argmax()], float(by_distance.max() - anywhere.max())
