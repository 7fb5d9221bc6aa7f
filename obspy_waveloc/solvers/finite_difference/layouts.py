"""How a velocity model and a network map onto the region that is solved."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...errors import InputError
from ...models.gridded import GriddedModel, GridField
from ...models.layered import LayeredField, LayeredModel, notes_of
from ...network.frames import LocalFrame, aperture_km, frame_around
from ...network.receivers import Place, Receiver, in_frame, positions_km
from ...network.volumes import NO_LIMITS, SearchRegion, Volume
from ..surroundings import surroundings, widened_depth_km
from .flattening import RADIUS_KM, arc_km, flat_depth_km, flattened
from .mesh import Region, SpeedField, cells_per_wavelength

# Cells in the finest grid, when the solver chooses the frequency.
_PLANE_BUDGET, _SPACE_BUDGET = 400_000, 2_000_000
_DEEPEST_KM = 720.0  # of any earthquake
_LONGEST_RANGE_KM, _WIDEST_KM = 2048, 4096  # in flat layers; a network in a round Earth


@dataclass(frozen=True)
class Layout:
    """A network in its frame, the volume to search, and the region to solve for it."""

    frame: LocalFrame
    stations_km: np.ndarray
    volume: Volume
    region: Region


class LayeredMedium:
    """A 1-D model. Its 3-D field depends only on depth and on the range from the source.

    If it is `curved`, the mesh and its regions are those of the flattened Earth.
    """

    def __init__(self, model: LayeredModel, free_surface: bool, curved: bool = False) -> None:
        self._model = model
        self._free_surface = free_surface
        self.top_km = model.depth[0]
        self.placing: object = free_surface
        self.notes = notes_of(model)
        self.curvature = curved / RADIUS_KM
        self._whole: tuple[SearchRegion, Region] | None = None
        flat = model.depth, dict(zip(model.phases, (model.vp, np.asarray(model.vs)), strict=False))
        depth_km, speeds = flattened(model) if curved else flat
        self.speeds = {phase: LayeredField(depth_km, each) for phase, each in speeds.items()}

    def on_mesh(self, source_km: np.ndarray, points_km: np.ndarray) -> np.ndarray:
        """Give where points lie on the mesh of a source."""
        x_km, y_km, depth_km = np.moveaxis(points_km, -1, 0)
        range_km = arc_km(x_km, y_km, source_km[0], source_km[1], self.curvature)
        return np.stack([range_km, 0 * range_km, flat_depth_km(depth_km, self.curvature)], axis=-1)

    def layout(self, receivers: Sequence[Receiver], wanted: SearchRegion = NO_LIMITS) -> Layout:
        """Size the search from the stations that recorded."""
        # The region is the whole network's, unless that is far larger, so that events recorded by
        # different subsets share their solves.
        own = self._around([each.place for each in receivers], wanted)
        with suppress(InputError):  # the whole may be past the limit
            if wanted.network:
                if self._whole is None or self._whole[0] != wanted:
                    self._whole = wanted, self._around(wanted.network, wanted).region
                whole, box = self._whole[1], own.region.box
                corners_km = np.array([box.lower_km, box.upper_km])
                holds = np.array_equal(whole.box.clip(corners_km), corners_km)
                if holds and whole.box.upper_km[0] <= 2.01 * box.upper_km[0]:
                    return replace(own, region=whole)
        return own

    def _around(self, places: Sequence[Place], wanted: SearchRegion) -> Layout:
        """Lay out some places. The region is rounded outward: a new station seldom changes it."""
        frame = frame_around(np.unique(places, axis=0))
        stations_km = in_frame(frame, places)
        lower_km, upper_km = surroundings(stations_km, wanted)
        highest_km = stations_km[:, 2].min()
        if wanted.widening:  # the sensors may be buried, though the inventory does not say so
            lower_km[2] = min(lower_km[2], self.top_km)
        if self._free_surface:
            lower_km[2] = max(lower_km[2], min(self.top_km, highest_km))
        around = Volume(lower_km, upper_km)
        asked = wanted.volume(frame, around)
        west, south, highest = np.minimum(around.lower_km, asked.lower_km)
        east, north, deepest = np.maximum(around.upper_km, asked.upper_km)
        corners_km = np.array(list(product((west, east), (south, north))))
        farthest_km = np.linalg.norm(corners_km[:, None] - stations_km[:, :2], axis=-1).max()
        range_km = 2 ** (math.ceil(2 * math.log2(farthest_km)) / 2)
        longest_km = _LONGEST_RANGE_KM
        if self.curvature:  # paths from the volume's far corners are left rough
            longest_km, span_km = _WIDEST_KM, aperture_km(stations_km)
            range_km = min(
                range_km, 2 ** (math.ceil(2 * math.log2(max(span_km, longest_km / 1.5))) / 2)
            )
        if range_km > longest_km:
            raise InputError(
                f"Stations and search volume span {farthest_km:.0f} km; "
                f"{'a round Earth' if self.curvature else 'a flat model'} is limited to "
                f"{longest_km} km. Check the coordinates, or exclude the far stations."
            )
        # Deep enough for events under a small array, and for the whole crust under a large one.
        height_km = min(0.7 * range_km, max(40.0, range_km / 5))
        unit_km = range_km / 256
        bottom_km = height_km + math.floor(around.upper_km[2] / height_km * 2 + 0.5) * height_km / 2
        bottom_km = max(min(bottom_km, _DEEPEST_KM), deepest, widened_depth_km(stations_km, wanted))
        top_km = self._top_km(highest, math.floor(highest / unit_km) * unit_km)
        # In a round Earth the first arrivals dive: to 450 km at a range of 2,000 km.
        floor_km = max(
            bottom_km + 0.1 * height_km, bool(self.curvature) * min(range_km - 1400, range_km / 3.6)
        )
        top_km, floor_km = (flat_depth_km(each, self.curvature) for each in (top_km, floor_km))
        box = Volume((0, 0, top_km), (range_km, 0, floor_km))
        volume = Volume((west, south, highest), (east, north, bottom_km))
        return Layout(frame, stations_km, volume, Region(box, "radial", self._free_surface))

    def shot_region(self, layout: Layout, source_km: np.ndarray, end_s: float) -> Region:
        """Give the region that holds all that reaches the stations from a source by `end_s`."""
        points_km = self.on_mesh(source_km, np.vstack([layout.stations_km, source_km]))
        _, _, highest = points_km.min(axis=0)
        range_km, _, lowest = points_km.max(axis=0)
        # Rounded outward, the region stays the same as the source moves a little.
        size_km = 2 ** math.ceil(math.log2(max(math.hypot(range_km, lowest - highest), 0.01)))
        reach_km = min(self._model.vp.max() * max(end_s, 0) / 2, 1.5 * size_km)
        diving_km = bool(self.curvature) * range_km / 4
        bottom_km = max(lowest, min(max(self._model.depth[-1], diving_km), lowest + reach_km))
        unit_km = size_km / 16
        far_km, low_km = (
            np.floor(np.array([range_km, bottom_km]) / unit_km + 1.5) * unit_km
        ).tolist()
        box = Volume((0, 0, self._top_km(highest, highest)), (far_km, 0, low_km))
        return Region(box, "radial", self._free_surface)

    def _top_km(self, highest_km: float, absorbing_km: float) -> float:
        return min(self._model.depth[0], highest_km) if self._free_surface else absorbing_km


class GriddedMedium:
    """A section or a 3-D model, solved and searched as a whole."""

    def __init__(self, model: GriddedModel, free_surface: bool) -> None:
        self._frame = model.frame
        self._free_surface = free_surface
        self._flat = model.y is None
        self.placing: object = model.frame, free_surface
        self.notes: list[str] = []
        self.curvature = 0.0
        self.speeds = {phase: GridField(model, phase) for phase in model.phases}
        self._box = self.speeds["P"].box
        self.top_km = model.depth[0]

    def on_mesh(self, source_km: np.ndarray, points_km: np.ndarray) -> np.ndarray:
        """Give where points lie on the mesh, which is the same for every source."""
        return points_km * (1, not self._flat, 1)

    def layout(self, receivers: Sequence[Receiver], wanted: SearchRegion = NO_LIMITS) -> Layout:
        """Place the network in the model, which is extended upward to the highest station."""
        stations_km = positions_km(self._frame, receivers)
        west, south, top_km = self._box.lower_km
        volume = Volume((west, south, min(top_km, stations_km[:, 2].min())), self._box.upper_km)
        for receiver, station_km in zip(receivers, stations_km, strict=True):
            self._require_inside(volume, station_km, f"Station {receiver.id}")
        region = Region(volume, "plane" if self._flat else "space", self._free_surface)
        return Layout(self._frame, stations_km, volume, region)

    def shot_region(self, layout: Layout, source_km: np.ndarray, end_s: float) -> Region:
        """Give the whole model."""
        self._require_inside(layout.volume, source_km, "The source")
        return layout.region

    def _require_inside(self, volume: Volume, point_km: np.ndarray, what: str) -> None:
        slack_km = np.array([1e-5, 0.01 * volume.size_km[0] if self._flat else 1e-5, 1e-5])
        if (np.abs(volume.clip(point_km) - point_km) > slack_km).any():
            raise InputError(
                f"{what} lies at x, y, depth = {point_km.round(3).tolist()} km, outside the model "
                f"({volume}). Extend the model, or leave out what it does not cover."
            )


def suitable_frequency_hz(region: Region, speed: SpeedField) -> float:
    """Give the highest frequency, in quarter octaves, that fits the budget of cells."""
    sides_km = region.box.size_km[region.box.size_km > 0]
    budget = _SPACE_BUDGET if region.geometry == "space" else _PLANE_BUDGET
    spacing_km = (sides_km.prod() / budget) ** (1 / sides_km.size)
    cells = cells_per_wavelength(region.diagonal_km / spacing_km / 14)
    frequency_hz = region.slowest_km_s(speed) / (cells * spacing_km)
    return float(f"{2 ** (round(4 * math.log2(frequency_hz)) / 4):.2g}")
