"""From a Stream to the paths of one event, with a reason for everything left out."""

import logging
import math
from dataclasses import dataclass
from itertools import product

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from .errors import InputError, TooFewReceiversError
from .inversion.paths import Paths
from .receivers import Codes, Receiver, StationIndex
from .signal.records import UnusableError, assemble, traces_by_channel
from .solvers.protocol import GreenLibrary

_log = logging.getLogger(__name__)

DEFAULT_TOLERANCE_S = 5.0
_MIN_STATIONS = 3
_LONGEST_WINDOW_S = 7200.0
_LONGEST_TRAVEL_S = 600.0


@dataclass
class Intake:
    """The channels of one event. Times count in seconds from `reference`."""

    reference: UTCDateTime
    window_s: tuple[float, float]  # of the origin time
    whole_record: bool  # whether the user left the window open
    traces: dict[Codes, list[Trace]]
    receivers: list[Receiver]
    dropped: dict[str, str]  # the reason, by SEED id

    @classmethod
    def of(
        cls,
        stream: Stream,
        stations: StationIndex,
        time: UTCDateTime | None,
        tolerance_s: float | None,
    ) -> "Intake":
        """Match the channels of a Stream with their stations."""
        traces = traces_by_channel(stream)
        reference, window_s = _window(traces, time, tolerance_s)
        first, last = reference + window_s[0], reference + window_s[1] + _LONGEST_TRAVEL_S
        timely = [
            codes
            for codes, pieces in traces.items()
            if any(each.stats.endtime > first and each.stats.starttime < last for each in pieces)
        ]
        if not timely:
            start, end = _extent(traces)
            raise InputError(
                f"The records run from {start} to {end}, and miss an event at {reference}. "
                "Check the time, or leave it out."
            )
        receivers, dropped = stations.match(timely, reference + np.mean(window_s))
        if not receivers:
            channel, reason = next(iter(dropped.items()))
            raise InputError(
                f"No record matches a station of the inventory; for one, {channel}: {reason}. "
                "Give the inventory that belongs to these records."
            )
        dropped |= {".".join(c): "no samples in the time window" for c in traces if c not in timely}
        intake = cls(reference, window_s, time is None, traces, receivers, dropped)
        intake._require_stations(receivers)
        return intake

    def paths(self, library: GreenLibrary) -> Paths:
        """Cut and clean the records for a library, and log what is dropped."""
        corners_km = np.array(
            list(product(*zip(library.volume.lower_km, library.volume.upper_km, strict=True)))
        )
        functions = {id(each): each for each in library.functions.values()}.values()
        longest_s = max((each.travel_time_s(corners_km).max() for each in functions), default=0.0)
        # Before the window, enough to measure the noise; after it, enough for the last arrival.
        margin_s = 0.4 * longest_s + 2 * np.ptp(library.window_s)
        span_s = self.window_s[0] - margin_s, self.window_s[1] + longest_s + margin_s / 2
        if self.whole_record:  # a record may have been cut to start at the first arrival
            self.window_s = self.window_s[0] - longest_s / 2, self.window_s[1]
        served = {receiver for receiver, _ in library.functions}
        records = []
        for receiver in self.receivers:
            try:
                if receiver not in served:
                    raise UnusableError("the solver has no phase for it (does the model lack Vs?)")
                records.append(
                    assemble(receiver, self.traces[receiver.codes], self.reference, span_s)
                )
            except UnusableError as reason:
                self.dropped[receiver.id] = str(reason)
        self._require_stations([record.receiver for record in records])
        paths = Paths(records, library)
        if len(paths) <= paths.free.sum():
            raise TooFewReceiversError(
                f"{len(paths)} arrivals cannot fix {paths.free.sum() + 1} unknowns. "
                "Add stations, or horizontal channels and a model with Vs."
            )
        for channel, cause in self.dropped.items():
            _log.warning("Dropped %s: %s.", channel, cause)
        return paths

    def _require_stations(self, receivers: list[Receiver]) -> None:
        places = {(each.latitude, each.longitude, each.depth_km) for each in receivers}
        count = min(len(places), len({each.codes[:2] for each in receivers}))
        if count < _MIN_STATIONS:
            causes = "".join(f" Dropped {c}: {why}." for c, why in list(self.dropped.items())[:3])
            raise TooFewReceiversError(
                f"Too few receivers: usable records come from {count} station(s), and a location "
                f"needs {_MIN_STATIONS} at different places. Add records or their metadata.{causes}"
            )


def _extent(traces: dict[Codes, list[Trace]]) -> tuple[UTCDateTime, UTCDateTime]:
    stats = [trace.stats for pieces in traces.values() for trace in pieces]
    return min(each.starttime for each in stats), max(each.endtime for each in stats)


def _window(
    traces: dict[Codes, list[Trace]], time: UTCDateTime | None, tolerance_s: float | None
) -> tuple[UTCDateTime, tuple[float, float]]:
    """Give a reference time, and the span around it in which the origin time is sought."""
    if time is None:
        if tolerance_s is not None:
            raise InputError("A time tolerance needs a time. Give both, or neither.")
        time, end = _extent(traces)
        window_s = 0.0, end - time
    else:
        tolerance_s = DEFAULT_TOLERANCE_S if tolerance_s is None else tolerance_s
        if not 0 <= tolerance_s < math.inf:
            raise InputError(f"The time tolerance must be 0 s or more, not {tolerance_s}.")
        time, window_s = as_time(time), (-float(tolerance_s), float(tolerance_s))
    if window_s[1] - window_s[0] > _LONGEST_WINDOW_S:
        raise InputError(
            f"The origin time would be sought over {window_s[1] - window_s[0]:.0f} s; the limit "
            f"is {_LONGEST_WINDOW_S:.0f} s. Give a rough time, and a smaller tolerance."
        )
    return time, window_s


def as_time(value: object) -> UTCDateTime:
    """Read a time as UTCDateTime does, but fail with an InputError."""
    try:
        return UTCDateTime(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"{value!r} is not a time. Write it like 2024-03-01T12:30:05.2."
        ) from error
