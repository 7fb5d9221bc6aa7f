"""What an elastic locator holds from one event to the next."""

from dataclasses import dataclass, field

import numpy as np

from ...hypocentre.stream_to_event import Setup
from ...network.stations import StationIndex
from ...settings import Settings
from ...signal.responses import Instruments
from ...signal.units import Unit
from ...solvers.elastic.solver import ElasticSolver
from .calibration import StationCalibration


@dataclass(frozen=True)
class SourceSetup:
    """All that determines the inversion of an event, but for its records."""

    solver: ElasticSolver
    onsets: Setup  # gives a start, and holds the stations and the station terms
    settings: Settings
    calibration: StationCalibration
    unit: Unit | None  # of the records, if they are ground motion and not counts
    instruments: Instruments = field(default_factory=Instruments)


def free_surface_km(stations: StationIndex) -> float:
    """Give the depth of the synthetics' free surface: the stations' median, to the metre.

    A model's first row often lies well above the ground, to hold the highest station.
    """
    return round(float(np.median([depth_km for *_, depth_km in stations.network])), 3)
