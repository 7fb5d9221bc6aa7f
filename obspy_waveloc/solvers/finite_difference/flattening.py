"""A round Earth on a flat grid: the Earth-flattening transform (Müller 1971).

With R the Earth's radius, a depth z becomes ``R ln(R / (R - z))``, a speed v becomes
``v R / (R - z)``, and range is the arc at sea level. Travel times are then exactly the sphere's.
A curvature of 0 in place of 1 / R leaves all as it is.
"""

from typing import Any

import numpy as np

from ...compiling import inner
from ...models.layered import LayeredModel

RADIUS_KM = 6371.0
LOCAL_KM = 150.0  # under a network up to this wide, the curvature moves a time by under 0.1 s
_ROW_KM, _SPAN_KM = 25.0, (-10.0, 1500.0)  # rows so near are linear to 1e-5; all that is solved


def curvature_under(aperture_km: float) -> float:
    """Give the curvature that matters under a network."""
    return float(aperture_km > LOCAL_KM) / RADIUS_KM


@inner()
def flat_depth_km(depth_km: Any, curvature: float) -> Any:
    """Give ``R ln(R / (R - z))`` by its series, which is good to 30 m at 700 km."""
    share = depth_km * curvature
    return depth_km * (1 + share * (1 / 2 + share * (1 / 3 + share / 4)))


@inner()
def arc_km(x_km: Any, y_km: Any, other_x_km: Any, other_y_km: Any, curvature: float) -> Any:
    """Give the geodesic distance between two points a and b of an azimuthal equidistant map.

    d² = |a - b|² - (a ∧ b)² / 3R² · (1 + (|a|² + |b|² - 4 a·b) / 15R²)
    """
    chord = (x_km - other_x_km) ** 2 + (y_km - other_y_km) ** 2
    wedge = ((x_km * other_y_km - y_km * other_x_km) * curvature) ** 2
    dot = x_km * other_x_km + y_km * other_y_km
    square = chord - wedge / 3 * (1 + (chord - 2 * dot) * curvature**2 / 15)
    return np.sqrt(np.abs(square))  # at one point, rounding can leave it just under zero


def flattened(model: LayeredModel) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Give the depths, and each phase's speeds, of the flat model that stands for a round one."""
    added_km = np.setdiff1d(np.arange(*_SPAN_KM, _ROW_KM), model.depth)
    own = model.depth < _SPAN_KM[1]
    depth_km = np.append(model.depth[own], added_km)
    order, speeds = np.argsort(depth_km, kind="stable"), {}
    for phase, values in zip(model.phases, (model.vp, model.vs), strict=False):
        both = np.append(np.asarray(values)[own], model.speed_km_s(phase, added_km))
        speeds[phase] = (both / (1 - depth_km / RADIUS_KM))[order]
    return flat_depth_km(depth_km[order], 1 / RADIUS_KM), speeds
