"""The paper's two methods on records of unknown size, with noise, under any network.

Each synthetic is scaled to its record, and each step aims at the floor of the misfit and not at
zero. In the time shift a step must also lessen the scatter of all receivers' shifts. Where the
paper's step does not, the fallback step is taken: damped least squares on those shifts. The
fallback step is what makes the iteration converge, as `ablation` measures.
"""

from collections.abc import Callable
from enum import Enum
from itertools import product
from typing import NamedTuple

import numpy as np

from ...settings import Settings
from ...signal.constants import ALIKE
from ..bounded_step import Step, shortened
from .agreement import Agreement, likeness
from .constants import IN_PHASE, ITERATIONS, LEAST_NORM, LONGEST, LONGEST_KM, SUFFICIENT
from .first_arrivals import FirstArrivals, Shifts
from .scatter import Scatter
from .step import (
    Ending,
    best_subset,
    confine,
    divergence,
    overlong,
    papers_step,
    unsettled,
)


class Variant(Enum):
    """The time shift as it is, or without one of its two kinds of step."""

    WHOLE = "whole"
    WITHOUT_PAPER_STEP = "without_paper_step"  # a step of zero gains nothing, so it is never taken
    WITHOUT_FALLBACK = "without_fallback"


class _Move(NamedTuple):
    shifts: Shifts  # where it leads
    is_papers: bool


def time_shift(
    arrivals: FirstArrivals,
    start: np.ndarray,
    settings: Settings,
    history: list[Step],
    variant: Variant = Variant.WHOLE,
) -> Ending:
    """Shift, select and step, until the shifts of all receivers ask for no further move."""
    paths, first = arrivals.paths, len(history)
    shifts = arrivals.of_waveforms(confine(paths, np.nan_to_num(start)))
    by_onsets = True
    for count in range(1, settings.max_steps + 1):
        shifts, chosen = _shift_and_select(arrivals, shifts, settings)
        here, step = _papers_step(arrivals, shifts, chosen)
        by_onsets = by_onsets and Scatter(paths, shifts).spread_s > IN_PHASE * arrivals.period_s
        move = None
        settled_km = _settled_km(arrivals, shifts, settings)
        if by_onsets:
            onsets = arrivals.of_onsets(shifts.source)
            move = _guarded(arrivals, arrivals.of_onsets, onsets, step, settled_km, variant)
        by_onsets = move is not None
        move = move or _guarded(arrivals, arrivals.of_waveforms, shifts, step, settled_km, variant)
        history.append(here if move and move.is_papers else here._replace(stage="shift"))
        if move is None:
            return _settled(arrivals, shifts, settings)
        step = move.shifts.source - shifts.source
        shifts = arrivals.of_waveforms(move.shifts.source) if by_onsets else move.shifts
        if cause := overlong(count, step, settings.threshold_km):
            break
    else:
        cause = unsettled(settings.max_steps, step)
    return _diverged(arrivals, shifts, history[first:], cause)


def conventional(
    arrivals: FirstArrivals, start: np.ndarray, settings: Settings, history: list[Step]
) -> Ending:
    """Take the paper's steps with every clear receiver, and with no shift."""
    paths, first = arrivals.paths, len(history)
    shifts = arrivals.of_waveforms(confine(paths, np.nan_to_num(start)))
    if np.isnan(start[3]):
        shifts, _ = _shift_and_select(arrivals, shifts, settings)
    for count in range(1, settings.max_steps + 1):
        here, step = _papers_step(arrivals, shifts, arrivals.require_clear(shifts))
        history.append(here)
        if cause := overlong(count, step, settings.threshold_km):
            break
        shifts = arrivals.of_waveforms(confine(paths, shifts.source + step))
        if np.linalg.norm(step[:3]) < _settled_km(arrivals, shifts, settings):
            here, _ = _papers_step(arrivals, shifts, arrivals.require_clear(shifts))
            history.append(here._replace(stage="shift"))
            return _settled(arrivals, shifts, settings)
    else:
        cause = unsettled(settings.max_steps, step)
    return _diverged(arrivals, shifts, history[first:], cause)


def _settled_km(arrivals: FirstArrivals, shifts: Shifts, settings: Settings) -> float:
    """Give the step that counts as none. In a mine, the paper's 10 m would be half a wavelength."""
    slowness_s_km = np.median(np.linalg.norm(shifts.kernels[:, :3], axis=1))
    return min(settings.tolerance_km, float(IN_PHASE * arrivals.period_s / slowness_s_km))


def _shift_and_select(
    arrivals: FirstArrivals, shifts: Shifts, settings: Settings
) -> tuple[Shifts, np.ndarray]:
    """Choose the channels whose shifts agree best, and move the origin time by their common one."""
    clear = arrivals.require_clear(shifts)
    chosen = clear[best_subset(shifts.shifts_s[clear], settings.subset_size)]
    return shifts.later(arrivals.common_shift_s(shifts, chosen)), chosen


def _papers_step(
    arrivals: FirstArrivals, shifts: Shifts, chosen: np.ndarray
) -> tuple[Step, np.ndarray]:
    """Give an iterate, and the paper's step from it."""
    misfits, floors, kernels = arrivals.misfits_and_kernels(shifts, chosen)
    here = Step(shifts.source, float(misfits.mean()), "waveform", tuple(chosen), shifts.rms_s)
    excess = misfits - floors
    return here, papers_step(arrivals.paths, excess, kernels, LEAST_NORM * np.median(excess))


def _guarded(
    arrivals: FirstArrivals,
    measure: Callable[[np.ndarray], Shifts],
    shifts: Shifts,
    papers: np.ndarray,
    least_km: float,
    variant: Variant,
) -> _Move | None:
    """Take the paper's step, cut short and halved until it lessens the scatter of the shifts.

    Where that fails, take the least-squares step on the shifts themselves. Gives None if that is
    under `least_km`, or lost in its own error.
    """
    paths = arrivals.paths
    if shifts.matches.clear.sum() <= paths.free.sum():
        return None
    scatter = Scatter(paths, shifts)
    longest_km = min(LONGEST * paths.aperture_km, LONGEST_KM)
    fitted = scatter.step(longest_km)
    cost = scatter.cost(shifts.shifts_s)
    promised = cost - scatter.cost(shifts.shifts_s - shifts.kernels @ fitted)
    least_gain = (1 / 2) ** 2 / scatter.excess  # that of a step of half its own error
    if np.linalg.norm(fitted[:3]) < least_km or promised < least_gain:
        return None
    papers = shortened(papers, longest_km)
    length_km = np.linalg.norm(fitted[:3])
    kinds = {
        Variant.WHOLE: [True, False],
        Variant.WITHOUT_PAPER_STEP: [False],
        Variant.WITHOUT_FALLBACK: [True],
    }
    for is_papers, halvings in product(kinds[variant], range(ITERATIONS)):
        step = papers / 2**halvings if is_papers else scatter.step(length_km / 2**halvings)
        trial = measure(confine(paths, shifts.source + step))
        gain = cost - scatter.cost(trial.shifts_s)
        if gain > max(is_papers * SUFFICIENT * promised, least_gain):
            return _Move(trial, is_papers)
    return None


def _settled(arrivals: FirstArrivals, shifts: Shifts, settings: Settings) -> Ending:
    """Take what is left of the step on the shifts, with the receivers that agree."""
    agreement = Agreement.of(arrivals, shifts, settings.model_error)
    # The kernels hold for a quarter of a period. A longer step lies along what is hardly fixed.
    step = agreement.errors.step
    step = step * (np.abs(agreement.shifts.kernels[:, :3] @ step[:3]).max() < arrivals.period_s / 4)
    last = arrivals.of_waveforms(confine(arrivals.paths, shifts.source + step))
    here, _ = _papers_step(arrivals, last, np.flatnonzero(agreement.agrees))
    return Ending(here._replace(stage="shift"), [], [])


def _diverged(arrivals: FirstArrivals, shifts: Shifts, steps: list[Step], cause: str) -> Ending:
    """Raise, unless the records are to blame: then no other start would help."""
    plain = arrivals.windows.match(arrivals.pulses)  # these depend on no source
    if max(likeness(shifts.matches), likeness(plain)) >= ALIKE:
        raise divergence(cause)
    return Ending(steps[-1], [], [f"the iteration diverges. {cause.rstrip('.')}"])
