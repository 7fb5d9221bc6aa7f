"""From the peaks of a stack to accepted events: the account of a block."""

import math
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from obspy import Stream, UTCDateTime
from obspy.core.event import Event

from ..archive.streams import cut_stream
from ..errors import InputError, LocationError
from ..hypocentre.figures.sections import stored_wiggles
from ..hypocentre.paths import Arrivals, Neighbour, Paths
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
_MOST_CANDIDATES = 400  # of one stack: it bounds the time that tremor can take


class Found(NamedTuple):
    """An accepted event."""

    event: Event
    candidate: Candidate  # that proposed it
    score: float
    wiggles: dict[str, Any]
    arrivals: Arrivals


class Finder:
    """The ordinary locator, run on candidates with the stricter score that so many call for.

    Each is scored on what the events that were found leave. `paths` are those of all the records,
    whose seconds count from `reference`. It adds to `found`.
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
        self._setup = replace(setup, may_widen=_worth_widening, binding=False)
        self._stream, self._paths, self._reference = stream, paths, reference
        self._false_per_s, self._tolerance_s = false_per_s, tolerance_s
        self.found = found
        self.tried = 0

    def sources(self) -> np.ndarray:
        """Give the x, y, depth and origin time of each event that was found so far."""
        return np.reshape([self._source(each.event) for each in self.found], (-1, 4))

    def follow(self, detector: Detector) -> None:
        """Locate a stack's peaks, the highest first, and take what each accounts for out of it."""
        if self.found:
            detector.claim([Neighbour(self._source(e.event), e.arrivals) for e in self.found])
        peaks = detector.candidates(
            lambda: _PROPOSED * self._false_per_s + _IN_SWARM * self._rate_per_s()
        )
        refused: list[Candidate] = []
        for candidate in islice(peaks, _MOST_CANDIDATES):
            if (new := self._try(candidate, detector)) is None:
                refused.append(candidate)
                continue
            # It changes the account of those that it overlaps: a fainter event may have been its
            # later phases, and one that was refused may have been hidden by it.
            time_s = self._source(new.event)[3]
            for old in [each for each in self.found if each.score < new.score]:
                if _overlaps(old.candidate, time_s):
                    self.found[:] = [each for each in self.found if each is not old]
                    self._try(old.candidate, None)
            for again in [each for each in refused if _overlaps(each, time_s)]:
                refused = [each for each in refused if each is not again]
                self._try(again, detector)

    def _try(self, candidate: Candidate, detector: Detector | None) -> Found | None:
        """Locate a candidate, and keep it if the account is better with it."""
        self.tried += 1
        outcome = self._locate(candidate)
        if outcome and outcome.solution.score > self._least_score(outcome.paths):
            source = self._source(outcome.event)
            if abs(source[3] - candidate.source[3]) > self._tolerance_s:  # its records were cut off
                outcome = self._locate(candidate := candidate._replace(source=source))
        if outcome is None:
            return None
        event, paths, solution, _ = outcome
        trusted = not solution.rejections and solution.score > self._least_score(paths)
        if detector and (trusted or solution.score > _STRONG):
            detector.claim([Neighbour(self._source(event), solution.arrivals)])
        if not trusted:
            return None
        wiggles = stored_wiggles(paths, solution)
        self.found.append(Found(event, candidate, solution.score, wiggles, solution.arrivals))
        return self.found[-1]

    def _source(self, event: Event) -> np.ndarray:
        origin = event.origins[0]
        return np.append(self._paths.library.frame.position(origin), origin.time - self._reference)

    def _rate_per_s(self) -> float:
        return len(self.found) / max(record.end_s for record in self._paths.records)

    def _least_score(self, paths: Paths) -> float:
        """Give ``ln(1 / (10 · rate of false events · time window))``.

        That rate is the stated one, and one more for each thousand events.
        """
        false_per_s = self._false_per_s + _FALSE_SHARE * self._rate_per_s()
        return -math.log(_CAUTION * false_per_s * max(2 * self._tolerance_s, paths.scale_s))

    def _locate(self, candidate: Candidate) -> Outcome | None:
        x_km, y_km, depth_km, time_s = candidate.source
        time = self._reference + time_s
        try:
            return locate_event(
                self._setup,
                self._records(candidate),
                initial=self._paths.library.frame.origin(x_km, y_km, depth_km, time),
                time=time,
                tolerance_s=self._tolerance_s,
                neighbours=[(each.event.origins[0], each.arrivals) for each in self.found],
            )
        except (LocationError, InputError):
            return None

    def _records(self, candidate: Candidate) -> Stream:
        """Cut out a candidate's records. Each station's end before any event that follows it there.

        Else a far larger one would set their filters and their dynamic range.
        """
        paths, time_s = self._paths, candidate.source[3]
        first_s = time_s - self._tolerance_s - _LEAD * candidate.last_s
        last_s = time_s + self._tolerance_s + _TAIL * candidate.last_s
        stream = cut_stream(self._stream, self._reference + first_s, self._reference + last_s)
        later = [each for each in self.sources() if time_s < each[3] < last_s]
        if not later:
            return stream
        sources = np.array([candidate.source, *later])
        travel_s = paths.travel_times_s(paths.volume.clip(sources[:, :3]))[:, paths.fronts]
        own_s = time_s + _TAIL * travel_s[0].max(axis=0)
        next_s = sources[1:, 3:] + travel_s[1:].min(axis=1) / _TAIL
        ends_s = np.where(next_s > own_s, next_s, last_s).min(axis=0)
        ends = {path.receiver.codes[1]: end_s for path, end_s in zip(paths, ends_s, strict=True)}
        kept = Stream()
        for trace in stream:
            end = self._reference + ends.get(trace.stats.station, last_s)
            kept += cut_stream(Stream([trace]), self._reference + first_s, end)
        return kept


def _overlaps(candidate: Candidate, time_s: float) -> bool:
    return abs(candidate.source[3] - time_s) < candidate.last_s / 2


def _worth_widening(paths: Paths, solution: Solution) -> bool:
    return solution.on_edge and solution.score > _STRONG and not solution.plane_wave
