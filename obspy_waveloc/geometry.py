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

from .errors import InputError

WGS84 = Geod(ellps="WGS84")
_STAR = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])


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
        for code, (x_km, y_km, depth_km) in stations.items():
            place = (*unproject(self, x_km, y_km), 0.0 - 1e3 * depth_km)
            channel = Channel("HHZ", "", *place, depth=0.0, azimuth=0.0, dip=-90.0)
            network.stations.append(Station(code, *place, channels=[channel]))
        return Inventory([network], source="obspy_waveloc")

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


@dataclass(frozen=True)
class Volume:
    """The box of a frame in which sources may lie.

    Parameters
    ----------
    lower_km, upper_km : tuple of float
        Opposite corners, ``(x, y, depth)``. A coordinate with equal bounds is held fixed.
    """

    lower_km: Sequence[float] | np.ndarray
    upper_km: Sequence[float] | np.ndarray

    def __post_init__(self) -> None:
        for name in "lower_km", "upper_km":
            object.__setattr__(self, name, tuple(float(each) + 0.0 for each in getattr(self, name)))

    def __str__(self) -> str:
        sides = zip(("x", "y", "depth"), self.lower_km, self.upper_km, strict=True)
        return (
            ", ".join(f"{name} {lower:.4g} to {upper:.4g}" for name, lower, upper in sides) + " km"
        )

    @property
    def size_km(self) -> np.ndarray:
        """Lengths of the three sides."""
        return np.subtract(self.upper_km, self.lower_km)

    @property
    def small_step_km(self) -> float:
        """A step fit for finite differences."""
        return 2e-5 * max(b - a for a, b in zip(self.lower_km, self.upper_km, strict=True))

    def clip(self, points_km: ArrayLike) -> np.ndarray:
        """Give the nearest points inside the box."""
        return np.minimum(np.maximum(points_km, self.lower_km), self.upper_km)


@dataclass(frozen=True)
class SearchRegion:
    """The limits that a user puts on the search. None leaves a choice to the solver.

    Parameters
    ----------
    latitude, longitude : (float, float) or None
        South to north and west to east, in degrees.
    depth_km : (float, float) or None
        Below sea level.
    network : tuple of (float, float, float)
        Latitude, longitude and depth in km of every sensor in the inventory, recording or not.
        A solver may size its work by them, so that all events of a network can share it.
    ground_km : float or None
        The depth of the highest ground above the recording sensors, if they are buried or under
        the sea. A solver that can should let its volume reach up to it.
    widening : int
        0 at first. It rises by one each time the evidence points beyond the volume, and a solver
        that can should then give a larger one, on the sides that the user left free.
    """

    latitude: tuple[float, float] | None = None
    longitude: tuple[float, float] | None = None
    depth_km: tuple[float, float] | None = None
    network: tuple[tuple[float, float, float], ...] = ()
    ground_km: float | None = None
    widening: int = 0

    def volume(self, frame: LocalFrame, default: Volume) -> Volume:
        """Give the box of a frame around these limits, and a default one's sides elsewhere.

        Parameters
        ----------
        frame : LocalFrame
        default : Volume

        Returns
        -------
        Volume
        """
        corners_km = np.array([default.lower_km, default.upper_km])
        if self.latitude or self.longitude:
            centre = unproject(frame, *corners_km.mean(axis=0)[:2])
            west, east = self.longitude or (centre[1], centre[1])
            latitudes = np.linspace(*(self.latitude or (centre[0], centre[0])), 9)
            grid = np.meshgrid(latitudes, west + np.linspace(0, (east - west) % 360, 9))
            outline_km = project(frame, grid[0].ravel(), grid[1].ravel())
            for axis in np.flatnonzero([bool(self.longitude), bool(self.latitude)]):
                corners_km[:, axis] = outline_km[:, axis].min(), outline_km[:, axis].max()
        corners_km[:, 2] = self.depth_km or corners_km[:, 2]
        return Volume(*corners_km)


NO_LIMITS = SearchRegion()


def project(frame: LocalFrame, latitude: ArrayLike, longitude: ArrayLike) -> np.ndarray:
    """Give x and y in km, along a last axis, of geographic points."""
    latitude, longitude = np.asarray(latitude, float), np.asarray(longitude, float)
    centre = [frame.longitude] * latitude.size, [frame.latitude] * latitude.size
    found = WGS84.inv(*centre, longitude.ravel().tolist(), latitude.ravel().tolist())
    azimuth_deg, _, distance_m = np.reshape(found, (3, *latitude.shape))
    azimuth, distance_km = np.radians(azimuth_deg), np.divide(distance_m, 1e3)
    return np.stack([distance_km * np.sin(azimuth), distance_km * np.cos(azimuth)], axis=-1)


def unproject(frame: LocalFrame, x_km: float, y_km: float) -> tuple[float, float]:
    """Give latitude and longitude of a point of the frame."""
    azimuth_deg, distance_m = math.degrees(math.atan2(x_km, y_km)), 1e3 * math.hypot(x_km, y_km)
    longitude, latitude, _ = WGS84.fwd(frame.longitude, frame.latitude, azimuth_deg, distance_m)
    return latitude, longitude


def frame_around(latitudes: ArrayLike, longitudes: ArrayLike) -> LocalFrame:
    """Make the frame centred on some points, wherever on the globe they lie."""
    latitude, longitude = np.radians(latitudes), np.radians(longitudes)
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
    if len(positions_km) > 500:  # only the outermost matter
        angles = np.linspace(0, 2 * np.pi, 360)
        outward = positions_km[:, :2] @ [np.cos(angles), np.sin(angles)]
        positions_km = positions_km[np.unique(outward.argmax(axis=0))]
    return float(np.linalg.norm(positions_km[:, None] - positions_km, axis=-1).max())


def with_neighbours(point_km: np.ndarray, step_km: float) -> np.ndarray:
    """Give a point, and the six around it that `central_gradient` needs."""
    return point_km + step_km * _STAR


def central_gradient(values: np.ndarray, step_km: float) -> np.ndarray:
    """Give the gradient, along a first axis, of values at the points of `with_neighbours`."""
    return (values[1:4] - values[4:7]) / (2 * step_km)
