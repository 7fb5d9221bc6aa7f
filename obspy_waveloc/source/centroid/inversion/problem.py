"""The long-period problem: whole records of displacement, on common samples.

Synthetics are turned to each channel's own direction, so the records are never mixed: a lone
horizontal serves, and a faulty channel spoils no other. Each station has two shifts, one for P-SV
(Rayleigh) and one for SH (Love).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....network.frames import LocalFrame
from ....solvers.protocol import ElasticGreens
from ...engine.problem import RADIAL, TRANSVERSE, UP, Parts, Problem, ShiftPrior, step_spectrum
from .windows import SURFACE_WAVE_KM_S, Windows

_PARTS = Parts(waves=np.array([0, 0, 1]), components=np.array([UP, RADIAL, TRANSVERSE]))
# Round numbers: regional models are wrong by a few per cent.
_OWN_FRACTION = 0.02  # of its travel time: the standard deviation of a path's own shift
_OWN_S = 0.3  # the same, for the shortest paths
SHARED_FRACTION = 0.025  # of the travel time: that of the shift which all paths share
_WAVE_CORRELATION = np.array([[1.0, 0.6], [0.6, 1.0]])  # of the Rayleigh and Love shifts


@dataclass(frozen=True)
class CentroidProblem(Problem):
    """One event's displacements, in m. Each trace is a channel."""

    windows: Windows
    duration_s: float
    travel_s: np.ndarray  # of a surface wave to each station

    @classmethod
    def of(
        cls,
        greens: ElasticGreens,
        frame: LocalFrame,
        places: np.ndarray,
        stations: np.ndarray,
        directions: np.ndarray,
        windows: Windows,
        records: np.ndarray,
        duration_s: float,
        travel_s: np.ndarray,
    ) -> "CentroidProblem":
        """Set up the problem for records that span the Green's functions' whole period."""
        precision = np.linalg.inv(_WAVE_CORRELATION)
        prior = ShiftPrior(
            offsets_s=np.zeros((len(places), 2)),
            patterns_s=travel_s[:, None, None] * np.eye(2),
            stretch_precision=precision / SHARED_FRACTION**2,
            own_precisions=precision / own_errors_s(travel_s)[:, None, None] ** 2,
        )
        return cls(
            greens=greens,
            source_spectrum=step_spectrum(greens, windows.band_hz, duration_s),
            wavelength_km=SURFACE_WAVE_KM_S / windows.band_hz[1],
            frame=frame,
            places=places,
            prior=prior,
            parts=_PARTS,
            starts_s=np.full((len(places), 2), -greens.lead_s),
            stations=stations,
            directions=directions,
            gains=np.ones((len(stations), 3)),
            records=records,
            tapers=windows.tapers(_times_s(greens)),
            windows=windows,
            duration_s=duration_s,
            travel_s=travel_s,
        )

    @property
    def times_s(self) -> np.ndarray:
        """The times of the samples."""
        return _times_s(self.greens)

    @cached_property
    def lengths(self) -> np.ndarray:
        """The samples in each window."""
        return np.maximum((self.tapers**2).sum(axis=1), 1)


def own_errors_s(travel_s: np.ndarray) -> np.ndarray:
    """Give the standard deviation of each station's shifts, beside what all stations share."""
    return np.hypot(_OWN_FRACTION * travel_s, _OWN_S)


def _times_s(greens: ElasticGreens) -> np.ndarray:
    return np.linspace(0, greens.period_s, 2 * greens.s.size, endpoint=False) - greens.lead_s
