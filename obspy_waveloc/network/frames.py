"""Local coordinates: x east, y north, depth below sea level, all in km."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from obspy import Inventory, UTCDateTime
from obspy.core.event import Origin
from obspy.core.inventory import Channel, Network, Station
from pyproj import Geod

from ..arguments import checked
from ..errors import InputError

WGS84 = Geod(ellps="WGS84")


@checked
@dataclass(frozen=True)
class LocalFrame:
    """A flat frame around a point on the globe: x east, y north, depth down, in km.

    The map projection is azimuthal equidistant on WGS84, so the frame works at any latitude and
    across the antimeridian. Depth counts from sea level.

    Parameters
    ----------
    latitude, longitude : float
        The point x = y = 0, in degrees.

    Examples
    --------
    >>> frame = LocalFrame(38.3, 22.0)
    >>> origin = frame.origin(3.0, -4.0, 7.5, "2024-01-01")
    >>> origin.depth
    7500.0
    >>> frame.position(origin).round(6).tolist()
    [3.0, -4.0, 7.5]
    """

    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and math.isfinite(self.longitude)):
            raise InputError(
                f"({self.latitude}, {self.longitude}) is no place on the globe. "
                "Give latitude (-90 to 90) and then longitude, in degrees."
            )

    @checked
    def inventory(self, stations: Mapping[str, Sequence[float]]) -> Inventory:
        """Make an Inventory with one vertical channel a station, ``XX.<code>..HHZ``.

        Parameters
        ----------
        stations : mapping
            Station code to ``(x, y, depth)`` in km.

        Returns
        -------
        obspy.Inventory
        """
        network = Network("XX")
        for code, point_km in stations.items():
            try:
                x_km, y_km, depth_km = map(float, point_km)
            except (TypeError, ValueError):
                raise InputError(f"Give station {code!r} as (x, y, depth) in km.") from None
            place = (*unproject(self, x_km, y_km), 0.0 - 1e3 * depth_km)
            channel = Channel("HHZ", "", *place, depth=0.0, azimuth=0.0, dip=-90.0)
            network.stations.append(Station(code, *place, channels=[channel]))
        return Inventory([network], source="obspy_waveloc")

    @checked
    def origin(self, x: float, y: float, depth: float, time: UTCDateTime | str | float) -> Origin:
        """Make an Origin at a point of the frame.

        Parameters
        ----------
        x, y, depth : float
            In km.
        time : UTCDateTime
            Origin time, or anything that UTCDateTime accepts.

        Returns
        -------
        obspy.core.event.Origin
            In ObsPy's units: degrees, and metres below sea level.
        """
        if not math.isfinite(x + y + depth):
            raise InputError(f"({x}, {y}, {depth}) is no point. Give x, y and depth in km.")
        latitude, longitude = unproject(self, x, y)
        return Origin(
            time=UTCDateTime(time), latitude=latitude, longitude=longitude, depth=1e3 * float(depth)
        )

    @checked
    def position(self, origin: Origin) -> np.ndarray:
        """Give the point of the frame where an Origin lies.

        Parameters
        ----------
        origin : obspy.core.event.Origin

        Returns
        -------
        numpy.ndarray
            ``(x, y, depth)`` in km.
        """
        if origin.latitude is None or origin.longitude is None or origin.depth is None:
            raise InputError("The Origin needs a latitude, a longitude and a depth (in metres).")
        return np.append(project(self, origin.latitude, origin.longitude), origin.depth / 1e3)


def project(frame: LocalFrame, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Give x and y in km, along a last axis, of geographic points.

    They are ``d sin φ`` and ``d cos φ``, for the geodesic's length d and azimuth φ from the centre.
    """
    latitude = np.asarray(latitude, float)
    longitude = np.asarray(longitude, float)
    centre = [frame.longitude] * latitude.size, [frame.latitude] * latitude.size
    found = WGS84.inv(*centre, longitude.ravel().tolist(), latitude.ravel().tolist())
    azimuth_deg, _, distance_m = np.reshape(found, (3, *latitude.shape))
    azimuth = np.radians(azimuth_deg)
    distance_km = np.divide(distance_m, 1e3)
    return np.stack([distance_km * np.sin(azimuth), distance_km * np.cos(azimuth)], axis=-1)


def unproject(frame: LocalFrame, x_km: float, y_km: float) -> tuple[float, float]:
    """Give latitude and longitude of a point of the frame."""
    azimuth_deg = math.degrees(math.atan2(x_km, y_km))
    distance_m = 1e3 * math.hypot(x_km, y_km)
    longitude, latitude, _ = WGS84.fwd(frame.longitude, frame.latitude, azimuth_deg, distance_m)
    return latitude, longitude


def frame_around(places: ArrayLike) -> LocalFrame:
    """Make the frame centred on rows of latitude and longitude, wherever on the globe they lie."""
    latitude, longitude = np.radians(places).T[:2]
    x = np.mean(np.cos(latitude) * np.cos(longitude))
    y = np.mean(np.cos(latitude) * np.sin(longitude))
    z = np.mean(np.sin(latitude))
    return LocalFrame(math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x)))


def marginal_errors_km(origin: Origin) -> np.ndarray:
    """Give an origin's standard errors east, north and down; zero where it states none."""
    errors = origin.longitude_errors, origin.latitude_errors, origin.depth_errors
    units_km = 111.19 * math.cos(math.radians(origin.latitude)), 111.19, 1e-3
    return np.multiply([(each and each.uncertainty) or 0.0 for each in errors], units_km)


def aperture_km(positions_km: np.ndarray) -> float:
    """Give the largest distance between any two points."""
    if len(positions_km) > 500 and len(positions_km := np.unique(positions_km, axis=0)) > 500:
        # Only the outermost matter.
        angles = np.linspace(0, 2 * np.pi, 360)
        outward = positions_km[:, :2] @ [np.cos(angles), np.sin(angles)]
        positions_km = positions_km[np.unique(outward.argmax(axis=0))]
    return float(np.linalg.norm(positions_km[:, None] - positions_km, axis=-1).max())


def bearings(
    latitude: float, longitude: float, places: Sequence[Sequence[float]] | np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give the range in km to some places, and each path's azimuth at its start and at its end.

    Azimuths are in radians, and both point away from the start.
    """
    latitudes, longitudes = np.transpose(places)[:2].tolist()
    starts = [longitude] * len(places), [latitude] * len(places)
    out_deg, back_deg, metres = np.array(WGS84.inv(*starts, longitudes, latitudes))
    return metres / 1e3, np.radians(out_deg), np.radians(back_deg + 180)


def to_path(azimuths: np.ndarray) -> np.ndarray:
    """Give the matrices from up, north and east to up, radial and transverse (to the right)."""
    cos = np.cos(azimuths)
    sin = np.sin(azimuths)
    zero = 0 * azimuths
    return np.moveaxis(
        np.array([[zero + 1, zero, zero], [zero, cos, sin], [zero, -sin, cos]]), 2, 0
    )
