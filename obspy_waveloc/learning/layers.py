"""The unknowns of a 1-D model: its layers' speeds and depths, and what is expected of them."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from ..models.layered import LayeredModel, rock_of

# The first layer is this share of the aperture thick, or so many km. Each next interface lies twice
# as deep, which is about what travel times resolve.
_FIRST, _THICKEST_FIRST_KM = 1 / 16, 2.0
_JUMP = 0.02  # in ln Vp: a step of the start that counts as an interface
_MOST_JUMPS = 8
# What a generic model is wrong by: ln Vp at depth, what the ground adds, and the km in which that
# fades; ln Vp/Vs as a share of it; and an interface, as a share of its depth. They are about the
# spread of published crustal models.
_DEEP_ERROR, _SHALLOW_ERROR, _SHALLOW_KM = 0.04, 0.18, 4.0
_RATIO_SHARE, _INTERFACE_ERROR = 0.35, 0.25


@dataclass(frozen=True)
class Layers:
    """A start, parted by interfaces. *Changes* are of each ln Vp, each ln Vs and each interface."""

    start: LayeredModel
    ground_km: float
    interfaces_km: np.ndarray

    @classmethod
    def of(
        cls, start: LayeredModel, ground_km: float, aperture_km: float, deepest_km: float
    ) -> "Layers":
        """Keep the start's own jumps, and add interfaces down to where a network's rays go."""
        first_km = min(_FIRST * aperture_km, _THICKEST_FIRST_KM)
        reach_km = max(1.5 * (deepest_km - ground_km), aperture_km / 4, 2 * first_km)
        jumps = np.abs(np.diff(np.log(start.vp))) * (np.diff(start.depth) == 0)
        below_km = start.depth[1:] - ground_km
        jumps *= (below_km > first_km / 4) & (below_km < 2 * reach_km)
        rows = np.argsort(-jumps, kind="stable")[:_MOST_JUMPS]
        own_km = start.depth[1:][rows[jumps[rows] > _JUMP]]
        added_km = first_km * 2 ** np.arange(np.log2(reach_km / first_km))
        apart = np.abs(np.log2(added_km[:, None] / (own_km - ground_km))).min(axis=1, initial=9)
        added_km = (ground_km + added_km[apart > 0.6]).round(4)
        return cls(start, ground_km, np.union1d(own_km, added_km))

    @property
    def count(self) -> int:
        """How many layers there are."""
        return self.interfaces_km.size + 1

    @property
    def middles_km(self) -> np.ndarray:
        """A depth within each layer of the start."""
        below_km = np.append(0, self.interfaces_km - self.ground_km)
        return self.ground_km + (below_km + np.append(below_km[1:], 1.5 * below_km[-1])) / 2

    def prior(self) -> np.ndarray:
        """Give the covariance of the changes, for a generic start.

        Two layers' speeds correlate as ``(z₁ / z₂)^(3/4)``, with z₁ < z₂ their depths below ground.
        """
        below_km = self.middles_km - self.ground_km
        errors = _DEEP_ERROR + _SHALLOW_ERROR * np.exp(-below_km / _SHALLOW_KM)
        apart = np.abs(np.log(below_km[:, None] / below_km))
        of_p = np.outer(errors, errors) * np.exp(-0.75 * apart)
        of_ratio = _RATIO_SHARE**2 * np.outer(errors, errors) * np.exp(-0.25 * apart)
        depths_km = _INTERFACE_ERROR * (self.interfaces_km - self.ground_km)
        return block_diag(np.block([[of_p, of_p], [of_p, of_p + of_ratio]]), np.diag(depths_km**2))

    def reversals(self) -> tuple[np.ndarray, np.ndarray]:
        """Give R and r such that ``R · changes + r`` is negative where a speed newly drops.

        First arrivals cannot tell a slow layer at depth, so none is made that the start lacks.
        """
        steps = np.diff(np.eye(self.count), axis=0)
        rows = np.hstack([block_diag(steps, steps), np.zeros((2 * len(steps), len(steps)))])
        sides_km = self.interfaces_km + np.array([[-1e-6], [1e-6]])
        phases = (self.start.phases * 2)[:2]
        jumps = [np.diff(np.log(self.start.speed_km_s(each, sides_km)), axis=0) for each in phases]
        return rows, np.maximum(np.ravel(jumps), 0)

    def moved_km(self, changes: np.ndarray) -> np.ndarray:
        """Give the interfaces after some changes, still in order."""
        old_km = self.interfaces_km - self.ground_km
        least_km = np.cumsum(np.diff(old_km, prepend=0) / 10)
        slack_km = np.maximum.accumulate(
            np.maximum(old_km + changes[2 * self.count :] - least_km, 0)
        )
        return (self.ground_km + least_km + slack_km).round(4)

    def model(self, changes: np.ndarray) -> LayeredModel:
        """Give the start with each layer's speeds scaled, and its rows moved along."""
        start = self.start
        old_km = self.interfaces_km
        new_km = self.moved_km(changes)
        top_km = min(start.depth[0], self.ground_km)
        nodes_km = np.union1d(start.depth, [top_km, *old_km])
        sides_km = np.column_stack([nodes_km - 1e-9, nodes_km]).ravel()[1:]
        layer = np.searchsorted(old_km, sides_km, "right")
        ends_km = self.ground_km, 2 * max(old_km[-1], new_km[-1]) - self.ground_km
        shifts_km = np.interp(
            nodes_km, [ends_km[0], *old_km, ends_km[1]], [0, *(new_km - old_km), 0]
        )
        columns = {"depth": np.repeat(nodes_km + shifts_km, 2)[1:].round(4)}
        for n, (name, phase) in enumerate(zip(("vp", "vs"), start.phases, strict=False)):
            scales = np.exp(changes[n * self.count + layer])
            columns[name] = (start.speed_km_s(phase, sides_km) * scales).round(4)
        if "vs" in columns:  # no rock has a Vp/Vs under √(4/3)
            columns["vs"] = np.minimum(columns["vs"], (0.86 * columns["vp"]).round(4))
        columns |= {
            k: np.interp(sides_km, start.depth, v).round(4) for k, v in rock_of(start).items()
        }
        new = np.append(True, np.diff(list(columns.values())).any(axis=0))
        return LayeredModel(**{name: values[new] for name, values in columns.items()})
