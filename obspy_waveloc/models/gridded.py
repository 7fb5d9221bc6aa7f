"""Velocity models on a grid: vertical sections and volumes."""

import hashlib
import logging

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..network.frames import LocalFrame
from ..network.volumes import Volume
from .layered import SPEED_LIMITS_KM_S, WATER_KM_S, numbers, require_km

_log = logging.getLogger(__name__)


class GriddedModel:
    """A model on a rectilinear grid, linear between nodes.

    Without `y` it is a vertical section along x, in which waves are two-dimensional. Sources are
    sought anywhere inside the grid.

    Parameters
    ----------
    frame : LocalFrame
        The frame of the axes.
    x, y, depth : array_like
        Increasing axes in km: east, north, and below sea level.
    vp : array_like
        P speeds in km/s, of shape ``(nx, ny, nz)``, or ``(nx, nz)`` for a section.
    vs : array_like, optional
        S speeds, likewise. Without them only P is used. Water on top, with Vs = 0, takes the speeds
        of the sea floor under it.

    Attributes
    ----------
    frame : LocalFrame
    x, y, depth, vp, vs : numpy.ndarray
        Read-only copies of the arguments; `y` and `vs` may be None.
    """

    def __init__(
        self,
        frame: LocalFrame,
        *,
        x: ArrayLike,
        y: ArrayLike | None = None,
        depth: ArrayLike,
        vp: ArrayLike,
        vs: ArrayLike | None = None,
    ) -> None:
        if not isinstance(frame, LocalFrame):
            raise InputError("A GriddedModel needs a LocalFrame(latitude, longitude) first.")
        self.frame = frame
        self.x = _axis("x", x)
        self.depth = _axis("depth", depth)
        self.y = None if y is None else _axis("y", y)
        if vs is not None:
            vp, vs = _without_water(numbers("Vp", vp, np.float32), numbers("Vs", vs, np.float32))
        self.vp = self._speeds("Vp", vp)
        require_km(self.depth, self.vp.reshape(-1, self.depth.size).max(axis=0))
        self.vs = None if vs is None else self._speeds("Vs", vs)
        if self.vs is not None:
            self._refuse(self.vs >= self.vp, "Vs", self.vs, "It must be below Vp.")

    def __repr__(self) -> str:
        return f"<GriddedModel: {' x '.join(map(str, self.vp.shape))}, {' and '.join(self.phases)}>"

    @property
    def phases(self) -> tuple[str, ...]:
        """The phases that the model has speeds for."""
        return ("P",) if self.vs is None else ("P", "S")

    def _speeds(self, name: str, values: ArrayLike) -> np.ndarray:
        speeds = numbers(name, values, np.float32)
        shape = tuple(axis.size for axis in (self.x, self.y, self.depth) if axis is not None)
        if speeds.shape != shape:
            order = "(nx, nz)" if self.y is None else "(nx, ny, nz)"
            raise InputError(f"{name} has the shape {speeds.shape}; give {order} = {shape}.")
        slowest, fastest = SPEED_LIMITS_KM_S
        cure = f"Give speeds between {slowest:g} and {fastest:g} km/s, in air and water too."
        self._refuse(~((speeds >= slowest) & (speeds <= fastest)), name, speeds, cure)
        return speeds

    def _refuse(self, wrong: np.ndarray, name: str, speeds: np.ndarray, cure: str) -> None:
        if wrong.any():
            index = tuple(map(int, np.unravel_index(wrong.argmax(), wrong.shape)))
            raise InputError(
                f"{name} is {speeds[index]:g} at node {index} of the model (x {self.x[index[0]]:g} "
                f"km, depth {self.depth[index[-1]]:g} km). {cure}"
            )


def _without_water(vp: np.ndarray, vs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Give the nodes of water on top the speeds of the sea floor under them."""
    if vp.shape != vs.shape or vs.all():
        return vp, vs
    floor = np.argmin((vs == 0) & (vp < WATER_KM_S), axis=-1)[..., None]
    if floor.any():
        _log.warning("The model's water was given the speeds of the sea floor under it.")
    levels = np.maximum(np.arange(vp.shape[-1]), floor)
    return np.take_along_axis(vp, levels, -1), np.take_along_axis(vs, levels, -1)


def _axis(name: str, values: ArrayLike) -> np.ndarray:
    axis = numbers(name, values)
    if axis.ndim != 1 or axis.size < 2 or not (np.isfinite(axis).all() and np.diff(axis).min() > 0):
        raise InputError(f"The model's {name} must be at least two increasing values, in km.")
    return axis


class GridField:
    """One phase's speeds, as the solver asks for them: on the grid of three other axes."""

    def __init__(self, model: GriddedModel, phase: str) -> None:
        self._axes = model.x, np.zeros(1) if model.y is None else model.y, model.depth
        speeds = np.asarray(model.vp if phase == "P" else model.vs)
        self._speeds = np.ascontiguousarray(speeds.reshape([axis.size for axis in self._axes]).T)
        digest = hashlib.sha256(self._speeds.data)
        digest.update(repr([axis.tolist() for axis in self._axes]).encode())
        self._digest = digest.hexdigest()

    def __repr__(self) -> str:
        return f"GridField({self._digest})"

    @property
    def box(self) -> Volume:
        """The extent of the grid."""
        return Volume(*([axis[end] for axis in self._axes] for end in (0, -1)))

    def __call__(self, x_km: np.ndarray, y_km: np.ndarray, depth_km: np.ndarray) -> np.ndarray:
        """Give the speeds, indexed by depth, y and x. Outside the grid they are its edge's."""
        speeds = self._speeds
        for axis, wanted in enumerate((depth_km, y_km, x_km)):
            nodes = self._axes[2 - axis]
            index = np.interp(wanted, nodes, np.arange(nodes.size))
            below = index.astype(int)
            share = (index - below).astype(np.float32).reshape(-1, *[1] * (2 - axis))
            first = speeds.take(below, axis)
            speeds = first + share * (speeds.take(below + 1, axis, mode="clip") - first)
        return speeds
