"""A scale of local magnitude, and an event's size on it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from obspy import Stream
from obspy.core.event import Event, Origin

from ..errors import InputError, require_choice
from ..io.origins import best_origin, is_placed
from ..network.frames import marginal_errors_km
from ..network.receivers import Codes
from ..network.stations import StationIndex
from ..signal.units import stated_unit
from .measuring import Reading, read_peaks
from .network import network_magnitude

IASPEI = 1.11, 0.00189, -2.09
COMPONENTS = "horizontal", "vertical"
# Where other sites are under their noise, so many must be clear: fewer may all be loud ones. The
# lowest so many, with a margin for their scatter, then bound the event.
_FEWEST_SITES, _BOUND_MARGIN = 2, 0.3
_QUIETER = 0.4  # than the rest of its site: a channel under that is more likely dead
_NARROW_ERROR = 0.2  # of a site whose band may be too narrow for the peak


@dataclass(frozen=True)
class Scale:
    """The choices of `add_local_magnitude`."""

    coefficients: Sequence[float] = IASPEI
    component: str = COMPONENTS[0]
    station_corrections: Mapping[str, float] | None = None
    ground_motion: str | None = None

    def __post_init__(self) -> None:
        stated_unit(self.ground_motion)
        require_choice("component", self.component, COMPONENTS)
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

    def corrected(self, learned: Mapping[str, float]) -> "Scale":
        """Take the corrections that came with a model, unless it has its own."""
        return replace(self, station_corrections=self.station_corrections or learned)

    def magnitude(self, amplitude_m: float, distance_km: float, codes: Codes) -> float:
        """Give ``log₁₀ A + a log₁₀ R + b R + c + the station's correction``, for A in nm."""
        a, b, c = self.coefficients
        corrections = self.station_corrections or {}
        correction = corrections.get(".".join(codes[:2]), corrections.get(codes[1], 0.0))
        attenuation = a * math.log10(distance_km) + b * distance_km + c
        return math.log10(1e9 * amplitude_m) + attenuation + correction


class Size(NamedTuple):
    """An event's ML, if it has one, and what that rests on."""

    value: float | None
    error: float
    readings: list[tuple[Reading, float]]  # each with its own magnitude, or its bound
    notes: list[str]


def located_origin(event: Event) -> Origin:
    """Give the origin from which an event is sized."""
    origin = best_origin(event)
    if origin is None or origin.depth is None or not is_placed(origin):
        raise InputError(
            "A magnitude needs an origin with a time, a place and a depth. Locate it first."
        )
    return origin


def size_event(
    event: Event, stream: Stream, stations: StationIndex, scale: Scale, exclude: Sequence[str] = ()
) -> Size:
    """Measure an event's channels, and let each site vote."""
    origin = located_origin(event)
    unit = stated_unit(scale.ground_motion)
    readings, notes = read_peaks(
        event, origin, stream, stations, scale.component == "vertical", unit, exclude
    )
    sized = [
        (each, scale.magnitude(each.peak.amplitude_m, each.distance_km, each.receiver.codes))
        for each in readings
    ]
    notes += _remarks(sized, scale, stations)
    values, bounds = _votes(sized)
    if reason := _withheld(readings, values, bounds, scale):
        return Size(None, math.nan, sized, [f"No local magnitude: {reason}.", *notes])
    value, error = network_magnitude(values, bounds)
    measured = [each for each in readings if not each.peak.bound]
    # What all sites share does not show in their scatter.
    by_place = np.linalg.norm(marginal_errors_km(origin)) / np.median(
        [e.distance_km for e in measured]
    )
    shared = (
        min(scale.coefficients[0] * by_place / math.sqrt(3) / math.log(10), 1),
        np.mean([each.peak.loss for each in measured]),
        _NARROW_ERROR * np.mean([each.peak.narrow for each in measured]),
    )
    a, b, c = scale.coefficients
    formula = (
        f"ML = log10(A / nm) + {a:g} log10(R / km) + {b:g} R / km {c:+g}, on {scale.component}s."
    )
    return Size(value, math.hypot(error, *shared), sized, [formula, *notes])


def _votes(sized: list[tuple[Reading, float]]) -> tuple[np.ndarray, np.ndarray]:
    """Give the magnitude of each site that measured one, and the bound of each other."""
    # It is the mean of a site's channels. One under its noise counts as the lesser of its bound and
    # the others' mean, so that the louder channel alone does not speak for the site.
    sites, values, bounds = defaultdict(list), [], []
    for reading, value in sized:
        sites[reading.site].append((value, bool(reading.peak.bound), reading.receiver.sensor))
    for channels in sites.values():
        if clear := [value for value, bound, _ in channels if not bound]:
            mean = np.mean(clear)
            own = [np.clip(v, mean - _QUIETER, mean) if bound else v for v, bound, _ in channels]
            values.append(np.mean(own))
        else:
            sensors = {sensor for *_, sensor in channels}
            bounds.append(min(np.mean([v for v, _, s in channels if s == one]) for one in sensors))
    return np.array(values), np.array(bounds)


def _withheld(readings: list[Reading], values: np.ndarray, bounds: np.ndarray, scale: Scale) -> str:
    """Say why there can be no magnitude, if so."""
    if not readings:
        return f"no {scale.component} channel gave an amplitude"
    overlapped = {each.site for each in readings if each.peak.overlapped and each.peak.bound}
    if len(overlapped) > values.size:
        return "another event's waves overlap its own at most sites"
    if values.size >= (_FEWEST_SITES if bounds.size else 1):
        return ""
    limit = np.median(np.sort(np.append(values, bounds))[:_FEWEST_SITES]) + _BOUND_MARGIN
    return f"too few sites stand clear of their noise. ML is under about {limit:.1f}"


def _remarks(sized: list[tuple[Reading, float]], scale: Scale, stations: StationIndex) -> list[str]:
    notes = [
        f"Only a bound, of {value:.1f}, on {each.receiver.id}: {each.peak.bound}."
        for each, value in sized
        if each.peak.bound
    ]
    if narrow := [each.receiver.id for each, _ in sized if each.peak.narrow]:
        notes.append(f"{', '.join(narrow)} may be sampled too slowly for the peak, and read low.")
    names = [name.rpartition(".")[::2] for name in scale.station_corrections or ()]
    if unknown := [".".join(filter(None, each)) for each in names if stations.lacks(*each)]:
        notes.append(
            f"No station of the inventory matches the correction for {', '.join(unknown)}."
        )
    return notes
