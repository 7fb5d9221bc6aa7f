"""Locate earthquakes from their waveforms, with no picks and no starting point."""

from .errors import DivergenceError, InputError, LocationError, WavelocError
from .geometry import LocalFrame
from .location import Location
from .locator import WaveformLocator
from .models.layered import LayeredModel
from .models.readers import read_velocity_model
from .solvers.finite_difference import FiniteDifferenceSolver
from .solvers.wavelets import Ricker

__all__ = [
    "DivergenceError",
    "FiniteDifferenceSolver",
    "InputError",
    "LayeredModel",
    "LocalFrame",
    "Location",
    "LocationError",
    "Ricker",
    "WaveformLocator",
    "WavelocError",
    "read_velocity_model",
]
