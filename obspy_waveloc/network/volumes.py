"""The volume in which sources are sought, and finite differences within it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .frames import LocalFrame, project, unproject

_STAR = np.vstack([np.zeros(3), np.eye(3), -np.eye(3)])


@dataclass(frozen=True)
class Volume:
    """The box of a frame in which sources may lie.

    Parameters
    ----------
    lower_km, upper_km : tuple of float
        Opposite corners, ``(x, y, depth)``. A coordinate with equal bounds is held fixed.
    """

    lower_km: Sequence[float] | np.ndarray
    upper_km: Sequence[float] | np.ndarray

    def __post_init__(self) -> None:
        for name in "lower_km", "upper_km":
            object.__setattr__(self, name, tuple(float(each) + 0.0 for each in getattr(self, name)))

    def __str__(self) -> str:
        sides = zip(("x", "y", "depth"), self.lower_km, self.upper_km, strict=True)
        return (
            ", ".join(f"{name} {lower:.4g} to {upper:.4g}" for name, lower, upper in sides) + " km"
        )

    @property
    def size_km(self) -> np.ndarray:
        """Lengths of the three sides."""
        return np.subtract(self.upper_km, self.lower_km)

    @property
    def small_step_km(self) -> float:
        """A step fit for finite differences."""
        return 2e-5 * max(b - a for a, b in zip(self.lower_km, self.upper_km, strict=True))

    def clip(self, points_km: ArrayLike) -> np.ndarray:
        """Give the nearest points inside the box."""
        return np.minimum(np.maximum(points_km, self.lower_km), self.upper_km)


@dataclass(frozen=True)
class SearchRegion:
    """The limits that a user puts on the search. None leaves a choice to the solver.

    Parameters
    ----------
    latitude, longitude : (float, float) or None
        South to north and west to east, in degrees.
    depth_km : (float, float) or None
        Below sea level.
    network : tuple of (float, float, float)
        Latitude, longitude and depth in km of every sensor in the inventory, recording or not.
        A solver may size its work by them, so that all events of a network can share it.
    ground_km : float or None
        The depth of the highest ground above the recording sensors, if they are buried or under
        the sea. A solver that can should let its volume reach up to it.
    widening : int
        0 at first. It rises by one each time the evidence points beyond the volume, and a solver
        that can should then give a larger one, on the sides that the user left free.
    times_only : bool
        Whether the waveforms may be rough, if that saves solves. The travel times must still hold.
    """

    latitude: tuple[float, float] | None = None
    longitude: tuple[float, float] | None = None
    depth_km: tuple[float, float] | None = None
    network: tuple[tuple[float, float, float], ...] = ()
    ground_km: float | None = None
    widening: int = 0
    times_only: bool = False

    def volume(self, frame: LocalFrame, default: Volume) -> Volume:
        """Give the box of a frame around these limits, and a default one's sides elsewhere.

        Parameters
        ----------
        frame : LocalFrame
        default : Volume

        Returns
        -------
        Volume
        """
        corners_km = np.array([default.lower_km, default.upper_km])
        if self.latitude or self.longitude:
            centre = unproject(frame, *corners_km.mean(axis=0)[:2])
            west, east = self.longitude or (centre[1], centre[1])
            latitudes = np.linspace(*(self.latitude or (centre[0], centre[0])), 9)
            grid = np.meshgrid(latitudes, west + np.linspace(0, (east - west) % 360, 9))
            outline_km = project(frame, grid[0].ravel(), grid[1].ravel())
            for axis in np.flatnonzero([bool(self.longitude), bool(self.latitude)]):
                corners_km[:, axis] = outline_km[:, axis].min(), outline_km[:, axis].max()
        corners_km[:, 2] = self.depth_km or corners_km[:, 2]
        return Volume(*corners_km)


NO_LIMITS = SearchRegion()


def with_neighbours(point_km: np.ndarray, step_km: float) -> np.ndarray:
    """Give a point, and the six around it that `central_gradient` needs."""
    return point_km + step_km * _STAR


def central_gradient(values: np.ndarray, step_km: float) -> np.ndarray:
    """Give the gradient, along a first axis, of values at the points of `with_neighbours`."""
    return (values[1:4] - values[4:7]) / (2 * step_km)
