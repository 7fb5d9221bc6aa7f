"""The bounded, damped Gauss-Newton step."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry import Volume

_LONGEST = 0.05  # step, as a share of the volume's longest side


class Step(NamedTuple):
    """One iterate, for the history."""

    source: np.ndarray  # x, y, depth (km) and origin time (s)
    misfit: float
    stage: str


@dataclass(frozen=True)
class Bounds:
    """The limits of x, y, depth and origin time."""

    lower: np.ndarray
    upper: np.ndarray

    @classmethod
    def of(cls, volume: Volume, window_s: tuple[float, float], slack_s: float) -> "Bounds":
        """Join a volume and a span of origin times, widened by what a shift can be off."""
        first_s, last_s = window_s[0] - slack_s, window_s[1] + slack_s
        return cls(np.append(volume.lower_km, first_s), np.append(volume.upper_km, last_s))

    @property
    def free(self) -> np.ndarray:
        """Which of the four are sought."""
        return self.upper > self.lower

    @property
    def unknowns(self) -> int:
        """How many are sought."""
        return int(self.free.sum())

    @property
    def size_km(self) -> float:
        """The volume's longest side."""
        return float((self.upper - self.lower)[:3].max())

    def clip(self, source: np.ndarray) -> np.ndarray:
        """Give the nearest source within the limits."""
        return np.minimum(np.maximum(source, self.lower), self.upper)


def bounded_step(
    kernels: np.ndarray,
    residuals: np.ndarray,
    weights: np.ndarray,
    source: np.ndarray,
    bounds: Bounds,
) -> np.ndarray:
    """Give the weighted least-squares step, damped to a modest length and kept in bounds."""
    longest_km = _LONGEST * bounds.size_km
    normal = (kernels.T * weights) @ kernels + np.diag([longest_km**-2] * 3 + [1e-12])
    gradient = (kernels.T * weights) @ residuals
    step, free = np.zeros(4), bounds.free
    while free.any():
        pull = gradient[free] - normal[np.ix_(free, ~free)] @ step[~free]
        step[free] = np.linalg.solve(normal[np.ix_(free, free)], pull)
        # What would cross a limit stops on it, and the rest is solved again.
        clipped = bounds.clip(source + step)
        crossed = free & (clipped != source + step)
        if not crossed.any():
            break
        step[crossed], free = (clipped - source)[crossed], free & ~crossed
    return step * min(1.0, longest_km / (np.linalg.norm(step[:3]) + 1e-30))
