"""Telling a teleseism, or a glitch on every channel, from an event under the network."""

import numpy as np

from ..paths import Paths
from ..solution import Solution

# Round numbers, chosen by reasoning and tried on the planted day of tests/benchmarks/scan.py.
_STEEP_S_KM = 0.11  # a slowness under that of Pn, and over that of any teleseism
_AS_WELL = 1.4  # the ratio of two fits' residuals within which neither is the better
_SHEAR = 3.0  # how much more the energy grows on the horizontals than on the vertical at true S
_WINDOW = 0.15  # of S's travel time, each side of it: under half of S - P


def is_plane_wave(paths: Paths, solution: Solution) -> bool:
    """Say whether a wave that crosses the network almost at once explains an origin as well.

    Its later phases and its coda, which can pass for S, cross at the same slowness. So do P and S
    from far below, nearly; but then S shakes the horizontals more than the vertical.
    """
    fit, used = solution.fit, solution.fit.used
    of_phase = paths.phases[used, None] == ["P", "S"]
    design = np.column_stack([paths.stations_km[used, :2], of_phase])
    times_s = (fit.arrivals_s + fit.shifts_s)[used]
    plane = np.linalg.lstsq(design, times_s, rcond=None)[0]
    allowed_s = _AS_WELL * np.median(np.hypot(fit.shifts_s, fit.pick_errors_s)[used])
    if (
        np.hypot(*plane[:2]) > _STEEP_S_KM
        or np.median(np.abs(times_s - design @ plane)) > allowed_s
    ):
        return False
    return bool(of_phase.sum(axis=0).min() < 2 or np.median(_shear_gains(paths, solution)) < _SHEAR)


def _shear_gains(paths: Paths, solution: Solution) -> list[float]:
    """Give the growth of energy at each S on the horizontals, over that on the vertical."""
    fit, gains = solution.fit, []
    for path, used, at_s in zip(paths, fit.used, fit.arrivals_s + fit.shifts_s, strict=True):
        if not used or path.phase != "S":
            continue
        window_s, growths = _WINDOW * (at_s - fit.source[3]), {True: [1.0], False: [1.0]}
        for record in solution.records:
            if record.receiver.sensor == path.receiver.sensor:
                before, after = (
                    np.sum(record.samples[record.span(first_s, first_s + window_s)] ** 2) + 1e-30
                    for first_s in (at_s - window_s, at_s)
                )
                growths[record.receiver.vertical].append(after / before)
        gains.append(max(growths[False]) / max(growths[True]))
    return gains
