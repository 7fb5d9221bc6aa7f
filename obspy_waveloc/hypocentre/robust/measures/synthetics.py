"""Shifts from correlation with synthetics: the paper's measure, for records that resemble them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....signal.candidates import Candidates
from ....signal.constants import ALIKE
from ....signal.correlation import Match, match, resemblance
from ...bounded_step import PLACE
from ...paths import Path, Paths
from ...solution import Solution
from ...waveforms import minimise_misfit
from ..association import Association, associate
from ..conclusion import sure
from ..constants import FEWEST_SITES, PROMISING_LIKENESS
from ..mixture import Mixture
from ..model_error import ModelError
from ..peaks import Peaks
from .base import Finding, Measure, Problem


def match_path(paths: Paths, path: Path, point_km: np.ndarray, coherent: bool = False) -> Match:
    """Correlate a path's records with the synthetics of a source at a point."""
    if path.borrowed:  # a scalar synthetic has no S there
        return Match(Candidates(*np.empty((4, 0))), np.empty(0), np.empty(0))
    first_s, last_s = paths.library.window_s
    point = point_km[None]
    arrival_s = path.functions[0].travel_time_s(point)[0]
    templates = [
        function.waveform(point, arrival_s + np.arange(first_s, last_s, record.delta_s))[0]
        for record, function in zip(path.records, path.functions, strict=True)
    ]
    period_s = 1 / paths.library.frequency_hz
    return match(path.records, templates, first_s, period_s, paths.scale_s, coherent)


@dataclass(frozen=True)
class Correlation:
    """The peaks that some correlations support, and how alike the waveforms are at the best."""

    matches: list[Match]
    association: Association
    peaks: Peaks
    likeness: float  # the share of the signal that synthetics explain
    explained: list[float]  # the share of each used path's energy

    @classmethod
    def of(cls, problem: Problem, matches: list[Match], error: ModelError) -> "Correlation":
        """Search the peaks of every path's correlation."""
        mixture = Mixture.of(problem.paths, [each.candidates for each in matches], error)
        association = associate(mixture, problem.bounds, problem.hint)
        peaks = association.wanted.peaks
        reading = peaks.reading
        used = np.flatnonzero(sure(reading))
        chosen = [np.abs(matches[k].candidates.times_s - reading.times_s[k]).argmin() for k in used]
        explained = [matches[k].explained[n] for k, n in zip(used, chosen, strict=True)]
        likeness = min(resemblance([matches[k] for k in used], chosen), 1)
        return cls(matches, association, peaks, likeness, explained)


def refined(problem: Problem, solution: Solution, peaks: Peaks, likeness: float) -> Solution:
    """Finish on the waveform misfit, unless a partial likeness makes it the worse guide."""
    if likeness < ALIKE or not peaks.in_window:
        return solution
    fit = minimise_misfit(problem.paths, solution.fit, problem.bounds)
    move = fit.source - solution.fit.source  # that misfit knows nothing of the model's error
    return replace(solution, fit=fit, covariance=solution.covariance + np.outer(move, move))


class SyntheticMeasure(Measure):
    """Each path's candidates are the peaks of its correlation with the solver's synthetic."""

    name = "waveforms"

    def __init__(self, problem: Problem) -> None:
        self._problem = problem

    def _correlate(self, point_km: np.ndarray) -> Correlation:
        paths = self._problem.paths
        error = ModelError.of(paths, self._problem.settings.model_error, waveforms=True)
        matches = [match_path(paths, path, point_km) for path in paths]
        return Correlation.of(self._problem, matches, error)

    @cached_property
    def _first(self) -> Correlation:
        return self._correlate(self._problem.paths.middle_km)

    @cached_property
    def _final(self) -> Correlation:
        """The synthetics change shape with the source, so they are taken again at the best."""
        return self._correlate(self._first.peaks.source[PLACE])

    def suits(self) -> bool:
        """Say whether the records resemble the synthetics, by the cheapest test first."""
        if self._few_likeness() <= PROMISING_LIKENESS or self._first.likeness <= PROMISING_LIKENESS:
            return False
        with_signal = sum(each.signal.size > 0 for each in self._final.matches)
        needed = max(with_signal / 2, self._problem.bounds.unknowns)
        return self._final.likeness >= ALIKE and len(self._final.explained) >= needed

    def _few_likeness(self) -> float:
        paths = self._problem.paths
        phase = min(paths.phases)  # P has one component, and so is the quickest
        own = [path for path in paths if path.phase == phase and not path.borrowed]
        few = own[:: len(own) // FEWEST_SITES + 1]
        matches = [match_path(paths, path, paths.middle_km) for path in few]
        matches = [each for each in matches if each.signal.size]
        return resemblance(matches, [each.candidates.odds_s.argmax() for each in matches])

    def search(self) -> Finding:
        """Find the peaks."""
        likeness = self._final.likeness
        note = f"Shifts from waveforms: synthetics explain {likeness:.0%} of the signal."
        records = self._problem.paths.records
        return Finding(self._final.association, self._final.peaks, records, note)

    def finish(self, solution: Solution) -> Solution:
        """Finish on the waveform misfit."""
        return refined(self._problem, solution, self._final.peaks, self._final.likeness)
