"""From raw records to ground motion, with a reason for each channel that is left out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from obspy.core.event import Origin

from ...io.matching import Matched, is_excluded, require_stations
from ...network.frames import bearings
from ...network.receivers import Receiver
from ...network.stations import StationIndex
from ...signal.ground_motion import GroundMotion, displacement_spectrum
from ...signal.records import UnusableError
from ...signal.sensing import Sensed, notes_on, sense
from ...signal.units import Unit
from .inversion.windows import START_ERROR_S, Arrivals

_FARTHEST_KM = 1200.0  # past which the Earth's curvature and mantle matter
_MOST_STATIONS = 48  # the nearest; more add time, and errors that the model shares
_NOISE_S, _TAIL_S = 400.0, 450.0  # of record that is kept before the origin, and after the waves
_SETTLE_S = 600.0  # of zeros after a record, in which its filters' ringing dies
_HIGHEST_HZ = 1.6  # that any chosen band is sampled to
_LEAST_LEAD_S = 2.0  # of record ahead of the first arrival, for its baseline


@dataclass(frozen=True)
class Channels:
    """The usable channels. Seconds count from the start's origin time."""

    motion: GroundMotion
    directions: np.ndarray  # in up, north and east
    dropped: dict[str, str]
    notes: list[str]

    @property
    def receivers(self) -> list[Receiver]:
        """Of each channel."""
        return [record.receiver for record in self.motion.records]


def distances_km(start: Origin, receivers: Sequence[Receiver]) -> np.ndarray:
    """Give the straight distance from an origin to each receiver."""
    ranges_km = bearings(start.latitude, start.longitude, [each.place for each in receivers])[0]
    return np.hypot(
        ranges_km, np.maximum(start.depth / 1e3 - np.array([r.depth_km for r in receivers]), 1)
    )


def read_channels(
    matched: Matched,
    stations: StationIndex,
    start: Origin,
    slowest_km_s: float,
    wanted: Sequence[str] | None,
    unit: Unit | None,
    highest_hz: float = _HIGHEST_HZ,
) -> Channels:
    """Cut and clean each channel, and remove its response. `wanted` names the only stations."""
    receivers, dropped = _nearest(matched, start, wanted)
    require_stations(receivers, dropped)
    arrivals = Arrivals.of(distances_km(start, receivers), slowest_km_s, 0.0)
    span_s = -_NOISE_S, arrivals.last_s.max() + _TAIL_S
    # The period holds the span, and a whole number of any table's samples.
    period_s = 10 * 2.0 ** int(np.ceil(np.log2((span_s[1] + _NOISE_S + _SETTLE_S) / 10)))
    usable = []
    for receiver, first_s, last_s in zip(receivers, arrivals.first_s, arrivals.last_s, strict=True):
        try:
            channel = sense(receiver, matched.traces, stations, start.time, span_s, unit)
            usable.append((_whole(channel, first_s, last_s), first_s))
        except UnusableError as reason:
            dropped[receiver.id] = str(reason)
    require_stations([each.record.receiver for each, _ in usable], dropped)
    channels = [each for each, _ in usable]
    top_hz = max(highest_hz, _HIGHEST_HZ)
    motion = GroundMotion(
        [each.record for each in channels],
        np.array([each.instrument.band_hz for each in channels]),
        np.array([displacement_spectrum(*each, period_s, top_hz) for each in usable]),
        period_s,
    )
    notes = matched.notes.union(notes_on(channels))
    directions = np.array([each.direction for each in channels])
    relevant = sorted(each for each in notes if "so no P" not in each)
    return Channels(motion, directions, dropped, relevant)


def _nearest(
    matched: Matched, start: Origin, wanted: Sequence[str] | None
) -> tuple[list[Receiver], dict[str, str]]:
    """Give the receivers of the nearest stations, or of those named, and all dropped so far."""
    receivers = []
    dropped = dict(matched.dropped)
    sites = set[tuple]()
    for distance_km, each in sorted(
        zip(distances_km(start, matched.recorded), matched.recorded, strict=True)
    ):
        if wanted is not None and not is_excluded(each.codes, wanted):
            dropped[each.id] = "not among the stations that were named"
        elif distance_km > _FARTHEST_KM:
            dropped[each.id] = f"{distance_km:.0f} km away, too far for flat layers"
        elif wanted is None and len(sites | {each.codes[:2]}) > _MOST_STATIONS:
            dropped[each.id] = f"not among the {_MOST_STATIONS} nearest stations"
        else:
            receivers.append(each)
            sites.add(each.codes[:2])
    return receivers, dropped


def _whole(channel: Sensed, first_s: float, last_s: float) -> Sensed:
    """Give the unbroken part of a channel that holds the waves, if it can serve at long periods."""
    if channel.instrument.rough:
        raise UnusableError("its response is a sensitivity alone, which fails at long periods")
    if channel.direction is None:
        raise UnusableError("its direction is unknown")
    first_s += START_ERROR_S  # the record need only start before the true first arrival
    channel.require_whole(first_s - _LEAST_LEAD_S, last_s)
    record = channel.record
    waves = record.span(first_s, last_s)
    gaps = np.flatnonzero(~record.valid)
    first = gaps[gaps < waves.start].max(initial=-1) + 1
    last = gaps[gaps >= waves.stop].min(initial=record.valid.size)
    start_s = record.start_s + first * record.delta_s
    samples, valid = record.samples[first:last], record.valid[first:last]
    return replace(channel, record=replace(record, start_s=start_s, samples=samples, valid=valid))
