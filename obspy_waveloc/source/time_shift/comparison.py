"""Records against the synthetics of one place: the evidence on mechanism, moment and shifts."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, softmax

from ...fitting.robust import student_density
from ..engine import shifts
from . import orientations
from .likelihood import Amplitudes, Evidence, Polarities
from .observations import Observations
from .posterior import TEMPERATURE
from .traces import Traces, by_trace
from .waves import PHASE_OF_WAVE, SH, SV, P

_LAGS_PER_PERIOD = 10  # of the band's upper corner
_LAG_REACH_PERIODS = 1.2
_LAG_FREEDOM = 4.0  # of the Student's t distribution of a window's lag
_LEAST_LAG_PRIOR = 0.01  # of the likeliest lag's, under which a lag is not tried
# The rest are round numbers, chosen on the tuning data that docs/accuracy.md names.
_LAG_ERROR_PERIODS = np.array([0.15, 0.25, 0.25])  # between an onset and its P, SV or SH waveform
_COMMON_LAG_PERIODS = 0.15  # the part of that which a wave has at all stations
_UNSEEN_WIDENING = 2.5  # of the error of a predicted arrival over that of a site on rock
# The amplitude of scattered waves, as a fraction of the average radiation's.
_USUAL_SCATTERING = 0.4
_SCATTERING_ERROR = 0.4  # of its natural logarithm
_SCATTERINGS = np.array([0.15, 0.25, 0.4, 0.65, 1.0])  # that are tried
# The most with which a moment is fitted: more takes energy from the source.
_MOMENT_SCATTERING = 0.3
_LEAST_SIGNAL = 0.05  # the fraction of a window's energy that is taken as signal, at least
_REVERSAL_PROBABILITY = 0.02  # that a sensor is reversed, and its inventory does not say so
_USUAL_RELIABILITY = 0.55
_RELIABILITY_ERROR = 0.2
_MOST_RELIABILITY = 0.9
_USUAL_AMPLITUDE_ERROR = 0.35  # of the natural logarithm of one window's amplitude
_AMPLITUDE_PRIOR_COUNT = 8.0  # the number of windows that this error is worth
_SITE_ERROR = 0.45  # of the natural logarithm of a site's gain
_LEARNED_SITE_ERROR = 0.25  # likewise, once the gain was learned
_UNKNOWN_SITE_ERROR = 10.0  # likewise, for a sensor whose response is unknown


def lags_s(traces: Traces) -> np.ndarray:
    """Give the time shifts that are tried, around each window's expected one."""
    reach = round(_LAG_REACH_PERIODS * _LAGS_PER_PERIOD)
    return np.arange(-reach, reach + 1) / (_LAGS_PER_PERIOD * traces.band_hz[1])


@dataclass(frozen=True)
class Expectations:
    """What is expected of each window before it is compared, by station and wave."""

    arrivals_s: np.ndarray  # when its waveform arrives
    lag_priors: np.ndarray  # of each of `lags_s` from then
    gains: np.ndarray  # of its record over its synthetic
    relative_reliabilities: np.ndarray
    reversal_probabilities: np.ndarray
    has_gain: np.ndarray  # by station: whether its amplitudes are known
    site_errors: np.ndarray  # by station
    reliabilities: np.ndarray | float = _USUAL_RELIABILITY  # by wave
    amplitude_error: float = _USUAL_AMPLITUDE_ERROR
    scattering: float = _USUAL_SCATTERING

    @classmethod
    def of(cls, observed: Observations, traces: Traces) -> "Expectations":
        """Expect each waveform at its onset, and as the calibration has it."""
        fit = observed.onsets
        errors_s = np.where(fit.seen, fit.errors_s, _UNSEEN_WIDENING * fit.delays.errors_s)
        errors_s = np.hypot(errors_s[:, PHASE_OF_WAVE], _LAG_ERROR_PERIODS / traces.band_hz[1])
        priors = student_density((lags_s(traces) / errors_s[..., None]) ** 2, _LAG_FREEDOM)
        priors[priors < _LEAST_LAG_PRIOR * priors.max(axis=-1, keepdims=True)] = 0
        reversals = np.full(errors_s.shape, _REVERSAL_PROBABILITY)
        # P shows where the radial is, but not on which side of it the second horizontal lies.
        reversals[[not each.oriented for each in observed.sensors], SH] = 0.5
        has_gain = np.array([each.has_gain_above(traces.band_hz[0]) for each in observed.sensors])
        site_errors = np.where(observed.learned("events") > 0, _LEARNED_SITE_ERROR, _SITE_ERROR)
        return cls(
            arrivals_s=observed.onset_times_s[:, PHASE_OF_WAVE] + observed.learned("lags_s"),
            lag_priors=priors / priors.sum(axis=-1, keepdims=True),
            gains=observed.learned("gains"),
            relative_reliabilities=observed.learned("reliabilities"),
            reversal_probabilities=reversals,
            has_gain=has_gain,
            site_errors=np.where(has_gain, site_errors, _UNKNOWN_SITE_ERROR),
        )

    def adapted(
        self, traces: Traces, comparison: "Comparison", tensors: np.ndarray
    ) -> "Expectations":
        """Learn from a fit how well this event's waves are predicted, and how late they come.

        `tensors` are the likeliest, with the best first.
        """
        evidence = comparison.evidence
        tensor = tensors[0]
        scores = np.array(
            [
                logsumexp(comparison.scattered(each).log_likelihoods(tensors).sum(axis=0))
                for each in _SCATTERINGS
            ]
        )
        scores = (
            scores / TEMPERATURE
            - (np.log(_SCATTERINGS / _USUAL_SCATTERING) / _SCATTERING_ERROR) ** 2 / 2
        )
        scattering = float(np.exp(np.log(_SCATTERINGS) @ softmax(scores)))

        tried = np.linspace(0.1, _MOST_RELIABILITY, 9)
        likelihoods = evidence.lag_likelihoods(
            tensor, self._reliabilities(traces, tried[:, None, None])
        )
        scores = np.log((likelihoods * self.lag_priors).sum(axis=-1)).sum(axis=1)
        scores -= ((tried[:, None] - _USUAL_RELIABILITY) / _RELIABILITY_ERROR) ** 2 / 2
        reliabilities = tried @ softmax(scores, axis=0)

        reach = round(2 * _COMMON_LAG_PERIODS * _LAGS_PER_PERIOD)
        steps = np.arange(-reach, reach + 1)
        likelihoods = evidence.lag_likelihoods(tensor)
        rolled = np.array([np.roll(self.lag_priors, step, axis=-1) for step in steps])
        scores = np.log((rolled * likelihoods).sum(axis=-1)).sum(axis=1)
        scores -= (steps[:, None] / (_COMMON_LAG_PERIODS * _LAGS_PER_PERIOD)) ** 2 / 2
        common_s = steps @ softmax(scores, axis=0) / (_LAGS_PER_PERIOD * traces.band_hz[1])

        usable = traces.usable
        residuals = evidence.amplitudes(tensor[None]).residuals[..., 0]
        counts = usable.sum(axis=1, keepdims=True)
        within = residuals - (residuals * usable).sum(axis=1, keepdims=True) / np.maximum(counts, 1)
        sizes = np.abs(within * np.sqrt(counts / np.maximum(counts - 1, 1)))[usable & (counts > 1)]
        total = sizes.sum() + _AMPLITUDE_PRIOR_COUNT * _USUAL_AMPLITUDE_ERROR
        return replace(
            self,
            arrivals_s=self.arrivals_s + common_s,
            reliabilities=reliabilities,
            scattering=scattering,
            amplitude_error=float(total / (sizes.size + _AMPLITUDE_PRIOR_COUNT)),
        )

    def _reliabilities(self, traces: Traces, by_wave: np.ndarray | float) -> np.ndarray:
        return np.minimum(by_wave * self.relative_reliabilities, _MOST_RELIABILITY) * traces.usable

    def compare(
        self,
        observed: Observations,
        traces: Traces,
        source: np.ndarray,
        moment_nm: float | None = None,
    ) -> "Comparison":
        """Correlate every window with the synthetics of the tensor's six components.

        Without a moment, a rough one is found: that of the average double couple.
        """
        problem = traces.problem
        usable = traces.usable
        centres_s = self.arrivals_s - observed.geometry.to_surface(source).times_s[:, PHASE_OF_WAVE]
        basis, factors = problem.basis(source[:2], source[2:3])
        arguments = (
            problem,
            by_trace(1 / traces.energies),
            basis,
            factors,
            centres_s,
            lags_s(traces),
        )
        (correlations,) = shifts.correlations(*arguments)
        (normals,) = shifts.normal_matrices(*arguments)

        # The energy of the average double couple of 1 N m, over that of the record.
        averages = np.einsum(
            "swl,swl->sw", self.lag_priors, np.tensordot(normals, orientations.second_moments())
        )
        signal = np.clip(1 - traces.noise / traces.energies, _LEAST_SIGNAL, 1)
        log_moments = np.log(signal / np.where(usable, averages, 1)) / 2 - np.log(self.gains)
        if moment_nm is None:
            known = usable & self.has_gain[:, None]
            moment_nm = float(np.exp(np.median(log_moments[known if known.any() else usable])))
        # A sensor with no response is given the gain that makes its amplitudes about right.
        of_station = np.average(log_moments, axis=1, weights=usable * signal + 1e-12)
        unknown = ~self.has_gain & usable.any(axis=1)
        gains = self.gains * np.where(unknown, np.exp(of_station) / moment_nm, 1)[:, None]
        scales = moment_nm * gains

        radiated = averages * scales**2 * traces.energies * usable
        shear = [SV, SH]  # scattering turns each into the other
        radiated[:, shear] = (
            radiated[:, shear].sum(axis=1) / np.maximum(usable[:, shear].sum(axis=1), 1)
        )[:, None]
        radiated /= traces.energies
        noise = np.where(usable, traces.noise / traces.energies, 1)
        rays = observed.geometry.to_sensors(source)
        evidence = Evidence(
            correlations=np.moveaxis(correlations, 0, -1) * scales[..., None, None],
            normals=normals * scales[..., None, None, None] ** 2,
            floors=self.scattering**2 * radiated + noise,
            lag_priors=self.lag_priors,
            reliabilities=self._reliabilities(traces, self.reliabilities),
            reversal_probabilities=self.reversal_probabilities,
            amplitude_precisions=usable / self.amplitude_error**2,
            site_variances=self.site_errors**2,
            polarities=Polarities(
                rays.azimuths,
                rays.takeoffs[:, P],
                np.array([each.up_probability for each in observed.first_motions]),
            ),
        )
        return Comparison(evidence, moment_nm, gains, centres_s, radiated, noise, self.scattering)


@dataclass(frozen=True)
class Comparison:
    """The evidence of the windows on a source at one place."""

    evidence: Evidence
    moment_nm: float  # that a unit tensor stands for
    gains: np.ndarray  # with which the synthetics of that moment enter the evidence
    centres_s: np.ndarray  # the origin time plus the shift, at the lag 0
    # The energy of the average double couple's waves and that of the noise, over each window's own.
    radiated: np.ndarray
    noise: np.ndarray
    scattering: float

    def scattered(self, scattering: float) -> Evidence:
        """Give the evidence with another amplitude of the scattered waves."""
        return replace(self.evidence, floors=scattering**2 * self.radiated + self.noise)

    def amplitudes(self, tensors: np.ndarray) -> Amplitudes:
        """Fit the moment of some double couples to the amplitudes."""
        return self.scattered(min(self.scattering, _MOMENT_SCATTERING)).amplitudes(tensors)

    def fitted_moment_nm(self, tensor: np.ndarray) -> float:
        """Give the moment with which a double couple fits the amplitudes best."""
        return self.moment_nm * float(np.exp(self.amplitudes(tensor[None]).log_moments[0]))
