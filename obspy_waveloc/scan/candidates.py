"""From the peaks of a stack to accepted events."""

import math
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..errors import InputError, LocationError
from ..hypocentre.bounded_step import PLACE, TIME
from ..hypocentre.cutting import NOISE_SHARE
from ..hypocentre.paths import Neighbour, Paths, neighbours_in
from ..hypocentre.robust.constants import DECISIVE
from ..hypocentre.solution import Solution
from ..hypocentre.stream_to_event import Outcome, Setup, locate_matched
from ..io.matching import Known, Matched, Scanned, Timing
from ..network.frames import unproject
from ..signal.ringing import Filter
from .constants import CAUTION, FALSE_SHARE, MOST_CANDIDATES, PROPOSED, TAIL
from .stack import Candidate, Detector


class Found(NamedTuple):
    """A candidate that was located."""

    candidate: Candidate
    event: Known
    score: float
    outcome: Outcome


@dataclass
class Finder:
    """The ordinary locator, run on candidates with the stricter score that so many call for.

    Each is scored on the onsets that the events in `found` leave, and added to those. It shares
    the block's matched channels, their Green's functions and their `ringing`.
    """

    setup: Setup
    matched: Matched
    paths: Paths  # of the whole block
    ringing: Filter | None
    false_per_s: float
    tolerance_s: float
    found: list[Found]
    tried: int = 0

    def neighbours(self, events: list[Found]) -> list[Neighbour]:
        """Give some events in the block's frame and time."""
        known = [each.event for each in events]
        return neighbours_in(self.paths.library.frame, self.matched.timing.reference.ns, known)

    def follow(self, detector: Detector) -> None:
        """Locate a stack's peaks, the highest first, and take what each explains out of it."""
        refused: list[Candidate] = []
        peaks = detector.candidates(lambda: PROPOSED * self._allowed_per_s)
        for candidate in islice(peaks, MOST_CANDIDATES):
            if (new := self._try(candidate, detector)) is None:
                refused.append(candidate)
                continue
            # It changes the association of those that it overlaps: a fainter event may have been
            # its later phases, and one that was refused may have been hidden by it.
            time_s = new.event.time - self.matched.timing.reference
            for old in [each for each in self.found if each.score < new.score]:
                if _overlaps(old.candidate, time_s):
                    self.found[:] = [each for each in self.found if each is not old]
                    self._try(old.candidate, None)
            for again in [each for each in refused if _overlaps(each, time_s)]:
                refused = [each for each in refused if each is not again]
                self._try(again, detector)

    def _try(self, candidate: Candidate, detector: Detector | None) -> Found | None:
        """Locate a candidate, and keep it if it is trusted."""
        self.tried += 1
        if (new := self._locate(candidate)) and self._is_significant(new):
            ((source, _),) = self.neighbours([new])
            if abs(source[TIME] - candidate.source[TIME]) > self.tolerance_s:  # it was cut off
                new = self._locate(candidate._replace(source=source))
        if new is None:
            return None
        trusted = self._is_significant(new) and not new.outcome.solution.rejections
        if detector and (trusted or new.score > DECISIVE):
            detector.take_out(self.neighbours([new]))
        if not trusted:
            return None
        self.found.append(new)
        return new

    @property
    def _allowed_per_s(self) -> float:
        """The rate of false events: the stated one, and one more for each thousand events."""
        return self.false_per_s + FALSE_SHARE * len(self.found) / self.matched.timing.length_s

    def _is_significant(self, event: Found) -> bool:
        """Say whether a score tops ``ln(1 / (10 · rate of false events · time window))``."""
        window_s = max(2 * self.tolerance_s, self.paths.scale_s)
        return event.score > -math.log(CAUTION * self._allowed_per_s * window_s)

    def _locate(self, candidate: Candidate) -> Found | None:
        block = self.matched.timing
        time_s = candidate.source[TIME]
        tolerance_s = self.tolerance_s
        first_s = max(time_s - tolerance_s - NOISE_SHARE * candidate.last_s, 0)
        last_s = min(time_s + tolerance_s + TAIL * candidate.last_s, block.length_s)
        window_s = time_s - first_s - tolerance_s, time_s - first_s + tolerance_s
        timing = Timing(block.reference + first_s, last_s - first_s, window_s, False)
        known = [each.event for each in self.found]
        ends_s = {code: s - first_s for code, s in self._ends_s(candidate, last_s).items()}
        scanned = Scanned(timing.reference, known, self.ringing, ends_s)
        x_km, y_km, depth_km = candidate.source[PLACE]
        hint = self.paths.library.frame.origin(x_km, y_km, depth_km, block.reference + time_s)
        setup = replace(self.setup, may_widen=_worth_widening, binding=False)
        try:
            outcome = locate_matched(
                setup, replace(self.matched, timing=timing, scanned=scanned), hint
            )
        except (LocationError, InputError):
            return None
        solution = outcome.solution
        x_km, y_km, depth_km, origin_s = solution.fit.source.tolist()
        place = *unproject(outcome.cut.paths.library.frame, x_km, y_km), depth_km
        event = Known(place, timing.reference + origin_s, solution.arrivals)
        return Found(candidate, event, solution.score, outcome)

    def _ends_s(self, candidate: Candidate, last_s: float) -> dict[str, float]:
        """Give where each station's records must end, before any event that follows there."""
        # Else a far larger one would set their filters and their dynamic range.
        paths, time_s = self.paths, candidate.source[TIME]
        later = [
            each for each in self.neighbours(self.found) if time_s < each.source[TIME] < last_s
        ]
        if not later:
            return {}
        sources = np.array([candidate.source, *(each.source for each in later)])
        travel_s = paths.travel_times_s(paths.volume.clip(sources[:, PLACE]))[:, paths.fronts]
        own_s = time_s + TAIL * travel_s[0].max(axis=0)
        next_s = sources[1:, TIME:] + travel_s[1:].min(axis=1) / TAIL
        ends_s = np.where(next_s > own_s, next_s, last_s).min(axis=0).clip(max=last_s)
        return {path.receiver.codes[1]: end_s for path, end_s in zip(paths, ends_s, strict=True)}


def _overlaps(candidate: Candidate, time_s: float) -> bool:
    return abs(candidate.source[TIME] - time_s) < candidate.last_s / 2


def _worth_widening(paths: Paths, solution: Solution) -> bool:
    return solution.on_edge and solution.score > DECISIVE and not solution.plane_wave
