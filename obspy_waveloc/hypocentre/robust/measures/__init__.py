"""The three ways to measure shifts: on onsets, on synthetics, and on a master's records."""

from .base import Measure, Problem
from .master import MasterMeasure
from .onsets import OnsetMeasure
from .synthetics import SyntheticMeasure


def choose_measure(problem: Problem) -> Measure:
    """Choose how to measure an event. Nothing after this asks which it was."""
    library, wanted = problem.paths.library, problem.settings.measure
    if any(path.pick for path in problem.paths):
        return OnsetMeasure(problem)
    if library.anchor_km is not None:
        return MasterMeasure(problem, library.anchor_km, library.anchor_error_km)
    if wanted == "auto" and problem.paths.neighbours:  # only onsets can be set aside for them
        return OnsetMeasure(problem)
    synthetics = SyntheticMeasure(problem)
    if wanted == "waveforms" or (wanted == "auto" and synthetics.suits()):
        return synthetics
    return OnsetMeasure(problem)
