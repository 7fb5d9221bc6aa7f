"""The exceptions this package raises on purpose."""

import os
from collections.abc import Callable, Collection, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class WavelocError(Exception):
    """Base of every error this package raises on purpose."""


class InputError(WavelocError):
    """The records, stations, model or settings cannot be used as given."""


class LocationError(WavelocError):
    """The input was sound, but no location came of it.

    Parameters
    ----------
    message : str
        The cause.
    history : sequence of Iteration
        The iterations made before the failure. Kept as ``history``.
    """

    def __init__(self, message: str, history: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.history = tuple(history)


class DivergenceError(LocationError):
    """The iteration ran away, or used all its steps without settling."""

    _draw: Callable[..., "Figure"] | None = None

    def plot(self, path: str | os.PathLike[str] | None = None) -> "Figure":
        """Draw the run: its path in map and section, its misfit, and the receivers of each step.

        Parameters
        ----------
        path : str or path-like, optional
            As for :meth:`Location.plot`.

        Returns
        -------
        matplotlib.figure.Figure
        """
        if self._draw is None:
            raise InputError("This error comes from no run of a locator, so it has none to draw.")
        return self._draw(path, str(self))


def add_figure(error: DivergenceError, draw: Callable[..., "Figure"]) -> None:
    """Tell an error how to draw its run, given a path and a title."""
    error._draw = draw


class TooFewReceiversError(InputError, LocationError):
    """Too few stations have usable records: bad input, and an event that cannot be located."""


class NoPlaceError(InputError, FileNotFoundError):
    """An output's path is a folder, or lies in none."""


def require_choice(what: str, given: str, choices: Collection[str]) -> None:
    """Refuse a name that is not among some."""
    if given not in choices:
        raise InputError(f"There is no {what} {given!r}. Choose from {', '.join(choices)}.")
