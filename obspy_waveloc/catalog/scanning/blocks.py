"""The events of one block of continuous records.

Blocks lie on a fixed grid of time, and each is cut with the same margins. So no result depends on
how an archive is divided into files or tasks.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from obspy import Stream, Trace, UTCDateTime

from ...errors import InputError, LocationError, TooFewReceiversError
from ...inversion.paths import Paths
from ...inversion.robust.measures.base import Problem
from ...inversion.robust.measures.onsets import OnsetMeasure
from ...inversion.robust.scanning import Detector, Grid, is_plane_wave
from ...inversion.solution import Solution
from ...inversion.steps import Bounds
from ...locating.cutting import cut_records
from ...locating.magnitudes import Scale, measure_magnitude
from ...locating.matching import match_channels
from ...locating.steps import Outcome, Setup, library_for, locate_event
from ...network.stations import StationIndex
from ..doubles import onsets_row, same_event
from ..execution.store import Result
from ..results import as_result
from ..sources import name_by_time

_SLOW_KM_S = 2.0  # with the aperture, it gives about the longest travel time from the volume
_BLOCK_CROSSINGS = 10.0  # long enough to measure chance, and short enough to follow the noise
_LEAST_CROSSING_S = 0.05
# The stack proposes this many times the stated rate of false events; the locator refuses nearly all
# of them. And by chance its score tops S in a window about this many times less often than
# exp(-S). Both were set on scrambled field records and on the noise of tests/benchmarks/scan.py.
_PROPOSED, _CAUTION = 300.0, 10.0
_LEAD, _TAIL = 0.8, 1.35  # of the last arrival's travel time: the records that a candidate gets
_STRONG = 15.0  # the score from which a candidate on the volume's edge is worth a wider search
_TRACE_POINTS = 256  # of the stack, kept for the figure
_MOST_CANDIDATES = 400
DAY_S = 86400.0


@dataclass(frozen=True)
class Plan:
    """How a network is scanned."""

    crossing_s: float
    false_per_day: float
    scale: Scale | None

    @classmethod
    def of(cls, stations: StationIndex, false_per_day: float, scale: Scale | None) -> "Plan":
        """Size the blocks by the network."""
        return cls(max(stations.aperture_km / _SLOW_KM_S, _LEAST_CROSSING_S), false_per_day, scale)

    @property
    def block_s(self) -> float:
        """The length of a block: a power of 2, and at most about half an hour."""
        return min(2.0 ** round(math.log2(_BLOCK_CROSSINGS * self.crossing_s)), 2048.0)

    @property
    def margins_s(self) -> tuple[float, float]:
        """The records that a block needs before and after it."""
        for_amplitudes_s = 15.0 if self.scale else 0.0
        return 1.5 * self.crossing_s + for_amplitudes_s, 1.5 * self.crossing_s + for_amplitudes_s

    def start(self, block: int) -> UTCDateTime:
        """Give when a block starts."""
        return UTCDateTime(ns=block * round(1e9 * self.block_s))

    def block_at(self, time: UTCDateTime) -> int:
        """Give the block that holds a time."""
        return time.ns // round(1e9 * self.block_s)


def cut_stream(stream: Stream, first: UTCDateTime, last: UTCDateTime) -> Stream:
    """Give the samples between two times, without copying them or snapping to any trace."""
    traces = []
    for trace in stream:
        stats = trace.stats
        begin, end = (
            max(math.ceil((at.ns - stats.starttime.ns) / 1e9 / stats.delta - 1e-4), 0)
            for at in (first, last)
        )
        if min(end, stats.npts) > begin:
            header = {
                name: stats[name] for name in ("network", "station", "location", "channel", "delta")
            }
            header["starttime"] = UTCDateTime(
                ns=stats.starttime.ns + round(1e9 * begin * stats.delta)
            )
            traces.append(Trace(trace.data[begin:end], header))
    return Stream(traces)


def scan_block(setup: Setup, plan: Plan, stream: Stream, block: int) -> Result | None:
    """Give a block's events and its detection trace, or None if too few stations recorded it."""
    start, end = plan.start(block), plan.start(block + 1)
    for_onsets = cut_stream(stream, start - 1.5 * plan.crossing_s, end + 1.5 * plan.crossing_s)
    if not for_onsets:
        return None
    try:
        matched = match_channels(for_onsets, setup.stations, setup.settings)
        paths = cut_records(matched, library_for(setup, matched), setup.settings.phases).paths
    except TooFewReceiversError:
        return None
    reference, grid = matched.timing.reference, Grid.of(paths)
    first_s = (start.ns - reference.ns) / 1e9
    span_s = first_s - plan.crossing_s, first_s + plan.block_s + plan.crossing_s / 2
    bounds = Bounds.of(paths.volume, span_s)
    detector = Detector(
        OnsetMeasure(Problem(paths, setup.settings, bounds, None)).mixture, grid, span_s
    )
    threshold = detector.threshold(_PROPOSED * plan.false_per_day / DAY_S)
    locating = _Locating(
        replace(setup, may_widen=_worth_widening), plan, for_onsets, grid.tolerance_s
    )
    rows, tried = list[Result](), 0
    while tried < _MOST_CANDIDATES and (candidate := detector.next_candidate(threshold)):
        travel_s, time = grid.travel_s[candidate.cell], reference + candidate.time_s
        if not start - grid.tolerance_s <= time < end + grid.tolerance_s:
            detector.claim(candidate.time_s, travel_s)  # a neighbour locates it
            continue
        tried += 1
        outcome = locating.locate(time, travel_s[grid.rows[candidate.cell]].max())
        if outcome is None or any(same_event(row, onsets_row(outcome.event)) for row in rows):
            continue
        origin = outcome.event.origins[0]
        point_km = paths.volume.clip(paths.library.frame.position(origin))
        detector.claim(origin.time - reference, paths.travel_times_s(point_km[None])[0])
        if plan.scale and setup.stations:
            nearby = cut_stream(stream, start - plan.margins_s[0], end + plan.margins_s[1])
            measure_magnitude(
                outcome.event, nearby, setup.stations, plan.scale, setup.settings.exclude
            )
        name = name_by_time(origin.time)
        rows.append(as_result(outcome.event, name) | {"event": name, "height": candidate.height})
    times_s = detector.start_s + grid.step_s * np.arange(detector.heights.size) - first_s
    trace, inside = np.zeros(_TRACE_POINTS), (times_s >= 0) & (times_s < plan.block_s)
    np.maximum.at(
        trace,
        (times_s[inside] / plan.block_s * _TRACE_POINTS).astype(int),
        detector.heights[inside],
    )
    return {
        "block": block,
        "events": rows,
        "tried": tried,
        "threshold": round(threshold, 1),
        "trace": trace.round(1).tolist(),
        "dropped": {name: why for name, why in matched.dropped.items() if "no samples" not in why},
    }


def _worth_widening(paths: Paths, solution: Solution) -> bool:
    return solution.on_edge and solution.score > _STRONG and not is_plane_wave(paths, solution.fit)


@dataclass(frozen=True)
class _Locating:
    """The ordinary locator, with the stricter score that trying so many times calls for."""

    setup: Setup
    plan: Plan
    stream: Stream
    tolerance_s: float

    def locate(self, time: UTCDateTime, last_s: float) -> Outcome | None:
        """Give a candidate's origin if it is accepted.

        With W the time window, the score must top ``ln(1 / (10 · rate of false events · W))``.
        """
        first = time - self.tolerance_s - _LEAD * last_s
        stream = cut_stream(self.stream, first, time + self.tolerance_s + _TAIL * last_s)
        try:
            outcome = locate_event(self.setup, stream, time=time, tolerance_s=self.tolerance_s)
        except (LocationError, InputError):
            return None
        window_s = max(2 * self.tolerance_s, outcome.paths.scale_s)
        least = -math.log(_CAUTION * self.plan.false_per_day / DAY_S * window_s)
        solution = outcome.solution
        if (
            solution.rejections
            or solution.score < least
            or is_plane_wave(outcome.paths, solution.fit)
        ):
            return None
        return outcome
