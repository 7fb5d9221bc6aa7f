from . import solvers
from .catalog.figures import plot_catalog, plot_residuals
from .catalog.inverting import invert_catalog
from .catalog.locating import locate_catalog
from .errors import DivergenceError, InputError, LocationError, WavelocError
from .hypocentre.kernels import misfit_kernels
from .hypocentre.location import Location
from .hypocentre.station_terms import StationTerms
from .io.catalogs import write_catalog
from .io.models import read_velocity_model
from .io.stations import read_stations
from .learning.learning import Learned, learn_model
from .locator import WaveformLocator
from .magnitude.figure import plot_magnitudes
from .magnitude.local import add_local_magnitude, plot_amplitudes
from .models.doubts import generic_model
from .models.gridded import GriddedModel
from .models.layered import LayeredModel
from .network.frames import LocalFrame
from .scan.scanning import scan_catalog
from .settings import Settings
from .solvers.analytic import AnalyticSolver
from .solvers.elastic.solver import ElasticSolver
from .solvers.empirical import EmpiricalSolver
from .solvers.finite_difference.solver import FiniteDifferenceSolver
from .solvers.wavelets import Ricker
from .source.centroid.locator import Centroid, CentroidLocator
from .source.time_shift.calibration import StationCalibration
from .templates.figure import plot_family
from .templates.matching import match_catalog
from .templates.relocating import relocate_catalog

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
    "Learned",
    "LocalFrame",
    "Location",
    "LocationError",
    "Ricker",
    "Settings",
    "StationCalibration",
    "StationTerms",
    "WaveformLocator",
    "WavelocError",
    "add_local_magnitude",
    "generic_model",
    "invert_catalog",
    "learn_model",
    "locate_catalog",
    "match_catalog",
    "misfit_kernels",
    "plot_amplitudes",
    "plot_catalog",
    "plot_family",
    "plot_magnitudes",
    "plot_residuals",
    "read_stations",
    "read_velocity_model",
    "relocate_catalog",
    "scan_catalog",
    "solvers",
    "write_catalog",
]
