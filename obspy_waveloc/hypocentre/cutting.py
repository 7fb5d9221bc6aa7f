"""Step two: cut and clean the records, and pair them with their Green's functions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..errors import InputError, TooFewReceiversError
from ..io.matching import Dropped, Matched, Timing, require_stations
from ..network.receivers import Codes, Receiver
from ..network.volumes import SearchRegion, Volume
from ..signal.bands import band_pass
from ..signal.records import Record, UnusableError, assemble
from ..solvers.protocol import GreenLibrary
from .paths import Paths

# Records up to this many times as long as the search needs are used whole. Longer ones are cut
# around the origin, on a grid of this many steps to the span. So no cut depends on the rough time.
_WHOLE_SPANS, _CUT_STEPS = 3.0, 8
NOISE_SHARE = 0.4  # of the longest travel time, kept ahead of the origin to measure the noise


@dataclass(frozen=True)
class Cut:
    """An event's paths, from one span of its records."""

    paths: Paths
    span_s: tuple[float, float]
    window_s: tuple[float, float]  # of the origin times to search
    dropped: Dropped  # in this step and the one before
    notes: list[str]
    unfiltered: Mapping[Codes, Record]  # for first motions
    upward_signs: Mapping[Codes, int]  # of the verticals


def cut_records(
    matched: Matched, library: GreenLibrary, phases: str, origin_s: float | None = None
) -> Cut:
    """Cut the records around an origin time, or for any in the window, and form the paths."""
    span_s = record_span_s(matched.timing, library, origin_s)
    records, dropped = clean_records(matched, span_s, {each for each, _ in library.functions})
    unfiltered = {record.receiver.codes: record for record in records}
    if library.band_hz:
        records = [band_pass(record, library.band_hz) for record in records]
    picks = [pick for pick in matched.picks if (pick.receiver, pick.phase) in library.functions]
    served = {receiver for receiver, phase in library.functions if phase in phases}
    receivers = [record.receiver for record in records if record.receiver in served]
    require_stations(receivers + [pick.receiver for pick in picks], dropped)

    volume = _volume(matched.region, library)
    ground_km = matched.region.ground_km
    if ground_km is None:
        ground_km = min(each.depth_km for each in matched.receivers(with_lone_s=False))
    # The top is the ground, unless the user or a master drew it lower.
    drawn = matched.region.depth_km is not None or library.anchor_km is not None
    grounded = not drawn or volume.lower_km[2] <= ground_km
    paths = Paths(records, library, volume, phases, picks, ground_km, grounded, matched.scanned)
    if (count := (~paths.borrowed).sum()) <= paths.free.sum():
        raise TooFewReceiversError(
            f"{count} arrivals cannot fix {paths.free.sum() + 1} unknowns. "
            "Add stations, or horizontal channels and a model with Vs, or fix the depth."
        )
    first_s, last_s = matched.timing.window_s
    if matched.timing.whole_record:  # it may have been cut to start at the first arrival
        first_s -= longest_travel_s(library) / 2
    notes = sorted(matched.notes.union(library.notes))
    return Cut(paths, span_s, (first_s, last_s), dropped, notes, unfiltered, matched.upward_signs)


def clean_records(
    matched: Matched, span_s: tuple[float, float], served: Collection[Receiver]
) -> tuple[list[Record], Dropped]:
    """Give one clean record for each channel that a solver serves, and all dropped so far."""
    records, dropped = [], dict(matched.dropped)
    for receiver in matched.recorded:
        if receiver not in served:
            reason = "no synthetic for it: the model lacks Vs, or a master a clear record"
            dropped[receiver.id] = reason
            continue
        own_s = span_s
        if matched.scanned:
            end_s = matched.scanned.ends_s.get(receiver.codes[1], matched.timing.length_s)
            own_s = max(span_s[0], 0), min(span_s[1], end_s)
        try:
            records.append(assemble(receiver, matched.traces, matched.timing.reference, own_s))
        except UnusableError as error:
            dropped[receiver.id] = str(error)
    return records, dropped


def record_span_s(
    timing: Timing, library: GreenLibrary, origin_s: float | None
) -> tuple[float, float]:
    """Give the span of record to use: around an origin time, or for any in the window."""
    longest_s = longest_travel_s(library)
    margin_s = NOISE_SHARE * longest_s + 2 * np.ptp(library.window_s)
    needed_s = np.array([-margin_s, longest_s + margin_s / 2])
    if timing.length_s <= _WHOLE_SPANS * np.ptp(needed_s) + np.ptp(timing.window_s):
        return 0.0, timing.length_s + margin_s
    step_s = np.ptp(needed_s) / _CUT_STEPS
    first_s, last_s = timing.window_s if origin_s is None else (origin_s, origin_s)
    first_s, last_s = needed_s + step_s * np.array([first_s // step_s, last_s // step_s + 1])
    return first_s, last_s


def _volume(region: SearchRegion, library: GreenLibrary) -> Volume:
    """Give what the user's region and the library's volume have in common."""
    asked = region.volume(library.frame, library.volume)
    lower_km = np.maximum(asked.lower_km, library.volume.lower_km)
    upper_km = np.minimum(asked.upper_km, library.volume.upper_km)
    if (lower_km > upper_km).any():
        raise InputError(
            f"The search region ({asked}) lies outside the model ({library.volume}). "
            "Move the region, or extend the model."
        )
    return Volume(lower_km, upper_km)


def longest_travel_s(library: GreenLibrary) -> float:
    """Give the longest travel time from a library's volume."""
    sides = zip(library.volume.lower_km, library.volume.upper_km, strict=True)
    corners_km = np.array(list(product(*sides)))
    functions = {id(each): each for each in library.functions.values()}.values()
    return max((each.travel_time_s(corners_km).max() for each in functions), default=0.0)
