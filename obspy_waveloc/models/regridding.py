"""Moving a 3-D model from its own grid onto the axes of a frame."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import map_coordinates

from ..errors import InputError
from ..network.frames import WGS84, LocalFrame, frame_around, project
from ..network.projections import Projection
from .gridded import GriddedModel

MAX_NODES = 200_000_000
_WIDEST_KM = 4096.0  # twice the longest range of a flat model
_MOST_REFINED = 201  # nodes along an axis, unless the model's own are more
_OUTLINE = 33  # points along each side, whose places bound the new grid


def regridded(
    own_axes: Sequence[np.ndarray],
    projection: Projection,
    vp: np.ndarray,
    vs: np.ndarray | None,
    frame: LocalFrame | None = None,
    axes_km: Sequence[np.ndarray] | None = None,
) -> GriddedModel:
    """Give a model on the axes of a frame, from one on the x, y and depth of a projection."""
    # By default the frame is centred on the model, and its axes hold all of it. Corners that the
    # model does not reach take the speeds of its edge.
    own_x, own_y, depth_km = own_axes
    across = [np.linspace(axis[0], axis[-1], _OUTLINE) for axis in (own_x, own_y)]
    longitudes, latitudes = projection(*np.meshgrid(*across), inverse=True)
    frame = frame or frame_around(np.dstack([latitudes, longitudes]))
    outline_km = project(frame, latitudes, longitudes).reshape(-1, 2)
    if not np.ptp(outline_km, axis=0).max() <= _WIDEST_KM:
        raise InputError(
            f"The model is over {_WIDEST_KM:.0f} km wide, and the solver's Earth is flat. "
            "Cut out the part around your stations."
        )
    # Checked as they are, bad values are named by the file's own indices.
    checked = GriddedModel(frame, x=own_x, y=own_y, depth=depth_km, vp=vp, vs=vs)
    if axes_km is None:
        steps = max(np.ptp(axis) / np.diff(axis).min() for axis in (own_x, own_y))
        count = min(round(2 * steps) + 1, max(own_x.size, own_y.size, _MOST_REFINED))
        axes_km = [np.linspace(side.min(), side.max(), count) for side in outline_km.T]
    places = projection(*_on_globe(frame, *axes_km))
    indices = [
        np.interp(at, axis, np.arange(axis.size))
        for at, axis in zip(places, (own_x, own_y), strict=True)
    ]

    def moved(speeds: np.ndarray) -> np.ndarray:
        levels = np.moveaxis(speeds, 2, 0)
        return np.stack(
            [map_coordinates(each, indices, order=1, mode="nearest") for each in levels], axis=2
        )

    s = None if checked.vs is None else moved(checked.vs)
    return GriddedModel(
        frame, x=axes_km[0], y=axes_km[1], depth=depth_km, vp=moved(checked.vp), vs=s
    )


def _on_globe(frame: LocalFrame, x_km: np.ndarray, y_km: np.ndarray) -> tuple[np.ndarray, ...]:
    """Give the longitude and latitude of each node of a frame's grid."""
    x, y = np.meshgrid(x_km, y_km, indexing="ij")
    centre = np.full(x.shape, frame.longitude), np.full(x.shape, frame.latitude)
    return WGS84.fwd(*centre, np.degrees(np.arctan2(x, y)), 1e3 * np.hypot(x, y))[:2]
