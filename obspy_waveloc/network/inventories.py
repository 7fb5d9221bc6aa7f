"""Making an Inventory from plain coordinates."""

from collections.abc import Iterable

import obspy
from obspy.core.inventory import Network, Station


def is_place(latitude: float, longitude: float, elevation_m: float) -> bool:
    """Say whether coordinates can be those of a sensor on this planet."""
    return abs(latitude) <= 90 and abs(longitude) <= 360 and -13_000 < elevation_m < 9000


def wrapped(longitude: float) -> float:
    """Give a longitude between -180 and 180 degrees."""
    return longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180


def inventory_of(stations: Iterable[tuple[str, Station]]) -> obspy.Inventory:
    """Group stations by the codes of their networks."""
    networks: dict[str, Network] = {}
    for code, station in stations:
        networks.setdefault(code, Network(code)).stations.append(station)
    return obspy.Inventory(list(networks.values()), source="obspy_waveloc")
