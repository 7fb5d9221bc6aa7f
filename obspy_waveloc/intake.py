"""From a Stream to the paths of one event, with a reason for everything left out."""

import logging
import math
from collections.abc import Iterable
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import product

import numpy as np
from obspy import Inventory, Stream, Trace, UTCDateTime
from obspy.core.event import Pick

from .errors import InputError, TooFewReceiversError
from .geometry import Volume
from .inversion.paths import GivenPick, Paths
from .io.stations import inventory_from_sac
from .receivers import Codes, Receiver, StationIndex, as_horizontal, lone_verticals
from .settings import Settings, changed, search_region
from .signal.bands import band_pass
from .signal.records import Record, UnusableError, assemble, traces_by_channel
from .solvers.protocol import GreenLibrary

_log = logging.getLogger(__name__)

DEFAULT_TOLERANCE_S = 5.0
MAX_CHANNELS = 6000
MAX_WINDOW_S = 7200.0
_MIN_STATIONS = 3
# Records up to this many times as long as the search needs are used whole. Longer ones are cut
# around the origin, on a grid of this many steps to the span. So no cut depends on the rough time.
_WHOLE_SPANS, _CUT_STEPS = 3.0, 8
_LONGEST_TRAVEL_S = 600.0
_FIRST_ARRIVALS = {"", "g", "n", "b", "*"}  # what may follow P or S in a given pick's phase


def station_index(inventory: Inventory | None, stream: Stream) -> StationIndex:
    """Index an inventory, or without one the records' SAC headers."""
    if inventory is None:
        traces_by_channel(stream)  # refuses what is no Stream
        inventory = inventory_from_sac(stream)
    return StationIndex(inventory)


class Intake:
    """The channels of one event, matched with their stations.

    Times count in seconds from `reference`, the records' start. The origin time is sought in
    `window_s`.
    """

    def __init__(
        self,
        stream: Stream,
        stations: StationIndex,
        settings: Settings,
        time: UTCDateTime | None = None,
        tolerance_s: float | None = None,
        picks: Iterable[Pick] = (),
    ) -> None:
        self._settings, self._whole_record = settings, time is None
        self._traces = traces_by_channel(stream)
        self.reference, end = _extent(self._traces)
        self._length_s = end - self.reference
        self.window_s = _window(self.reference, end, time, tolerance_s)
        self.dropped: dict[str, str] = {}  # the reason, by SEED id
        self.notes: set[str] = set()
        epoch = self.reference + np.mean(self.window_s)
        self.recorded, unmatched = stations.match(self._wanted(), epoch, self.notes)
        if unmatched and not self.recorded:
            channel, reason = next(iter(unmatched.items()))
            raise InputError(
                f"No record matches a station of the inventory; for one, {channel}: {reason}. "
                "Give the inventory that belongs to these records."
            )
        self.dropped |= unmatched
        self._picks = self._given(picks, stations, epoch)
        self.picked = [pick.receiver for pick in self._picks]
        self.receivers = list(dict.fromkeys(self.recorded + self.picked))
        self.require_stations(self.receivers)
        self.region = search_region(settings, stations, self.receivers)

    def asked(self, with_lone_s: bool) -> list[Receiver]:
        """Give the receivers to ask a solver for, with or without S on lone verticals."""
        lone = lone_verticals(self.recorded) if with_lone_s and "S" in self._settings.phases else []
        return list(dict.fromkeys([*self.receivers, *map(as_horizontal, lone)]))

    def _wanted(self) -> list[Codes]:
        """Give the channels that are not excluded, and that may hold the event."""
        if len(self._traces) > MAX_CHANNELS:
            raise InputError(
                f"The records hold {len(self._traces):,} channels; the limit is {MAX_CHANNELS:,}. "
                "Select those nearest the event."
            )
        first_ns = (self.reference + self.window_s[0]).ns
        last_ns = (self.reference + self.window_s[1] + _LONGEST_TRAVEL_S).ns
        timely = {
            codes
            for codes, pieces in self._traces.items()
            if any(p.stats.endtime.ns > first_ns and p.stats.starttime.ns < last_ns for p in pieces)
        }
        if not timely:
            start, end = _extent(self._traces)
            raise InputError(
                f"The records run from {start} to {end}, and miss an event at "
                f"{self.reference + np.mean(self.window_s)}. Check the time, or leave it out."
            )
        for codes in self._traces:
            if self._excludes(codes):
                self.dropped[".".join(codes)] = "excluded by the settings"
            elif codes not in timely:
                self.dropped[".".join(codes)] = "no samples in the time window"
        return [codes for codes in self._traces if ".".join(codes) not in self.dropped]

    def _excludes(self, codes: Codes) -> bool:
        names = codes[1], ".".join(codes[:2]), ".".join(codes)
        return any(fnmatchcase(name, each) for each in self._settings.exclude for name in names)

    def _given(
        self, picks: Iterable[Pick], stations: StationIndex, epoch: UTCDateTime
    ) -> list[GivenPick]:
        """Keep the user's earliest P and S of each station."""
        given: dict[tuple[str, str, str], GivenPick] = {}
        picks = list(picks)
        if not all(isinstance(pick, Pick) and pick.time and pick.waveform_id for pick in picks):
            raise InputError("Give picks as ObsPy Picks, each with a time and a waveform_id.")
        for pick in sorted(picks, key=lambda pick: pick.time):
            place, phase = pick.waveform_id, pick.phase_hint or "?"
            station = place.network_code or "", place.station_code or ""
            codes = *station, place.location_code or "", place.channel_code or ""
            found, reasons = stations.match([codes], epoch, self.notes)
            reason = next(iter(reasons.values()), None)
            if phase[0] not in self._settings.phases or phase[1:] not in _FIRST_ARRIVALS:
                reason = f"not a first arrival of {' or '.join(self._settings.phases)}"
            elif self._excludes(codes) or pick.evaluation_status == "rejected":
                reason = "excluded"
            if reason:
                self.dropped[f"the {phase} pick on {'.'.join(codes)}"] = reason
                continue
            receiver = replace(found[0], vertical=phase[0] == "P")
            error_s = pick.time_errors.uncertainty if pick.time_errors else None
            own = GivenPick(receiver, phase[0], pick.time - self.reference, error_s, pick)
            given.setdefault((*receiver.codes[:2], phase[0]), own)
        return list(given.values())

    def records(self, span_s: tuple[float, float], served: Iterable[Receiver]) -> list[Record]:
        """Cut and clean the channels that the solver serves."""
        served, records = set(served), []
        for receiver in self.recorded:
            try:
                if receiver not in served:
                    raise UnusableError(
                        "no synthetic for it: the model lacks Vs, or a master a clear record"
                    )
                records.append(
                    assemble(receiver, self._traces[receiver.codes], self.reference, span_s)
                )
            except UnusableError as reason:
                self.dropped[receiver.id] = str(reason)
        return records

    def window_for(self, library: GreenLibrary) -> tuple[float, float]:
        """Give the span of origin times to search."""
        # A record may have been cut to start at the first arrival.
        return self.window_s[0] - self._whole_record * _longest_s(library) / 2, self.window_s[1]

    def span_s(self, library: GreenLibrary, origin_s: float | None = None) -> tuple[float, float]:
        """Give the span of record to use: around an origin time, or for any in the window."""
        longest_s = _longest_s(library)
        # Before the window, enough to measure the noise; after it, enough for the last arrival.
        margin_s = 0.4 * longest_s + 2 * np.ptp(library.window_s)
        needed_s = np.array([-margin_s, longest_s + margin_s / 2])
        if self._length_s <= _WHOLE_SPANS * np.ptp(needed_s) + np.ptp(self.window_s):
            return 0.0, self._length_s + margin_s
        step_s = np.ptp(needed_s) / _CUT_STEPS
        first_s, last_s = self.window_s if origin_s is None else (origin_s, origin_s)
        first_s, last_s = needed_s + step_s * np.array([first_s // step_s, last_s // step_s + 1])
        return first_s, last_s

    def paths(self, library: GreenLibrary, span_s: tuple[float, float]) -> Paths:
        """Join the records within a span, and the picks, with a library."""
        records = self.records(span_s, (receiver for receiver, _ in library.functions))
        if library.band_hz:
            records = [band_pass(record, library.band_hz) for record in records]
        picks = [pick for pick in self._picks if (pick.receiver, pick.phase) in library.functions]
        phases = self._settings.phases
        self.require_stations(
            [
                r.receiver
                for r in records
                if any((r.receiver, p) in library.functions for p in phases)
            ]
            + [pick.receiver for pick in picks]
        )
        volume, ground_km = self._volume(library), self.region.ground_km
        if ground_km is None:
            ground_km = min(each.depth_km for each in self.receivers)
        # The top is the ground, unless the user or a master drew it lower.
        drawn = self.region.depth_km is not None or library.anchor_km is not None
        grounded = not drawn or volume.lower_km[2] <= ground_km
        paths = Paths(records, library, volume, phases, picks, ground_km, grounded)
        if (count := (~paths.borrowed).sum()) <= paths.free.sum():
            raise TooFewReceiversError(
                f"{count} arrivals cannot fix {paths.free.sum() + 1} unknowns. "
                "Add stations, or horizontal channels and a model with Vs, or fix the depth."
            )
        return paths

    def report(self, library: GreenLibrary) -> None:
        """Log what was assumed, and what was dropped."""
        self.notes.update(library.notes)
        for note in sorted(self.notes):
            _log.info(note)
        for channel, cause in self.dropped.items():
            _log.warning("Dropped %s: %s.", channel, cause)

    def _volume(self, library: GreenLibrary) -> Volume:
        """Give what the user's region and the library's volume have in common."""
        asked = self.region.volume(library.frame, library.volume)
        lower_km = np.maximum(asked.lower_km, library.volume.lower_km)
        upper_km = np.minimum(asked.upper_km, library.volume.upper_km)
        if (lower_km > upper_km).any():
            raise InputError(
                f"The search region ({asked}) lies outside the model ({library.volume}). "
                "Move the region, or extend the model."
            )
        return Volume(lower_km, upper_km)

    def remarks(self, paths: Paths) -> list[str]:
        """Give what belongs on the Event: the search, the settings, and what was left out."""
        frame, (first_s, last_s) = paths.library.frame, self.window_for(paths.library)
        search = (
            f"Searched {paths.volume} from {frame.latitude:.5f}°, {frame.longitude:.5f}°, and "
            f"{self.reference + first_s} to {self.reference + last_s}, with synthetics of "
            f"{paths.library.frequency_hz:.3g} Hz."
        )
        settings = [f"Settings:\n{self._settings.toml()}"] if changed(self._settings) else []
        dropped = [f"Dropped {channel}: {reason}." for channel, reason in self.dropped.items()]
        return [search, *settings, *sorted(self.notes), *dropped]

    def require_stations(self, receivers: list[Receiver]) -> None:
        """Refuse to go on with too few."""
        places = {each.place for each in receivers}
        count = min(len(places), len({each.codes[:2] for each in receivers}))
        if count < _MIN_STATIONS:
            causes = "".join(f" Dropped {c}: {why}." for c, why in list(self.dropped.items())[:3])
            raise TooFewReceiversError(
                f"Too few receivers: usable records come from {count} station(s), and a location "
                f"needs {_MIN_STATIONS} at different places. Add records or their metadata.{causes}"
            )


def _longest_s(library: GreenLibrary) -> float:
    """Give the longest travel time from a library's volume."""
    sides = zip(library.volume.lower_km, library.volume.upper_km, strict=True)
    corners_km = np.array(list(product(*sides)))
    functions = {id(each): each for each in library.functions.values()}.values()
    return max((each.travel_time_s(corners_km).max() for each in functions), default=0.0)


def _extent(traces: dict[Codes, list[Trace]]) -> tuple[UTCDateTime, UTCDateTime]:
    stats = [trace.stats for pieces in traces.values() for trace in pieces]
    return min(each.starttime for each in stats), max(each.endtime for each in stats)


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


def as_time(value: object) -> UTCDateTime:
    """Read a time as UTCDateTime does, but fail with an InputError."""
    try:
        return UTCDateTime(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{value!r} is not a time. Write it like 2024-03-01T12:30:05.2."
        ) from error
