"""Velocity models that vary with depth alone."""

import logging
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arguments import checked
from ..errors import InputError

_log = logging.getLogger(__name__)
SPEED_LIMITS_KM_S = (0.02, 20.0)
ROCK_LIMITS = {"density": (0.3, 15.0), "qp": (2.0, 1e9), "qs": (2.0, 1e9)}
# Below each of these depths in km, no rock on Earth is slower than the Vp beside it.
_SLOWEST_AT_DEPTH = (40.0, 4.0), (250.0, 7.0)
_PLAINLY_METRES = 410.0  # the top of the transition zone, where Vp is over 9 km/s
WATER_KM_S = 1.7  # no sea is faster; so Vs = 0 beside a greater Vp is a missing value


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
        S speeds in km/s. Without them only P is used. Rows of water on top, with Vs = 0, are set
        aside with a note, and the sea floor's speeds extend upward.
    density : array_like, optional
        In g/cm³. This and the next two serve the :class:`ElasticSolver` only, which says what it
        takes in their absence.
    qp, qs : array_like, optional
        Quality factors of P and S. With them, the speeds are those at 1 Hz.

    Attributes
    ----------
    depth, vp, vs, density, qp, qs : numpy.ndarray
        Read-only copies of the arguments, or None.

    Examples
    --------
    >>> model = LayeredModel(depth=[0, 10, 10], vp=[5.0, 6.0, 6.5])
    >>> model.speed_km_s("P", [-1, 5, 30]).tolist()
    [5.0, 5.5, 6.5]
    """

    def __init__(
        self,
        depth: ArrayLike,
        vp: ArrayLike,
        vs: ArrayLike | None = None,
        *,
        density: ArrayLike | None = None,
        qp: ArrayLike | None = None,
        qs: ArrayLike | None = None,
    ) -> None:
        depth, vp = numbers("depth", depth), numbers("vp", vp)
        vs = None if vs is None else numbers("vs", vs)
        check_rows(depth, vp, vs, [f"row {n + 1}" for n in range(depth.size)])
        wet = 0 if vs is None else water_rows(vp, vs)
        self.depth = depth[wet:]
        self.vp = vp[wet:]
        self.vs = None if vs is None else vs[wet:]
        self.density = _rock_property("density", density, depth.size, wet)
        self.qp = _rock_property("qp", qp, depth.size, wet)
        self.qs = _rock_property("qs", qs, depth.size, wet)
        self._notes = [f"The model's water, down to {depth[wet]:g} km, was set aside."] * bool(wet)
        for note in self._notes:
            _log.warning(note)

    def __repr__(self) -> str:
        return (
            f"<LayeredModel: {self.depth.size} rows, {self.depth[0]:g} to {self.depth[-1]:g} km, "
            f"{' and '.join(self.phases)}>"
        )

    @property
    def phases(self) -> tuple[str, ...]:
        """The phases that the model has speeds for."""
        return ("P",) if self.vs is None else ("P", "S")

    @checked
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
        return np.interp(
            numbers("depth_km", depth_km).reshape(np.shape(depth_km)), self.depth, speeds
        )


def _rock_property(name: str, values: ArrayLike | None, rows: int, wet: int) -> np.ndarray | None:
    """Check one of `ROCK_LIMITS`, and give its rows under the water."""
    if values is None:
        return None
    column = numbers(name, values)
    least, most = ROCK_LIMITS[name]
    if column.shape != (rows,):
        raise InputError(f"The model needs one {name} for each of its {rows} depths.")
    for row in range(wet, rows):
        if not least <= column[row] <= most:
            unit = " g/cm³" * (name == "density")
            raise InputError(
                f"Model row {row + 1}: {name} is {column[row]:g}. Give {least:g} to {most:g}{unit}."
            )
    return column[wet:]


def rock_of(model: LayeredModel) -> dict[str, np.ndarray]:
    """Give those of density, qp and qs that a model has."""
    return {name: each for name in ROCK_LIMITS if (each := getattr(model, name)) is not None}


def notes_of(model: LayeredModel) -> list[str]:
    """Give what was done to a model that its user should know."""
    return model._notes


def water_rows(vp: np.ndarray, vs: np.ndarray) -> int:
    """Give how many rows from the top are water, if there is ground under them."""
    return int(np.argmin((vs == 0) & (vp > 0) & (vp < WATER_KM_S)))


def with_s_model(p: LayeredModel, s: LayeredModel) -> LayeredModel:
    """Give the model whose Vs is the Vp of a second one. Their layers need not coincide."""
    nodes_km = np.union1d(p.depth, s.depth)
    sides_km = np.column_stack([nodes_km - 1e-9, nodes_km]).ravel()
    rows = [np.repeat(nodes_km, 2), p.speed_km_s("P", sides_km), s.speed_km_s("P", sides_km)]
    depth, vp, vs = np.round(rows, 6)
    new = np.append(True, np.diff([depth, vp, vs]).any(axis=0))
    check_rows(depth[new], vp[new], vs[new], [f"at {each:g} km" for each in depth[new]])
    return LayeredModel(depth[new], vp[new], vs[new])


def uniform_layers(
    top_km: np.ndarray, vp: np.ndarray, vs: np.ndarray | None, **rock: np.ndarray
) -> LayeredModel:
    """Make a model of uniform layers from their tops."""
    s = None if vs is None else np.repeat(vs, 2)[:-1]
    rock = {name: np.repeat(values, 2)[:-1] for name, values in rock.items()}
    return LayeredModel(np.repeat(top_km, 2)[1:], np.repeat(vp, 2)[:-1], s, **rock)


def uniform_tops_km(model: LayeredModel, step: float, most: int) -> np.ndarray:
    """Give the tops of uniform layers that stand for a model, with gradients in steps of ln Vp."""
    counts = np.ceil(np.abs(np.diff(np.log(model.vp))) / step).clip(1, most).astype(int)
    spans = zip(model.depth, model.depth[1:], counts + 1, strict=False)
    return np.unique(np.concatenate([model.depth, *(np.linspace(*each) for each in spans)]))


def check_rows(
    depth: np.ndarray, vp: np.ndarray, vs: np.ndarray | None, labels: Sequence[str]
) -> None:
    """Refuse an impossible model, naming the row by its label."""
    speeds = {"Vp": vp} if vs is None else {"Vp": vp, "Vs": vs}
    if depth.size == 0 or any(each.shape != (depth.size,) for each in (depth, *speeds.values())):
        raise InputError("The model needs at least one row, and one speed of each kind a depth.")
    slowest, fastest = SPEED_LIMITS_KM_S
    wet = 0 if vs is None else water_rows(vp, vs)
    for row, label in enumerate(labels):
        if not abs(depth[row]) <= 6400:
            raise InputError(f"Model {label}: depth is {depth[row]:g}. Give km below sea level.")
        if row and depth[row] < depth[row - 1]:
            raise InputError(
                f"Model {label}: depth {depth[row]:g} km follows {depth[row - 1]:g} km. "
                "List the rows from the top down."
            )
        for name, values in speeds.items() if row >= wet else ():
            if not slowest <= values[row] <= fastest:
                water = (
                    " Only water on top may have 0." if name == "Vs" and values[row] == 0 else ""
                )
                raise InputError(
                    f"Model {label}: {name} is {values[row]:g}. "
                    f"Give a speed between {slowest:g} and {fastest:g} km/s.{water}"
                )
        if vs is not None and vs[row] >= vp[row]:
            raise InputError(
                f"Model {label}: Vs {vs[row]:g} km/s is not below Vp {vp[row]:g} km/s. "
                "Check the order of the columns."
            )
    require_km(depth[wet:], vp[wet:])


def require_km(depth: np.ndarray, vp: np.ndarray) -> None:
    """Refuse depths that are plainly metres: most put a shallow rock's speed far down."""
    # A uniform model is the same in any unit, and one far row may just stand for a half-space. A
    # model that could still be in km gets only a warning.
    slow = np.any([(abs(depth) > km) & (vp < km_s) for km, km_s in _SLOWEST_AT_DEPTH], axis=0)
    if np.ptp(vp) > 0 and 2 * np.unique(depth[slow]).size > np.unique(depth[depth != 0]).size:
        row = np.flatnonzero(slow)[-1]
        message = (
            f"The model has a Vp of {vp[row]:g} km/s at a depth of {depth[row]:g} km, so its "
            "depths seem to be in metres. Give them in km, or name a table's column depth_m."
        )
        if abs(depth[row]) > _PLAINLY_METRES:
            raise InputError(message)
        _log.warning(message)


class LayeredField:
    """One phase's speeds, as the solver asks for them: on the grid of three axes."""

    def __init__(self, depth_km: np.ndarray, speeds_km_s: np.ndarray) -> None:
        self._depth_km, self._speeds = depth_km, speeds_km_s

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
