"""The data and the unknowns of the joint fit."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..models.doubts import Key
from .layers import Layers


class Onsets(NamedTuple):
    """The first arrivals of some events, a row each."""

    events: np.ndarray
    terms: np.ndarray  # the row of each one's key
    is_s: np.ndarray
    stations_km: np.ndarray
    residuals_s: np.ndarray  # by the solver, with the terms
    errors_s: np.ndarray


@dataclass(frozen=True)
class Unknowns:
    """What is sought, beside the events."""

    layers: Layers
    keys: list[Key]  # of the terms
    waves: np.ndarray  # of the changes from side to side
    given_s: Mapping[Key, float]  # the start's terms
    least_size: float  # of the layers' prior, over that of a generic start
    curvature: float

    @cached_property
    def parts(self) -> list[slice]:
        """Where the layers' changes, the terms and the waves lie among the values."""
        ends = np.cumsum([0, 3 * self.layers.count - 1, len(self.keys), 2 * len(self.waves)])
        return [slice(*pair) for pair in pairwise(ends.tolist())]

    @cached_property
    def expected(self) -> np.ndarray:
        """The values of the start."""
        return self.values(np.zeros(self.parts[0].stop), self.given_s)

    def values(self, changes: np.ndarray, terms_s: Mapping[Key, float]) -> np.ndarray:
        """Give the values of a 1-D model with some terms."""
        listed_s = [terms_s.get(key, 0.0) for key in self.keys]
        return np.concatenate([changes, listed_s, np.zeros(2 * len(self.waves))])


@dataclass(frozen=True)
class Estimate:
    """The unknowns, and the sizes of the errors."""

    values: np.ndarray  # the changes of `Layers`, the terms (s), and the sideways waves
    sources: np.ndarray  # each event's x, y, depth, and change of origin time
    scatters: np.ndarray  # of P and of S, as shares of the travel time
    sizes: np.ndarray  # of those three parts' priors; the first, over that of a generic start
