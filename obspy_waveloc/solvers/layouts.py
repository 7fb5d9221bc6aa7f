"""How a velocity model and a network map onto the vertical plane that is solved."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..geometry import LocalFrame, Volume, aperture_km, frame_around
from ..models.layered import LayeredModel
from ..receivers import Receiver, positions_km
from .mesh import Region, SpeedField, cells_per_wavelength, slowest_km_s

_CELL_BUDGET = 400_000  # of the finest grid, when the solver chooses the frequency
_MARGIN = 0.3  # of the aperture, searched beyond the outermost stations


@dataclass(frozen=True)
class Layout:
    """A network in its frame, the volume to search, and the region to solve for it."""

    frame: LocalFrame
    stations_km: np.ndarray
    volume: Volume
    region: Region


class RadialPlane:
    """A 1-D model. Its 3-D field depends only on depth and on the range from the source."""

    def __init__(self, model: LayeredModel, free_surface: bool) -> None:
        self._model, self._free_surface = model, free_surface

    def speed(self, phase: str) -> SpeedField:
        """Give the speed of a phase on the plane."""
        return lambda x_km, depth_km: self._model.speed_km_s(phase, depth_km)

    def fingerprint(self, phase: str) -> object:
        """Give all of the model that bears on a phase."""
        speeds = self._model.vs if phase == "S" else self._model.vp
        return self._model.depth.tolist(), np.asarray(speeds).tolist()

    @staticmethod
    def x_km(source_km: np.ndarray, points_km: np.ndarray) -> np.ndarray:
        """Give the horizontal coordinate of points on the plane of a source."""
        return np.hypot(points_km[..., 0] - source_km[0], points_km[..., 1] - source_km[1])

    def layout(self, receivers: Sequence[Receiver]) -> Layout:
        """Size the search from the network.

        The region's bounds are rounded outward, so that events recorded by different subsets of
        a network share their solves.
        """
        places = np.unique([(each.latitude, each.longitude) for each in receivers], axis=0)
        frame = frame_around(*places.T)
        stations_km = positions_km(frame, receivers)
        margin_km = _MARGIN * max(aperture_km(np.unique(stations_km, axis=0)), 0.01)
        west, south, highest = stations_km.min(axis=0) - (margin_km, margin_km, 0)
        east, north, lowest = np.add(stations_km.max(axis=0), (margin_km, margin_km, 0))
        corners = np.array(list(product((west, east), (south, north))))
        farthest_km = max(self.x_km(corner, stations_km).max() for corner in corners)
        range_km = 2 ** (math.ceil(2 * math.log2(farthest_km)) / 2)
        # Deep enough for events under a small array, and for the whole crust under a large one.
        height_km, unit_km = min(0.7 * range_km, max(40.0, range_km / 5)), range_km / 256
        bottom_km = height_km + math.floor(lowest / height_km * 2 + 0.5) * height_km / 2
        top_km = self._top_km(highest, math.floor(highest / unit_km) * unit_km)
        return Layout(
            frame,
            stations_km,
            Volume((west, south, highest), (east, north, bottom_km)),
            Region(
                (0.0, range_km), (top_km, bottom_km + 0.1 * height_km), True, self._free_surface
            ),
        )

    def shot_region(self, source_km: np.ndarray, stations_km: np.ndarray, end_s: float) -> Region:
        """Give the region that holds all that reaches some stations from a source by `end_s`."""
        range_km = float(self.x_km(source_km, stations_km).max())
        depths_km = np.append(stations_km[:, 2], source_km[2])
        highest, lowest = float(depths_km.min()), float(depths_km.max())
        size_km = max(math.hypot(range_km, lowest - highest), 0.01)
        reach_km = min(self._model.vp.max() * max(end_s, 0) / 2, 2 * size_km)
        bottom_km = max(lowest, min(self._model.depth[-1], lowest + reach_km)) + 0.05 * size_km
        top_km = self._top_km(highest, highest)
        return Region((0.0, range_km), (top_km, bottom_km), True, self._free_surface)

    def _top_km(self, highest_km: float, absorbing_km: float) -> float:
        return float(min(self._model.depth[0], highest_km) if self._free_surface else absorbing_km)


def suitable_frequency_hz(region: Region, speed: SpeedField) -> float:
    """Give the highest frequency, in quarter octaves, that fits the budget of cells."""
    spacing_km = math.sqrt(np.ptp(region.x_km) * np.ptp(region.depth_km) / _CELL_BUDGET)
    cells = cells_per_wavelength(region.diagonal_km / spacing_km / 14)
    frequency_hz = slowest_km_s(region, speed) / (cells * spacing_km)
    return float(f"{2 ** (round(4 * math.log2(frequency_hz)) / 4):.2g}")
