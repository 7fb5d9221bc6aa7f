"""From an event's records to its channels' peaks, with a reason for each that gives none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from obspy import Stream
from obspy.core.event import Event, Origin
from obspy.geodetics import degrees2kilometers

from ..io.matching import is_excluded
from ..io.origins import used_arrivals
from ..network.channels import is_hydrophone
from ..network.frames import LocalFrame, aperture_km
from ..network.receivers import Codes, Receiver, positions_km, sites_of
from ..network.stations import StationIndex, unit_vector
from ..signal.changes import as_at
from ..signal.records import UnusableError, traces_by_channel
from ..signal.sensing import Sensed, notes_on, sense
from ..signal.units import Unit
from .amplitudes import NOISE_S, Peak, Waves, measure_peak
from .wood_anderson import along_compass, is_tilted

_LG_KM_S = 3.5  # S is taken to be no faster
_SETTLE_S = 15.0  # of record on each side, for the filters
_FARTHEST_KM = 1000.0  # IASPEI's limit for ML


@dataclass(frozen=True)
class Reading:
    """One channel's peak, and where it was read."""

    peak: Peak
    distance_km: float
    site: int

    @property
    def receiver(self) -> Receiver:
        """Its channel."""
        return self.peak.record.receiver


def read_peaks(
    event: Event,
    origin: Origin,
    stream: Stream,
    stations: StationIndex,
    vertical: bool,
    unit: Unit | None,
    exclude: Sequence[str],
) -> tuple[list[Reading], list[str]]:
    """Give the peaks of the verticals or the horizontals, and notes on all that bears on them."""
    changes = set[str]()
    traces = as_at(traces_by_channel(stream), stations, origin.time, changes)
    receivers, dropped = stations.match(
        [c for c in traces if not is_excluded(c, exclude)], origin.time
    )
    sensors = defaultdict[Codes, list[Receiver]](list)
    for each in receivers:
        sensors[each.sensor] += [] if is_hydrophone(each.codes[3]) else [each]
    groups = [each for each in sensors.values() if each]
    frame = LocalFrame(origin.latitude, origin.longitude)
    speed_km_s = _s_speed_km_s(event, origin)
    places_km = positions_km(frame, [each[0] for each in groups]) if groups else np.zeros((1, 3))
    distances_km = np.maximum(np.linalg.norm(places_km - frame.position(origin), axis=1), 1e-3)
    readings, used, notes = [], list[Sensed](), sorted(changes)
    sites = sites_of(places_km * (1, 1, 0), aperture_km(places_km))
    for group, distance_km, site in zip(groups, distances_km, sites, strict=False):
        waves, channels = Waves.at(distance_km, speed_km_s), []
        span_s = waves.first_s - NOISE_S - _SETTLE_S, 2 * waves.last_s - waves.first_s + _SETTLE_S
        for receiver in _needed(group, vertical, stations, origin):
            try:
                if distance_km > _FARTHEST_KM:
                    raise UnusableError(f"{distance_km:.0f} km away, too far for ML")
                channel = sense(receiver, traces, stations, origin.time, span_s, unit)
                _require_waves(channel, waves)
                channels.append(channel)
            except UnusableError as reason:
                dropped |= {receiver.id: str(reason)} if receiver.vertical == vertical else {}
        seismograms, turned = along_compass(channels, vertical)
        used += [each for each in channels if turned or each.record.receiver.vertical == vertical]
        if turned:
            notes.append(f"{'.'.join(group[0].sensor)}? was rotated to up, north and east.")
        for seismogram in seismograms:
            try:
                peak = measure_peak(seismogram, waves)
                readings.append(Reading(peak, float(distance_km), int(site)))
            except UnusableError as reason:
                dropped[seismogram.record.receiver.id] = str(reason)
    readings, passed_over = _best_of_each_site(readings)
    reasons = [f"No amplitude on {name}: {why}." for name, why in (dropped | passed_over).items()]
    return readings, reasons + notes + notes_on(used)


def _needed(
    sensor: list[Receiver], vertical: bool, stations: StationIndex, origin: Origin
) -> list[Receiver]:
    """Give a sensor's channels of one kind; or all, if they are tilted and must be rotated."""
    directions = [unit_vector(each, stations.channel(each.codes, origin.time)) for each in sensor]
    tilted = any(map(is_tilted, directions))
    return [each for each in sensor if tilted or each.vertical == vertical]


def _require_waves(channel: Sensed, waves: Waves) -> None:
    """A record may start after the earliest P or end in the coda, but must hold S whole."""
    record = channel.record
    first_s = min(max(waves.first_s, record.start_s), waves.s_time_s / 1.1)
    channel.require_whole(first_s, max(min(waves.last_s, record.end_s), 1.1 * waves.s_time_s))


def _best_of_each_site(readings: list[Reading]) -> tuple[list[Reading], dict[str, str]]:
    """Pass over the channels whose band is too narrow, where their site has a wider one."""
    narrow = {each.receiver.sensor for each in readings if each.peak.narrow}
    wide = {e.site for e in readings if not (e.peak.bound or e.receiver.sensor in narrow)}
    spare = {e.receiver.id for e in readings if e.receiver.sensor in narrow and e.site in wide}
    reason = "sampled too slowly for this event, and its site has a better sensor"
    kept = [each for each in readings if each.receiver.id not in spare]
    return kept, dict.fromkeys(sorted(spare), reason)


def _s_speed_km_s(event: Event, origin: Origin) -> float:
    """Give the speed at which S came, by the origin's own arrivals, or else that of Lg."""
    speeds_km_s = [
        math.hypot(degrees2kilometers(arrival.distance), max(origin.depth / 1e3, 0))
        / (pick.time - origin.time)
        / (1 if arrival.phase[0] == "S" else math.sqrt(3))
        for arrival, pick in used_arrivals(event)
        if arrival.distance and pick.time > origin.time
    ]
    return float(min(np.median(speeds_km_s or _LG_KM_S), _LG_KM_S))
