"""The posterior distribution of the double couple."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import softmax

from ...models.tensors import double_couple, kagan_angle_deg, scalar_moment
from . import orientations
from .likelihood import Evidence

_CLOUD_DEG = 16.0  # twice the grid's spacing
# Windows are not independent, so the log likelihood is divided by this. It was set by the coverage
# of the errors on the tuning data that docs/accuracy.md names.
TEMPERATURE = 2.0


def mean_double_couple(tensors: np.ndarray, probabilities: np.ndarray) -> np.ndarray:
    """Give the double couple of unit moment that is nearest to the mean of some tensors."""
    tensor = double_couple(probabilities @ tensors)
    return tensor / scalar_moment(tensor)


@dataclass(frozen=True)
class Posterior:
    """Double couples of unit moment, each with its likelihood and the volume that it stands for."""

    tensors: np.ndarray
    log_volumes: np.ndarray
    log_likelihoods: np.ndarray  # by station and tensor

    @classmethod
    def on_grid(cls, evidence: Evidence) -> "Posterior":
        """Try all orientations."""
        return cls.among(orientations.grid(), evidence)

    @classmethod
    def among(cls, tensors: np.ndarray, evidence: Evidence) -> "Posterior":
        """Try some of the grid's orientations."""
        log_volumes = np.full(len(tensors), -np.log(len(orientations.grid())))
        return cls(tensors, log_volumes, evidence.log_likelihoods(tensors))

    @classmethod
    def of(cls, evidence: Sequence[Evidence]) -> "Posterior":
        """Try all orientations on several kinds of evidence, and more finely around their mean."""

        def log_likelihoods(tensors: np.ndarray) -> np.ndarray:
            return np.sum([each.log_likelihoods(tensors) for each in evidence], axis=0)

        grid = orientations.grid()
        coarse = cls(grid, np.full(len(grid), -np.log(len(grid))), log_likelihoods(grid))
        tensors = orientations.cloud(coarse.mean, _CLOUD_DEG)
        outside = kagan_angle_deg(coarse.tensors, coarse.mean) > _CLOUD_DEG
        log_volume = np.log(orientations.fraction_within(_CLOUD_DEG) / len(tensors))
        return cls(
            np.vstack([coarse.tensors[outside], tensors]),
            np.append(coarse.log_volumes[outside], np.full(len(tensors), log_volume)),
            np.hstack([coarse.log_likelihoods[:, outside], log_likelihoods(tensors)]),
        )

    def likeliest(self, count: int) -> np.ndarray:
        """Give so many of the tensors."""
        return self.tensors[np.argsort(-self.log_likelihoods.sum(axis=0))[:count]]

    @cached_property
    def mean(self) -> np.ndarray:
        """The double couple nearest to the mean tensor."""
        probabilities = softmax(self.log_volumes + self.log_likelihoods.sum(axis=0) / TEMPERATURE)
        return mean_double_couple(self.tensors, probabilities)

    def draws(self, count: int, temperature: float, random: np.random.Generator) -> np.ndarray:
        """Draw tensors, each with the stations weighted anew (Rubin's Bayesian bootstrap, 1981).

        So stations that contradict each other widen the result, as the likelihood alone would not.
        """
        weights = random.exponential(size=(count, len(self.log_likelihoods))).astype(np.float32)
        scores = weights @ self.log_likelihoods / np.float32(temperature) + self.log_volumes.astype(
            "f4"
        )
        totals = np.exp(scores - scores.max(axis=1, keepdims=True)).cumsum(axis=1)
        return self.tensors[(totals < totals[:, -1:] * random.random((count, 1))).sum(axis=1)]
