"""An Inventory indexed by codes, to find the receiver behind a trace."""

import difflib
from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from obspy import Inventory, UTCDateTime
from obspy.core.inventory import Channel, Station

from ..errors import InputError
from .channels import (
    STEEP_DEG,
    Axis,
    along,
    is_hydrophone,
    is_seismic,
    rotation,
    shows_p,
    split_channel,
)
from .frames import aperture_km, frame_around
from .receivers import Codes, Place, Receiver, in_frame, strays

_WIDEST_KM = 4096.0
_SAME_PLACE = 1e-4, 1e-4, 0.01  # degrees and km: about 10 m


class StationIndex:
    """An Inventory indexed by codes, to find the receiver behind a trace."""

    def __init__(self, inventory: Inventory) -> None:
        self._stations: dict[tuple[str, str], list[Station]] = defaultdict(list)
        for network in inventory:
            for station in network:
                self._stations[network.code, station.code].append(station)
        self._all = [(key, each) for key, own in self._stations.items() for each in own]
        self._dates_s: dict[Codes, list[float]] = {}
        self._known: dict[tuple[Codes, tuple | None], tuple[_Epoch, set[str]]] = {}
        if not self._stations:
            raise InputError("The inventory holds no stations. Give one that covers the records.")

    def lacks(self, network: str, station: str) -> bool:
        """Say whether a record with these codes would find no station."""
        return self.key(network, station) not in self._stations

    def key(self, network: str, station: str) -> tuple[str, str]:
        """Give the inventory's codes for a record's."""
        # A record without a network code still finds its station, if only one has its name. A list
        # without networks may give the station's code alone, or both run together.
        keys = (network or self._network_of(station), station), ("", network + station)
        return next((key for key in keys if key in self._stations), ("", station))

    def channels(self, time: UTCDateTime | None, until: UTCDateTime | None = None) -> list[Codes]:
        """List each seismic channel that is open at `time`, or at some time until another, or ever.

        A station that lists no channel gives one whose code is empty.
        """
        span = {"starttime": time, "endtime": time if until is None else until}
        found = [
            (*key, *tail)
            for key, station in self._all
            for tail in [(c.location_code, c.code) for c in station if c.is_active(**span)]
            or [("", "")] * (not station.channels)
            if station.is_active(**span) and is_seismic(tail[1])
        ]
        return list(dict.fromkeys(found))  # type: ignore[arg-type]

    def dates_s(self, codes: Codes, first_s: float, last_s: float) -> list[float]:
        """List when a channel's epochs start or end within a span, in seconds since 1970."""
        if codes not in self._dates_s:
            dates = _dates(self._stations.get(self.key(*codes[:2]), []), codes[2:])
            self._dates_s[codes] = sorted({each.timestamp for each in dates})
        return [each for each in self._dates_s[codes] if first_s < each < last_s]

    def epochs(self, codes: Codes, first_s: float, last_s: float) -> list[tuple[float, float, Any]]:
        """Divide a span where a channel's place, direction or gain changes, and give those."""
        # A time that no epoch covers goes with its neighbour.
        parts: list[tuple[float, float, Any]] = []
        for start_s, end_s in pairwise([first_s, *self.dates_s(codes, first_s, last_s), last_s]):
            try:
                epoch = self._epoch(codes, UTCDateTime((start_s + end_s) / 2), set())
                state: Any = epoch.place, _axis(epoch.channel)
            except LookupError:
                state = parts[-1][2] if parts else None
            joins = parts and parts[-1][2] in (None, state)
            parts.append((parts.pop()[0] if joins else start_s, end_s, state))
        return parts

    def all_receivers(self, time: UTCDateTime | None, with_s: bool = False) -> list[Receiver]:
        """List each channel open at `time`, or ever, as it is and not rotated."""
        # A station without channels gets a vertical one, and a horizontal too if `with_s`.
        stand_ins = ["HHZ", "HHN"][: 1 + with_s]
        codes = [
            (network, station, location, name)
            for network, station, location, code in self.channels(time)
            for name in ([code] if code else stand_ins)
        ]
        return self.match(codes, time)[0]

    def match(
        self,
        channels: Iterable[Codes],
        time: UTCDateTime | None,
        notes: set[str] | None = None,
        *,
        rotate: bool = False,
    ) -> tuple[list[Receiver], dict[str, str]]:
        """Find the receivers of some channels at `time`, and say why the others have none.

        What had to be assumed is added to `notes`. If `rotate`, three oblique channels give way to
        a vertical and two horizontals.
        """
        notes = set() if notes is None else notes
        sensors: dict[Codes, dict[Codes, _Epoch]] = defaultdict(dict)
        channels, dropped = list(channels), {}
        for codes in channels:
            try:
                epoch = self._epoch(codes, time, notes)
                sensors[(*codes[:3], split_channel(codes[3])[0])][codes] = epoch
            except LookupError as reason:
                dropped[".".join(codes)] = str(reason)
        found: dict[Codes, Receiver] = {}
        for epochs in sensors.values():
            turned = _rotated(epochs, notes) if rotate else None
            found |= zip(epochs, turned or _as_they_are(epochs, notes), strict=True)
        return [found[codes] for codes in dict.fromkeys(channels) if codes in found], dropped

    def channel(self, codes: Codes, time: UTCDateTime | None) -> Channel | None:
        """Give the inventory's own entry for a channel at a time, if it has one."""
        try:
            return self._epoch(codes, time, set()).channel
        except LookupError:
            return None

    def _epoch(self, codes: Codes, time: UTCDateTime | None, notes: set[str]) -> "_Epoch":
        """Give what `_look_up` does. That changes only at the station's own dates."""
        dates_ns = self._station_dates_ns.get(self.key(*codes[:2]), [])
        own = set[str]()
        era = None if time is None else (bisect_left(dates_ns, time.ns), bisect(dates_ns, time.ns))
        if (codes, era) not in self._known:
            self._known[codes, era] = self._look_up(codes, time, own), own
        epoch, own = self._known[codes, era]
        notes |= own
        return epoch

    @cached_property
    def _station_dates_ns(self) -> dict[tuple[str, str], list[int]]:
        return {key: sorted(date.ns for date in _dates(own)) for key, own in self._stations.items()}

    def _look_up(self, codes: Codes, time: UTCDateTime | None, notes: set[str]) -> "_Epoch":
        key = self.key(*codes[:2])
        if key not in self._stations:
            known = [".".join(each) for each in self._stations]
            nearest = difflib.get_close_matches(".".join(codes[:2]), known, n=1, cutoff=0)
            raise LookupError(
                f"no coordinates for its station (the nearest code that has some is {nearest[0]})"
            )
        if not is_seismic(codes[3]):
            raise LookupError("not a ground-motion channel")
        stations = [each for each in self._stations[key] if each.is_active(time)]
        here = [
            (s, channel) for s in stations for channel in s if channel.location_code == codes[2]
        ]
        listed = [pair for pair in here if pair[1].code == codes[3]]
        active = [pair for pair in listed if pair[1].is_active(time)]
        if not stations or (listed and not active):
            raise LookupError(f"the inventory has no epoch for it at {time}")
        # An entry with no channel code stands for its whole location.
        owners = (
            active or [pair for pair in here if not pair[1].code] or [(s, None) for s in stations]
        )
        places = [_place(station, channel, notes) for station, channel in owners]
        if len(places) > 1 and (np.ptp(places, axis=0) > _SAME_PLACE).any():
            notes.add(
                f"Conflict: epochs of {'.'.join(codes[:2])} overlap and give different positions; "
                "the one that starts last was used."
            )
        latest = max(range(len(owners)), key=lambda n: _start_s(*owners[n]))
        stem = split_channel(codes[3])[0]
        fellows = [
            c for _, c in here if c.code and split_channel(c.code)[0] == stem and c.is_active(time)
        ]
        return _Epoch(places[latest], owners[latest][1] if active else None, fellows)

    @cached_property
    def network(self) -> tuple[Place, ...]:
        """Latitude, longitude and depth of each place where a sensor ever stood, strays aside."""
        places = {
            _place(station, channel, set())
            for _, station in self._all
            for channel in station.channels or [None]
        }
        return tuple(sorted(places - strays(list(places)).keys()))

    @cached_property
    def aperture_km(self) -> float:
        """The width of the whole network, up to the most that a solver serves."""
        frame = frame_around(self.network)
        return min(aperture_km(in_frame(frame, self.network)), _WIDEST_KM)

    def ground_km(self, receivers: Sequence[Receiver]) -> float | None:
        """Give the depth of the highest ground over some receivers, if that is above them all."""
        # Sensors that are all below sea level are in a mine or under the sea, so it is 0 at most.
        heights_m = [0.0]
        for key in {self.key(*each.codes[:2]) for each in receivers}:
            for station in self._stations[key]:
                heights_m += [
                    channel.depth - 1e3 * _place(station, channel, set())[2] for channel in station
                ]
        ground_km = 0.0 - max(heights_m) / 1e3
        return ground_km if ground_km < min(each.depth_km for each in receivers) - 1e-6 else None

    def identity(self) -> list[tuple]:
        """List all of the inventory that bears on a location and on its polarities."""
        names = ["code", "location_code", "latitude", "longitude", "elevation", "depth"]
        names += ["dip", "azimuth"]
        return [
            (
                key,
                str(each.start_date),
                str(each.end_date),
                *(getattr(each, n, None) for n in names),
                *(["reversed"] if each is not station and _gain_sign(each) < 0 else []),
            )
            for key, station in self._all
            for each in (station, *station)
        ]

    def responses(self) -> list[object]:
        """List every number and unit of the channels' responses."""
        parts = [
            [channel.response.instrument_sensitivity, *channel.response.response_stages]
            for _, station in self._all
            for channel in station
            if channel.response
        ]
        return [[each and sorted(vars(each).items()) for each in part] for part in parts]

    def _network_of(self, station: str) -> str:
        networks = [network for network, code in self._stations if code == station]
        return networks[0] if len(networks) == 1 else ""


class _Epoch(NamedTuple):
    """What the inventory says of a channel at one time."""

    place: Place
    channel: Channel | None
    fellows: list[Channel]  # all that it lists of the same sensor


def _dates(stations: list[Station], only: tuple[str, str] | None = None) -> list[UTCDateTime]:
    """List where the epochs of stations start and end, and those of their channels or of one."""
    channels = [c for each in stations for c in each if only in (None, (c.location_code, c.code))]
    dates = (date for each in stations + channels for date in (each.start_date, each.end_date))
    return [date for date in dates if date is not None]


def _axis(channel: Channel | None) -> Axis:
    if channel is None:
        return Axis()
    sensitivity = channel.response and channel.response.instrument_sensitivity
    return Axis(channel.azimuth, channel.dip, sensitivity.value if sensitivity else None)


def _as_they_are(epochs: Mapping[Codes, _Epoch], notes: set[str]) -> list[Receiver]:
    """Give a receiver for each of one sensor's channels."""
    fellows = next(iter(epochs.values())).fellows
    sensor = {split_channel(channel.code)[1]: _axis(channel) for channel in fellows}
    sensor |= {split_channel(codes[3])[1]: _axis(each.channel) for codes, each in epochs.items()}
    receivers = []
    for codes, epoch in epochs.items():
        vertical, contradiction = shows_p(codes[3], sensor)
        if contradiction:
            notes.add(f"{'.'.join(codes)} {contradiction}.")
        receivers.append(Receiver(codes, *epoch.place, vertical))
    return receivers


def _rotated(epochs: Mapping[Codes, _Epoch], notes: set[str]) -> list[Receiver] | None:
    """Give a vertical and two horizontals for a sensor's channels, if those are oblique."""
    matrix = rotation({split_channel(c[3])[1]: _axis(each.channel) for c, each in epochs.items()})
    if matrix is None:
        return None
    (codes, epoch), names = next(iter(epochs.items())), [codes[3] for codes in epochs]
    stem = split_channel(codes[3])[0]
    dips = any(_axis(each.channel).dip for each in epochs.values())
    assumed = "" if dips else ", as a symmetric sensor"
    notes.add(f"{'.'.join(codes[:3])}.{'/'.join(names)} were rotated to {stem}Z/N/E{assumed}.")
    mixes = [tuple(zip(names, row, strict=True)) for row in matrix.tolist()]
    return [
        Receiver((*codes[:3], stem + name), *epoch.place, name == "Z", mix)
        for name, mix in zip("ZNE", mixes, strict=True)
    ]


def _start_s(station: Station, channel: Channel | None) -> float:
    start = (channel and channel.start_date) or station.start_date
    return start.timestamp if start else -np.inf


def _place(station: Station, channel: Channel | None, notes: set[str]) -> Place:
    """Give where a sensor stands."""
    owner = station if channel is None else channel
    if (
        not (owner.latitude or owner.longitude)
        and abs(station.latitude) + abs(station.longitude) > 1
    ):
        notes.add(f"A channel of {station.code} lies at 0°, 0°; the station's own place was used.")
        owner = station
    elevation_m = float(owner.elevation)
    # StationXML defines a channel's elevation as the sensor's, but many files repeat the ground's.
    if channel is not None and channel.depth > 0 and elevation_m == station.elevation:
        elevation_m -= channel.depth
        notes.add(
            f"Borehole: {station.code} has a channel at the station's own elevation and "
            f"{channel.depth:g} m deep; that elevation was taken for the ground."
        )
    return float(owner.latitude), float(owner.longitude), 0.0 - elevation_m / 1e3


def unit_vector(receiver: Receiver, channel: Channel | None) -> np.ndarray | None:
    """Give the direction of a channel's positive motion, in up, north and east, if it is known."""
    azimuth, dip, _ = _axis(channel)
    component = split_channel(receiver.codes[3])[1]
    if dip is None or (dip in (0, 90, -90) and (dip != 0) != receiver.vertical):
        if component in ("L", "Q", "W"):
            return None
        dip = -90.0 if receiver.vertical else 0.0
    if azimuth is None or (component == "E" and azimuth == 0 == dip and not receiver.vertical):
        azimuth = 0.0 if abs(dip) == 90 else {"N": 0.0, "E": 90.0}.get(component)
    return None if azimuth is None else along(azimuth, dip)


def upward_sign(receiver: Receiver, channel: Channel | None) -> int:
    """Give +1 if positive counts are upward ground motion, -1 if downward, and 0 if neither.

    A dip of +90° reverses a vertical, and so does a negative gain; together they cancel. A vertical
    that the inventory does not describe is taken to point up, as SEED's convention has it.
    """
    if not receiver.vertical or is_hydrophone(receiver.codes[3]):
        return 0
    if receiver.mix:  # the rotation has allowed for its channels' dips and gains
        return 1
    if split_channel(receiver.codes[3])[1] == "L":
        return 0
    dip_deg = _axis(channel).dip
    points_down = dip_deg is not None and dip_deg > STEEP_DEG
    return (-1 if points_down else 1) * _gain_sign(channel)


def _gain_sign(channel: Channel | None) -> int:
    """Give -1 if a channel's response reverses the signal, and otherwise +1."""
    response = channel.response if channel is not None else None
    if response is None:
        return 1
    # Files state a reversal in the overall sensitivity, in one stage's gain, or in both.
    sensitivity = response.instrument_sensitivity
    if sensitivity is not None and (sensitivity.value or 0) < 0:
        return -1
    reversals = 0
    for stage in response.response_stages:
        reversals += (stage.stage_gain or 0) < 0
        if (getattr(stage, "normalization_factor", None) or 0) < 0:
            # Some sensors have a zero on the positive real axis, whose sign that factor cancels.
            reversals += not any(zero.real > 0 and zero.imag == 0 for zero in stage.zeros)
    return -1 if reversals % 2 else 1
