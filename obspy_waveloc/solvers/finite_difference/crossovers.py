"""Sharpen the corners of a 1-D model's travel-time curves.

Just past a crossover, a faint head wave leads the strong wave behind it by less than the synthetic
can resolve, and a table's time is up to a tenth of a period late. A record's onset has no such
limit. Farther out the head wave stands clear, and its times lie on a straight line; drawn back to
the crossover, that line is the earlier time.
"""

import numpy as np

from .mesh import SAMPLES_PER_PERIOD
from .table import Table

# Set against ray times in layered models: tests/solvers/test_finite_difference.py.
_REACHES = 1.5, 3.0, 6.0  # in wavelengths: the weaker the contrast, the longer the blunt corner
_LEAST_BEND, _FULL_BEND = 0.02, 0.05  # the fall in slope, as a share, that makes a corner
_MOST_PERIODS = 0.1


def sharpened(table: Table) -> Table:
    """Give a table of range and depth with the times at its crossovers mended."""
    range_km = table.x_km
    period_s = table.constants[1] * SAMPLES_PER_PERIOD
    distance_km = np.hypot(range_km, (table.depth_km - table.station_km[2])[:, None])
    times_s = table.slowness_s_km[:, 0] * distance_km
    early_s = np.zeros(distance_km.shape)
    wavelength_km = period_s / np.median(table.slowness_s_km)

    def at(offset_km: float) -> np.ndarray:
        places = np.interp(range_km + offset_km, range_km, np.arange(range_km.size))
        first = np.minimum(places.astype(int), range_km.size - 2)
        return times_s[:, first] + (places - first) * np.diff(times_s)[:, first]

    for reach_km in np.multiply(_REACHES, wavelength_km):
        before_km = np.clip(range_km / 2, 1e-9, reach_km)
        near = (times_s - at(-before_km)) / before_km
        far = (at(2 * reach_km) - at(reach_km)) / reach_km
        bend = (near - far) / np.maximum(near, 1e-9)
        corner = np.clip((bend - _LEAST_BEND) / (_FULL_BEND - _LEAST_BEND), 0, 1)
        corner *= range_km + 2 * reach_km < range_km[-1]
        early_s = np.maximum(early_s, corner * (times_s - at(reach_km) + far * reach_km))
    times_s = times_s - np.minimum(early_s, _MOST_PERIODS * period_s)
    slowness = np.where(
        early_s > 0, times_s / np.maximum(distance_km, 1e-9), table.slowness_s_km[:, 0]
    )
    slowness = slowness[:, None].astype(np.float32)
    slowness.flags.writeable = False  # like a stored table's, so that one compiled lookup serves
    return table._replace(slowness_s_km=slowness)
