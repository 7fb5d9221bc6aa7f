"""Receivers: the channels of an Inventory, reduced to what location needs."""

import difflib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from obspy import Inventory, UTCDateTime
from obspy.core.inventory import Channel, Station

from .errors import InputError
from .geometry import LocalFrame, project

Codes = tuple[str, str, str, str]

# SEED instrument codes for calibration, pressure, test points, humidity, temperature, mass
# position, currents or logs, voltage, rain and wind.
_OTHER_INSTRUMENTS = "CDEIKMOQRW"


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
    def sensor(self) -> Codes:
        """The codes that the components of one instrument share."""
        return (*self.codes[:3], self.codes[3][:-1])


def positions_km(frame: LocalFrame, receivers: Sequence[Receiver]) -> np.ndarray:
    """Give x, y and depth of each receiver, shape (n, 3)."""
    latitude, longitude, depth_km = np.transpose(
        [(each.latitude, each.longitude, each.depth_km) for each in receivers]
    )
    return np.column_stack([project(frame, latitude, longitude), depth_km])


class StationIndex:
    """An Inventory indexed by codes, to find the receiver behind a trace."""

    def __init__(self, inventory: Inventory) -> None:
        if not isinstance(inventory, Inventory):
            raise InputError(
                f"The stations must be an ObsPy Inventory, not {type(inventory).__name__}. "
                "Read them with obspy.read_inventory."
            )
        self._stations: dict[tuple[str, str], list[Station]] = defaultdict(list)
        for network in inventory:
            for station in network:
                self._stations[network.code, station.code].append(station)
        if not self._stations:
            raise InputError("The inventory holds no stations. Give one that covers the records.")

    def all_receivers(self, time: UTCDateTime) -> list[Receiver]:
        """List each channel open at `time`. A station without channels gets a vertical one."""
        codes = [
            (*key, *tail)
            for key, stations in self._stations.items()
            for station in stations
            for tail in [(each.location_code, each.code) for each in station] or [("", "HHZ")]
        ]
        return self.match(dict.fromkeys(codes), time)[0]

    def match(
        self, channels: Iterable[Codes], time: UTCDateTime
    ) -> tuple[list[Receiver], dict[str, str]]:
        """Find the receivers of some channels at `time`, and say why the others have none."""
        channels = list(channels)
        present = set(channels)
        receivers, dropped = [], {}
        for codes in channels:
            try:
                receivers.append(self._receiver(codes, time, present))
            except LookupError as reason:
                dropped[".".join(codes)] = str(reason)
        return receivers, dropped

    def _receiver(self, codes: Codes, time: UTCDateTime, present: set[Codes]) -> Receiver:
        if codes[:2] not in self._stations:
            known = [".".join(key) for key in self._stations]
            nearest = difflib.get_close_matches(".".join(codes[:2]), known, n=1, cutoff=0)
            raise LookupError(f"not in the inventory (the nearest code is {nearest[0]})")
        if len(codes[3]) == 3 and codes[3][1] in _OTHER_INSTRUMENTS:
            raise LookupError("not a ground-motion channel")
        stations = [each for each in self._stations[codes[:2]] if each.is_active(time)]
        listed = [
            (station, channel)
            for station in stations
            for channel in station
            if (channel.location_code, channel.code) == codes[2:]
        ]
        active = [(station, channel) for station, channel in listed if channel.is_active(time)]
        if not stations or (listed and not active):
            raise LookupError(f"the inventory has no epoch for it at {time}")
        if active:
            station, channel = active[-1]
            place, depth_km, dip = channel, _sensor_depth_km(station, channel), channel.dip
        else:
            place, depth_km, dip = stations[-1], -stations[-1].elevation / 1e3, None
        vertical = _named_vertical(codes, present) if dip is None else abs(dip) > 45
        return Receiver(
            codes, float(place.latitude), float(place.longitude), float(depth_km), bool(vertical)
        )


def _sensor_depth_km(station: Station, channel: Channel) -> float:
    # StationXML defines a channel's elevation as the sensor's, but many files repeat the ground's.
    entered_as_ground = channel.depth > 0 and channel.elevation == station.elevation
    return ((channel.depth if entered_as_ground else 0.0) - channel.elevation) / 1e3


def _named_vertical(codes: Codes, present: set[Codes]) -> bool:
    component = codes[3][-1:]
    if component == "3":  # vertical in 1/2/3, horizontal in Z/2/3
        return (*codes[:3], codes[3][:-1] + "Z") not in present
    return component in ("Z", "U", "")
