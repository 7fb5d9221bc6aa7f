"""The error that a learned model leaves in one origin."""

from dataclasses import replace

import numpy as np

from ..models.doubts import DoubtedModel
from ..models.sideways import along_paths
from ..network.frames import LocalFrame, unproject
from ..network.receivers import in_frame
from ..solvers.finite_difference.flattening import curvature_under
from ..solvers.rays import trace
from .paths import Paths
from .solution import Solution

S_OVER_P = 1.75  # of a site's delay
# The fit's own covariance allows for errors that paths share, which are here counted anew. So much
# of it is kept. Set on seeds 0 to 2 of the random networks.
_KEPT = 0.6
_FREEDOM = 9.0  # an origin is linear in the model out to about three of its deviations


def with_learned_error(solution: Solution, paths: Paths, model: DoubtedModel) -> Solution:
    """Add to an origin's covariance what the model's and the terms' own would move it.

    With K the kernels, W the weights, J the times' derivatives by what was learned, and C its
    covariance, that is

        G (J C Jᵀ + D) Gᵀ,    G = (Kᵀ W K)⁻¹ Kᵀ W

    J includes the changes of speed from side to side. D holds the sites that have no term.
    """
    lessons, fit = model.lessons, solution.fit
    if lessons is None:
        return solution
    source_km, is_s = fit.source[:3], paths.phases == "S"
    offsets_km = paths.stations_km - source_km
    rays = trace(
        model,
        lessons.interfaces_km,
        curvature_under(paths.aperture_km),
        is_s,
        np.hypot(*offsets_km.T[:2]),
        np.full(len(paths), source_km[2]),
        paths.stations_km[:, 2],
    )
    frame, layers = LocalFrame(*lessons.centre), rays.by_model.shape[1]
    place = *unproject(paths.library.frame, *source_km[:2]), source_km[2]
    ends_km = in_frame(frame, [place, *(path.receiver.place for path in paths)])
    by_waves = rays.times_s[:, None] * along_paths(lessons.waves, ends_km[:1], ends_km[1:])
    rows = {key: layers + n for n, key in enumerate(lessons.terms_s)}
    own = np.array([rows.get((*path.receiver.codes[:2], path.phase), -1) for path in paths])
    shared_s = rays.by_model @ lessons.factor[:layers] + (own >= 0)[:, None] * lessons.factor[own]
    shared_s += by_waves @ lessons.factor[layers + len(rows) :]
    apart_s = (own < 0) * lessons.site_error_s * S_OVER_P**is_s
    free = np.append(paths.free, True)
    kernels, before = fit.kernels[:, free], solution.covariance[np.ix_(free, free)]
    weighted = kernels.T * fit.weights
    gain = np.linalg.solve(weighted @ kernels + np.linalg.pinv(_FREEDOM * before), weighted)
    moves = np.hstack([gain @ shared_s, gain * apart_s])
    covariance = solution.covariance * (_KEPT if solution.measure == "onsets" else 1)
    covariance[np.ix_(free, free)] += moves @ moves.T
    return replace(solution, covariance=covariance)
