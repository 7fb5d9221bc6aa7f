"""What the locator needs of a solver. Anything that fits will do; nothing need be inherited."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import singledispatch
from typing import Protocol, runtime_checkable

import cloudpickle
import numpy as np

from ..errors import InputError
from ..network.frames import LocalFrame
from ..network.receivers import Receiver
from ..network.volumes import SearchRegion, Volume


class GreenFunction(Protocol):
    """What one channel records of one phase, for a source anywhere in the volume.

    Both methods must be smooth in position, and defined a little past the volume's faces: the
    locator differentiates them to get its kernels.
    """

    def travel_time_s(self, points_km: np.ndarray) -> np.ndarray:
        """Give the time from origin to arrival.

        Parameters
        ----------
        points_km : numpy.ndarray
            Sources, shape (n, 3): x, y and depth in the library's frame.

        Returns
        -------
        numpy.ndarray
            Shape (n,).
        """

    def waveform(self, points_km: np.ndarray, times_s: np.ndarray) -> np.ndarray:
        """Give the synthetic record of the phase.

        Parameters
        ----------
        points_km : numpy.ndarray
            Sources, shape (n, 3).
        times_s : numpy.ndarray
            Times after the origin time, shape (m,).

        Returns
        -------
        numpy.ndarray
            Shape (n, m).
        """


@dataclass(frozen=True)
class GreenLibrary:
    """The Green's functions of a network.

    Parameters
    ----------
    frame : LocalFrame
        The frame of every point.
    volume : Volume
        Where sources are sought.
    functions : mapping
        ``(receiver, phase)`` to its :class:`GreenFunction`, with phase ``"P"`` or ``"S"``.
        A receiver that has no entry is not used.
    frequency_hz : float
        The dominant frequency of the synthetics.
    window_s : tuple of float
        From when to when, counted from the arrival, a synthetic is to be compared with a record.
    unbounded : bool
        Whether the functions hold outside the volume too, so that the paper's methods may go there.
    notes : sequence of str
        What the user should know; it goes on the Event.
    band_hz : (float, float), optional
        The band that the synthetics are limited to. Records are filtered to it likewise.
    anchor_km : numpy.ndarray, optional
        A point at which the synthetics are true records. Errors of the model then grow from there,
        and an event that does not resemble the synthetics is rejected, not located by its onsets.
    anchor_error_km : float
        How far the anchor may lie from where those records truly came from.
    """

    frame: LocalFrame
    volume: Volume
    functions: Mapping[tuple[Receiver, str], GreenFunction]
    frequency_hz: float
    window_s: tuple[float, float]
    unbounded: bool = False
    notes: Sequence[str] = ()
    band_hz: tuple[float, float] | None = None
    anchor_km: np.ndarray | None = None
    anchor_error_km: float = 0.0


@runtime_checkable
class Solver(Protocol):
    """A back end of :class:`~obspy_waveloc.WaveformLocator`."""

    def green_library(self, receivers: Sequence[Receiver], region: SearchRegion) -> GreenLibrary:
        """Give the Green's functions of some receivers.

        It is called for each event, so a solver should keep what is costly to make.

        Parameters
        ----------
        receivers : sequence of Receiver
            The channels that recorded the event.
        region : SearchRegion
            The user's limits. A solver that can should make its volume hold them; the locator
            then searches what the two have in common.

        Returns
        -------
        GreenLibrary
        """


def require_solver(solver: object) -> None:
    """Refuse what cannot give Green's functions."""
    if not isinstance(solver, Solver):
        raise InputError(
            f"{type(solver).__name__} is no solver: it has no green_library method. "
            "Wrap a model as FiniteDifferenceSolver(model)."
        )


@singledispatch
def identity(solver: object) -> object:
    """Give all that bears on a solver's synthetics, with an exact repr."""
    # A back end that keeps tables, or any other state, registers its own.
    return cloudpickle.dumps(solver)


class ElasticGreens(Protocol):
    """What the centroid's inversion needs of a back end: spectra at complex frequencies."""

    depths_km: np.ndarray  # below the surface: the nodes, between which any depth may be asked for
    s: np.ndarray  # σ + iω, with ω from 0 in steps of 2π / period
    period_s: float
    lead_s: float  # of that period, ahead of the origin time

    def spectra(
        self, depths_km: np.ndarray, ranges_km: np.ndarray, azimuths: np.ndarray
    ) -> np.ndarray:
        """Give displacements by depth, receiver, component, the tensor's six, and frequency."""


# From points of shape (n, 3), or each function's own of shape (functions, n, 3), to (functions, n).
TravelTimes = Callable[[np.ndarray], np.ndarray]


def together(functions: Sequence[GreenFunction]) -> TravelTimes:
    """Give the travel times of several functions at once. Their class may know a quicker way."""
    kinds = {type(each) for each in functions}
    quicker = getattr(kinds.pop(), "together", None) if len(kinds) == 1 else None

    def one_by_one(points_km: np.ndarray) -> np.ndarray:
        sets_km = points_km if points_km.ndim == 3 else [points_km] * len(functions)
        return np.array([f.travel_time_s(km) for f, km in zip(functions, sets_km, strict=True)])

    return (quicker and quicker(tuple(functions))) or one_by_one
