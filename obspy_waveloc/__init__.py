"""Locate earthquakes from their waveforms, with no picks and no starting point."""

from .errors import DivergenceError, InputError, LocationError, WavelocError
from .geometry import LocalFrame
from .io.stations import read_stations
from .kernels import misfit_kernels
from .location import Location
from .locator import WaveformLocator
from .models.gridded import GriddedModel
from .models.layered import LayeredModel
from .models.readers import read_velocity_model
from .settings import Settings
from .solvers.analytic import AnalyticSolver
from .solvers.finite_difference import FiniteDifferenceSolver
from .solvers.wavelets import Ricker

__all__ = [
    "AnalyticSolver",
    "DivergenceError",
    "FiniteDifferenceSolver",
    "GriddedModel",
    "InputError",
    "LayeredModel",
    "LocalFrame",
    "Location",
    "LocationError",
    "Ricker",
    "Settings",
    "WaveformLocator",
    "WavelocError",
    "misfit_kernels",
    "read_stations",
    "read_velocity_model",
]
