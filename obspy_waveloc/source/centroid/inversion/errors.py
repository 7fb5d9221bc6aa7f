"""The errors of a centroid and its tensor, from resampling the stations."""

from dataclasses import dataclass

import numpy as np

from ....hypocentre.bounded_step import Bounds
from ....models.tensors import kagan_angle_deg, moment_magnitude, tensor_angle_deg
from ...engine.gauss_newton import SOURCE, Equations
from ...engine.problem import Trial
from .search import Column

_DRAWS = 400
_APART = 1.5  # nodes of depth, past which a resampled depth is another minimum
# What every station shares, no resampling shows. These were set on seeds 0 to 7 of
# tests/benchmarks/centroids.py. First the deviations of the depth, in km and as a share of it,
# and of the tensor's components and its size, as shares of M₀.
_DEPTH_KM, _DEPTH_SHARE, _COMPONENTS, _SIZE = 0.5, 0.03, 0.015, 0.11
_FULL_COMPONENTS = 0.08  # of a full tensor: set on seeds under 24 of source_types.py
# A sideways trend of the speeds passes for a move of the epicentre, by this share of the paths.
_TREND = 0.005
# A wrong model leaves residuals that are alike at all stations. In the choice among depths, they
# count as no more than so many independent numbers; and half as many for a full tensor, whose
# change of volume takes up most of what a wrong depth leaves.
_MOST_INDEPENDENT = 45.0


@dataclass(frozen=True)
class Errors:
    """How well a centroid is known."""

    covariance: np.ndarray  # of x, y, depth (km) and time (s)
    tensors: np.ndarray  # draws, in N m
    mechanism_deg: float  # the Kagan angle within which 68 % of those lie
    tensor_deg: float  # likewise, the angle between the tensors themselves
    magnitude: float  # the deviation of their Mw


def resample(
    equations: Equations, column: Column, trial: Trial, bounds: Bounds, path_km: float
) -> Errors:
    """Give the errors about a minimum, widened by the other depths that some stations prefer.

    `path_km` is the typical distance to a station.
    """
    used = np.abs(equations.normals).sum(axis=(1, 2)) > 0
    full = len(equations.tensor_basis.T) == 6
    covariance = equations.covariance(bounds)
    random = np.random.default_rng(0)  # the same records give the same errors
    changes = random.multivariate_normal(
        np.zeros(len(covariance)), covariance, _DRAWS, method="eigh", check_valid="ignore"
    )
    tensors = trial.tensor + changes[:, equations.tensor] @ equations.tensor_basis.T
    source = covariance[SOURCE, SOURCE] + np.diag(
        np.array([1, 1, 0, 0]) * bounds.free * (_TREND * path_km) ** 2
    )

    if bounds.free[2]:
        # Rubin's Bayesian bootstrap: each draw weighs the stations anew. Gumbel's noise then makes
        # its best depth a sample of exp(-χ² / 2 temperature).
        depths_km = np.array([each.source[2] for each in column.trials])
        misfits = random.exponential(size=(_DRAWS, used.sum())) @ column.misfits[:, used].T
        independent = _MOST_INDEPENDENT / (2 if full else 1)
        temperature = column.misfits[:, used].sum(axis=1).min() / independent
        best = (misfits - 2 * temperature * random.gumbel(size=misfits.shape)).argmin(axis=1)
        far = (
            np.abs(best - np.interp(trial.source[2], depths_km, np.arange(depths_km.size))) > _APART
        )
        tensors[far] += np.array([each.tensor for each in column.trials])[best[far]] - trial.tensor
        source[2, 2] = max(source[2, 2], np.mean(far * (depths_km[best] - trial.source[2]) ** 2))
        source[2, 2] += _DEPTH_KM**2 + (_DEPTH_SHARE * trial.source[2]) ** 2
    tensors += (
        (_FULL_COMPONENTS if full else _COMPONENTS)
        * random.normal(size=(_DRAWS, len(equations.tensor_basis.T)))
        @ equations.tensor_basis.T
    )
    tensors *= np.exp(_SIZE * random.normal(size=(_DRAWS, 1)))
    mechanism_deg = np.quantile(kagan_angle_deg(tensors, trial.tensor), 0.683)
    # Like the depth's error, this is an RMS, so that another depth's size counts too.
    magnitude = np.sqrt(np.mean((moment_magnitude(tensors) - moment_magnitude(trial.tensor)) ** 2))
    tensor_deg = np.quantile(tensor_angle_deg(tensors, trial.tensor), 0.683)
    return Errors(source, tensors, float(mechanism_deg), float(tensor_deg), float(magnitude))
