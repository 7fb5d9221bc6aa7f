"""What onsets and correlation both deliver: possible arrival times, with their odds."""

from typing import NamedTuple

import numpy as np


class Candidates(NamedTuple):
    """The times at which a phase may have arrived on one sensor."""

    times_s: np.ndarray
    errors_s: np.ndarray
    # The likelihood ratio of "this is the arrival" to "the arrival is not seen", integrated over
    # the arrival's time: how long a stretch of record this one candidate outweighs.
    odds_s: np.ndarray
