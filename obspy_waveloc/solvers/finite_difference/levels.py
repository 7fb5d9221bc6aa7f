"""A few solves for all the stations of a 1-D model, whatever their heights.

A table holds travel time over distance, which hardly changes with the station's depth unless the
speed does. So tables at a few *levels* serve every station between them. The times are then good to
about a hundredth of a period, and a twentieth at a crossover. The waveform
is the nearer level's, so its echoes are not exact.
"""

from bisect import bisect_left
from functools import lru_cache

import numpy as np

from .mesh import Region, SpeedField
from .table import Table

# Set against tables at the stations' own depths: tests/solvers/test_finite_difference.py.
_BEND_PERIODS = 0.005  # by which the vertical travel time may depart from a line between levels
_WIDEST = 0.25  # gap between levels, in wavelengths: it rounds the corner of a crossover
_STEPS = 200  # in which that widest gap is tried


@lru_cache(maxsize=16)
def levels_km(
    region: Region, speed: SpeedField, frequency_hz: float, deepest_km: float
) -> list[float]:
    """Give the levels from a region's top to past a depth, on which they do not depend."""
    levels = [region.box.lower_km[2]]
    bottom_km = region.box.upper_km[2]
    while len(levels) < 2 or levels[-1] < min(deepest_km, bottom_km):
        wavelength_km = speed(*np.full((3, 1), levels[-1])).item() / frequency_hz
        gap_km = min(_WIDEST * wavelength_km, bottom_km - levels[-1])
        depths_km = levels[-1] + np.linspace(0, gap_km, _STEPS + 1)[1:]
        times_s = np.cumsum(gap_km / _STEPS / speed(depths_km, depths_km, depths_km).ravel())
        steps = np.arange(1, _STEPS + 1)
        bends_s = np.abs(np.tril(times_s - np.outer(times_s / steps, steps))).max(axis=1)
        straight = np.logical_and.accumulate(bends_s <= _BEND_PERIODS / frequency_hz)
        levels.append(round(float(depths_km[straight][-1]), 6))
    return levels


def bracket_km(levels: list[float], depth_km: float) -> list[float]:
    """Give the levels above and below a depth."""
    below = min(max(bisect_left(levels, depth_km), 1), len(levels) - 1)
    return levels[below - 1 : below + 1]


def between(upper: Table, lower: Table, depth_km: float) -> Table:
    """Give the table of a station between two levels."""
    share = float((depth_km - upper.station_km[2]) / (lower.station_km[2] - upper.station_km[2]))
    slownesses = {}
    for name in "slowness_s_km", "alignment_s_km":
        slownesses[name] = (1 - share) * getattr(upper, name) + share * getattr(lower, name)
        slownesses[name].flags.writeable = False  # as if stored: one compiled lookup serves
    nearer = lower if share > 0.5 else upper
    return nearer._replace(station_km=np.array([0, 0, depth_km]), **slownesses)
