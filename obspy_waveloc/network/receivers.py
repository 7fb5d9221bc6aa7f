"""Receivers: the channels of an Inventory, reduced to what location needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .frames import LocalFrame, project

Codes = tuple[str, str, str, str]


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
        Whether the component is vertical rather than horizontal.
    """

    codes: Codes
    latitude: float
    longitude: float
    depth_km: float
    vertical: bool

    @property
    def id(self) -> str:
        """The SEED id, as ``Trace.id`` spells it."""
        return ".".join(self.codes)

    @property
    def place(self) -> tuple[float, float, float]:
        """Latitude, longitude and depth."""
        return self.latitude, self.longitude, self.depth_km

    @property
    def sensor(self) -> Codes:
        """The codes that the components of one instrument share."""
        return (*self.codes[:3], self.codes[3][:-1])


def as_horizontal(receiver: Receiver) -> Receiver:
    """Give a receiver's twin, for which a scalar solver gives S."""
    return replace(receiver, vertical=False)


def lone_verticals(receivers: Sequence[Receiver]) -> list[Receiver]:
    """Give the verticals of those stations that have no horizontal."""
    whole = {each.codes[:2] for each in receivers if not each.vertical}
    return [each for each in receivers if each.codes[:2] not in whole]


def positions_km(frame: LocalFrame, receivers: Sequence[Receiver]) -> np.ndarray:
    """Give x, y and depth of each receiver, shape (n, 3)."""
    return in_frame(frame, [each.place for each in receivers])


def in_frame(frame: LocalFrame, places: Sequence[tuple[float, float, float]]) -> np.ndarray:
    """Give x, y and depth of some latitudes, longitudes and depths, shape (n, 3)."""
    latitude, longitude, depth_km = np.transpose(places)
    return np.column_stack([project(frame, latitude, longitude), depth_km])
