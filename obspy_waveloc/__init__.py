"""Locate earthquakes from their waveforms, with no picks and no starting point."""

from .catalog.locating import locate_catalog
from .catalog.relocating import relocate_catalog
from .errors import DivergenceError, InputError, LocationError, WavelocError
from .geometry import LocalFrame
from .io.stations import read_stations
from .kernels import misfit_kernels
from .location import Location
from .locator import WaveformLocator
from .models.gridded import GriddedModel
from .models.layered import LayeredModel
from .models.readers import read_velocity_model
from .plotting.catalog import plot_catalog, plot_residuals
from .settings import Settings
from .solvers.analytic import AnalyticSolver
from .solvers.empirical import EmpiricalSolver
from .solvers.finite_difference import FiniteDifferenceSolver
from .solvers.wavelets import Ricker
from .station_terms import StationTerms

__all__ = [
    "AnalyticSolver",
    "DivergenceError",
    "EmpiricalSolver",
    "FiniteDifferenceSolver",
    "GriddedModel",
    "InputError",
    "LayeredModel",
    "LocalFrame",
    "Location",
    "LocationError",
    "Ricker",
    "Settings",
    "StationTerms",
    "WaveformLocator",
    "WavelocError",
    "locate_catalog",
    "misfit_kernels",
    "plot_catalog",
    "plot_residuals",
    "read_stations",
    "read_velocity_model",
    "relocate_catalog",
]
