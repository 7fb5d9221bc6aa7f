from . import solvers
from .catalog.locating import locate_catalog
from .catalog.relocating import relocate_catalog
from .catalog.scanning.scan import scan_catalog
from .centroids.locator import Centroid, CentroidLocator
from .errors import DivergenceError, InputError, LocationError, WavelocError
from .io.catalogs import write_catalog
from .io.models import read_velocity_model
from .io.stations import read_stations
from .locating.kernels import misfit_kernels
from .locating.location import Location
from .locating.locator import WaveformLocator
from .locating.magnitudes import add_local_magnitude
from .locating.station_terms import StationTerms
from .models.gridded import GriddedModel
from .models.layered import LayeredModel
from .network.frames import LocalFrame
from .plotting.catalog import plot_catalog, plot_residuals
from .plotting.magnitudes import plot_magnitudes
from .settings import Settings
from .solvers.analytic import AnalyticSolver
from .solvers.elastic.solver import ElasticSolver
from .solvers.empirical import EmpiricalSolver
from .solvers.finite_difference.solver import FiniteDifferenceSolver
from .solvers.wavelets import Ricker

__all__ = [
    "AnalyticSolver",
    "Centroid",
    "CentroidLocator",
    "DivergenceError",
    "ElasticSolver",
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
    "add_local_magnitude",
    "locate_catalog",
    "misfit_kernels",
    "plot_catalog",
    "plot_magnitudes",
    "plot_residuals",
    "read_stations",
    "read_velocity_model",
    "relocate_catalog",
    "scan_catalog",
    "solvers",
    "write_catalog",
]
