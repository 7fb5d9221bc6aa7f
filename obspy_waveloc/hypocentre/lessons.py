"""What a learned model means for one origin: the delays of its own paths, and their error."""

from dataclasses import dataclass, replace

import numpy as np

from ..models.doubts import DoubtedModel, Key, Lessons
from ..models.sideways import along_paths
from ..network.frames import LocalFrame, unproject
from ..network.receivers import in_frame
from ..solvers.finite_difference.flattening import curvature_under
from ..solvers.rays import trace
from .paths import Paths
from .robust.constants import DISCREPANT, S_OVER_P
from .solution import Fit, Solution

# The fit's own covariance allows for errors that paths share, which are here counted anew. So much
# of it is kept, for each unit of its misfit. Set on seeds 0 to 4 of the random networks.
_KEPT = 0.8


@dataclass(frozen=True)
class LearnedPaths:
    """The paths from one origin, and their times' derivatives J by all that was learned."""

    paths: Paths
    solution: Solution
    lessons: Lessons
    keys: list[Key]
    derivatives: np.ndarray

    @classmethod
    def of(cls, paths: Paths, solution: Solution, model: DoubtedModel) -> "LearnedPaths":
        """Trace the paths."""
        lessons, source_km = model.lessons, solution.fit.source[:3]
        assert lessons is not None
        rays = trace(
            model,
            lessons.interfaces_km,
            curvature_under(paths.aperture_km),
            paths.phases == "S",
            np.hypot(*(paths.stations_km - source_km).T[:2]),
            np.full(len(paths), source_km[2]),
            paths.stations_km[:, 2],
        )
        place = *unproject(paths.library.frame, *source_km[:2]), source_km[2]
        ends_km = in_frame(LocalFrame(*lessons.centre), [place, *(p.receiver.place for p in paths)])
        by_waves = rays.times_s[:, None] * along_paths(lessons.waves, ends_km[:1], ends_km[1:])
        keys = [(*path.receiver.codes[:2], path.phase) for path in paths]
        rows = {key: n for n, key in enumerate(lessons.terms_s)}
        by_terms = np.array([rows.get(key, -1) for key in keys])[:, None] == np.arange(len(rows))
        return cls(paths, solution, lessons, keys, np.hstack([rays.by_model, by_terms, by_waves]))

    @property
    def delays_s(self) -> np.ndarray:
        """By how much each path is later than its station's term says."""
        return self.derivatives @ self.lessons.sideways

    def with_error(self, corrected: bool) -> Solution:
        """Add to the origin's covariance what the errors of the model and the terms would move it.

        With K the kernels, W the weights, and C the covariance of what was learned, that is

            G (J C Jᵀ + D) Gᵀ,    G = (Kᵀ W K)⁻¹ Kᵀ W

        D holds the sites that have no term, and the `delays_s` unless they were `corrected` for.
        """
        lessons, solution, fit = self.lessons, self.solution, self.solution.fit
        lacking = np.array([key not in lessons.terms_s for key in self.keys])
        sites_s = lacking * lessons.site_error_s * S_OVER_P ** (self.paths.phases == "S")
        errors_s = np.column_stack(
            [self.derivatives @ lessons.factor, np.diag(sites_s), self.delays_s * (not corrected)]
        )
        free = np.append(self.paths.free, True)
        kernels = fit.kernels[:, free]
        before = solution.covariance[np.ix_(free, free)]
        weighted = kernels.T * fit.weights
        prior = np.linalg.pinv(DISCREPANT**2 * before)  # farther out, the origin is not linear
        gain = np.linalg.solve(weighted @ kernels + prior, weighted)
        covariance = solution.covariance * (_kept(fit) if solution.measure == "onsets" else 1)
        covariance[np.ix_(free, free)] += (moves := gain @ errors_s) @ moves.T
        return replace(solution, covariance=covariance)


def _kept(fit: Fit) -> float:
    """Give ``0.8 (1 + χ²) / n``, for n onsets; each adds at most 4 to χ².

    In a good model, onsets often agree far better than their own errors say.
    """
    taking_part = fit.weights > 0.05 * np.median(fit.weights[fit.used])
    squares = np.minimum(fit.weights * fit.shifts_s**2, 4)[taking_part & (fit.pick_errors_s > 0)]
    return _KEPT * (1 + squares.sum()) / max(squares.size, 5)
