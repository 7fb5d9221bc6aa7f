"""From the peaks of a stack to accepted events."""

import math
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event

from ..archive.streams import cut_stream
from ..catalog.doubles import onsets_row, same_event
from ..errors import InputError, LocationError
from ..hypocentre.figures.sections import stored_wiggles
from ..hypocentre.paths import Paths
from ..hypocentre.robust.peaks import LEFTOVERS
from ..hypocentre.robust.plane_waves import is_plane_wave
from ..hypocentre.solution import Solution
from ..hypocentre.stream_to_event import Outcome, Setup, locate_event
from .stack import Candidate, Detector

# The stack proposes this many times the stated rate of false events; the locator refuses nearly all
# of them. And by chance its score tops S in a window about this many times less often than
# exp(-S). Both were set on scrambled field records and on the noise of tests/benchmarks/scan.py.
_PROPOSED, _CAUTION = 300.0, 10.0
# In a swarm a faint candidate is far likelier to be real. So many more are proposed, and so many
# more may be false, for each event that is found.
_IN_SWARM, _FALSE_SHARE = 0.3, 0.001
_LEAD, _TAIL = 0.5, 1.25  # of the last arrival's travel time: the records that a candidate gets
_STRONG = 15.0  # the score from which a rejected candidate is still some event, perhaps far away
# An event's conversions and late phases come until its coda begins, at twice the travel time of S.
# They line up as one phase of another origin, with up to half its score on the field sets, but
# not as both: the scarcer phase then has under a quarter of the picks.
_CODA, _ONE_PHASE_LEFTOVERS, _BOTH_PHASES = 2.0, 0.7, 0.25
_MOST_CANDIDATES = 400  # of one stack: it bounds the time that tremor can take


class Found(NamedTuple):
    """An accepted event."""

    event: Event
    height: float  # of the stack that proposed it
    score: float
    wiggles: dict[str, Any]
    onsets: dict[str, Any]  # its `onsets_row`


class Finder:
    """The ordinary locator, run on candidates with the stricter score that so many call for.

    `paths` are those of all the records, whose seconds count from `reference`. It adds to `found`.
    """

    def __init__(
        self,
        setup: Setup,
        false_per_s: float,
        stream: Stream,
        paths: Paths,
        reference: UTCDateTime,
        tolerance_s: float,
        found: list[Found],
    ) -> None:
        self._setup, self._false_per_s = replace(setup, may_widen=_worth_widening), false_per_s
        self._stream, self._paths, self._reference = stream, paths, reference
        self._tolerance_s = tolerance_s
        self.found = found
        self.tried = 0

    def sources(self) -> np.ndarray:
        """Give the x, y, depth and origin time of each event that was found so far."""
        return np.array([self._source(event) for event, *_ in self.found])

    def follow(self, detector: Detector) -> None:
        """Locate a stack's peaks, the highest first, and take each event's onsets out of it."""
        if self.found:
            detector.claim(self.sources())
        peaks = detector.candidates(
            lambda: _PROPOSED * self._false_per_s + _IN_SWARM * self._rate_per_s()
        )
        waiting: list[Candidate] = []
        for candidate in islice(peaks, _MOST_CANDIDATES):
            if not self._try(candidate, detector):
                waiting.append(candidate)
                continue
            # This event may have hidden one that overlaps it, which was refused.
            time_s = self.sources()[-1, 3]
            for each in [
                each for each in waiting if abs(each.source[3] - time_s) < each.last_s / 2
            ]:
                waiting = [other for other in waiting if other is not each]
                self._try(each, detector)

    def _try(self, candidate: Candidate, detector: Detector) -> bool:
        """Locate a candidate, and say whether it gave a new event."""
        self.tried += 1
        if (outcome := self._locate(candidate)) is None:
            return False
        if trusted := self._is_trusted(outcome):
            event, paths, solution, _ = outcome
            self.found.append(
                Found(
                    event,
                    candidate.height,
                    solution.score,
                    stored_wiggles(paths, solution),
                    onsets_row(event),
                )
            )
        if trusted or outcome.solution.score > _STRONG:
            detector.claim(self._source(outcome.event)[None])
        return trusted

    def _source(self, event: Event) -> np.ndarray:
        origin = event.origins[0]
        return np.append(self._paths.library.frame.position(origin), origin.time - self._reference)

    def _rate_per_s(self) -> float:
        return len(self.found) / max(record.end_s for record in self._paths.records)

    def _locate(self, candidate: Candidate) -> Outcome | None:
        time, tolerance_s = self._reference + candidate.source[3], self._tolerance_s
        first = time - tolerance_s - _LEAD * candidate.last_s
        stream = cut_stream(self._stream, first, time + tolerance_s + _TAIL * candidate.last_s)
        neighbours = [event.origins[0] for event, *_ in self.found]
        x_km, y_km, depth_km, _ = candidate.source
        start = self._paths.library.frame.origin(x_km, y_km, depth_km, time)
        try:
            return locate_event(
                self._setup,
                stream,
                initial=start,
                time=time,
                tolerance_s=tolerance_s,
                neighbours=neighbours,
            )
        except (LocationError, InputError):
            return None

    def _is_trusted(self, outcome: Outcome) -> bool:
        """Say whether a located candidate is an event, and a new one.

        With W the time window, the score must top ``ln(1 / (10 · rate of false events · W))``.
        That rate is the stated one, and one more for each thousand events. It must also top
        what the leftovers of an overlapping event can reach.
        """
        event, paths, solution, _ = outcome
        false_per_s = self._false_per_s + _FALSE_SHARE * self._rate_per_s()
        least = -math.log(_CAUTION * false_per_s * max(2 * self._tolerance_s, paths.scale_s))
        least = max([least, *(_leftovers(other, outcome) for other in self.found)])
        if solution.rejections or solution.score < least or is_plane_wave(paths, solution):
            return False
        row = onsets_row(event)
        return not any(same_event(other.onsets, row) for other in self.found)


def _leftovers(other: Found, outcome: Outcome) -> float:
    """Give the score that an origin's picks could reach as the later phases of another event."""
    paths, fit, origin = outcome.paths, outcome.solution.fit, other.event.origins[0]
    place_km = paths.volume.clip(paths.library.frame.position(origin))
    travel_s = paths.travel_times_s(place_km[None])[0]
    lapses_s = fit.arrivals_s + fit.shifts_s - (origin.time - outcome.reference)
    sites = [travel_s[paths.sites == site] for site in paths.sites]
    first_s, last_s = np.array([(each.min(), each.max()) for each in sites]).T
    if np.mean(((lapses_s > first_s) & (lapses_s < _CODA * last_s))[fit.used]) < 0.5:
        return 0.0
    scarcer = min(np.sum(paths.phases[fit.used] == phase) for phase in "PS")
    both = scarcer >= max(2, _BOTH_PHASES * fit.used.sum())
    return other.score * (LEFTOVERS if both else _ONE_PHASE_LEFTOVERS)


def _worth_widening(paths: Paths, solution: Solution) -> bool:
    return solution.on_edge and solution.score > _STRONG and not is_plane_wave(paths, solution)
