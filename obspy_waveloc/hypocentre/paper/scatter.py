"""How far the receivers' shifts scatter, in a way that a few wrong ones do not decide."""

import numpy as np

from ..bounded_step import solve_within
from ..paths import Paths
from .constants import FREEDOM, ITERATIONS, OCTAVES
from .first_arrivals import Shifts


class Scatter:
    """Student's t, fitted to some shifts. Each is expected within hypot(its error, the spread).

    The spread is the half-width of the tightest majority of the clear shifts. A majority is half of
    what is left after the unknowns, since some source fits any that many.
    """

    def __init__(self, paths: Paths, shifts: Shifts) -> None:
        self._paths, self._shifts, self._clear = paths, shifts, shifts.matches.clear
        ranked_s = np.sort(shifts.shifts_s[self._clear])
        majority = min((ranked_s.size + paths.free.sum() + 2) // 2, ranked_s.size)
        widths_s = ranked_s[majority - 1 :] - ranked_s[: ranked_s.size - majority + 1]
        self.spread_s = float(widths_s.min() / 2)
        self._centre_s = ranked_s[widths_s.argmin()] + self.spread_s
        self.widths_s = np.hypot(shifts.matches.errors_s, self.spread_s)

    def weights(self, residuals_s: np.ndarray) -> np.ndarray:
        """Give each residual's weight in least squares, in 1/s²."""
        return (FREEDOM + 1) / (FREEDOM * self.widths_s**2 + residuals_s**2)

    def cost(self, shifts_s: np.ndarray) -> float:
        """Give χ² = 4 Σ ln(1 + (r / width)² / 3), for residuals r from the best common shift."""
        centre_s = np.median(shifts_s[self._clear])
        for _ in range(2 * ITERATIONS):
            centre_s = np.average(shifts_s, weights=self.weights(shifts_s - centre_s))
        squares = ((shifts_s - centre_s) / self.widths_s) ** 2
        return float((FREEDOM + 1) * np.log1p(squares / FREEDOM).sum())

    @property
    def excess(self) -> float:
        """How many times the shifts' variance is that of their errors alone."""
        return float(
            1 + (self.spread_s / np.median(self._shifts.matches.errors_s[self._clear])) ** 2
        )

    def step(self, longest_km: float) -> np.ndarray:
        """Give the move of the source that would lessen the cost most, were the shifts linear."""
        # It is damped ever more, as Levenberg's is, until it is no longer than `longest_km`. So
        # what the shifts leave open takes up little of its length.
        source = self._shifts.source
        kernels = self._shifts.kernels
        shifts_s = self._shifts.shifts_s
        paths = self._paths
        free = np.append(self._paths.free, True)
        room = np.array([paths.volume.lower_km, paths.volume.upper_km]) - source[:3]
        # A step may cross the top, where it is mirrored, and any side of an unbounded medium.
        open_sides = free & (np.array([[0, 0, 1, 1], [0, 0, 0, 1]], bool) | paths.library.unbounded)
        least, most = np.where(open_sides, [[-np.inf], [np.inf]], np.pad(room, ((0, 0), (0, 1))))
        centre = np.array([0, 0, 0, self._centre_s])
        step = np.zeros(4)
        for _ in range(ITERATIONS):
            weighted = kernels.T * self.weights(shifts_s - kernels @ (centre + step))
            gradient = weighted @ (shifts_s - self._centre_s)
            for doublings in range(4 * OCTAVES):
                damping = np.array([1, 1, 1, 0]) * 2.0**doublings / paths.aperture_km**2
                step = solve_within(weighted @ kernels + np.diag(damping), gradient, least, most)
                if np.linalg.norm(step[:3]) <= longest_km:
                    break
        return centre + step
