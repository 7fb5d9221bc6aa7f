"""Rays from a source to the stations: where windows lie, and how first motions leave the source."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...models.layered import LayeredModel, uniform_tops_km
from ...network.frames import LocalFrame, bearings, unproject
from ...solvers.rays import SlicedModel

_SLICE_STEP = 0.02  # the most by which ln Vp changes across one uniform slice of a gradient
_MOST_SLICES = 60  # of one gradient


def sliced(model: LayeredModel) -> SlicedModel:
    """Prepare a flat model for tracing."""
    return SlicedModel(model, uniform_tops_km(model, _SLICE_STEP, _MOST_SLICES), 0.0)


class Rays(NamedTuple):
    """The P and S rays to each station."""

    ranges_km: np.ndarray
    azimuths: np.ndarray  # at the source, in radians
    onward: np.ndarray  # the same direction, at the station
    times_s: np.ndarray  # by station and phase
    gradients_s_km: np.ndarray  # of those times, by the source's x, y and depth

    def where(self, rows: np.ndarray, others: "Rays") -> "Rays":
        """Give these rays, with others at some stations and phases."""
        return self._replace(
            times_s=np.where(rows, others.times_s, self.times_s),
            gradients_s_km=np.where(rows[..., None], others.gradients_s_km, self.gradients_s_km),
        )

    @property
    def takeoffs(self) -> np.ndarray:
        """The angle of each ray from straight down, in radians, by station and phase."""
        east, north, down = np.moveaxis(-self.gradients_s_km, -1, 0)
        return np.arctan2(np.hypot(east, north), down)


@dataclass(frozen=True)
class Geometry:
    """The stations of one event. A source's depth counts from the free surface."""

    model: SlicedModel
    frame: LocalFrame
    surface_km: float  # the depth of the free surface below sea level
    places: np.ndarray  # latitude, longitude and depth below sea level of each station
    # By station and phase: the onset is the later, direct wave, since the head wave is too weak.
    overtaken: np.ndarray | bool = False

    def to_sensors(self, source: np.ndarray) -> Rays:
        """Trace rays to the sensors, at their true elevations."""
        return self._trace(source, self.places[:, 2])

    def to_surface(self, source: np.ndarray) -> Rays:
        """Trace rays to the free surface, on which the synthetics' receivers stand."""
        return self._trace(source, np.full(len(self.places), self.surface_km))

    def branches(self, source: np.ndarray) -> tuple[Rays, Rays]:
        """Trace to the sensors the first arrivals, and the waves that those have overtaken."""
        first, later = (replace(self, overtaken=each).to_sensors(source) for each in (False, True))
        return first, later

    def _trace(self, source: np.ndarray, depths_km: np.ndarray) -> Rays:
        ranges_km, azimuths, onward = bearings(*unproject(self.frame, *source[:2]), self.places)
        rays = self.model.trace(
            np.tile([False, True], len(ranges_km)),
            ranges_km.repeat(2),
            np.full(2 * len(ranges_km), source[2] + self.surface_km),
            depths_km.repeat(2),
            np.broadcast_to(self.overtaken, (len(ranges_km), 2)).flatten(),
        )
        by_range = rays.by_range_s_km.reshape(-1, 2)
        gradients = [
            -by_range * np.sin(azimuths)[:, None],
            -by_range * np.cos(azimuths)[:, None],
            rays.by_depth_s_km.reshape(-1, 2),
        ]
        times_s = rays.times_s.reshape(-1, 2)
        return Rays(ranges_km, azimuths, onward, times_s, np.stack(gradients, axis=-1))
