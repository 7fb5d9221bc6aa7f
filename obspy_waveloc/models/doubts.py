"""1-D models that know their own error: the generic one, and those that were learned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .layered import LayeredModel, rock_of

Key = tuple[str, str, str]  # network, station and phase

# Depth (km), Vp and Vs (km/s). A round average of continental crusts, on the mantle of ak135
# (Kennett, Engdahl and Buland 1995).
_GENERIC = [
    *[(0, 4.8, 2.74), (2, 4.8, 2.74), (2, 5.6, 3.2), (5, 5.6, 3.2), (5, 6.0, 3.44)],
    *[(15, 6.0, 3.44), (15, 6.6, 3.78), (35, 6.6, 3.78), (35, 8.04, 4.48), (120, 8.05, 4.5)],
    *[(210, 8.3, 4.52), (410, 9.03, 4.87), (410, 9.36, 5.08), (660, 10.2, 5.61)],
    (660, 10.79, 5.96),
]
# Shallow rock varies most, so the generic model is the more wrong the smaller the network. These
# are its error under a wide one, what a small one adds, and the aperture at which half is added.
# They were set on seeds 0 to 4 of the random networks.
_WIDE_ERROR, _SMALL_ERROR, _HALF_KM = 0.02, 0.05, 25.0


@dataclass(frozen=True, eq=False)
class Lessons:
    """What a catalogue taught, beside the speeds.

    The *unknowns* are each layer's ln Vp, each one's ln Vs, the depths of the interfaces between
    them, the terms, and the sizes of the `waves` of speed from side to side. The 1-D model and
    `terms_s` hold the mean of each station's paths, and `sideways` is what the unknowns add to
    that. `factor` times its transpose gives their covariance.
    """

    share: float  # what is left of `Settings.model_error`
    interfaces_km: np.ndarray
    terms_s: Mapping[Key, float]
    factor: np.ndarray
    site_error_s: float  # of P at a station that has no term
    centre: tuple[float, float]  # the latitude and longitude at which the waves have no phase
    waves: np.ndarray
    events: int  # that taught
    ml_corrections: Mapping[str, float]
    notes: Sequence[str]
    sideways: np.ndarray

    @property
    def term_errors_s(self) -> np.ndarray:
        """The standard error of each of `terms_s`."""
        first = 3 * self.interfaces_km.size + 2
        return np.linalg.norm(self.factor[first:][: len(self.terms_s)], axis=1)

    def speed_errors(self, phase: str, depths_km: np.ndarray) -> np.ndarray:
        """Give the standard error of a phase's ln speed at some depths."""
        layers = np.searchsorted(self.interfaces_km, depths_km)
        rows = (phase == "S") * (self.interfaces_km.size + 1) + layers
        return np.linalg.norm(self.factor, axis=1)[rows]

    def flat(self) -> "Lessons":
        """Give the same lessons, with the changes from side to side as an error and no more."""
        moments = self.factor @ self.factor.T + np.outer(self.sideways, self.sideways)
        factor = np.linalg.cholesky(moments + 1e-12 * np.eye(len(moments))).round(6)
        return replace(self, factor=factor, sideways=0 * self.sideways)

    def __repr__(self) -> str:
        return repr([v.tolist() if isinstance(v, np.ndarray) else v for v in vars(self).values()])


class DoubtedModel(LayeredModel):
    """A `LayeredModel` that was learned, or else the generic one."""

    def __init__(self, model: LayeredModel, lessons: Lessons | None) -> None:
        super().__init__(model.depth, model.vp, model.vs, **rock_of(model))
        self.lessons = lessons
        self._notes = [
            "The velocity model is generic, and a hypocentre's errors allow for that. "
            "learn_model (the command learn) gives a better one."
            if lessons is None
            else f"The model, its station terms and its error were learned from "
            f"{lessons.events} events."
        ]

    def share(self, aperture_km: float) -> float:
        """Give how wrong its speeds may be, under a network of some width."""
        if self.lessons:
            return self.lessons.share
        return _WIDE_ERROR + _SMALL_ERROR / (1 + aperture_km / _HALF_KM)


def generic_model() -> LayeredModel:
    """Give a model for those who have none: an average continental crust, on ak135's mantle.

    A locator that is made with it allows for its error, and says so in each Origin.
    :func:`learn_model` makes a better one from your own records.

    Returns
    -------
    LayeredModel

    Examples
    --------
    >>> generic_model().speed_km_s("P", [1, 10, 40]).round(1).tolist()
    [4.8, 6.0, 8.0]
    """
    return DoubtedModel(LayeredModel(*np.transpose(_GENERIC)), None)
