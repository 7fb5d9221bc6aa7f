"""Many templates along many channels at once, as one product of matrices for each frequency.

The channels are summed before the inverse transform, so that a template costs one transform and not
one for each channel. Long records go in overlapping segments (the overlap-save method).
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft


def segment_spectra(records: np.ndarray, size: int, hop: int, bins: int) -> np.ndarray:
    """Give the first bins of segments that start `hop` apart: by channel, segment and frequency."""
    return fft.rfft(sliding_window_view(records, size, axis=1)[:, ::hop])[..., :bins]


def template_spectra(templates: np.ndarray, size: int, bins: int) -> np.ndarray:
    """Give the first bins of the conjugate spectra: by frequency, template and channel."""
    return by_frequency(fft.rfft(templates, size)[..., :bins].conj())


def by_frequency(spectra: np.ndarray) -> np.ndarray:
    """Give one matrix for each frequency."""
    return np.ascontiguousarray(spectra.transpose(2, 0, 1))


def quick_sums(templates: np.ndarray, segments: np.ndarray, size: int, hop: int) -> np.ndarray:
    """Give ``Σ_channel Σ_k template[channel, k] · record[channel, i + k]``, from spectra.

    Both are `by_frequency`. The sums are by template, segment and its sample i.
    `hop` leaves room for a template in each segment.
    """
    products = np.zeros((templates.shape[1], segments.shape[2], size // 2 + 1), np.complex64)
    products[..., : len(templates)] = (templates @ segments).transpose(1, 2, 0)
    return fft.irfft(products, size)[..., :hop]
