"""The exceptions this package raises on purpose."""

from collections.abc import Sequence
from typing import Any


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


class TooFewReceiversError(InputError, LocationError):
    """Too few stations have usable records: bad input, and an event that cannot be located."""
