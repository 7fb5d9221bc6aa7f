"""What the paper's algorithm does at each step: it selects receivers, and solves for a move."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import DivergenceError
from ..bounded_step import Step
from ..paths import Paths


class Ending(NamedTuple):
    """Where an iteration stopped, and what it has to say of that."""

    last: Step
    notes: list[str]
    rejections: list[str]


def best_subset(shifts_s: np.ndarray, size: int) -> np.ndarray:
    """Give the receivers whose shifts scatter least about their mean."""
    # The best subset is contiguous in sorted order, so this is exact.
    order = np.argsort(shifts_s, kind="stable")
    size = min(size, shifts_s.size)
    first = sliding_window_view(shifts_s[order], size).var(axis=1).argmin()
    return np.sort(order[first : first + size])


def papers_step(
    paths: Paths, misfits: np.ndarray, kernels: np.ndarray, least: float = 0.0
) -> np.ndarray:
    """Give the moves δξ (km) and δτ (s) that would bring each misfit χ_r to zero.

        (K_r^ξ · δξ + K_r^τ δτ) / χ_r = 1

    is solved by least squares over the receivers r, with K_r minus the gradient of χ_r. An
    equation is divided by no less than `least`.
    """
    step = np.zeros(4)
    free = np.append(paths.free, True)
    norms = np.maximum(misfits, max(least, 1e-30))
    step[free] = np.linalg.lstsq(kernels[:, free] / norms[:, None], misfits / norms, rcond=None)[0]
    return step


def confine(paths: Paths, sources: np.ndarray) -> np.ndarray:
    """Mirror sources above the surface to below it, and keep them where there are synthetics."""
    top_km = paths.volume.lower_km[2]
    sources = sources.copy()
    sources[..., 2] = top_km + np.abs(sources[..., 2] - top_km)
    inside_km = paths.volume.clip(sources[..., :3])
    sources[..., :3] = np.where(paths.free & paths.library.unbounded, sources[..., :3], inside_km)
    return sources


def overlong(count: int, step: np.ndarray, threshold_km: float) -> str:
    """Say so if a step is past the paper's threshold of divergence."""
    length_km = np.linalg.norm(step[:3])
    if length_km <= threshold_km:
        return ""
    return f"Step {count} was {length_km:.4g} km long, and the threshold is {threshold_km:g} km."


def unsettled(count: int, step: np.ndarray) -> str:
    """Say that the steps have run out."""
    return f"After {count} steps it still moves by {np.linalg.norm(step[:3]):.3g} km."


def divergence(cause: str) -> DivergenceError:
    """Give the paper's error message, with its cause and its cure."""
    return DivergenceError(
        f"The iteration diverges. {cause} Try another start, or method 'robust'."
    )
