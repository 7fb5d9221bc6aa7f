"""Which receivers agree on a source, and what their shifts say of it."""

from dataclasses import dataclass, fields, replace

import numpy as np

from ...signal.constants import ALIKE
from .constants import GROSS, OUT_OF_PHASE
from .first_arrivals import FirstArrivals, Shifts
from .scatter import Scatter
from .uncertainty import Errors
from .windows import Matches


@dataclass(frozen=True)
class Agreement:
    """The shifts at a source, less the few that no move of it would fit."""

    shifts: Shifts
    agrees: np.ndarray
    errors: Errors

    @classmethod
    def of(cls, arrivals: FirstArrivals, shifts: Shifts, model_error: float) -> "Agreement":
        """Sort the channels. One that disagrees may yet hold a faint arrival where it is due."""
        paths, period_s = arrivals.paths, arrivals.period_s
        arrivals.require_clear(shifts)
        step = Scatter(paths, shifts).step(paths.aperture_km)
        spread_s = Scatter(paths, shifts.moved(step)).spread_s

        def agree(shifts: Shifts) -> np.ndarray:
            widths_s = np.hypot(shifts.matches.errors_s, spread_s)
            limits_s = np.maximum(GROSS * widths_s, OUT_OF_PHASE * period_s)
            return shifts.matches.clear & (np.abs(shifts.moved(step).shifts_s) < limits_s)

        agrees = agree(shifts)
        if not agrees.all():
            near = arrivals.of_waveforms(shifts.source, period_s / 4)
            found = agree(near) & ~agrees & (near.matches.likeness > ALIKE)
            shifts = _merged(shifts, near, found)
            agrees = agrees | found
        return cls(shifts, agrees, Errors(arrivals, shifts, agrees, model_error))


def _merged(shifts: Shifts, others: Shifts, taken: np.ndarray) -> Shifts:
    """Give some shifts, with some channels' taken from others of the same source."""
    matches = Matches(*(getattr(shifts.matches, each.name).copy() for each in fields(Matches)))
    for each in fields(Matches):
        getattr(matches, each.name)[taken] = getattr(others.matches, each.name)[taken]
    return replace(shifts, kernels=matches.kernels, matches=matches)


def likeness(matches: Matches) -> float:
    """Give the share of a typical clear arrival that its synthetic explains."""
    return float(np.median(matches.likeness[matches.clear])) if matches.clear.any() else 0.0
