"""Match a Stream's channels with their stations, with a reason for all left out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Pick

from ..errors import InputError, TooFewReceiversError
from ..network.receivers import Codes, Place, Receiver, as_horizontal, lone_verticals, strays
from ..network.stations import StationIndex, upward_sign
from ..network.volumes import SearchRegion
from ..settings import Settings
from ..signal.changes import Traces, as_at, moments
from ..signal.records import traces_by_channel
from ..signal.ringing import Filter
from .arrivals import codes_of
from .formats.sac import inventory_from_sac
from .times import as_time

DEFAULT_TOLERANCE_S = 5.0
MAX_CHANNELS = 6000
MAX_WINDOW_S = 7200.0
MIN_STATIONS = 3
_LONGEST_TRAVEL_S = 600.0
_P_KM_S = 4.0  # a slow P: by then the waves of an event have reached its network
_FIRST_ARRIVALS = {"", "g", "n", "b", "*"}  # what may follow P or S in a given pick's phase
Dropped = Mapping[str, str]  # the reason, by SEED id


@dataclass(frozen=True)
class GivenPick:
    """An arrival time from the user."""

    receiver: Receiver
    phase: str
    time_s: float
    error_s: float | None
    original: object  # goes back on the Event untouched


@dataclass(frozen=True)
class Timing:
    """When the records are, and when the origin may be. Seconds count from `reference`."""

    reference: UTCDateTime  # the records' start
    length_s: float
    window_s: tuple[float, float]  # of origin times
    whole_record: bool  # whether that window is the records' own, for want of a rough time

    @classmethod
    def of(cls, traces: Traces, time: UTCDateTime | None, tolerance_s: float | None) -> "Timing":
        """Place a rough time, if there is one, on some records."""
        start, end = _extent(traces)
        return cls(start, end - start, _window(start, end, time, tolerance_s), time is None)

    @property
    def epoch(self) -> UTCDateTime:
        """The time at which the inventory is read."""
        return self.reference + np.mean(self.window_s)


class Known(NamedTuple):
    """An event that a scan has found."""

    place: Place
    time: UTCDateTime
    arrivals: Mapping


class Scanned(NamedTuple):
    """What a scan knows of the records around a candidate. Seconds count from `reference`."""

    reference: UTCDateTime
    events: Sequence[Known]  # they keep their own onsets
    ringing: Filter | None
    ends_s: Mapping[str, float]  # of each station's records, which run from 0


@dataclass(frozen=True)
class Matched:
    """The channels and picks of one event that have a station."""

    traces: Traces
    timing: Timing
    recorded: list[Receiver]
    picks: list[GivenPick]
    region: SearchRegion
    dropped: Dropped
    notes: frozenset[str]  # what had to be assumed
    scanned: Scanned | None = None
    upward_signs: Mapping[Codes, int] = field(default_factory=dict)  # of the recorded verticals

    def receivers(self, with_lone_s: bool) -> list[Receiver]:
        """Give the receivers to ask a solver for, with or without S on lone verticals."""
        lone = lone_verticals(self.recorded) if with_lone_s else []
        picked = [pick.receiver for pick in self.picks]
        return list(dict.fromkeys([*self.recorded, *picked, *map(as_horizontal, lone)]))


def match_channels(
    stream: Stream,
    stations: StationIndex | None,
    settings: Settings,
    time: UTCDateTime | None = None,
    tolerance_s: float | None = None,
    picks: Iterable[Pick] = (),
    *,
    rotate: bool = True,
    moment: UTCDateTime | None = None,
) -> Matched:
    """Find the receiver of each channel and pick. Without stations, SAC headers give them.

    Stations that change within the records are taken as at `moment`; by default, the event's.
    """
    traces: Traces = traces_by_channel(stream)
    stations = stations or StationIndex(inventory_from_sac(stream))
    timing = Timing.of(traces, time, tolerance_s)
    notes = set[str]()
    moment = timing.epoch if moment is None else moment
    if (kept := as_at(traces, stations, moment, notes)) is not traces:
        traces, timing = kept, Timing.of(kept, time, tolerance_s)
    unwanted = _unwanted(traces, timing, settings)
    wanted = [codes for codes in traces if ".".join(codes) not in unwanted]
    recorded, unmatched = stations.match(wanted, moment, notes, rotate=rotate)
    if unmatched and not recorded:
        channel, reason = next(iter(unmatched.items()))
        raise InputError(
            f"No record matches a station of the inventory; for one, {channel}: {reason}. "
            "Give the inventory that belongs to these records."
        )
    given, unusable = _given_picks(picks, stations, timing, settings, notes)
    recorded, given, far = _without_strays(recorded, given)
    dropped = far | unwanted | unmatched | unusable
    receivers = recorded + [pick.receiver for pick in given]
    notes.update(_without_vertical(recorded) if "P" in settings.phases else ())
    require_stations(receivers, dropped)
    region = search_region(settings, stations, receivers)
    signs = {
        each.codes: upward_sign(each, stations.channel(each.codes, moment))
        for each in recorded
        if each.vertical
    }
    return Matched(traces, timing, recorded, given, region, dropped, frozenset(notes), None, signs)


def moments_of(
    stream: Stream,
    stations: StationIndex | None,
    time: UTCDateTime | None = None,
    tolerance_s: float | None = None,
) -> Sequence[UTCDateTime | None]:
    """Give a moment for each state of the network that may have recorded an event."""
    traces = traces_by_channel(stream)
    timing = Timing.of(traces, time, tolerance_s)
    crossing_s = 0.0
    if stations and time is not None:
        crossing_s = stations.aperture_km / _P_KM_S
    first_s = max(timing.window_s[0], 0)
    last_s = min(timing.window_s[1] + crossing_s, timing.length_s)
    found = moments(traces, stations, timing.reference + first_s, timing.reference + last_s)
    return found if len(found) > 1 else [None]


def require_stations(receivers: Sequence[Receiver], dropped: Dropped) -> None:
    """Refuse to go on with too few."""
    places = {each.place for each in receivers}
    count = min(len(places), len({each.codes[:2] for each in receivers}))
    if count < MIN_STATIONS:
        causes = "".join(f" Dropped {c}: {why}." for c, why in list(dropped.items())[:3])
        raise TooFewReceiversError(
            f"Too few receivers: usable records come from {count} station(s), and a location "
            f"needs {MIN_STATIONS} at different places. Add records or their metadata.{causes}"
        )


def _without_strays(
    recorded: list[Receiver], picks: list[GivenPick]
) -> tuple[list[Receiver], list[GivenPick], dict[str, str]]:
    """Leave out the stations whose coordinates cannot be right, and name them."""
    everyone = recorded + [pick.receiver for pick in picks]
    far_km = strays([each.place for each in everyone])
    reasons = {
        each.id: (
            f"its station lies at {each.latitude:g}°, {each.longitude:g}°, over "
            f"{far_km[each.place]:,.0f} km from the rest; check its coordinates"
        )
        for each in everyone
        if each.place in far_km
    }
    near = [each for each in recorded if each.place not in far_km]
    return near, [pick for pick in picks if pick.receiver.place not in far_km], reasons


def _without_vertical(recorded: list[Receiver]) -> list[str]:
    """Name the sensors that can give no P."""
    whole = {each.sensor for each in recorded if each.vertical}
    names = sorted({f"{'.'.join(each.sensor)}?" for each in recorded if each.sensor not in whole})
    return [f"No vertical, and so no P, on {', '.join(names)}."] if names else []


def _unwanted(traces: Traces, timing: Timing, settings: Settings) -> dict[str, str]:
    """Name the channels that are excluded, or that cannot hold the event."""
    if len(traces) > MAX_CHANNELS:
        raise InputError(
            f"The records hold {len(traces):,} channels; the limit is {MAX_CHANNELS:,}. "
            "Select those nearest the event."
        )
    first_ns = (timing.reference + timing.window_s[0]).ns
    last_ns = (timing.reference + timing.window_s[1] + _LONGEST_TRAVEL_S).ns
    in_time = {
        codes
        for codes, pieces in traces.items()
        if any(p.stats.endtime.ns > first_ns and p.stats.starttime.ns < last_ns for p in pieces)
    }
    if not in_time:
        start, end = _extent(traces)
        raise InputError(
            f"The records run from {start} to {end}, and miss an event at {timing.epoch}. "
            "Check the time, or leave it out."
        )
    reasons = {}
    for codes in traces:
        if is_excluded(codes, settings.exclude):
            reasons[".".join(codes)] = "excluded by the settings"
        elif codes not in in_time:
            reasons[".".join(codes)] = "no samples in the time window"
    return reasons


def is_excluded(codes: Codes, patterns: Iterable[str]) -> bool:
    """Say whether a channel matches any of ``STA``, ``NET.STA`` or ``NET.STA.LOC.CHA``."""
    names = codes[1], ".".join(codes[:2]), ".".join(codes)
    return any(fnmatchcase(name, pattern) for pattern in patterns for name in names)


def _given_picks(
    picks: Iterable[Pick],
    stations: StationIndex,
    timing: Timing,
    settings: Settings,
    notes: set[str],
) -> tuple[list[GivenPick], dict[str, str]]:
    """Keep the user's earliest P and S of each station, and say why any pick is unusable."""
    given: dict[tuple[str, str, str], GivenPick] = {}
    picks, dropped = list(picks), {}
    if not all(isinstance(pick, Pick) and pick.time and pick.waveform_id for pick in picks):
        raise InputError("Give picks as ObsPy Picks, each with a time and a waveform_id.")
    for pick in sorted(picks, key=lambda pick: pick.time):
        codes = codes_of(pick)
        phase = pick.phase_hint or "?"
        found, reasons = stations.match([codes], timing.epoch, notes)
        reason = next(iter(reasons.values()), None)
        if phase[0] not in settings.phases or phase[1:] not in _FIRST_ARRIVALS:
            reason = f"not a first arrival of {' or '.join(settings.phases)}"
        elif is_excluded(codes, settings.exclude) or pick.evaluation_status == "rejected":
            reason = "excluded"
        if reason:
            dropped[f"the {phase} pick on {'.'.join(codes)}"] = reason
            continue
        receiver = replace(found[0], vertical=phase[0] == "P")
        error_s = pick.time_errors.uncertainty if pick.time_errors else None
        own = GivenPick(receiver, phase[0], pick.time - timing.reference, error_s, pick)
        given.setdefault((*receiver.codes[:2], phase[0]), own)
    return list(given.values()), dropped


def _extent(traces: Traces) -> tuple[UTCDateTime, UTCDateTime]:
    stats = [trace.stats for pieces in traces.values() for trace in pieces]
    starts = [each.starttime for each in stats]
    ends = [each.endtime for each in stats]
    return min(starts, key=attrgetter("ns")), max(ends, key=attrgetter("ns"))


def _window(
    start: UTCDateTime, end: UTCDateTime, time: UTCDateTime | None, tolerance_s: float | None
) -> tuple[float, float]:
    """Give the span in which the origin time is sought, counted from the records' start."""
    if time is None:
        if tolerance_s is not None:
            raise InputError("A time tolerance needs a time. Give both, or neither.")
        window_s = 0.0, end - start
    else:
        tolerance_s = DEFAULT_TOLERANCE_S if tolerance_s is None else tolerance_s
        if not 0 <= tolerance_s < math.inf:
            raise InputError(f"The time tolerance must be 0 s or more, not {tolerance_s}.")
        middle_s = as_time(time) - start
        window_s = middle_s - tolerance_s, middle_s + tolerance_s
    if window_s[1] - window_s[0] > MAX_WINDOW_S:
        raise InputError(
            f"The origin time would be sought over {window_s[1] - window_s[0]:.0f} s; the limit "
            f"is {MAX_WINDOW_S:.0f} s. Give a rough time, and a smaller tolerance."
        )
    return window_s


def search_region(
    settings: Settings, stations: StationIndex, receivers: Sequence[Receiver]
) -> SearchRegion:
    """Give the limits that some settings put on the search, for some receivers of a network."""
    fixed_km = settings.fixed_depth_km
    depth_km = settings.depth_km if fixed_km is None else (fixed_km, fixed_km)
    ground_km = stations.ground_km(receivers)
    return SearchRegion(
        settings.latitude,
        settings.longitude,
        depth_km,
        stations.network,
        ground_km,
        times_only=settings.measure != "waveforms",
    )
