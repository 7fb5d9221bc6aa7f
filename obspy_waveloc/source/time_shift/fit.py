"""What the iteration on waveforms delivers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...hypocentre.bounded_step import Step
from .alignment import Alignment
from .comparison import Comparison, Expectations
from .depths import DepthProfile
from .posterior import Posterior
from .traces import Traces, by_trace

# Conventions, stated in docs/sources.md.
_LEAST_WAVEFORM_LOG_ODDS = 1.0
_STRONG_SNR = 3.0  # Mw needs some windows with this signal-to-noise ratio:
_FEWEST_STRONG = 2
_STRONG_FRACTION = 0.15  # of all whose gain is known


@dataclass(frozen=True)
class WaveformFit:
    """Where the iteration ended."""

    traces: Traces
    expected: Expectations
    comparison: Comparison
    posterior: Posterior
    alignment: Alignment
    depths: DepthProfile
    history: tuple[Step, ...]
    waveform_log_odds: float  # their log likelihood, over that of waveforms unrelated to synthetics

    @property
    def source(self) -> np.ndarray:
        """x, y, depth below the free surface (km) and origin time (s)."""
        return self.alignment.trial.source

    @property
    def tensor(self) -> np.ndarray:
        """The double couple, of unit moment."""
        return self.posterior.mean

    @cached_property
    def moment_nm(self) -> float:
        """The scalar moment. It means nothing unless some sensors have a known gain."""
        return self.comparison.fitted_moment_nm(self.tensor)

    @property
    def magnitude_windows(self) -> np.ndarray:
        """Which windows measure the moment: those with signal and a gain, if enough are strong."""
        traces = self.traces
        has_gain = traces.usable & self.expected.has_gain[:, None]
        # Among many windows of noise, a few always seem clear.
        strong = has_gain & (traces.energies > _STRONG_SNR**2 * traces.noise)
        return (
            traces.clear
            & has_gain
            & (strong.sum() >= max(_FEWEST_STRONG, _STRONG_FRACTION * has_gain.sum()))
        )

    @property
    def has_waveform_support(self) -> bool:
        """Whether the synthetics fit the waveforms."""
        return self.waveform_log_odds >= _LEAST_WAVEFORM_LOG_ODDS

    @cached_property
    def synthetics(self) -> np.ndarray:
        """The shifted synthetics in their windows, with the fitted moment, by trace and sample."""
        problem = self.traces.problem
        trial = replace(self.alignment.trial, tensor=self.moment_nm * self.tensor)
        return by_trace(self.comparison.gains)[:, None] * problem.tapers * problem.synthetics(trial)

    @property
    def variance_reduction(self) -> float:
        """The mean of the windows' ``1 - |d - s|² / |d|²``, with each synthetic scaled to fit.

        A window counts by the fraction of its energy that is not noise.
        """
        return 1 - unexplained(self.traces, self.alignment)


def unexplained(traces: Traces, alignment: Alignment) -> float:
    """Give 1 less the variance reduction."""
    signal = np.maximum(1 - traces.noise / traces.energies, 0) * traces.usable
    explained = np.where(alignment.matched, alignment.correlations**2, 0)
    return 1 - float(np.average(explained, weights=signal + 1e-12))
