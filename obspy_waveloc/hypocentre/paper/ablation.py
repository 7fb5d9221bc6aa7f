"""What each of the time shift's two steps contributes: the iteration is run again without it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import LocationError
from ...settings import Settings
from ..bounded_step import Step
from .first_arrivals import FirstArrivals
from .safeguarded import Variant, time_shift

_OPENINGS = {
    Variant.WITHOUT_PAPER_STEP: "With the paper's step set to zero",
    Variant.WITHOUT_FALLBACK: "Without the fallback step",
}


@dataclass(frozen=True)
class AblatedRun:
    """How an iteration that lacks one kind of step ended."""

    variant: Variant
    steps: int
    distance_km: float | None  # from the whole method's hypocentre; None if the iteration failed


@dataclass(frozen=True)
class Ablation:
    """The whole method's number of steps, and the runs that each lack one kind of step."""

    steps: int
    runs: tuple[AblatedRun, ...]

    def comment(self) -> str:
        """Give the outcome for people."""
        sentences = [f"Ablation: the iteration took {self.steps} step(s)."]
        for run in self.runs:
            outcome = "failed"
            if run.distance_km is not None:
                outcome = f"stopped {run.distance_km:.3f} km from this origin"
            sentences.append(f"{_OPENINGS[run.variant]}, it {outcome} after {run.steps}.")
        return " ".join(sentences)

    def facts(self) -> dict[str, float]:
        """Give the outcome for programs. A run that failed has no distance."""
        facts: dict[str, float] = {"steps": self.steps}
        for run in self.runs:
            facts[f"{run.variant.value}_steps"] = run.steps
            if run.distance_km is not None:
                facts[f"{run.variant.value}_distance_km"] = round(run.distance_km, 6)
        return facts


def ablate(
    arrivals: FirstArrivals, start: np.ndarray, settings: Settings, iterates: Sequence[Step]
) -> Ablation:
    """Repeat an iteration from its start. `iterates` are the whole method's, up to its result."""
    runs = []
    for variant in _OPENINGS:
        history = list[Step]()
        try:
            ending = time_shift(arrivals, start, settings, history, variant)
        except LocationError:
            ending = None
        distance_km = None
        if ending and not ending.rejections:
            distance_km = float(np.linalg.norm((ending.last.source - iterates[-1].source)[:3]))
        runs.append(AblatedRun(variant, len(history), distance_km))
    return Ablation(len(iterates) - 1, tuple(runs))
