"""Moving a 3-D model from its own grid onto the axes of a frame."""

from typing import Any

import numpy as np
from scipy.ndimage import map_coordinates

from ..network.frames import WGS84, LocalFrame
from .gridded import GriddedModel

MAX_NODES = 200_000_000


def on_globe(frame: LocalFrame, x_km: np.ndarray, y_km: np.ndarray) -> tuple[np.ndarray, ...]:
    """Give the longitude and latitude of each node of a frame's grid."""
    x, y = np.meshgrid(x_km, y_km, indexing="ij")
    centre = np.full(x.shape, frame.longitude), np.full(x.shape, frame.latitude)
    return WGS84.fwd(*centre, np.degrees(np.arctan2(x, y)), 1e3 * np.hypot(x, y))[:2]


def regridded(
    frame: LocalFrame,
    axes_km: tuple[np.ndarray, ...],
    places: Any,
    own_axes: list[np.ndarray],
    vp: np.ndarray,
    vs: np.ndarray | None,
) -> GriddedModel:
    """Move speeds onto a frame's axes, given where each new node lies on their own grid."""
    # Checked as they are, bad values are named by the file's own indices.
    GriddedModel(frame, x=own_axes[0], y=own_axes[1], depth=own_axes[2], vp=vp, vs=vs)
    indices = [
        np.interp(at, axis, np.arange(axis.size))
        for at, axis in zip(places, own_axes, strict=False)
    ]

    def moved(speeds: np.ndarray) -> np.ndarray:
        levels = np.moveaxis(speeds, 2, 0)
        return np.stack(
            [map_coordinates(each, indices, order=1, mode="nearest") for each in levels], axis=2
        )

    s = None if vs is None else moved(vs)
    return GriddedModel(frame, x=axes_km[0], y=axes_km[1], depth=own_axes[2], vp=moved(vp), vs=s)
