"""The paper's algorithm, to the letter.

It compares true amplitudes and assumes that the misfit can reach zero. Where noise keeps it from
zero, the time shift gives its best iterate instead.
"""

import numpy as np

from ...settings import Settings
from ..bounded_step import Step
from .constants import FLOOR_SHARE, IN_PHASE, POOR_MISFIT
from .direct_waves import DirectWaves
from .step import Ending, best_subset, confine, divergence, overlong, papers_step, unsettled


def iterate(
    waves: DirectWaves, time_shift: bool, start: np.ndarray, settings: Settings, history: list[Step]
) -> Ending:
    """Run the algorithm of the paper's section 3.3; without the shift, that of its section 2."""
    paths, source = waves.paths, confine(waves.paths, start)
    chosen = np.arange(waves.rows.size)
    first = len(history)
    for count in range(1, settings.max_steps + 1):
        if time_shift or np.isnan(source[3]):
            source[3] = np.nan_to_num(source[3])
            errors = waves.errors(source)
            subset = best_subset(errors.shifts_s, settings.subset_size)
            source[3] += errors.common_shift_s(subset)
            chosen = subset if time_shift else chosen
        misfits, kernels = waves.misfits_and_kernels(source, chosen)
        history.append(Step(source.copy(), float(misfits.mean()), "waveform", tuple(chosen)))
        step = papers_step(paths, misfits, kernels)
        if cause := overlong(count, step, settings.threshold_km):
            break
        source = confine(paths, source + step)
        if np.linalg.norm(step[:3]) < settings.tolerance_km:
            return _ending(waves, source, chosen, [])
    else:
        cause = unsettled(settings.max_steps, step)
    if time_shift and (ending := _best_at_floor(waves, settings, history[first:])):
        return ending
    raise divergence(cause)


def _best_at_floor(waves: DirectWaves, settings: Settings, steps: list[Step]) -> Ending | None:
    """Give the best iterate, if it reached the floor that the records allow."""
    # The paper's step aims at a misfit of zero. Near a floor above zero the kernels vanish and the
    # misfit does not, so the steps grow and the iterates circle.
    rows = np.arange(waves.rows.size)
    errors = [waves.errors(step.source) for step in steps]
    misfits = np.array([each.at(np.zeros(1), rows)[:, 0] ** 2 / 2 for each in errors])
    best = int(misfits.mean(axis=1).argmin())
    shifts_s = errors[best].shifts_s
    floors = np.diag(errors[best].at(shifts_s, rows)) ** 2 / 2
    aligned = np.abs(shifts_s) < IN_PHASE * errors[best].period_s
    aligned &= best < settings.max_steps - 1  # else the misfit may still be falling
    reached = (aligned | (floors > FLOOR_SHARE * misfits[best])) & (misfits[best] < POOR_MISFIT)
    if reached.sum() < max(len(rows) / 2, min(settings.subset_size, len(rows))):
        return None
    note = (
        "The misfit reached the floor that noise or another solver sets, so the paper's steps "
        f"never became short enough. This is the best iterate: {best + 1} of {len(steps)}."
    )
    return _ending(waves, steps[best].source, best_subset(shifts_s, settings.subset_size), [note])


def _ending(waves: DirectWaves, source: np.ndarray, chosen: np.ndarray, notes: list[str]) -> Ending:
    misfit = float(waves.misfits_and_kernels(source, chosen)[0].mean())
    reason = (
        f"the iteration stopped where the synthetics do not fit (misfit {misfit:.2g}). The "
        "setting literal needs true amplitudes and a near start"
    )
    last = Step(source, misfit, "waveform", tuple(chosen))
    return Ending(last, notes, [reason] if misfit > POOR_MISFIT else [])
