"""An Inventory indexed by codes, to find the receiver behind a trace."""

import difflib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from obspy import Inventory, UTCDateTime
from obspy.core.inventory import Channel, Station

from ..errors import InputError
from .receivers import Codes, Receiver

# SEED instrument codes for calibration, pressure, test points, humidity, temperature, mass
# position, currents or logs, voltage, rain and wind.
_OTHER_INSTRUMENTS = "CDEIKMOQRW"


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

    def lacks(self, network: str, station: str) -> bool:
        """Say whether a record with these codes would find no station."""
        return self._key(network, station) not in self._stations

    def _key(self, network: str, station: str) -> tuple[str, str]:
        """Records without a network code still find their station, if only one has its name."""
        key = network or self.network_of(station) or "", station
        return key if key in self._stations else ("", station)

    def all_receivers(self, time: UTCDateTime | None, with_s: bool = False) -> list[Receiver]:
        """List each channel open at `time`, or ever.

        A station without channels gets a vertical one, and a horizontal too if `with_s`.
        """
        stand_ins = [("", "HHZ"), ("", "HHN")][: 1 + with_s]
        codes: list[Codes] = [
            (*key, tail[0], tail[1])
            for key, stations in self._stations.items()
            for station in stations
            for tail in [(each.location_code, each.code) for each in station] or stand_ins
        ]
        return self.match(dict.fromkeys(codes), time)[0]

    def match(
        self, channels: Iterable[Codes], time: UTCDateTime | None, notes: set[str] | None = None
    ) -> tuple[list[Receiver], dict[str, str]]:
        """Find the receivers of some channels at `time`, and say why the others have none.

        What had to be assumed is added to `notes`.
        """
        channels = list(channels)
        present = set(channels)
        receivers, dropped = [], {}
        for codes in channels:
            try:
                receivers.append(
                    self._receiver(codes, time, present, set() if notes is None else notes)
                )
            except LookupError as reason:
                dropped[".".join(codes)] = str(reason)
        return receivers, dropped

    def _receiver(
        self, codes: Codes, time: UTCDateTime | None, present: set[Codes], notes: set[str]
    ) -> Receiver:
        key = self._key(*codes[:2])
        if key not in self._stations:
            known = [".".join(each) for each in self._stations]
            nearest = difflib.get_close_matches(".".join(codes[:2]), known, n=1, cutoff=0)
            raise LookupError(
                f"no coordinates for its station (the nearest code that has some is {nearest[0]})"
            )
        if len(codes[3]) == 3 and codes[3][1] in _OTHER_INSTRUMENTS:
            raise LookupError("not a ground-motion channel")
        stations = [each for each in self._stations[key] if each.is_active(time)]
        listed = [
            (station, channel)
            for station in stations
            for channel in station
            if (channel.location_code, channel.code) == codes[2:]
        ]
        active = [(station, channel) for station, channel in listed if channel.is_active(time)]
        if not stations or (listed and not active):
            raise LookupError(f"the inventory has no epoch for it at {time}")
        places = [_place(station, channel, notes) for station, channel in active]
        places = places or [_place(station, None, notes) for station in stations]
        # Where epochs overlap, the one that began last is taken for the correction.
        *place, dip = max(places, key=lambda each: each[0])[1:]
        if (np.ptp([each[1:4] for each in places], axis=0) > (1e-4, 1e-4, 0.01)).any():
            notes.add(
                f"Conflict: epochs of {'.'.join(codes[:2])} overlap and give different positions; "
                "the one that starts last was used."
            )
        vertical = _named_vertical(codes, present) if dip is None else abs(dip) > 45
        if codes[3].endswith("Z") and dip == 0:  # the value of a field that was never filled in
            vertical = True
            notes.add(f"{'.'.join(codes)} has a dip of 0, but was taken for vertical by its name.")
        return Receiver(codes, place[0], place[1], place[2], bool(vertical))

    @cached_property
    def network(self) -> tuple[tuple[float, float, float], ...]:
        """Latitude, longitude and depth of each place where a sensor ever stood."""
        places = {
            _place(station, channel, set())[1:4]
            for stations in self._stations.values()
            for station in stations
            for channel in station.channels or [None]
        }
        return tuple(sorted(places))

    def ground_km(self, receivers: Sequence[Receiver]) -> float | None:
        """Give the depth of the highest ground over some receivers, if that is above them all.

        Sensors that are all below sea level are in a mine or under the sea, so it is 0 at most.
        """
        heights_m = [0.0]
        for key in {self._key(*each.codes[:2]) for each in receivers}:
            for station in self._stations[key]:
                heights_m += [
                    channel.depth - 1e3 * _place(station, channel, set())[3] for channel in station
                ]
        ground_km = 0.0 - max(heights_m) / 1e3
        return ground_km if ground_km < min(each.depth_km for each in receivers) - 1e-6 else None

    def identity(self) -> list[tuple]:
        """List all of the inventory that bears on a location."""
        names = "code", "location_code", "latitude", "longitude", "elevation", "depth", "dip"
        return [
            (
                key,
                str(each.start_date),
                str(each.end_date),
                *(getattr(each, n, None) for n in names),
            )
            for key, stations in self._stations.items()
            for station in stations
            for each in (station, *station)
        ]

    def network_of(self, station_code: str) -> str | None:
        """Give the network of the only station with a code, if there is but one."""
        networks = [network for network, code in self._stations if code == station_code]
        return networks[0] if len(networks) == 1 else None


def _place(
    station: Station, channel: Channel | None, notes: set[str]
) -> tuple[float, float, float, float, float | None]:
    """Give an epoch's start, latitude, longitude, depth in km, and dip."""
    owner = station if channel is None else channel
    elevation_m = float(owner.elevation)
    # StationXML defines a channel's elevation as the sensor's, but many files repeat the ground's.
    if channel is not None and channel.depth > 0 and elevation_m == station.elevation:
        elevation_m -= channel.depth
        notes.add(
            f"Borehole: {station.code} has a channel at the station's own elevation and "
            f"{channel.depth:g} m deep; that elevation was taken for the ground."
        )
    start = owner.start_date or station.start_date
    place = float(owner.latitude), float(owner.longitude), 0.0 - elevation_m / 1e3
    return start.timestamp if start else -np.inf, *place, None if channel is None else channel.dip


def _named_vertical(codes: Codes, present: set[Codes]) -> bool:
    component = codes[3][-1:]
    if component == "3":  # vertical in 1/2/3, horizontal in Z/2/3
        return (*codes[:3], codes[3][:-1] + "Z") not in present
    return component in ("Z", "U", "")
