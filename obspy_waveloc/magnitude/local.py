"""Local magnitudes, from Wood-Anderson amplitudes."""

import logging
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from obspy import Inventory, Stream
from obspy.core import event as qml
from obspy.core.event import Event, Origin
from obspy.geodetics import degrees2kilometers

from ..arguments import checked
from ..errors import InputError
from ..io.ellipsoid import CONFIDENCE_PERCENT
from ..io.escaping import printable
from ..io.formats.quakeml import ID_ROOT, add_comments, creation_info
from ..io.matching import Traces, is_excluded
from ..io.origins import best_origin, used_arrivals
from ..network.channels import is_hydrophone
from ..network.frames import bearings
from ..network.receivers import Codes, Receiver
from ..network.stations import StationIndex
from ..signal.records import UnusableError, assemble, traces_by_channel
from ..signal.responses import is_clipped, is_flat, lack_of_response
from .wood_anderson import wood_anderson_m

_log = logging.getLogger(__name__)

IASPEI = 1.11, 0.00189, -2.09
COMPONENTS = "horizontal", "vertical"
_METHOD = f"{ID_ROOT}/local-magnitude"
# The peak is sought from the first P to this many times the time of S, and some periods more. S is
# taken to be no faster than Lg. These are conventions.
_FASTEST_KM_S, _LG_KM_S, _PAST_S, _RINGING_S = 8.2, 3.5, 1.4, 2.0
_NOISE_S, _LEAST_NOISE_S, _SETTLE_S = 10.0, 1.0, 30.0  # ahead of that; and the filters' margins
_CLEAR = 2.0  # the least ratio of the peak to the noise's
_FARTHEST_KM = 1000.0  # IASPEI's limit for ML
_USUAL_SCATTER = 0.2  # of station magnitudes, which counts as much as two stations' own


@dataclass(frozen=True)
class Scale:
    """The choices of `add_local_magnitude`."""

    coefficients: Sequence[float] = IASPEI
    component: str = COMPONENTS[0]
    station_corrections: Mapping[str, float] | None = None

    def __post_init__(self) -> None:
        if self.component not in COMPONENTS:
            raise InputError(
                f"There is no component {self.component!r}. Give horizontal or vertical."
            )
        try:
            coefficients = tuple(map(float, self.coefficients))
            corrections = {k: float(v) for k, v in sorted((self.station_corrections or {}).items())}
        except (TypeError, ValueError, AttributeError):
            coefficients, corrections = (), {}
        if len(coefficients) != 3 or not np.isfinite([*coefficients, *corrections.values()]).all():
            raise InputError(
                "Give three coefficients (a, b, c) of log10(A) + a log10(R) + b R + c, and station "
                "corrections as a mapping from 'STA' or 'NET.STA' to a number."
            )
        object.__setattr__(self, "coefficients", coefficients)
        object.__setattr__(self, "station_corrections", corrections)

    @classmethod
    def of(cls, choice: bool | Mapping[str, Any]) -> "Scale | None":
        """Read the argument `magnitude` of a catalogue."""
        try:
            return cls(**choice) if isinstance(choice, Mapping) else cls() if choice else None
        except TypeError as error:
            raise InputError(
                f"Give magnitude=True, or the options of add_local_magnitude: {error}."
            ) from error

    def magnitude(self, amplitude_m: float, distance_km: float, codes: Codes) -> float:
        """Give ``log₁₀ A + a log₁₀ R + b R + c + the station's correction``, for A in nm."""
        (a, b, c), corrections = self.coefficients, self.station_corrections or {}
        correction = corrections.get(".".join(codes[:2]), corrections.get(codes[1], 0.0))
        return (
            math.log10(1e9 * amplitude_m)
            + a * math.log10(distance_km)
            + b * distance_km
            + c
            + correction
        )


@checked
def add_local_magnitude(
    event: Event,
    stream: Stream,
    inventory: Inventory,
    *,
    coefficients: tuple[float, float, float] = IASPEI,
    component: str = "horizontal",
    station_corrections: Mapping[str, float] | None = None,
) -> Event:
    r"""Give a copy of an event with Amplitudes, StationMagnitudes and a preferred ML.

    A channel's amplitude A is the largest, from zero to peak, that a Wood-Anderson seismometer of
    magnification 1 would have written, in nm. At the hypocentral distance R in km it gives

    .. math:: M_L = \log_{10} A + a \log_{10} R + b R + c

    A station's magnitude is the mean of its channels', and the event's is the median of those.
    Channels that are clipped, noisy or without a response are left out and named. If none is left
    there is no magnitude, and a comment on the Event says so.

    Parameters
    ----------
    event : obspy.core.event.Event
        Its preferred origin is used.
    stream : obspy.Stream
        Raw records.
    inventory : obspy.Inventory
        With responses. A sensitivity alone serves, with a note.
    coefficients : (float, float, float)
        a, b and c. By default IASPEI's, which are Hutton and Boore's for southern California.
    component : {"horizontal", "vertical"}
    station_corrections : mapping, optional
        What to add to the magnitudes of ``"STA"`` or ``"NET.STA"``.

    Returns
    -------
    obspy.core.event.Event
    """
    event = event.copy()
    measure_magnitude(
        event, stream, StationIndex(inventory), Scale(coefficients, component, station_corrections)
    )
    return event


class _Peak(NamedTuple):
    receiver: Receiver
    distance_km: float
    amplitude_m: float
    time_s: float
    span_s: tuple[float, float]
    snr: float | None
    flat: bool  # whether a sensitivity stood for the response


def measure_magnitude(
    event: Event, stream: Stream, stations: StationIndex, scale: Scale, exclude: Sequence[str] = ()
) -> None:
    """Do the work of `add_local_magnitude`, in place."""
    origin = best_origin(event)
    if origin is None or None in (origin.time, origin.latitude, origin.longitude, origin.depth):
        raise InputError(
            "A magnitude needs an origin with a time, a place and a depth. Locate it first."
        )
    traces = traces_by_channel(stream)
    receivers, dropped = stations.match(
        [c for c in traces if not is_excluded(c, exclude)], origin.time
    )
    wanted = [
        r
        for r in receivers
        if r.vertical == (scale.component == "vertical") and not is_hydrophone(r.codes[3])
    ]
    speed_km_s, peaks = _s_speed_km_s(event, origin), []
    for receiver in wanted:
        try:
            peaks.append(_peak(receiver, traces, stations, origin, speed_km_s))
        except UnusableError as reason:
            dropped[receiver.id] = str(reason)
    notes = [f"No amplitude on {channel}: {reason}." for channel, reason in dropped.items()]
    names = [name.rpartition(".")[::2] for name in scale.station_corrections or ()]
    if unknown := [".".join(filter(None, each)) for each in names if stations.lacks(*each)]:
        notes.append(
            f"No station of the inventory matches the correction for {', '.join(unknown)}."
        )
    if flat := [each.receiver.id for each in peaks if each.flat]:
        notes.append(
            f"A sensitivity alone stood for the response of {', '.join(flat)}, as if it were flat."
        )
    if peaks:
        _describe(event, origin, peaks, scale, notes)
    else:
        notes.insert(0, f"No local magnitude: no {scale.component} channel gave an amplitude.")
        add_comments(event, notes)
    for note in notes:
        _log.warning(note)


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


def _peak(
    receiver: Receiver, traces: Traces, stations: StationIndex, origin: Origin, speed_km_s: float
) -> _Peak:
    channel = stations.channel(receiver.codes, origin.time)
    response = channel.response if channel else None
    if reason := lack_of_response(response):
        raise UnusableError(reason)
    (range_km,), _, _ = bearings(origin.latitude, origin.longitude, [receiver.place])
    distance_km = max(math.hypot(range_km, origin.depth / 1e3 - receiver.depth_km), 1e-3)
    if distance_km > _FARTHEST_KM:
        raise UnusableError(f"{distance_km:.0f} km away, too far for ML")
    first_s, s_time_s = distance_km / _FASTEST_KM_S, distance_km / speed_km_s
    last_s = _PAST_S * s_time_s + _RINGING_S
    record = assemble(
        receiver, traces, origin.time, (first_s - _NOISE_S - _SETTLE_S, last_s + _SETTLE_S)
    )
    span = record.span(first_s, last_s)
    if not (record.covers(s_time_s / 1.1, 1.1 * s_time_s) and record.valid[span].all()):
        raise UnusableError("a gap, or the record's start or end, lies among its waves")
    if span.stop - span.start < 2:
        raise UnusableError("sampled too slowly")
    if is_clipped(record.samples[span]):
        raise UnusableError("clipped")
    sizes_m = np.abs(wood_anderson_m(record, response))
    at, before = span.start + sizes_m[span].argmax(), record.span(first_s - _NOISE_S, first_s)
    snr = None
    if (before.stop - before.start) * record.delta_s >= _LEAST_NOISE_S:
        # The quieter half stands for the noise, since an earlier event may lie in the other.
        snr = float(
            sizes_m[at] / (min(half.max() for half in np.array_split(sizes_m[before], 2)) + 1e-30)
        )
        if snr < _CLEAR:
            raise UnusableError(f"noisy: its peak is {snr:.1f} times the noise's")
    time_s = record.start_s + at * record.delta_s
    return _Peak(
        receiver, distance_km, float(sizes_m[at]), time_s, (first_s, last_s), snr, is_flat(response)
    )


def _describe(
    event: Event, origin: Origin, peaks: list[_Peak], scale: Scale, notes: list[str]
) -> None:
    """Add the Amplitudes, a StationMagnitude for each, and the Magnitude."""
    by_station = defaultdict(list)
    for peak in peaks:
        place = qml.WaveformStreamID(*(printable(code)[:8] for code in peak.receiver.codes))
        before_s, after_s = np.abs(np.subtract(peak.span_s, peak.time_s)).tolist()
        amplitude = qml.Amplitude(
            generic_amplitude=peak.amplitude_m,
            type="AML",
            category="point",
            unit="m",
            snr=peak.snr,
            time_window=qml.TimeWindow(
                begin=before_s, end=after_s, reference=origin.time + peak.time_s
            ),
            waveform_id=place,
            magnitude_hint="ML",
            method_id=_METHOD,
            evaluation_mode="automatic",
        )
        own = qml.StationMagnitude(
            origin_id=origin.resource_id,
            mag=scale.magnitude(peak.amplitude_m, peak.distance_km, peak.receiver.codes),
            station_magnitude_type="ML",
            amplitude_id=amplitude.resource_id,
            waveform_id=place.copy(),
            method_id=_METHOD,
        )
        event.amplitudes.append(amplitude)
        event.station_magnitudes.append(own)
        by_station[peak.receiver.codes[:2]].append(own)
    size, error = _median_and_error(
        [np.mean([each.mag for each in own]) for own in by_station.values()]
    )
    magnitude = qml.Magnitude(
        mag=size,
        mag_errors=qml.QuantityError(uncertainty=error, confidence_level=CONFIDENCE_PERCENT),
        magnitude_type="ML",
        origin_id=origin.resource_id,
        method_id=_METHOD,
        station_count=len(by_station),
        evaluation_mode="automatic",
        evaluation_status="rejected" if origin.evaluation_status == "rejected" else "preliminary",
        creation_info=creation_info(),
        station_magnitude_contributions=[
            qml.StationMagnitudeContribution(each.resource_id, each.mag - size, 1 / len(own))
            for own in by_station.values()
            for each in own
        ],
    )
    a, b, c = scale.coefficients
    formula = (
        f"ML = log10(A / nm) + {a:g} log10(R / km) + {b:g} R / km {c:+g}, on {scale.component}s."
    )
    add_comments(magnitude, [formula, *notes])
    event.magnitudes.append(magnitude)
    event.preferred_magnitude_id = magnitude.resource_id.id
    event.scope_resource_ids()


def _median_and_error(magnitudes: Sequence[float]) -> tuple[float, float]:
    """Give the median of n stations, and ``1.25 s / √n``.

    Their scatter s is pooled with the usual one: ``s² = (Σ residual² + 2 · 0.2²) / (n + 1)``.
    """
    count, median = len(magnitudes), float(np.median(magnitudes))
    variance = (np.sum(np.subtract(magnitudes, median) ** 2) + 2 * _USUAL_SCATTER**2) / (count + 1)
    return median, math.sqrt(variance / count * (math.pi / 2 if count > 2 else 1))
