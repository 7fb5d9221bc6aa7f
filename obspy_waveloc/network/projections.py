"""The map projections in which other programs lay out their grids."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .frames import LocalFrame

_MEAN_DEGREE_KM = math.radians(6371.0087714)
# The short distance conversion's ellipsoid (WGS72), and its tan ψ / tan φ.
_SDC_RADIUS_KM, _SDC_FLATTENING, _SDC_SLOPE = 6378.135, 1 / 298.26, 0.99330647


# From longitude and latitude to km east and north, or back with inverse=True, as pyproj's Proj.
Projection = Callable[..., Any]


def simple(centre: LocalFrame) -> Projection:
    """Give NonLinLoc's SIMPLE: ``x = R Δλ cos φ`` and ``y = R Δφ``, on the mean sphere."""
    return _scaled(centre, _MEAN_DEGREE_KM, lambda at: _MEAN_DEGREE_KM * np.cos(np.radians(at)))


def short_distance(centre: LocalFrame) -> Projection:
    """Give the short distance conversion of SIMUL, hypoDD and NonLinLoc (Richter 1958).

    With ψ the geocentric latitude and r the radius at the centre,

        x = r Δλ cos ψ((φ + φ₀) / 2),    y = r Δφ (ψ(φ₀ + 1°) - ψ(φ₀)) / 1°
    """

    def geocentric(latitude: Any) -> Any:
        return np.arctan(_SDC_SLOPE * np.tan(np.radians(latitude)))

    here = geocentric(centre.latitude)
    radius_km = _SDC_RADIUS_KM * (1 - _SDC_FLATTENING * np.sin(here) ** 2)
    return _scaled(
        centre,
        radius_km * (geocentric(centre.latitude + 1) - here),
        lambda at: np.radians(radius_km) * np.cos(geocentric((at + centre.latitude) / 2)),
    )


def _scaled(centre: LocalFrame, north_km: float, east_km: Callable[[Any], Any]) -> Projection:
    """Give the projection with so many km to a degree; eastward, that depends on the latitude."""

    def convert(first: Any, second: Any, /, inverse: bool = False) -> Any:
        if inverse:
            latitude = centre.latitude + second / north_km
            return centre.longitude + first / east_km(latitude), latitude
        east = (first - centre.longitude + 180) % 360 - 180
        return east * east_km(second), (second - centre.latitude) * north_km

    return convert


def turned(projection: Projection, azimuths_deg: tuple[float, float]) -> Projection:
    """Give a projection whose x and y axes point along two azimuths, at a right angle."""
    axes = np.array([[math.sin(each), math.cos(each)] for each in np.radians(azimuths_deg)])

    def convert(first: Any, second: Any, /, inverse: bool = False) -> Any:
        if inverse:
            return projection(*np.tensordot(axes.T, [first, second], 1), inverse=True)
        return np.tensordot(axes, projection(first, second), 1)

    return convert


def geographic(middle_longitude: float) -> Projection:
    """Give longitude and latitude as they are, within half a turn of some longitude."""

    def convert(first: Any, second: Any, /, inverse: bool = False) -> Any:
        return (first - middle_longitude + 180) % 360 - 180 + middle_longitude, second

    return convert
