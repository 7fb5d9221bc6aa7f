"""Source time functions."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from obspy import Trace
from scipy.interpolate import make_interp_spline

from ..arguments import checked
from ..errors import InputError


@checked
@dataclass(frozen=True)
class Ricker:
    r"""The Ricker wavelet, with its peak of 1 at the origin time.

    .. math:: f(t) = (1 - 2 \pi^2 f_0^2 t^2) \exp(-\pi^2 f_0^2 t^2)

    Parameters
    ----------
    frequency_hz : float
        The dominant frequency :math:`f_0`.

    Examples
    --------
    >>> float(Ricker(2.0)(0.0))
    1.0
    """

    frequency_hz: float

    def __post_init__(self) -> None:
        if not 0 < self.frequency_hz < math.inf:
            raise InputError(
                f"The wavelet's frequency must be above 0 Hz, not {self.frequency_hz}."
            )
        object.__setattr__(self, "frequency_hz", float(self.frequency_hz))

    def __call__(self, times_s: ArrayLike) -> np.ndarray:
        """Give the wavelet at times after the origin time."""
        square = np.square(np.pi * self.frequency_hz * np.asarray(times_s))
        return (1 - 2 * square) * np.exp(-square)

    @property
    def span_s(self) -> tuple[float, float]:
        """The times outside which the wavelet is negligible."""
        return -1.25 / self.frequency_hz, 1.25 / self.frequency_hz


class SampledWavelet:
    """A wavelet given as a Trace, whose largest sample marks the origin time."""

    def __init__(self, trace: Trace) -> None:
        samples = np.ma.filled(trace.data.astype(float), np.nan)
        delta_s = trace.stats.delta
        if samples.size < 6 or not np.isfinite(samples).all() or not samples.any():
            raise InputError("A sampled wavelet needs at least 6 finite samples, not all zero.")
        times_s = (np.arange(samples.size) - np.abs(samples).argmax()) * delta_s
        self._spline = make_interp_spline(times_s, samples, k=5)
        self._digest = hashlib.sha256(samples.tobytes() + times_s.tobytes()).hexdigest()
        alive = np.flatnonzero(np.abs(samples) > 1e-5 * np.abs(samples).max())
        ends = np.clip([alive[0] - 1, alive[-1] + 1], 0, samples.size - 1)
        self.span_s = float(times_s[ends[0]]), float(times_s[ends[1]])
        # Grids are sized for the Ricker wavelet that is as broad: 99.9 % of a Ricker's energy
        # lies below 2.265 times its dominant frequency.
        energy = np.cumsum(np.abs(np.fft.rfft(samples, 16 * samples.size)) ** 2)
        frequencies_hz = np.fft.rfftfreq(16 * samples.size, delta_s)
        self.frequency_hz = float(np.interp(0.999 * energy[-1], energy, frequencies_hz)) / 2.265

    def __call__(self, times_s: ArrayLike) -> np.ndarray:
        """Give the wavelet at times after the origin time."""
        return np.nan_to_num(self._spline(times_s, extrapolate=False))

    def __repr__(self) -> str:
        return f"SampledWavelet({self._digest})"


Wavelet = Ricker | SampledWavelet


def as_wavelet(wavelet: Wavelet | Trace) -> Wavelet:
    """Accept what users may give as a wavelet."""
    if isinstance(wavelet, Trace):
        return SampledWavelet(wavelet)
    if not isinstance(wavelet, Wavelet):
        raise InputError(
            f"The wavelet must be a Ricker or an ObsPy Trace, not {type(wavelet).__name__}. "
            "Wrap samples as Trace(samples, {'sampling_rate': ...})."
        )
    return wavelet


def direct_window_s(wavelet: Wavelet) -> tuple[float, float]:
    """Give the lags from an arrival that hold the direct wave, its tail included."""
    return wavelet.span_s[0], wavelet.span_s[1] + 0.75 / wavelet.frequency_hz
