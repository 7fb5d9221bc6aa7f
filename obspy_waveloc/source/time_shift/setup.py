"""What an elastic locator holds from one event to the next."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ...hypocentre.stream_to_event import Setup, new_setup
from ...network.stations import StationIndex
from ...settings import Settings
from ...signal.responses import Instruments
from ...signal.units import Unit
from ...solvers.elastic.solver import ElasticSolver, medium_of
from ...solvers.finite_difference.solver import FiniteDifferenceSolver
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

    @classmethod
    def of(
        cls,
        solver: ElasticSolver,
        stations: StationIndex | None,
        settings: Settings,
        station_terms: Mapping[tuple[str, str, str], float] | None,
        calibration: StationCalibration | None,
        unit: Unit | None,
    ) -> "SourceSetup":
        """Gather a locator's parts. The onsets are located in the same model."""
        by_onsets = FiniteDifferenceSolver(medium_of(solver).model)
        # A band that the user sets is that of the waveforms, and far too low for onsets.
        onsets = new_setup(
            by_onsets, stations, "robust", replace(settings, band_hz=None), station_terms
        )
        return cls(solver, onsets, settings, calibration or StationCalibration({}), unit)


def free_surface_km(stations: StationIndex) -> float:
    """Give the depth of the synthetics' free surface: the stations' median, to the metre.

    A model's first row often lies well above the ground, to hold the highest station.
    """
    return round(float(np.median([depth_km for *_, depth_km in stations.network])), 3)
