"""The start: at each trial place and time, measure the shifts and solve for the tensor."""

import math
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ....hypocentre.bounded_step import Bounds
from ....models.tensors import tensor_angle_deg
from ...engine import shifts
from ...engine.constraints import constrained, freedom
from ...engine.problem import Trial
from .problem import SHARED_FRACTION, CentroidProblem, own_errors_s
from .windows import SURFACE_WAVE_KM_S

_LAGS_A_PERIOD, _TIMES_A_PERIOD = 40, 6  # of the shortest period
_ROUNDS = 3  # of shifting and solving; more change no result
_REACH = 3.0  # the deviations of a shift within which it is sought
_DAMPING = 1e-5  # of the mean diagonal: a source at the surface sends nothing from M_nd and M_ed
_NODES_A_WAVELENGTH, _MOST_RINGS = 3.5, 3  # of the grid of epicentres
_DEPTH_STRIDE, _STARTS = 3, 3
_UNLIKE_DEG = 40.0  # between tensors, from which two starts are both kept


class Column(NamedTuple):
    """The best fit at each of some depths under one epicentre."""

    trials: list[Trial]
    misfits: np.ndarray  # χ², by depth and station


def fit_column(
    problem: CentroidProblem,
    weights: np.ndarray,
    kind: str,
    around: Trial,
    depths_km: np.ndarray,
    reach_s: float,
    errors_s: np.ndarray,
) -> Column:
    """Fit each depth under a trial's epicentre, at centroid times within reach of its own.

    With c(τ) a wave's correlations with the six synthetics, N their normal matrix and σ the
    deviation of its shift, these are taken in turn:

        τ = argmax 2 m·c(τ) - (τ - τ₀)² / σ²,    m = N⁻¹ Σ c(τ)

    where τ₀ is the centroid time and the share of the shift that all paths have.
    """
    basis, factors = problem.basis(around.source[:2], depths_km)
    step_s = 1 / (_LAGS_A_PERIOD * problem.windows.band_hz[1])
    means_s = around.source[3] + problem.prior.expected_s(around.stretches)
    count = math.ceil((reach_s + _REACH * errors_s.max()) / step_s)
    lags_s = step_s * np.arange(-count, count + 1)
    correlations = shifts.correlations(problem, weights, basis, factors, means_s, lags_s)
    correlations = np.ascontiguousarray(correlations)
    # These windows hold the whole waves, so a synthetic's energy does not change with its shift.
    normals = shifts.normal_matrices(problem, weights, basis, factors, means_s, np.zeros(1))
    normals = normals.sum(axis=(2, 3))
    free = freedom(kind)
    whole = free.T @ normals.sum(axis=1) @ free
    whole += (
        _DAMPING * np.einsum("dii->d", whole)[:, None, None] * np.eye(len(free.T)) / len(free.T)
    )
    solver = free @ np.linalg.pinv(whole, hermitian=True) @ free.T

    stride = _LAGS_A_PERIOD // _TIMES_A_PERIOD
    starts = count + stride * np.arange(-(reach := int(reach_s / step_s / stride)), reach + 1)
    penalties = ((lags_s - lags_s[starts, None, None, None]) / errors_s[:, None, None]) ** 2
    chosen = np.broadcast_to(starts[:, None, None], (len(depths_km), starts.size, len(errors_s), 2))
    depth, station, wave = np.ogrid[: len(depths_km), : len(errors_s), :2]
    for number in range(_ROUNDS + 1):
        picked = correlations[depth[:, None], :, station[:, None], wave[:, None], chosen].sum(
            axis=3
        )
        tensors = np.einsum("dij,dtj->dti", solver, picked.sum(axis=2))
        if number < _ROUNDS:
            gains = (2 * tensors).astype(np.float32) @ correlations.reshape(len(depths_km), 6, -1)
            gains = gains.reshape(*chosen.shape, -1)
            gains -= penalties.astype(np.float32)
            chosen = gains.argmax(axis=-1)

    shifts_s = lags_s[chosen] - lags_s[starts, None, None]
    energies = np.bincount(problem.stations, weights * (problem.data**2).sum(axis=1), len(errors_s))
    misfits = energies + ((shifts_s / errors_s[:, None]) ** 2).sum(axis=-1)
    misfits += np.einsum("dti,dsij,dtj->dts", tensors, normals, tensors, optimize=True)
    misfits -= 2 * np.einsum("dti,dtsi->dts", tensors, picked)
    best = misfits.sum(axis=2).argmin(axis=1)
    trials = [
        Trial(
            np.array([*around.source[:2], depth_km, around.source[3] + lags_s[starts[n]]]),
            constrained(kind, tensors[d, n]),
            shifts_s[d, n] + means_s - around.source[3],
            around.stretches,
        )
        for d, (depth_km, n) in enumerate(zip(depths_km, best, strict=True))
    ]
    return Column(trials, misfits[np.arange(len(best)), best])


def find_starts(
    problem: CentroidProblem,
    weights: np.ndarray,
    kind: str,
    around: Trial,
    bounds: Bounds,
    reach: tuple[float, float],
) -> list[Trial]:
    """Give the best unlike trials within `reach`, in km and s, of one, and at any depth."""
    reach_km = reach[0] * bounds.free[0]
    spacing_km = max(problem.wavelength_km / _NODES_A_WAVELENGTH, reach_km / _MOST_RINGS)
    steps = np.arange(-_MOST_RINGS, _MOST_RINGS + 1)
    offsets_km = spacing_km * np.array(list(product(steps, steps))) @ [[1, 0], [0.5, 0.75**0.5]]
    offsets_km = offsets_km[np.hypot(*offsets_km.T) <= reach_km + spacing_km / 4]
    depths_km = np.unique(
        problem.greens.depths_km[1::_DEPTH_STRIDE].clip(bounds.lower[2], bounds.upper[2])
    )
    # The shifts must also take up the distance to the nearest node.
    errors_s = np.hypot(SHARED_FRACTION * problem.travel_s, own_errors_s(problem.travel_s))
    errors_s = np.hypot(errors_s, spacing_km / 3 / SURFACE_WAVE_KM_S * bounds.free[0])
    found: list[tuple[float, Trial]] = []
    for offset_km in offsets_km:
        moved = replace(around, source=around.source + np.append(offset_km, [0, 0]))
        column = fit_column(problem, weights, kind, moved, depths_km, reach[1], errors_s)
        found += zip(column.misfits.sum(axis=1), column.trials, strict=True)
    starts: list[Trial] = []
    for _, trial in sorted(found, key=lambda pair: pair[0]):
        if len(starts) < _STARTS and all(
            tensor_angle_deg(trial.tensor, each.tensor) > _UNLIKE_DEG for each in starts
        ):
            starts.append(trial)
    return starts
