"""A covariance as QuakeML's confidence ellipse and ellipsoid."""

import math

import numpy as np
from obspy.core import event as qml
from scipy.spatial.transform import Rotation
from scipy.special import chdtri

from ..network.frames import WGS84, LocalFrame, marginal_errors_km

CONFIDENCE_PERCENT = 68.3


def semi_axes(variances: np.ndarray) -> np.ndarray:
    """Give the semi-axes of the confidence region in as many dimensions n as there are variances.

    They are ``√(χ²_n(68.3 %) · variance)``: 1, 1.515 and 1.878 deviations for n = 1, 2 and 3.
    """
    return np.sqrt(chdtri(variances.size, 1 - CONFIDENCE_PERCENT / 100) * np.maximum(variances, 0))


def to_north_east_down(covariance: np.ndarray, frame: LocalFrame, origin: qml.Origin) -> np.ndarray:
    """Turn a covariance of the frame's x, y and depth to true north, east and down at an origin."""
    out, back, _ = WGS84.inv(frame.longitude, frame.latitude, origin.longitude, origin.latitude)
    turn = math.radians(back + 180 - out)  # the true azimuth of the frame's y axis there
    sin, cos = math.sin(turn), math.cos(turn)
    axes = np.array([[-sin, cos, 0], [cos, sin, 0], [0, 0, 1]])
    return axes @ covariance @ axes.T


def origin_uncertainty(covariance_m2: np.ndarray) -> qml.OriginUncertainty:
    """Describe a covariance of north, east and down.

    From north, east and down, the ellipsoid's axes (major, minor, intermediate) are reached by
    turning through the azimuth about the vertical, tilting the major axis down by the plunge, and
    turning right-handedly about the major axis by the rotation.
    """
    variances, axes = np.linalg.eigh(covariance_m2)
    minor_m, intermediate_m, major_m = semi_axes(variances).tolist()
    major = axes[:, 2] if axes[2, 2] >= 0 else -axes[:, 2]
    azimuth = math.atan2(major[1], major[0])
    plunge = math.asin(min(major[2], 1))
    minor = Rotation.from_euler("ZY", [azimuth, -plunge]).inv().apply(axes[:, 0])
    flat_variances, flat_axes = np.linalg.eigh(covariance_m2[:2, :2])
    shortest_m, longest_m = semi_axes(flat_variances).tolist()
    return qml.OriginUncertainty(
        horizontal_uncertainty=longest_m,
        min_horizontal_uncertainty=shortest_m,
        max_horizontal_uncertainty=longest_m,
        azimuth_max_horizontal_uncertainty=math.degrees(math.atan2(*flat_axes[::-1, 1])) % 180,
        confidence_ellipsoid=qml.ConfidenceEllipsoid(
            semi_major_axis_length=major_m,
            semi_minor_axis_length=minor_m,
            semi_intermediate_axis_length=intermediate_m,
            major_axis_plunge=math.degrees(plunge),
            major_axis_azimuth=math.degrees(azimuth) % 360,
            major_axis_rotation=math.degrees(math.atan2(minor[2], minor[1])) % 180,
        ),
        preferred_description="confidence ellipsoid",
        confidence_level=CONFIDENCE_PERCENT,
    )


def covariance_of(origin: qml.Origin) -> np.ndarray:
    """Give any origin's covariance of east, north, down (km) and time (s); 0 where none is stated.

    Agencies turn their ellipsoids in different ways, so it rests on the ellipse and the depth's
    error. An ellipse that states no confidence is taken to hold 68.3 %.
    """
    timing, ellipse = origin.time_errors or {}, origin.origin_uncertainty or {}
    deviations = np.append(marginal_errors_km(origin), timing.get("uncertainty") or 0)
    errors = origin.longitude_errors, origin.latitude_errors, origin.depth_errors, timing
    for n, each in enumerate(errors):
        deviations[n] /= _reach(1, (each or {}).get("confidence_level"))
    covariance = np.diag(deviations**2)
    if major_m := ellipse.get("max_horizontal_uncertainty") or ellipse.get(
        "horizontal_uncertainty"
    ):
        azimuth_deg = ellipse.get("azimuth_max_horizontal_uncertainty")
        minor_m = azimuth_deg is not None and ellipse.get("min_horizontal_uncertainty")
        sin, cos = (f(math.radians(azimuth_deg or 0)) for f in (math.sin, math.cos))
        axes_km = np.array([[sin, cos], [cos, -sin]]) * [major_m, minor_m or major_m] / 1e3
        covariance[:2, :2] = axes_km @ axes_km.T / _reach(2, ellipse.get("confidence_level")) ** 2
    return np.nan_to_num(covariance)


def _reach(dimensions: int, percent: float | None) -> float:
    """Give the deviations out to which a region of some confidence reaches."""
    percent = percent if percent and 1 < percent < 100 else CONFIDENCE_PERCENT
    return math.sqrt(chdtri(dimensions, 1 - percent / 100))
