"""Gauss-Newton steps of the centroid, the tensor and the shifts together, by the kernels.

With w a channel's weight, d and s its record and synthetic, τ a station's two shifts, T its travel
time and u the two stretches that all paths share, they minimise

    χ² = Σ w |d - s(τ)|² + Σ (τ - T u)ᵀ C⁻¹ (τ - T u) + uᵀ U⁻¹ u

A shift and a move of the centroid do much the same to a waveform. C and U say how large shifts may
be, and that is what fixes the centroid.
"""

from dataclasses import dataclass, replace

import numpy as np

from ....hypocentre.bounded_step import Bounds, Step, solve_within
from ....models.tensors import scalar_moment
from .constraints import constrained, freedom
from .problem import KINSHIP, SHARED_SHARE, WAVE_OF, Problem, Trial
from .windows import SURFACE_WAVE_KM_S

_MOST_STEPS, _HALVINGS = 12, 3
_SETTLED = 0.05  # a fall in χ² that counts as none
_NUDGE = 2e-3  # of the shortest wavelength: the step of the kernels' differences
_LONGEST = 0.4  # of the shortest wavelength: past that the kernels say little
_DAMPING = 1e-6  # of the tensor's mean diagonal
# The unknowns that the stations share: x, y, depth and time; the two stretches; then the tensor's.
SOURCE, STRETCHES, TENSOR = slice(0, 4), slice(4, 6), slice(6, None)
_PRECISION = np.linalg.inv(KINSHIP)


@dataclass(frozen=True)
class Equations:
    """Each station's normal equations for the shared unknowns, with its own shifts eliminated."""

    normals: np.ndarray
    gradients: np.ndarray
    prior: np.ndarray  # the precision of the stretches, and a little damping
    prior_gradient: np.ndarray
    tensor_basis: np.ndarray  # the change of the tensor for each of its unknowns
    own_steps_s: np.ndarray  # of each station's shifts, if nothing else moved
    own_slopes: np.ndarray  # how much less they move for each shared unknown


def kernels(problem: Problem, trial: Trial) -> tuple[np.ndarray, np.ndarray]:
    """Give the synthetics' derivatives, by channel, unknown and sample.

    The first array is by x, y and depth (per km), and by the two shifts (per s); the second by the
    tensor's six. The table's depths and ranges are continuous, so the first three are differences.
    """
    nudge_km = _NUDGE * SURFACE_WAVE_KM_S / problem.windows.band_hz[1]
    delays = problem.delays(trial)
    x_km, y_km, depth_km, _ = trial.source
    bases, shares = problem.basis(trial.source[:2], depth_km + nudge_km * np.array([0, -1, 1]))
    spectra = trial.tensor @ bases * delays
    here, higher, lower = (problem.on_channels(each, shares) for each in spectra)
    # Strain jumps at an interface, so the difference that does not cross it is taken.
    deeper = min(lower - here, here - higher, key=lambda change: float(np.abs(change).sum()))
    nudged = [[x_km + dx, y_km + dy, *trial.source[2:]] for dx, dy in nudge_km * np.eye(2)]
    moved = [problem.synthetics(replace(trial, source=each)) - here for each in np.array(nudged)]
    later = [
        problem.on_channels(-problem.greens.s * spectra[0], shares * (wave == WAVE_OF))
        for wave in (0, 1)
    ]
    by_place = np.stack([*moved, deeper], axis=1) / nudge_km
    by_tensor = problem.on_channels(bases[0] * delays[:, :, None], shares)
    return np.hstack([by_place, np.stack(later, axis=1)]), by_tensor


def misfit(problem: Problem, weights: np.ndarray, trial: Trial) -> float:
    """Give χ²."""
    residuals = problem.data - problem.tapers * problem.synthetics(trial)
    own = (trial.shifts_s - np.outer(problem.travel_s, trial.stretches)) / problem.own_errors_s[
        :, None
    ]
    scaled = np.vstack([own, trial.stretches / SHARED_SHARE])
    return float(weights @ (residuals**2).sum(axis=1) + ((scaled @ _PRECISION) * scaled).sum())


def linearise(problem: Problem, weights: np.ndarray, kind: str, trial: Trial) -> Equations:
    """Give the normal equations about a trial."""
    by_source, by_tensor = (each * problem.tapers[:, None] for each in kernels(problem, trial))
    residuals = problem.data - trial.tensor @ by_tensor
    tensor_basis = freedom(kind, trial.tensor) * scalar_moment(trial.tensor)
    by_place, by_shift = by_source[:, :3], by_source[:, 3:]
    by_stretch = by_shift * problem.travel_s[problem.stations, None, None]
    by_time = by_shift.sum(axis=1, keepdims=True)
    design = np.hstack([by_place, by_time, by_stretch, tensor_basis.T @ by_tensor, by_shift])
    count, size = len(problem.places), design.shape[1]
    normals, gradients = np.zeros((count, size, size)), np.zeros((count, size))
    np.add.at(normals, problem.stations, weights[:, None, None] * design @ design.swapaxes(1, 2))
    np.add.at(gradients, problem.stations, np.einsum("c,cut,ct->cu", weights, design, residuals))

    precisions = _PRECISION / problem.own_errors_s[:, None, None] ** 2
    own_s = trial.shifts_s - np.outer(problem.travel_s, trial.stretches)
    own = np.linalg.inv(normals[:, -2:, -2:] + precisions)
    own_steps_s = np.einsum(
        "sij,sj->si", own, gradients[:, -2:] - np.einsum("sij,sj->si", precisions, own_s)
    )
    coupling = normals[:, :-2, -2:]
    own_slopes = own @ coupling.swapaxes(1, 2)
    prior, prior_gradient = np.zeros((size - 2, size - 2)), np.zeros(size - 2)
    prior[STRETCHES, STRETCHES] = _PRECISION / SHARED_SHARE**2
    prior_gradient[STRETCHES] = -prior[STRETCHES, STRETCHES] @ trial.stretches
    tensor_block = normals[:, :-2, :-2].sum(axis=0)[TENSOR, TENSOR]
    prior[TENSOR, TENSOR] = _DAMPING * np.diag(tensor_block).mean() * np.eye(len(tensor_block))
    return Equations(
        normals[:, :-2, :-2] - coupling @ own_slopes,
        gradients[:, :-2] - np.einsum("sij,sj->si", coupling, own_steps_s),
        prior,
        prior_gradient,
        tensor_basis,
        own_steps_s,
        own_slopes,
    )


def descend(
    problem: Problem, weights: np.ndarray, kind: str, trial: Trial, bounds: Bounds
) -> tuple[Trial, list[Step]]:
    """Step to the nearest minimum of χ², and give the way there."""
    history = [Step(trial.source, misfit(problem, weights, trial), "waveform")]
    for _ in range(_MOST_STEPS):
        equations = linearise(problem, weights, kind, trial)
        step = _step(problem, equations, trial, bounds)
        for share in 0.5 ** np.arange(_HALVINGS + 1):
            moved = _moved(problem, equations, kind, trial, step, share)
            if (value := misfit(problem, weights, moved)) < history[-1].misfit:
                break
        else:
            break
        trial = moved
        history.append(Step(trial.source, value, "waveform"))
        if history[-2].misfit - value < _SETTLED:
            break
    return trial, history


def _step(problem: Problem, equations: Equations, trial: Trial, bounds: Bounds) -> np.ndarray:
    """Eliminate the stretches and the tensor, and take the locator's bounded step in the rest."""
    normal = equations.normals.sum(axis=0) + equations.prior
    gradient = equations.gradients.sum(axis=0) + equations.prior_gradient
    rest = np.linalg.pinv(normal[4:, 4:], hermitian=True)
    coupling = normal[SOURCE, 4:] @ rest
    longest_km = _LONGEST * SURFACE_WAVE_KM_S / problem.windows.band_hz[1]
    move = solve_within(
        normal[SOURCE, SOURCE] - coupling @ normal[4:, SOURCE],
        gradient[SOURCE] - coupling @ gradient[4:],
        bounds.lower - trial.source,
        bounds.upper - trial.source,
        longest_km,
    )
    return np.append(move, rest @ (gradient[4:] - normal[4:, SOURCE] @ move))


def _moved(
    problem: Problem, equations: Equations, kind: str, trial: Trial, step: np.ndarray, share: float
) -> Trial:
    stretched_s = np.outer(problem.travel_s, step[STRETCHES])
    later_s = equations.own_steps_s - equations.own_slopes @ step + stretched_s
    return Trial(
        trial.source + share * step[SOURCE],
        constrained(kind, trial.tensor + share * equations.tensor_basis @ step[TENSOR]),
        trial.shifts_s + share * later_s,
        trial.stretches + share * step[STRETCHES],
    )
