"""Filters and source spectra at complex frequencies s = σ + iω, and the way back to time."""

import numpy as np
from scipy import fft

from .constants import CORNERS

_FADE_FROM = 0.6  # of the highest frequency


def causal_band(s: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    """Give a Butterworth high-pass and low-pass, of four corners each.

    With B(x) the product of (x - p) over the poles p on the left half of the unit circle,

        H = 1 / (B(ω_low / s) B(s / ω_high))
    """
    poles = np.exp(1j * np.pi * (2 * np.arange(CORNERS) + CORNERS + 1) / (2 * CORNERS))
    low, high = 2 * np.pi * np.array(band_hz)
    return np.prod(s[:, None] / ((low - poles * s[:, None]) * (s[:, None] / high - poles)), axis=1)


def fade(hertz: np.ndarray, highest_hz: float) -> np.ndarray:
    """Give a gain that is 1 up to 0.6 of a frequency, and falls as a cosine to 0 there."""
    return np.sin(np.pi / 2 * np.clip((1 - hertz / highest_hz) / (1 - _FADE_FROM), 0, 1)) ** 2


def triangle(s: np.ndarray, duration_s: float) -> np.ndarray:
    """Give the spectrum of a centred triangle of unit area: ``(sinh(s T / 4) / (s T / 4))²``."""
    return np.sinc(s * duration_s / (4j * np.pi)) ** 2


def delay(s: np.ndarray, delays_s: np.ndarray) -> np.ndarray:
    """Give the factors ``exp(-s τ)`` that delay spectra, with frequency along a new last axis."""
    # In single precision, NumPy's sine and cosine run on vectors and its complex exponential not.
    angles = np.multiply.outer(-delays_s, s.imag).astype(np.float32)
    sizes = np.exp(-s[0].real * delays_s).astype(np.float32)[..., None]
    factors = np.empty(angles.shape, np.complex64)
    factors.real = sizes * np.cos(angles)
    factors.imag = sizes * np.sin(angles)
    return factors


def to_time(spectra: np.ndarray, s: np.ndarray, period_s: float, count: int) -> np.ndarray:
    """Give `count` samples over one period, from spectra along a last axis.

        u(t) = exp(σ t) / period · Σ U(s) exp(i ω t)

    over positive and negative ω.
    """
    undamping = np.exp(s[0].real * period_s * np.arange(count) / count) * count / period_s
    samples = fft.irfft(spectra, count)
    return samples * undamping.astype(samples.dtype)
