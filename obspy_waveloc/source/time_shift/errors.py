"""The errors of the hypocentre, the mechanism and Mw."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial.transform import Rotation

from ...hypocentre.bounded_step import DEPTH
from ...io.ellipsoid import CONFIDENCE_PERCENT
from ...models.tensors import as_matrix, as_six, kagan_angle_deg
from ..engine.gauss_newton import SOURCE
from .depths import with_depth_held
from .fit import WaveformFit
from .observations import Observations

_DRAWS = 200
_MW_PER_LOG = 1 / (1.5 * np.log(10))  # from the natural logarithm of a moment
# These were set by the coverage of the errors on the tuning data that docs/accuracy.md names.
# A fit is best with the delays that are usual, but its errors must hold for worse ones.
_OWN_WIDENING = 1.8  # of the standard deviation of each station's delays
_SHARED_WIDENING = 4.0  # of that of the delays which paths share
_DEPTH_TEMPERATURES = 2.5, 1.0  # of the onsets' and the waveforms' misfit against depth
_EPICENTRE_FRACTION = 0.004  # of the typical distance to a station
_DEPTH_FRACTION = 0.03  # of the depth
_DEPTH_WAVELENGTHS = 0.1
# The errors of mechanism and Mw are those of a good model up to these two, and grow past them.
_SMOOTH_SCATTERING = 0.35  # the amplitude of scattered waves
_SMOOTH_MISFIT = 0.5  # the fraction of the waveforms that is not explained
_MOST_ROUGHNESS = 1.6  # past that, the likelihood has itself given up on the waveforms
_TEMPERATURE = 0.65  # by which the mechanism's log likelihood is divided
_MECHANISM_DEG = 0.7  # about each axis
_MAGNITUDE_ERROR = 0.07  # for the sites' amplification, attenuation, and the rigidity at the source
_DURATION_ERROR = 0.15  # in Mw, if the source lasts one period of the band's upper corner
_SITE_MAGNITUDE_ERROR = 0.1  # of one station's Mw, at least


@dataclass(frozen=True)
class Errors:
    """How well a source is known."""

    covariance: np.ndarray  # of x, y, depth (km) and origin time (s)
    tensors: np.ndarray  # draws, of unit moment
    kagan_68_deg: float  # the angle from the mechanism within which 68 % of those lie
    magnitude: float  # the standard deviation of Mw; NaN if there is none


def estimate_errors(observed: Observations, fit: WaveformFit) -> Errors:
    """Give the errors of a fit. Each allows for the other depths that the data leave open."""
    random = np.random.default_rng(0)  # the same records give the same errors
    roughness = _roughness(fit)
    depths = fit.depths.probabilities(*_DEPTH_TEMPERATURES)
    here = fit.posterior.draws(_DRAWS, _TEMPERATURE * roughness**3, random)
    by_depth = np.array([each.tensor for each in fit.depths.fits])
    tensors = here + random.choice(by_depth, _DRAWS, p=depths) - by_depth[fit.depths.best]
    turns = np.radians(_MECHANISM_DEG * roughness**3) * random.normal(size=(_DRAWS, 3))
    turns = Rotation.from_rotvec(turns).as_matrix()
    tensors = as_six(turns @ as_matrix(tensors) @ turns.swapaxes(1, 2))
    kagan_deg = float(np.quantile(kagan_angle_deg(tensors, fit.tensor), CONFIDENCE_PERCENT / 100))
    return Errors(
        _covariance(observed, fit, depths), tensors, kagan_deg, _magnitude_error(fit, here, depths)
    )


def _roughness(fit: WaveformFit) -> float:
    """Give how much worse than a good model this one predicts the waveforms."""
    by_misfit = (1 - fit.variance_reduction) / _SMOOTH_MISFIT
    return min(max(fit.expected.scattering / _SMOOTH_SCATTERING, by_misfit), _MOST_ROUGHNESS)


def _covariance(observed: Observations, fit: WaveformFit, depths: np.ndarray) -> np.ndarray:
    """Add the covariance at one depth, the spread over the depths, and what all stations share."""
    onsets = observed.onsets
    # Learned delays make events agree with each other, but leave them an error in common.
    scale = _OWN_WIDENING * max(onsets.selection.scale, 1)
    onsets = replace(onsets, delays=replace(onsets.delays, scale=scale))
    trial = fit.depths.fits[fit.depths.best].trial
    equations = onsets.equations(fit.depths.geometry.to_sensors(trial.source), trial)
    equations = replace(equations, prior=equations.prior / _SHARED_WIDENING**2)
    covariance = equations.covariance(with_depth_held(observed.bounds, trial.source[DEPTH]))[
        SOURCE, SOURCE
    ]

    offsets = np.array([each.trial.source for each in fit.depths.fits]) - fit.source
    covariance += (offsets.T * depths) @ offsets
    distance_km = np.median(np.hypot(onsets.delays.rays.ranges_km, fit.source[DEPTH]))
    sideways_km = _EPICENTRE_FRACTION * distance_km
    wavelength_km = fit.traces.problem.wavelength_km
    downward_km = np.hypot(_DEPTH_FRACTION * fit.source[DEPTH], _DEPTH_WAVELENGTHS * wavelength_km)
    if observed.located is not None:
        # Two depths from the same onsets differ by the model's error, unless waveforms settle it.
        apart_km = abs(observed.located[DEPTH] - observed.onsets.trial.source[DEPTH])
        downward_km = np.sqrt(
            downward_km**2 + apart_km * min(apart_km, fit.depths.by_waveforms_km()[1])
        )
    shared = np.array([sideways_km, sideways_km, downward_km, 0]) * observed.bounds.free
    return covariance + np.diag(shared**2)


def _magnitude_error(fit: WaveformFit, tensors: np.ndarray, depths: np.ndarray) -> float:
    """Add the errors from the mechanism, the depth, the stations' scatter, duration and model."""
    stations = fit.magnitude_windows.any(axis=1)
    if not stations.any():
        return np.nan
    amplitudes = fit.comparison.amplitudes(np.vstack([fit.tensor, tensors]))
    used = fit.magnitude_windows[stations]
    residuals = np.average(amplitudes.residuals[stations, :, 0], axis=1, weights=used)
    by_depth = np.array([each.log_moment for each in fit.depths.fits])
    parts = [
        _MW_PER_LOG * amplitudes.log_moments.std(),
        _MW_PER_LOG * np.sqrt(depths @ (by_depth - by_depth[fit.depths.best]) ** 2),
        max(_MW_PER_LOG * residuals.std(), _SITE_MAGNITUDE_ERROR) / np.sqrt(stations.sum()),
        _DURATION_ERROR * (fit.traces.duration_s * fit.traces.band_hz[1]) ** 2,
        _MAGNITUDE_ERROR * max(_roughness(fit), 1) ** 1.5,
    ]
    return float(np.linalg.norm(parts))
