"""The last step: describe a solution as an ObsPy Event."""

import copy
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from obspy import UTCDateTime
from obspy.core import event as qml
from obspy.geodetics import kilometers2degrees

from ..io.arrivals import quality_of
from ..io.escaping import printable
from ..io.extras import set_extra
from ..io.first_motions import set_first_motion
from ..io.formats.quakeml import (
    ID_ROOT,
    add_comments,
    creation_info,
    new_origin,
    quickly,
    stream_id,
)
from ..network.frames import WGS84
from ..settings import Settings, changed
from .cutting import Cut
from .first_motions import first_motions_of
from .paths import Paths
from .solution import Solution


def describe_event(
    cut: Cut,
    solution: Solution,
    reference: UTCDateTime,
    method: str,
    settings: Settings,
    terms: Mapping[tuple[str, str, str], float],
) -> qml.Event:
    """Describe a solution, whose times count from `reference`, in ObsPy's classes and units."""
    paths, fit, frame = cut.paths, solution.fit, cut.paths.library.frame
    method_id = f"{ID_ROOT}/{method}/{solution.measure}"
    texts = [f"Rejected: {reason}." for reason in solution.rejections] + solution.notes
    texts += [*_remarks(cut, reference, settings), *_missing_arrivals(paths, solution)]
    time = reference + fit.source[3]
    origin = new_origin(frame, fit.source[:3], time, solution.covariance, method_id, texts)
    if solution.facts:
        set_extra(origin, **solution.facts)
    if not paths.free[2]:
        origin.depth_type = "operator assigned"
    if solution.rejections:
        origin.evaluation_status = "rejected"

    first_motions = first_motions_of(cut, solution)
    picks, greatest_weight = [], fit.weights[fit.used].max()
    for row, path in enumerate(paths):
        if fit.used[row]:
            time_s = fit.arrivals_s[row] + fit.shifts_s[row]
            codes = path.receiver.codes
            refinement_s = 0.0
            if path.pick:
                pick = copy.deepcopy(path.pick.original)
            elif row in first_motions:
                motion, sign = first_motions[row]
                refinement_s = float(motion.time_s - time_s)
                pick = new_pick(codes, "P", reference + motion.time_s, motion.error_s, method_id)
                set_first_motion(pick, motion, sign)
            else:
                error_s = fit.pick_errors_s[row]
                pick = new_pick(codes, path.phase, reference + time_s, error_s, method_id)
            picks.append(pick)
            residual_s = fit.shifts_s[row] + refinement_s
            weight = fit.weights[row] / greatest_weight
            arrival = new_arrival(origin, path.receiver.place, path.phase, pick, residual_s, weight)
            if refinement_s:  # the origin was fitted to the onset as it was before
                set_extra(arrival, refinement_s=round(refinement_s, 6))
            # The ray leaves against the gradient of the travel time; 0° is straight down.
            east, north, down = -fit.kernels[row, :3]
            arrival.takeoff_angle = math.degrees(math.atan2(math.hypot(east, north), down))
            arrival.time_correction = terms.get((*path.receiver.codes[:2], path.phase))
            origin.arrivals.append(arrival)
    origin.quality = quality_of(picks, origin.arrivals)
    event = qml.Event(origins=[origin], picks=picks, creation_info=creation_info())
    event.preferred_origin_id = origin.resource_id
    return event


def _remarks(cut: Cut, reference: UTCDateTime, settings: Settings) -> Iterator[str]:
    """Say what was searched, with what settings, and what was assumed or left out."""
    library, (first_s, last_s) = cut.paths.library, cut.window_s
    yield (
        f"Searched {cut.paths.volume} from {library.frame.latitude:.5f}°, "
        f"{library.frame.longitude:.5f}°, and {reference + first_s} to {reference + last_s}, "
        f"with synthetics of {library.frequency_hz:.3g} Hz."
    )
    if changed(settings):
        yield f"Settings:\n{settings.toml()}"
    yield from cut.notes
    for channel, reason in cut.dropped.items():
        yield f"Dropped {channel}: {reason}."


def _missing_arrivals(paths: Paths, solution: Solution) -> Iterator[str]:
    """Name each path that gave no arrival, and say why."""
    for row, path in enumerate(paths):
        if not (solution.fit.used[row] or path.borrowed):
            near_s = solution.fit.arrivals_s[row] + 0.05 * paths.scale_s * np.array([-1, 1])
            reason = "nothing clear near the predicted time"
            if row in solution.unused:
                reason = solution.unused[row]
            elif path.pick:
                reason = "the given pick disagrees with the rest"
            elif not any(record.covers(*near_s) for record in path.records):
                reason = "a gap or the record's end"
            yield f"No {path.phase} arrival on {path.receiver.id}: {reason}."


def new_pick(
    channel: Sequence[str],
    phase: str,
    time: UTCDateTime,
    error_s: float,
    method_id: str,
    identifier: str | None = None,
) -> qml.Pick:
    """Make a Pick that QuakeML can hold."""
    pick = quickly(
        qml.Pick,
        identifier,
        time=time,
        time_errors=quickly(qml.QuantityError, None, uncertainty=float(error_s)),
        waveform_id=stream_id(channel),
        phase_hint=str(phase),
        method_id=qml.ResourceIdentifier(method_id),
        evaluation_mode="automatic",
    )
    if pick.waveform_id.id != (whole := printable(".".join(channel))):
        add_comments(pick, [f"The channel's full id is {whole}"])
    return pick


def new_arrival(
    origin: qml.Origin,
    station: Sequence[float],
    phase: str,
    pick: qml.Pick,
    residual_s: float,
    weight: float,
    identifier: str | None = None,
) -> qml.Arrival:
    """Make the Arrival of a pick at some latitude and longitude."""
    azimuth, _, metres = WGS84.inv(origin.longitude, origin.latitude, station[1], station[0])
    return quickly(
        qml.Arrival,
        identifier,
        pick_id=qml.ResourceIdentifier(pick.resource_id.id),
        phase=str(phase),
        azimuth=azimuth % 360,
        distance=kilometers2degrees(metres / 1e3),
        time_residual=float(residual_s),
        time_weight=float(weight),
    )
