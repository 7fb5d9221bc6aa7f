"""What onsets and correlation both deliver: possible arrival times, with their odds."""

from typing import NamedTuple

import numpy as np


class Candidates(NamedTuple):
    """The times at which a phase may have arrived on one sensor, in order.

    Odds are the likelihood ratio of "this is the arrival" to "the arrival is not seen", integrated
    over the arrival's time: how long a stretch of record this one candidate outweighs.
    """

    times_s: np.ndarray
    errors_s: np.ndarray
    odds_s: np.ndarray
    later_odds_s: np.ndarray  # of being a later arrival, such as Pg behind a Pn that is unseen

    def only(self, kept: np.ndarray) -> "Candidates":
        """Give some of the candidates."""
        return Candidates(*(each[kept] for each in self))
