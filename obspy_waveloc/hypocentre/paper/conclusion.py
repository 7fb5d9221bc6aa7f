"""From where an iteration ended to an origin: its picks, its errors, and what speaks against it."""

from collections.abc import Iterator

import numpy as np

from ...settings import Settings
from ...signal.constants import ALIKE
from ..bounded_step import Step
from ..paths import Paths
from ..solution import Fit, Solution
from .agreement import Agreement, likeness
from .constants import OUT_OF_PHASE
from .first_arrivals import FIELD_ADVICE, FirstArrivals
from .step import Ending


def conclude(
    arrivals: FirstArrivals,
    ending: Ending,
    window_s: tuple[float, float],
    settings: Settings,
    history: list[Step],
) -> Solution:
    """Describe the last iterate. Every receiver that agrees with it gives a pick."""
    paths, source = arrivals.paths, ending.last.source
    history.append(ending.last)
    agreement = Agreement.of(arrivals, arrivals.of_waveforms(source), settings.model_error)
    shifts, agrees = agreement.shifts, agreement.agrees
    # A path's components are averaged, each by its own error.
    rows = arrivals.rows[agrees]
    precisions = shifts.matches.errors_s[agrees] ** -2.0
    totals = np.bincount(rows, precisions, len(paths))
    used, totals = totals > 0, np.maximum(totals, 1e-30)
    (travel_s,), (kernels,) = paths.time_kernels(source[None, :3])
    fit = Fit(
        source,
        source[3] + travel_s,
        kernels,
        np.bincount(rows, precisions * shifts.shifts_s[agrees], len(paths)) / totals,
        totals**-0.5,
        used=used,
        weights=np.bincount(rows, agreement.errors.weights, len(paths)),
        history=tuple(history),
    )
    note = (
        f"{agrees.sum()} of {agrees.size} channels agree with the origin. The synthetics explain "
        f"{likeness(shifts.matches):.0%} of a typical first arrival."
    )
    return Solution(
        fit,
        agreement.errors.covariance(),
        [note, *ending.notes],
        [*_objections(arrivals, agreement, window_s), *ending.rejections],
        records=paths.records,
        on_edge=_on_edge(paths, source) and likeness(shifts.matches) >= ALIKE,
        unused=dict(_unused(arrivals, agreement, used)),
    )


def _on_edge(paths: Paths, source: np.ndarray) -> bool:
    """Say whether a source lies on a side of the volume, other than the ground."""
    sides_km = np.array([paths.volume.lower_km, paths.volume.upper_km])
    on_side = (np.abs(sides_km - source[:3]) < paths.volume.small_step_km) & paths.free
    on_side[0, 2] &= not paths.grounded
    return bool(on_side.any()) and not paths.library.unbounded


def _objections(
    arrivals: FirstArrivals, agreement: Agreement, window_s: tuple[float, float]
) -> Iterator[str]:
    shifts, free = agreement.shifts, arrivals.paths.free
    if (share := likeness(shifts.matches)) < ALIKE:
        yield (
            f"the synthetics explain only {share:.0%} of a typical first arrival. Scalar "
            f"synthetics cannot match field records: {FIELD_ADVICE}. For synthetic ones, "
            "check the wavelet, or try another start"
        )
    sites = arrivals.paths.arrivals[arrivals.rows]
    agreeing = np.unique(sites[agreement.agrees]).size
    count = np.unique(sites).size
    unknowns = free.sum() + 1
    # As many again as fix a place must agree too; or half of the rest, if that is fewer.
    if agreeing < unknowns + np.clip((count - unknowns) / 2, 0, free.sum()):
        yield (
            f"only {agreeing} of {count} arrivals agree with it, and as many would with some "
            "source by chance. Use method 'robust'"
        )
    rms_s = np.sqrt(np.average(shifts.shifts_s[agreement.agrees] ** 2, 0, agreement.errors.weights))
    if rms_s > OUT_OF_PHASE * arrivals.period_s:
        yield (
            f"records and synthetics are out of phase, by {rms_s:.2g} s RMS. The iteration stopped "
            "short, or the model is too wrong: try another start, or method 'robust'"
        )
    if _on_edge(arrivals.paths, shifts.source):
        yield "it lies on the edge of the volume that was searched. Widen that, or use 'robust'"
    if not window_s[0] <= shifts.source[3] <= window_s[1]:
        yield "its time lies outside the tolerance. Check the rough time, or leave it out"


def _unused(
    arrivals: FirstArrivals, agreement: Agreement, used: np.ndarray
) -> Iterator[tuple[int, str]]:
    """Say of each path that gives no pick why not."""
    shifts = agreement.shifts
    covered = arrivals.windows.covered(shifts.arrivals_s)
    for row in np.flatnonzero(~used).tolist():
        channels = arrivals.rows == row
        seen_s = shifts.shifts_s[channels & shifts.matches.clear]
        if not covered[channels].any():
            yield row, "a gap or the record's end"
        elif seen_s.size:
            side = "after" if seen_s[0] > 0 else "before"
            yield (
                row,
                f"its first clear pulse comes {abs(seen_s[0]):.2g} s {side} the predicted time",
            )
        else:
            yield row, "no pulse like the synthetic's stands above its noise"
