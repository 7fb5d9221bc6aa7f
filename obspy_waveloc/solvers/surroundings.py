"""How far around and below a network sources are sought."""

import math

import numpy as np

from ..network.frames import aperture_km
from ..network.volumes import SearchRegion

_MARGINS = 0.3, 1.0, 2.0  # of the aperture, searched beyond the outermost stations, by widening
# A widened search reaches intermediate depths, and then the deepest earthquakes; but no deeper than
# the stations' aperture can resolve.
_WIDE_DEPTHS_KM, _DEEPEST_APERTURES = (320.0, 720.0), 3.5
_LEAST_HEADROOM = 0.01  # of the aperture: ground less far above the sensors is not worth new solves


def surroundings(stations_km: np.ndarray, wanted: SearchRegion) -> tuple[np.ndarray, np.ndarray]:
    """Give the corners of the stations' box, with room beside it and up to the ground."""
    width_km = max(aperture_km(stations_km), 0.01)
    margins_km = _MARGINS[min(wanted.widening, 2)] * width_km * np.array([1, 1, 0])
    lower_km = stations_km.min(axis=0) - margins_km
    upper_km = stations_km.max(axis=0) + margins_km
    if wanted.ground_km is not None and wanted.ground_km < lower_km[2] - _LEAST_HEADROOM * width_km:
        lower_km[2] = wanted.ground_km
    return lower_km, upper_km


def widened_depth_km(stations_km: np.ndarray, wanted: SearchRegion) -> float:
    """Give the least depth that a search must reach, once it is widened."""
    if not wanted.widening or wanted.depth_km:
        return -math.inf
    resolved_km = _DEEPEST_APERTURES * aperture_km(stations_km)
    rounded_km = 2 ** (
        math.ceil(4 * math.log2(max(resolved_km + stations_km[:, 2].max(), 0.01))) / 4
    )
    return min(rounded_km, _WIDE_DEPTHS_KM[min(wanted.widening, len(_WIDE_DEPTHS_KM)) - 1])
