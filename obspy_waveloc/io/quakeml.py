"""A solution as an ObsPy Event that QuakeML can hold."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version

import numpy as np
from obspy import UTCDateTime
from obspy.core import event as qml
from obspy.geodetics import kilometers2degrees

from ..geometry import WGS84, LocalFrame
from ..inversion.paths import Path, Paths
from ..inversion.solution import Fit, Solution
from .ellipsoid import CONFIDENCE_PERCENT, origin_uncertainty, to_north_east_down

_VERSION = version("obspy-waveloc")


def build_event(
    paths: Paths,
    solution: Solution,
    reference: UTCDateTime,
    method: str,
    remarks: Sequence[str],
    terms: Mapping[tuple[str, str, str], float],
) -> qml.Event:
    """Describe a solution, whose times count from `reference`, in ObsPy's classes and units."""
    fit, frame = solution.fit, paths.library.frame
    method_id = f"smi:local/obspy-waveloc/{method}/{solution.measure}"
    texts = [f"Rejected: {doubt}." for doubt in solution.doubts] + solution.notes
    texts += [*remarks, *_unheard(paths, fit)]
    time = reference + fit.source[3]
    origin = new_origin(frame, fit.source[:3], time, solution.covariance, method_id, texts)
    if not paths.free[2]:
        origin.depth_type = "operator assigned"
    if solution.doubts:
        origin.evaluation_status = "rejected"

    picks, stations, greatest_weight = [], {}, fit.weights[fit.used].max()
    for row, path in enumerate(paths):
        if fit.used[row]:
            time = reference + fit.arrivals_s[row] + fit.shifts_s[row]
            given = copy.deepcopy(path.pick.original) if path.pick else None
            picks.append(given or _pick(path, time, fit.pick_errors_s[row], method_id))
            weight = fit.weights[row] / greatest_weight
            arrival = _arrival(origin, path, picks[-1], fit.shifts_s[row], weight)
            # The ray leaves against the gradient of the travel time; 0° is straight down.
            east, north, down = -fit.kernels[row, :3]
            arrival.takeoff_angle = math.degrees(math.atan2(math.hypot(east, north), down))
            arrival.time_correction = terms.get((*path.receiver.codes[:2], path.phase))
            origin.arrivals.append(arrival)
            stations[path.receiver.codes[:2]] = origin.arrivals[-1]
    origin.quality = _quality(origin.arrivals, list(stations.values()))
    event = qml.Event(origins=[origin], picks=picks, creation_info=_creation_info())
    event.preferred_origin_id = origin.resource_id
    return event


def new_origin(
    frame: LocalFrame,
    point_km: np.ndarray,
    time: UTCDateTime,
    covariance: np.ndarray,
    method_id: str,
    texts: Sequence[str],
) -> qml.Origin:
    """Make a trusted Origin, given the covariance of x, y, depth (km) and time (s)."""
    origin = frame.origin(point_km[0], point_km[1], point_km[2], time)
    origin.method_id, origin.creation_info = method_id, _creation_info()
    origin.origin_type, origin.depth_type = "hypocenter", "from location"
    origin.evaluation_mode, origin.evaluation_status = "automatic", "preliminary"
    origin.time_fixed = origin.epicenter_fixed = False
    origin.comments = [comment(each) for each in texts]
    _add_errors(origin, frame, covariance)
    return origin


def _unheard(paths: Paths, fit: Fit) -> Iterator[str]:
    """Name each path that gave no arrival, and say why."""
    for path, arrival_s, used in zip(paths, fit.arrivals_s, fit.used, strict=True):
        if not (used or path.borrowed):
            near_s = arrival_s + 0.05 * paths.scale_s * np.array([-1, 1])
            reason = "nothing clear near the predicted time"
            if path.pick:
                reason = "the given pick disagrees with the rest"
            elif not any(record.covers(*near_s) for record in path.records):
                reason = "a gap or the record's end"
            yield f"No {path.phase} arrival on {path.receiver.id}: {reason}."


def _creation_info() -> qml.CreationInfo:
    return qml.CreationInfo(author="obspy-waveloc", version=_VERSION, creation_time=UTCDateTime())


def comment(text: str) -> qml.Comment:
    """Make a Comment that XML can hold, with no random id."""
    return qml.Comment(text=printable(text), force_resource_id=False)


def printable(text: str) -> str:
    """Spell out the characters that XML cannot hold."""
    if text.isprintable():
        return text
    return "".join(
        each if each.isprintable() or each == "\n" else repr(each)[1:-1] for each in text
    )


def _add_errors(origin: qml.Origin, frame: LocalFrame, covariance: np.ndarray) -> None:
    def error(variance: float, unit: float = 1.0) -> qml.QuantityError:
        size = math.sqrt(max(variance, 0)) / unit
        return qml.QuantityError(uncertainty=size, confidence_level=CONFIDENCE_PERCENT)

    covariance_m2 = 1e6 * to_north_east_down(covariance[:3, :3], frame, origin)
    latitude = math.radians(origin.latitude)
    flattening = 1 - WGS84.es * math.sin(latitude) ** 2
    degree_m = math.radians(WGS84.a / math.sqrt(flattening))
    origin.latitude_errors = error(covariance_m2[0, 0], degree_m * (1 - WGS84.es) / flattening)
    origin.longitude_errors = error(covariance_m2[1, 1], degree_m * math.cos(latitude))
    origin.depth_errors = error(covariance_m2[2, 2])
    origin.time_errors = error(covariance[3, 3])
    origin.origin_uncertainty = origin_uncertainty(covariance_m2)


def _pick(path: Path, time: UTCDateTime, error_s: float, method_id: str) -> qml.Pick:
    codes = [printable(code) for code in path.receiver.codes]
    pick = qml.Pick(
        time=time,
        time_errors=qml.QuantityError(uncertainty=float(error_s)),
        waveform_id=qml.WaveformStreamID(*(code[:8] for code in codes)),
        phase_hint=path.phase,
        method_id=method_id,
        evaluation_mode="automatic",
    )
    if max(map(len, codes)) > 8:  # QuakeML's limit
        pick.comments.append(qml.Comment(text=f"The channel's full id is {'.'.join(codes)}"))
    return pick


def _arrival(
    origin: qml.Origin, path: Path, pick: qml.Pick, residual_s: float, weight: float
) -> qml.Arrival:
    receiver = path.receiver
    azimuth, _, metres = WGS84.inv(
        origin.longitude, origin.latitude, receiver.longitude, receiver.latitude
    )
    return qml.Arrival(
        pick_id=pick.resource_id,
        phase=path.phase,
        azimuth=azimuth % 360,
        distance=kilometers2degrees(metres / 1e3),
        time_residual=float(residual_s),
        time_weight=float(weight),
    )


def _quality(arrivals: list[qml.Arrival], stations: list[qml.Arrival]) -> qml.OriginQuality:
    """Sum up all arrivals; `stations` holds one arrival of each station."""
    azimuths = np.sort([each.azimuth for each in stations])
    around = np.concatenate([azimuths, azimuths + 360, azimuths + 720])
    distances = [each.distance for each in stations]
    squares, weights = np.transpose([(a.time_residual**2, a.time_weight) for a in arrivals])
    return qml.OriginQuality(
        associated_phase_count=len(arrivals),
        used_phase_count=len(arrivals),
        associated_station_count=len(stations),
        used_station_count=len(stations),
        standard_error=math.sqrt(np.average(squares, weights=weights)),
        azimuthal_gap=float(np.diff(around).max()),
        secondary_azimuthal_gap=min(360.0, float((around[2:] - around[:-2]).max())),
        minimum_distance=min(distances),
        median_distance=float(np.median(distances)),
        maximum_distance=max(distances),
    )
