"""Leaving out the templates that a clearer one would do for."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import fft

from ..network.frames import frame_around
from ..network.receivers import Place, in_frame
from .template import Template

# The correlation, allowing for noise, from which a template adds little: the other finds its events
# at 1.2 times the amplitude.
_ALIKE = 0.85
_COMPARED = 16  # of those that are kept, the nearest


def thinned(
    templates: Iterable[tuple[int, Template]], places: Sequence[Place]
) -> dict[int, Template]:
    """Keep each template, by its event's number, unless one that came before is alike."""
    points_km = in_frame(frame_around(places), places)
    kept: dict[int, Template] = {}
    for number, template in templates:
        numbers = np.array(list(kept), int)
        apart_km = np.linalg.norm(points_km[numbers] - points_km[number], axis=1)
        nearest = numbers[np.argsort(apart_km, kind="stable")[:_COMPARED]].tolist()
        if not any(likeness(template, kept[n]) > _ALIKE for n in nearest):
            kept[number] = template
    return kept


def likeness(template: Template, other: Template) -> float:
    """Give the correlation that a template would have with another, at one lag, without noise."""
    # It is the mean by the template's own weights, so a window that the other lacks counts as 0.
    pairs = [(n, other.windows[key]) for key, n in template.windows.items() if key in other.windows]
    own, theirs = np.reshape(pairs, (-1, 2)).T.astype(int)
    shares = template.weights[own] ** 2
    if shares.sum() < _ALIKE:
        return 0.0
    size = fft.next_fast_len(2 * max(template.lengths.max(), other.lengths.max()), real=True)
    apart = template.firsts[own] - other.firsts[theirs]
    apart -= round(np.median(apart))
    if shares @ (near := np.abs(apart) < size // 8) < _ALIKE:
        return 0.0
    scales = shares * near / template.signals[own] / other.signals[theirs]
    products = fft.rfft(template.samples[own], size) * fft.rfft(other.samples[theirs], size).conj()
    curves = fft.irfft(products, size)
    lags = np.arange(-(size // 4), size // 4)
    curve = scales @ np.take_along_axis(curves, (lags - apart[:, None]) % size, axis=1)
    return float(fft.irfft(fft.rfft(curve), 4 * curve.size).max() * 4)
