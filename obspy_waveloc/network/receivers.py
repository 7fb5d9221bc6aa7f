"""Receivers: the channels of an Inventory, reduced to what location needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .channels import is_hydrophone, split_channel
from .frames import LocalFrame, project

Codes = tuple[str, str, str, str]
Place = tuple[float, float, float]  # latitude, longitude, and depth in km

# The two leaps of `strays`, as a ratio and a least distance in km. They are round numbers: a wrong
# sign or swapped columns put a station hundreds of km off, and Pn is still of use to about 1,000.
_LEAPS = (20.0, 100.0), (4.0, 1000.0)


@dataclass(frozen=True, order=True)
class Receiver:
    """One channel and where its sensor stands.

    Parameters
    ----------
    codes : tuple of str
        Network, station, location and channel code.
    latitude, longitude : float
        In degrees.
    depth_km : float
        Of the sensor, below sea level; negative above.
    vertical : bool
        Whether P is sought on it rather than S: a vertical, an L component or a hydrophone.
    mix : tuple of (str, float)
        If it is rotated from other channels of its sensor, their codes and weights.
    """

    codes: Codes
    latitude: float
    longitude: float
    depth_km: float
    vertical: bool
    mix: tuple[tuple[str, float], ...] = ()

    @property
    def id(self) -> str:
        """The SEED id, as ``Trace.id`` spells it."""
        return ".".join(self.codes)

    @property
    def place(self) -> Place:
        """Latitude, longitude and depth."""
        return self.latitude, self.longitude, self.depth_km

    @property
    def sensor(self) -> Codes:
        """The codes that the components of one instrument share."""
        return (*self.codes[:3], split_channel(self.codes[3])[0])


def as_horizontal(receiver: Receiver) -> Receiver:
    """Give a receiver's twin, for which a scalar solver gives S."""
    return replace(receiver, vertical=False)


def lone_verticals(receivers: Sequence[Receiver]) -> list[Receiver]:
    """Give the verticals of those stations that have no horizontal."""
    whole = {each.codes[:2] for each in receivers if not each.vertical}
    lone = [each for each in receivers if each.codes[:2] not in whole]
    return [each for each in lone if not is_hydrophone(each.codes[3])]


def positions_km(frame: LocalFrame, receivers: Sequence[Receiver]) -> np.ndarray:
    """Give x, y and depth of each receiver, shape (n, 3)."""
    return in_frame(frame, [each.place for each in receivers])


def in_frame(frame: LocalFrame, places: Sequence[Place]) -> np.ndarray:
    """Give x, y and depth of some latitudes, longitudes and depths, shape (n, 3)."""
    latitude, longitude, depth_km = np.reshape(places, (-1, 3)).T
    return np.column_stack([project(frame, latitude, longitude), depth_km])


def strays(places: Sequence[Place]) -> dict[Place, float]:
    """Give the places too far from all the rest to belong, each with its distance in km."""
    # Counted outward from the middle, they lie beyond a leap in distance: a great one for a few
    # places, or a smaller one that leads out of any regional network.
    if len(epicentres := np.unique([place[:2] for place in places], axis=0)) < 3:
        return {}
    latitude, longitude = np.radians(epicentres.T)
    across = np.cos(latitude)
    points_km = 6371 * np.column_stack(
        [across * np.cos(longitude), across * np.sin(longitude), np.sin(latitude)]
    )
    distances_km = np.linalg.norm(points_km - np.median(points_km, axis=0), axis=1)
    ranked_km = np.sort(distances_km)
    count = len(distances_km)
    for kept in range(count // 2 + 1, count):
        leap = ranked_km[kept] / max(ranked_km[kept - 1], 1e-9)
        few = kept >= 3 and count - kept <= max(1, count // 4)
        if any(leap > ratio and ranked_km[kept] > km for ratio, km in _LEAPS[not few :]):
            far = dict(zip(map(tuple, epicentres.tolist()), distances_km.tolist(), strict=True))
            return {each: far[each[:2]] for each in places if far[each[:2]] >= ranked_km[kept]}
    return {}


# Sensors this close stand on the same ground, and share its delay and weight. It is the lesser
# of a share of the aperture and a length: about the width of a small array, set by eye.
_SITE_SHARE, _SITE_KM = 0.015, 0.5


def sites_of(stations_km: np.ndarray, aperture_km: float) -> np.ndarray:
    """Give each sensor's site. Each new one takes the sensors within reach of its first."""
    sites = np.full(len(stations_km), -1)
    reach_km = min(_SITE_SHARE * aperture_km, _SITE_KM)
    for n, station_km in enumerate(stations_km):
        if sites[n] < 0:
            near = np.linalg.norm(stations_km - station_km, axis=1) <= reach_km
            sites[near & (sites < 0)] = sites.max() + 1
    return sites
