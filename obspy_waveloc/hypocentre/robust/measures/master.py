"""Shifts from correlation with a master's records, in which the model's error cancels."""

from dataclasses import replace

import numpy as np

from ...solution import Solution
from ..constants import LEAST_SUPPORT
from ..jackknife import with_jackknife
from ..model_error import ModelError
from .base import Finding, Measure, Problem
from .synthetics import Correlation, match_path, refined


class MasterMeasure(Measure):
    """Each path's candidates are the peaks of its correlation with the master's window."""

    name = "waveforms"

    def __init__(self, problem: Problem, master_km: np.ndarray, error_km: float) -> None:
        self._problem, paths = problem, problem.paths
        error = ModelError.of(paths, problem.settings.model_error, waveforms=True)
        matches = [match_path(paths, path, paths.middle_km, coherent=True) for path in paths]
        self._found = Correlation.of(problem, matches, error.anchored(paths, master_km, error_km))
        self._likeness = float(np.median(self._found.explained or 0))

    def search(self) -> Finding:
        """Find the peaks."""
        note = f"Shifts from waveforms: the median correlation is {self._likeness**0.5:.2f}."
        return Finding(
            self._found.association, self._found.peaks, self._problem.paths.records, note
        )

    def finish(self, solution: Solution) -> Solution:
        """Allow for a bad window, and reject an event that is unlike the master."""
        solution = refined(self._problem, solution, self._found.peaks, self._likeness)
        solution = with_jackknife(self._problem.paths, solution)
        rejections = solution.rejections
        if (support := self._support()) < LEAST_SUPPORT:
            unlike = (
                f"it does not resemble the master (support {support:.1f}, {LEAST_SUPPORT} "
                "needed); it may be too far away, too small, or of another mechanism"
            )
            rejections = [unlike, *rejections]
        return replace(
            solution,
            rejections=rejections,
            points_outside=False,  # waveforms are alike no farther out
            if_silent="do not resemble the master's",
        )

    def _support(self) -> float:
        """Give the mean over the arrivals of ``ln(L / L by chance)``.

        A master's records hold noise and other events too, so their likeness is judged by how
        sharply the correlations agree on one origin.
        """
        mixture, reading = self._found.peaks.mixture, self._found.peaks.reading
        gains = np.log(reading.ratios / (1 + mixture.chances(reading)))
        return float(mixture.by_arrival(gains).mean())
