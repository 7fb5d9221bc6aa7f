"""The events of one block of continuous records.

Blocks lie on a fixed grid of time, and each is cut with the same margins. So no result depends on
how an archive is divided into files or tasks.
"""

import math
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime

from ..archive.sources import name_by_time
from ..archive.streams import cut_stream
from ..catalog.results import as_result
from ..errors import InputError, TooFewReceiversError
from ..execution.store import Result
from ..hypocentre.cutting import cut_records
from ..hypocentre.figures.sections import stored_wiggles
from ..hypocentre.stream_to_event import Setup, library_for
from ..io.matching import Dropped, Matched, moments_of
from ..io.times import DAY_S
from ..magnitude.local import measure_magnitude
from ..magnitude.sizing import Scale
from ..network.stations import StationIndex
from .candidates import Finder, Found
from .constants import (
    AMPLITUDE_MARGIN_S,
    BLOCK_CROSSINGS,
    LEAST_CROSSING_S,
    LONGEST_BLOCK_S,
    SLOW_KM_S,
    TAIL,
)
from .pieces import Blocks
from .stack import Detector, Grid, continuous_onsets

_TRACE_POINTS = 256  # of the stack, kept for the figure


@dataclass(frozen=True)
class Plan(Blocks):
    """How a network is scanned."""

    crossing_s: float
    false_per_day: float
    scale: Scale | None

    @classmethod
    def of(cls, stations: StationIndex, false_per_day: float, scale: Scale | None) -> "Plan":
        """Size the blocks by the network."""
        return cls(max(stations.aperture_km / SLOW_KM_S, LEAST_CROSSING_S), false_per_day, scale)

    @property
    def block_s(self) -> float:
        """The length of a block: a power of 2, and at most about half an hour."""
        return min(2.0 ** round(math.log2(BLOCK_CROSSINGS * self.crossing_s)), LONGEST_BLOCK_S)

    @property
    def margins_s(self) -> tuple[float, float]:
        """The records that a block needs before and after it."""
        margin_s = TAIL * self.crossing_s + AMPLITUDE_MARGIN_S * bool(self.scale)
        return margin_s, margin_s


def scan_block(setup: Setup, plan: Plan, stream: Stream, block: int) -> Result | None:
    """Give a block's events and its detection trace, or why its records cannot be scanned."""
    # If the network changes within the block, each of its states is scanned.
    start, end = plan.start(block), plan.start(block + 1)
    margin_s = TAIL * plan.crossing_s
    for_onsets = cut_stream(stream, start - margin_s, end + margin_s)
    if not for_onsets:
        return None
    found, states, refusal = list[Found](), list[_State](), ""
    for moment in moments_of(for_onsets, setup.stations):
        try:
            matched = setup.match(for_onsets, moment=moment)
        except (TooFewReceiversError, InputError) as error:
            refusal = brief(error)
            continue
        try:
            states.append(_scan_state(setup, plan, matched, start, found))
        except TooFewReceiversError as error:
            refusal = brief(error)
    if not states:
        return {"block": block, "refusal": refusal}
    rows = []
    tolerance_s = max(each.tolerance_s for each in states)
    for candidate, (_, time, _), _, outcome in found:
        if not start - tolerance_s <= time < end + tolerance_s:
            continue
        event = outcome.event
        wiggles = stored_wiggles(outcome.cut.paths, outcome.solution)
        if plan.scale and setup.stations:
            nearby = cut_stream(stream, start - plan.margins_s[0], end + plan.margins_s[1])
            measure_magnitude(event, nearby, setup.stations, plan.scale, setup.settings.exclude)
        name = name_by_time(time)
        rows.append(
            as_result(event, name) | {"event": name, "height": candidate.height, "wiggles": wiggles}
        )
    return {
        "block": block,
        "events": rows,
        "tried": sum(each.tried for each in states),
        "threshold": round(max(each.threshold for each in states), 1),
        "trace": np.max([each.trace for each in states], axis=0).round(1).tolist(),
        "dropped": {
            name: why
            for name, why in losses(states[0].dropped).items()
            if all(name in each.dropped for each in states)
        },
    }


def losses(dropped: Dropped) -> Dropped:
    """Give the channels that had samples and were dropped, without when: the account says that."""
    return {
        name: re.sub(r" at \d{4}-\S+Z$", "", why)
        for name, why in dropped.items()
        if "no samples" not in why
    }


def brief(error: Exception) -> str:
    """Say in a few words why a block's channels could not be matched."""
    few = isinstance(error, TooFewReceiversError)
    return "too few stations gave usable records" if few else "the inventory covers none of them"


class _State(NamedTuple):
    """What the scan of one state of the network saw."""

    tried: int
    threshold: float
    trace: np.ndarray
    tolerance_s: float
    dropped: Dropped


def _scan_state(
    setup: Setup, plan: Plan, matched: Matched, start: UTCDateTime, found: list[Found]
) -> _State:
    """Add to `found` the events that some matched channels of a block show."""
    cut = cut_records(matched, library_for(setup, matched), setup.settings.phases)
    paths = cut.paths
    reference = matched.timing.reference
    grid = Grid.of(paths)
    first_s = (start.ns - reference.ns) / 1e9
    span_s = first_s - plan.crossing_s, first_s + plan.block_s + plan.crossing_s / 2
    onsets, ringing = continuous_onsets(paths, setup.settings_for(paths))
    false_per_s = plan.false_per_day / DAY_S
    finder = Finder(setup, matched, paths, ringing, false_per_s, grid.tolerance_s, found)
    finder.follow(detector := Detector(onsets, grid, span_s, finder.neighbours(found)))
    if known := finder.neighbours(found):
        # Fainter events lie near the others, where a finer stack can afford to look.
        finder.follow(Detector(onsets, grid.around(paths, known), span_s, known))
    times_s = detector.start_s + grid.step_s * np.arange(detector.heights.size) - first_s
    trace = np.zeros(_TRACE_POINTS)
    inside = (times_s >= 0) & (times_s < plan.block_s)
    points = (times_s[inside] / plan.block_s * _TRACE_POINTS).astype(int)
    np.maximum.at(trace, points, detector.heights[inside])
    return _State(finder.tried, detector.threshold, trace, grid.tolerance_s, cut.dropped)
