"""The bounded, damped Gauss-Newton step."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..network.volumes import Volume

# The columns of a source: km east, north and down, and the origin time in s.
X, Y, DEPTH, TIME = range(4)
EPICENTRE, PLACE = slice(DEPTH), slice(TIME)


class Step(NamedTuple):
    """One iterate, for the history."""

    source: np.ndarray  # x, y, depth (km) and origin time (s)
    misfit: float
    stage: str
    # Of the paper's methods, whose `misfit` is always that of the waveforms:
    chosen: tuple[int, ...] = ()  # the selected among `Paths.channels`
    rms_s: float = np.nan  # of all clear shifts, where they were measured


@dataclass(frozen=True)
class Bounds:
    """The limits of x, y, depth and origin time."""

    lower: np.ndarray
    upper: np.ndarray
    binding: bool = True  # else the times only say which event is meant, as for a scan's candidate

    @classmethod
    def of(cls, volume: Volume, window_s: tuple[float, float], binding: bool = True) -> "Bounds":
        """Join a volume and a span of origin times."""
        lower, upper = map(np.append, (volume.lower_km, volume.upper_km), window_s)
        return cls(lower, upper, binding)

    @cached_property
    def free(self) -> np.ndarray:
        """Which of the four are sought. The origin time always is, and is confined last."""
        return np.append((self.upper > self.lower)[:3], True)

    @cached_property
    def unknowns(self) -> int:
        """How many are sought."""
        return int(self.free.sum())

    @cached_property
    def size_km(self) -> float:
        """The volume's longest side."""
        return float((self.upper - self.lower)[:3].max())

    def between(self, first_s: float, last_s: float) -> "Bounds":
        """Give the same volume, with other origin times."""
        return Bounds(np.append(self.lower[PLACE], first_s), np.append(self.upper[PLACE], last_s))

    def around(self, source: np.ndarray, reach: np.ndarray) -> "Bounds":
        """Give the part that lies within some reach of a source."""
        return Bounds(self.clip(source - reach), self.clip(source + reach))

    def clip(self, source: np.ndarray) -> np.ndarray:
        """Give the nearest source within the limits."""
        return np.minimum(np.maximum(source, self.lower), self.upper)

    def confine(self, means: np.ndarray, covariances: np.ndarray) -> np.ndarray:
        """Give the likeliest sources within the limits, of Gaussians that may lie across them.

        A mean that crosses a limit of axis k by e moves by ``-e · C[:, k] / C[k, k]``.
        """
        if (outside := self.clip(means) != means).any():
            for axis in np.flatnonzero(outside.any(axis=0) & self.free):
                excess = (self.clip(means) - means)[:, axis] / covariances[:, axis, axis]
                means = means + excess[:, None] * covariances[:, axis]
        return self.clip(means)


def solve_within(
    normal: np.ndarray,
    gradient: np.ndarray,
    least: np.ndarray,
    most: np.ndarray,
    longest_km: float = np.inf,
) -> np.ndarray:
    """Solve four normal equations for a step between `least` and `most`.

        (Kᵀ W K + I / a²) step = Kᵀ W r

    Only the position is damped, by the longest step a. What would cross a limit stops on it, and
    the rest is solved again.
    """
    step, free = np.zeros(4), most > least
    damped = normal + np.diag([longest_km**-2] * 3 + [1e-12])
    while free.any():
        left = gradient - damped @ (step * ~free)
        wanted = np.linalg.solve(damped[free][:, free], left[free])
        step[free] = wanted.clip(least[free], most[free])
        inside = step[free] == wanted
        if inside.all():
            break
        free[free] = inside
    return shortened(step, longest_km)


def shortened(step: np.ndarray, longest_km: float) -> np.ndarray:
    """Scale a step down, if it is longer than some length."""
    return step / max(float(np.linalg.norm(step[PLACE])) / longest_km, 1)
