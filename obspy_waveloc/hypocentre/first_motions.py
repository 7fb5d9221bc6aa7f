"""The first motions of the P arrivals that a solution rests on."""

import math

from ..signal.first_motions import FirstMotion, measure_first_motion
from ..signal.precursors import hides_first_motions
from .cutting import Cut
from .robust.measures.onsets import OnsetSolution, ringing_of
from .solution import Solution

# A waveform's shift is precise, but places the onset no better than this part of a period.
_ONSET_ERROR_PERIODS = 0.1


def first_motions_of(cut: Cut, solution: Solution) -> dict[int, tuple[FirstMotion, int]]:
    """Give the first motion and the channel's upward sign, by the row of each measured P arrival.

    The time of an onset is refined. That of a correlation is the more precise, and is kept.
    """
    fit = solution.fit
    rings = _rings(cut, solution)
    found = {}
    for row, path in enumerate(cut.paths):
        if path.phase != "P" or path.pick or not fit.used[row]:
            continue
        time_s = float(fit.arrivals_s[row] + fit.shifts_s[row])
        error_s = float(fit.pick_errors_s[row])
        verticals = [each.receiver.codes for each in path.records if each.receiver.vertical]
        if rings or not verticals:
            found[row] = FirstMotion.unseen(time_s, error_s), 0
            continue
        record = cut.unfiltered[verticals[0]]
        if isinstance(solution, OnsetSolution):
            motion = measure_first_motion(record, time_s, error_s)
        else:
            rough_s = math.hypot(error_s, _ONSET_ERROR_PERIODS / cut.paths.library.frequency_hz)
            motion = measure_first_motion(record, time_s, rough_s)
            motion = FirstMotion(time_s, error_s, motion.up_probability, motion.impulsive)
        found[row] = motion, cut.upward_signs[verticals[0]]
    return found


def _rings(cut: Cut, solution: Solution) -> bool:
    """Say whether the records were filtered with zero phase, which hides their first motions."""
    records = list(cut.unfiltered.values())
    if isinstance(solution, OnsetSolution):
        return hides_first_motions(solution.ringing, records)
    if cut.paths.library.anchor_km is None:  # they resemble the solver's synthetics, as they are
        return False
    return hides_first_motions(ringing_of(records, cut.paths.scale_s), records)
