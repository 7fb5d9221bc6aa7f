"""Velocity models that vary with depth alone."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError

SPEED_LIMITS_KM_S = (0.02, 20.0)


class LayeredModel:
    """A 1-D model: speeds at depths, linear between rows.

    A repeated depth is a jump. The first row extends upward and the last downward.

    Parameters
    ----------
    depth : array_like
        Depths in km below sea level, negative above, never decreasing.
    vp : array_like
        P speeds in km/s.
    vs : array_like, optional
        S speeds in km/s. Without them only P is used.

    Attributes
    ----------
    depth, vp, vs : numpy.ndarray
        Read-only copies of the arguments; `vs` may be None.

    Examples
    --------
    >>> model = LayeredModel(depth=[0, 10, 10], vp=[5.0, 6.0, 6.5])
    >>> model.speed_km_s("P", [-1, 5, 30]).tolist()
    [5.0, 5.5, 6.5]
    """

    def __init__(self, depth: ArrayLike, vp: ArrayLike, vs: ArrayLike | None = None) -> None:
        self.depth, self.vp = numbers("depth", depth), numbers("vp", vp)
        self.vs = None if vs is None else numbers("vs", vs)
        check_rows(self.depth, self.vp, self.vs, [f"row {n + 1}" for n in range(self.depth.size)])

    def __repr__(self) -> str:
        return (
            f"<LayeredModel: {self.depth.size} rows, {self.depth[0]:g} to {self.depth[-1]:g} km, "
            f"{' and '.join(self.phases)}>"
        )

    @property
    def phases(self) -> tuple[str, ...]:
        """The phases that the model has speeds for."""
        return ("P",) if self.vs is None else ("P", "S")

    def speed_km_s(self, phase: str, depth_km: ArrayLike) -> np.ndarray:
        """Give the speed of a phase at some depths.

        Parameters
        ----------
        phase : {"P", "S"}
        depth_km : array_like
            Below sea level. On a jump, the speed below it is given.

        Returns
        -------
        numpy.ndarray
        """
        speeds = {"P": self.vp, "S": self.vs}.get(phase)
        if speeds is None:
            raise InputError(f"The model has speeds for {self.phases}, not for {phase!r}.")
        return np.interp(np.asarray(depth_km, float), self.depth, speeds)


def uniform_layers(top_km: np.ndarray, vp: np.ndarray, vs: np.ndarray | None) -> LayeredModel:
    """Make a model of uniform layers from their tops."""
    depth_km = np.repeat(top_km, 2)[1:]
    return LayeredModel(
        depth_km, np.repeat(vp, 2)[:-1], None if vs is None else np.repeat(vs, 2)[:-1]
    )


def check_rows(
    depth: np.ndarray, vp: np.ndarray, vs: np.ndarray | None, labels: Sequence[str]
) -> None:
    """Refuse an impossible model, naming the row by its label."""
    speeds = {"Vp": vp} if vs is None else {"Vp": vp, "Vs": vs}
    if depth.size == 0 or any(each.shape != (depth.size,) for each in (depth, *speeds.values())):
        raise InputError("The model needs at least one row, and one speed of each kind a depth.")
    slowest, fastest = SPEED_LIMITS_KM_S
    for row, label in enumerate(labels):
        if not abs(depth[row]) <= 6400:
            raise InputError(f"Model {label}: depth is {depth[row]:g}. Give km below sea level.")
        if row and depth[row] < depth[row - 1]:
            raise InputError(
                f"Model {label}: depth {depth[row]:g} km follows {depth[row - 1]:g} km. "
                "List the rows from the top down."
            )
        for name, values in speeds.items():
            if not slowest <= values[row] <= fastest:
                water = " Leave out water layers." if name == "Vs" and values[row] == 0 else ""
                raise InputError(
                    f"Model {label}: {name} is {values[row]:g}. "
                    f"Give a speed between {slowest:g} and {fastest:g} km/s.{water}"
                )
        if vs is not None and vs[row] >= vp[row]:
            raise InputError(
                f"Model {label}: Vs {vs[row]:g} km/s is not below Vp {vp[row]:g} km/s. "
                "Check the order of the columns."
            )


class LayeredField:
    """One phase's speeds, as the solver asks for them: on the grid of three axes."""

    def __init__(self, model: LayeredModel, phase: str) -> None:
        self._depth_km, self._speeds = (
            model.depth,
            np.asarray(model.vs if phase == "S" else model.vp),
        )

    def __repr__(self) -> str:
        return f"LayeredField({self._depth_km.tolist()}, {self._speeds.tolist()})"

    def __call__(self, x_km: np.ndarray, y_km: np.ndarray, depth_km: np.ndarray) -> np.ndarray:
        """Give the speeds by depth; the other two sides have length 1."""
        return np.interp(depth_km, self._depth_km, self._speeds)[:, None, None]


def numbers(name: str, values: ArrayLike, kind: type = float) -> np.ndarray:
    """Give a read-only copy of a model's array."""
    try:
        array: np.ndarray = np.ma.filled(
            np.ma.array(values, dtype=kind, ndmin=1, copy=True), np.nan
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"The model's {name} must be numbers: {error}.") from error
    array.flags.writeable = False
    return array
