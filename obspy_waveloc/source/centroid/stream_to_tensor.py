"""One event's way from raw records to its centroid.

start       the user's origin, or the onset locator's
match       `io.matching`            channels get their stations
clean       `channels`               ground motion, less what is faulty
invert      `attempts`, `inversion`  in a band that suits the noise, the size and the fit
describe    `describing`             the Event
"""

import logging
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event, Origin

from ...errors import InputError
from ...hypocentre.stream_to_event import locate_event
from ...io.formats.quakeml import creation_info
from ...io.matching import match_channels
from ...io.origins import is_placed
from ...models.layered import notes_of
from ...network.receivers import Receiver
from ...solvers.elastic.solver import Medium, medium_of
from .attempts import CentroidSetup, near_or_far
from .describing import add_centroid
from .inversion.method import CentroidFit

_log = logging.getLogger(__name__)
_DEFAULT_DEPTH_KM = 10.0


class CentroidOutcome(NamedTuple):
    """An Event, and what it was made from."""

    event: Event
    fit: CentroidFit
    receivers: list[Receiver]
    surface_km: float
    draws: np.ndarray  # of the tensor, within its errors


def locate_centroid(
    setup: CentroidSetup,
    stream: Stream,
    initial: Origin | None = None,
    time: UTCDateTime | None = None,
    tolerance_s: float | None = None,
) -> CentroidOutcome:
    """Do the work of `CentroidLocator.run`."""
    medium = medium_of(setup.solver)
    event = _start(setup, stream, initial, time, tolerance_s)
    start = event.origins[0].copy()
    start.depth = 1e3 * _DEFAULT_DEPTH_KM if start.depth is None else start.depth
    matched = match_channels(stream, setup.stations, setup.settings, start.time, rotate=False)
    fit, channels, errors, rejections = near_or_far(setup, medium, matched, start)
    dropped = channels.dropped | {channels.receivers[n].id: why for n, why in fit.dropped.items()}
    for channel, reason in dropped.items():
        _log.warning("Dropped %s: %s.", channel, reason)
    notes = [*notes_of(medium.model), *channels.notes, *_surface_note(medium, channels.receivers)]
    notes += [f"Dropped {channel}: {reason}." for channel, reason in dropped.items()]
    add_centroid(event, fit, errors, rejections, notes, channels.receivers, medium.surface_km)
    return CentroidOutcome(event, fit, channels.receivers, medium.surface_km, errors.tensors)


def _start(
    setup: CentroidSetup,
    stream: Stream,
    initial: Origin | None,
    time: UTCDateTime | None,
    tolerance_s: float | None,
) -> Event:
    """Give an Event whose only Origin is the hypocentre."""
    if initial is None:
        return locate_event(setup.onsets, stream, time=time, tolerance_s=tolerance_s).event
    if not (isinstance(initial, Origin) and is_placed(initial)):
        raise InputError("Give the start as an Origin with a time, a latitude and a longitude.")
    hypocentre = initial.copy()
    hypocentre.origin_type = hypocentre.origin_type or "hypocenter"
    hypocentre.arrivals = []  # their picks are not at hand
    return Event(origins=[hypocentre], creation_info=creation_info())


def _surface_note(medium: Medium, receivers: Sequence[Receiver]) -> list[str]:
    gap_km = float(np.median([each.depth_km for each in receivers])) - medium.surface_km
    if abs(gap_km) < 1:
        return []
    return [
        f"The model's top, which is the free surface, lies {abs(gap_km):.1f} km "
        f"{'above' if gap_km > 0 else 'below'} the stations. The depth may be off by as much."
    ]
