"""The errors of the hypocentre, the mechanism and Mw."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...hypocentre.bounded_step import DEPTH
from ...io.ellipsoid import CONFIDENCE_PERCENT
from ...models.tensors import as_matrix, as_six, kagan_angle_deg, magnitude_of_moment
from ..engine.constraints import HELD
from ..engine.gauss_newton import SOURCE, linearise
from .alignment import align
from .iteration import WaveformFit
from .observations import Observations

_DRAWS = 200
# What every station shares, no resampling shows. These were set by the coverage of the errors on
# the tuning data that docs/accuracy.md names.
_EPICENTRE_FRACTION = 0.004  # of the typical distance to a station
_DEPTH_FRACTION = 0.03  # of the depth
_DEPTH_WAVELENGTHS = 0.1
_MECHANISM_DEG = 3.0  # about each axis
_MAGNITUDE_ERROR = 0.1  # for the sites' amplification, attenuation, and the rigidity at the source
_DURATION_ERROR = 0.15  # in Mw, if the source lasts one period of the band's upper corner
_SITE_MAGNITUDE_ERROR = 0.13  # of one station's Mw, at least


@dataclass(frozen=True)
class Errors:
    """How well a source is known."""

    covariance: np.ndarray  # of x, y, depth (km) and origin time (s)
    tensors: np.ndarray  # draws, of unit moment
    kagan_68_deg: float  # the angle from the mechanism within which 68 % of those lie
    magnitude: float  # the standard deviation of Mw


def estimate_errors(observed: Observations, fit: WaveformFit) -> Errors:
    """Give the errors of a fit."""
    random = np.random.default_rng(0)  # the same records give the same errors
    turns = Rotation.from_rotvec(np.radians(_MECHANISM_DEG) * random.normal(size=(_DRAWS, 3))).as_matrix()
    drawn = fit.posterior.draws(_DRAWS, random)
    tensors = as_six(turns @ as_matrix(drawn) @ turns.swapaxes(1, 2))
    kagan_deg = np.quantile(kagan_angle_deg(tensors, fit.tensor), CONFIDENCE_PERCENT / 100)
    return Errors(_covariance(observed, fit), tensors, float(kagan_deg), _magnitude_error(fit, drawn))


def _covariance(observed: Observations, fit: WaveformFit) -> np.ndarray:
    """Give the jackknife's covariance, widened by the other depths that fit and by the model."""
    alignment = fit.alignment
    if observed.learned("events").any() and alignment.delays.scale < 1:
        # Learned delays make events agree with each other, and leave them all as far from the truth.
        alignment = align(observed, fit.traces, fit.comparison, fit.tensor, alignment.trial, 1.0)
    equations = linearise(alignment.problem, alignment.weights, HELD, alignment.trial)
    covariance = equations.covariance(observed.bounds)[SOURCE, SOURCE]
    offsets = np.array([each.source for each in fit.depths.trials]) - fit.depths.best.source
    covariance += (offsets.T * fit.depths.probabilities) @ offsets
    distance_km = np.median(np.hypot(alignment.delays.rays.ranges_km, fit.source[DEPTH]))
    sideways_km = _EPICENTRE_FRACTION * distance_km
    downward_km = np.hypot(
        _DEPTH_FRACTION * fit.source[DEPTH], _DEPTH_WAVELENGTHS * fit.traces.problem.wavelength_km
    )
    shared = np.array([sideways_km, sideways_km, downward_km, fit.traces.duration_s / 4])
    return covariance + np.diag((shared * observed.bounds.free) ** 2)


def _magnitude_error(fit: WaveformFit, tensors: np.ndarray) -> float:
    """Add the errors from the mechanism, the stations' scatter, the duration and the model."""
    used = fit.traces.usable & fit.expected.calibrated[:, None]
    if not used.any():
        return np.nan
    amplitudes = fit.comparison.amplitudes(np.vstack([fit.tensor, tensors]))
    per_log = magnitude_of_moment(np.e) - magnitude_of_moment(1.0)
    by_mechanism = per_log * amplitudes.log_moments.std()
    stations = used.any(axis=1)
    residuals = (amplitudes.residuals[..., 0] * used).sum(axis=1)[stations] / used.sum(axis=1)[stations]
    scatter = max(per_log * residuals.std(), _SITE_MAGNITUDE_ERROR)
    by_duration = _DURATION_ERROR * (fit.traces.duration_s * fit.traces.band_hz[1]) ** 2
    parts = by_mechanism, scatter / np.sqrt(stations.sum()), by_duration, _MAGNITUDE_ERROR
    return float(np.linalg.norm(parts))
