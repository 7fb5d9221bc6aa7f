"""A first motion in the terms of a QuakeML Pick."""

from obspy.core.event import Pick

from ..signal.first_motions import FirstMotion
from .extras import set_extra

DECIDED_PROBABILITY = 0.8  # the least at which a polarity is stated: odds of 4 to 1


def set_first_motion(pick: Pick, motion: FirstMotion, sign: int) -> None:
    """Set a pick's `polarity` and `onset`, and its extra ``up_probability``, all of the ground.

    `sign` is the channel's `network.stations.upward_sign`. The pick's time is not changed.
    The onset is "questionable" if the record shows none, or has a gap there.
    """
    up_probability = 0.5 + sign * (motion.up_probability - 0.5)
    polarity = "undecidable"
    if up_probability >= DECIDED_PROBABILITY:
        polarity = "positive"
    elif 1 - up_probability >= DECIDED_PROBABILITY:
        polarity = "negative"
    onset = "impulsive" if motion.impulsive else "emergent"
    if motion.up_probability == 0.5:
        onset = "questionable"
    pick.polarity = polarity
    pick.onset = onset
    set_extra(pick, up_probability=round(up_probability, 3))
