"""The products from which the misfit of any tensor at any time shift follows.

With d a wave's windowed records and G the synthetics of the tensor's six components,

    |d - m·G(τ)|² = |d|² - 2 m·c(τ) + mᵀ N(τ) m,    c(τ) = d·G(τ),    N(τ) = G(τ) G(τ)ᵀ
"""

import math

import numpy as np
from scipy import fft

from .problem import Problem


def correlations(
    problem: Problem,
    weights: np.ndarray,
    basis: np.ndarray,
    factors: np.ndarray,
    centres_s: np.ndarray,
    lags_s: np.ndarray,
) -> np.ndarray:
    """Give c(τ) by depth, tensor component, station, wave and lag.

    `basis` and `factors` are those of `Problem.basis`. The lags count from `centres_s`, which is
    the source's time plus a shift, by station and wave, or by depth, station and wave.
    """
    s = problem.greens.s
    weighted = weights[:, None] * problem.tapers * problem.data
    records = _by_part(problem, factors[..., None] * weighted[:, None])
    undamping = np.exp(s[0].real * problem.delta_s * np.arange(records.shape[-1]))
    spectra = fft.rfft((records * undamping).astype(np.float32), 2 * s.size)[..., :-1].conj()
    spectra *= 2 / problem.greens.period_s
    spectra[..., 0] /= 2
    spectra = spectra * problem.filters(centres_s)
    products = basis[:, :, problem.parts.components] * spectra[..., None, :]
    # The real part of a complex product is one real product of matrices.
    shifting = np.exp(-np.outer(lags_s, s)).conj().astype(np.complex64).view(np.float32)
    by_wave = problem.parts.of_wave @ products.view(np.float32).reshape(*products.shape[:3], -1)
    values = by_wave.reshape(-1, 2 * s.size) @ shifting.T
    return np.moveaxis(values.reshape(*by_wave.shape[:3], 6, -1), 3, 1)


def normal_matrices(
    problem: Problem,
    weights: np.ndarray,
    basis: np.ndarray,
    factors: np.ndarray,
    centres_s: np.ndarray,
    lags_s: np.ndarray,
) -> np.ndarray:
    """Give N(τ) by depth, station, wave and lag. The arguments are those of `correlations`."""
    weighted = weights[:, None] * problem.tapers**2
    windows = _by_part(problem, factors[..., None] ** 2 * weighted[:, None])
    # A later synthetic under a window is the same synthetic under an earlier window.
    margin = math.ceil(np.abs(lags_s).max() / problem.delta_s)
    samples = np.arange(windows.shape[-1])
    wider = np.arange(-margin, samples.size + margin)
    filters = problem.filters(centres_s + margin * problem.delta_s)
    spectra = basis[:, :, problem.parts.components] * filters[..., None, :]
    synthetics = problem.in_time(spectra, wider.size).astype(float)
    if not margin:
        by_part = ((synthetics * windows[:, :, None]) @ synthetics.swapaxes(-1, -2))[:, :, :, None]
    else:
        distances = wider + lags_s[:, None, None] / problem.delta_s - samples[:, None]
        windows = np.tensordot(windows, np.maximum(1 - np.abs(distances), 0), (2, 1))
        products = np.einsum("dspit,dspjt->dspijt", synthetics, synthetics)
        products = products.reshape(*products.shape[:3], 36, -1)
        by_part = windows @ products.swapaxes(-1, -2)
    by_wave = problem.parts.of_wave @ by_part.reshape(*by_part.shape[:3], -1)
    return by_wave.reshape(*by_wave.shape[:3], -1, 6, 6)


def _by_part(problem: Problem, values: np.ndarray) -> np.ndarray:
    """Sum values by trace, part and sample over the traces of each station."""
    of_station = np.eye(len(problem.places))[:, problem.stations]
    return np.tensordot(of_station, values, 1)
