"""Gauss-Newton steps of the source, the tensor and the time shifts together.

With w a trace's weight, d its record and s(τ) its shifted synthetic, the steps minimise

    χ² = Σ w |d - s(τ)|² + the χ² of the shifts under their prior

A shift and a move of the source do much the same to a waveform. The prior says how large shifts
may be, and that is what fixes the source.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...fitting.gauss_newton import minimise
from ...fitting.jackknife import jackknife_covariance
from ...hypocentre.bounded_step import Bounds, Step, solve_within
from ...models.tensors import scalar_moment
from .constraints import constrained, freedom
from .problem import Problem, ShiftPrior, Trial

_MOST_STEPS = 12  # more change no result
_TOLERANCE = 0.05  # a fall in χ² that counts as none
_DIFFERENCE_WAVELENGTHS = 2e-3  # the move over which kernels are differenced
_LONGEST_STEP_WAVELENGTHS = 0.4  # past that, the kernels say little
_TENSOR_DAMPING = 1e-6  # of the tensor's mean diagonal
SOURCE = slice(0, 4)  # of the shared unknowns: x, y, depth and time. Stretches and tensor follow.


@dataclass(frozen=True)
class Equations:
    """Each station's normal equations for the shared unknowns, with its own shifts eliminated."""

    normals: np.ndarray
    gradients: np.ndarray
    prior: np.ndarray  # the precision of the source and the stretches, and a little damping
    prior_gradient: np.ndarray
    tensor_basis: np.ndarray  # the change of the tensor for each of its unknowns
    patterns_s: np.ndarray  # the change of the shifts for each stretch
    own_steps_s: np.ndarray  # of each station's shifts, if nothing else moved
    own_slopes: np.ndarray  # how much less they move for each shared unknown

    @property
    def stretches(self) -> slice:
        """The place of the stretches among the unknowns."""
        return slice(SOURCE.stop, SOURCE.stop + self.patterns_s.shape[-1])

    @property
    def tensor(self) -> slice:
        """The place of the tensor's unknowns."""
        return slice(self.stretches.stop, None)

    def covariance(self, bounds: Bounds) -> np.ndarray:
        """Give the covariance of the shared unknowns at a minimum, by a jackknife of stations."""
        used = np.abs(self.normals).sum(axis=(1, 2)) > 0
        free = np.append(bounds.free, np.ones(len(self.prior) - SOURCE.stop, bool))
        # What the records leave open is still uniform within the bounds.
        precision = self.prior.copy()
        widths = np.where(bounds.free, bounds.upper - bounds.lower, np.inf)
        precision[SOURCE, SOURCE] += np.diag(12 / widths**2)
        covariance = np.zeros_like(self.prior)
        covariance[np.ix_(free, free)] = jackknife_covariance(
            self.normals[np.ix_(used, free, free)],
            self.gradients[np.ix_(used, free)],
            precision[np.ix_(free, free)],
        )
        return covariance


def kernels(
    problem: Problem, trial: Trial, tensor_basis: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give a trial's synthetics, and their derivatives by trace, unknown and sample.

    The unknowns are x, y and depth (per km), the columns of `tensor_basis`, and each wave's shift
    (per s). The first three are finite differences, as the Green's functions are continuous.
    """
    nudge_km = _DIFFERENCE_WAVELENGTHS * problem.wavelength_km
    depths_km = trial.source[2] + nudge_km * np.array([0, -1, 1])
    bases, factors = problem.basis(trial.source[:2], depths_km)
    spectra = problem.part_spectra(trial, bases)
    here, higher, lower = (problem.on_traces(each, factors) for each in spectra)
    # Strain jumps at an interface, so the difference that does not cross it is taken.
    deeper = min(lower - here, here - higher, key=lambda change: float(np.abs(change).sum()))
    east, north = (
        problem.synthetics(replace(trial, source=trial.source + move_km)) - here
        for move_km in nudge_km * np.eye(4)[:2]
    )
    by_tensor = [
        problem.on_traces(problem.part_spectra(replace(trial, tensor=each), bases[0]), factors)
        for each in tensor_basis.T
    ]
    later = problem.in_time(-problem.greens.s.astype(np.complex64) * spectra[0])[problem.stations]
    by_shift = problem.parts.of_wave @ (factors[..., None] * later)
    columns = [east / nudge_km, north / nudge_km, deeper / nudge_km, *by_tensor]
    return here, np.hstack([np.stack(columns, axis=1), by_shift])


def misfit(problem: Problem, weights: np.ndarray, trial: Trial) -> float:
    """Give χ²."""
    residuals = problem.data - problem.tapers * problem.synthetics(trial)
    return float(weights @ (residuals**2).sum(axis=1)) + problem.prior.misfit(trial)


def linearise(problem: Problem, weights: np.ndarray, kind: str, trial: Trial) -> Equations:
    """Give the normal equations of the waveforms about a trial, for one kind of tensor."""
    tensor_basis = freedom(kind, trial.tensor) * scalar_moment(trial.tensor)
    synthetics, design = kernels(problem, trial, tensor_basis)
    design = design * problem.tapers[:, None]
    residuals = problem.data - problem.tapers * synthetics
    of_station = np.eye(len(problem.places))[:, problem.stations] * weights
    normals = np.tensordot(of_station, design @ design.swapaxes(1, 2), 1)
    gradients = of_station @ np.einsum("cut,ct->cu", design, residuals)
    return eliminate_shifts(normals, gradients, problem.prior, trial, tensor_basis)


def eliminate_shifts(
    normals: np.ndarray,
    gradients: np.ndarray,
    prior: ShiftPrior,
    trial: Trial,
    tensor_basis: np.ndarray,
) -> Equations:
    """Add the shifts' prior to each station's normal equations, and eliminate its own shifts.

    The equations are given for the unknowns of `kernels`.
    """
    stations, waves, stretch_count = prior.patterns_s.shape
    tensor_count = tensor_basis.shape[1]
    shared = SOURCE.stop + stretch_count + tensor_count
    stretches = slice(SOURCE.stop, SOURCE.stop + stretch_count)
    tensor = slice(stretches.stop, shared)
    # The source's time and the stretches act on a synthetic as shifts do.
    chain = np.zeros((stations, normals.shape[-1], shared + waves))
    chain[:, :3, :3] = np.eye(3)
    chain[:, 3:-waves, tensor] = np.eye(tensor_count)
    chain[:, -waves:, 3] = 1
    chain[:, -waves:, stretches] = prior.patterns_s
    chain[:, -waves:, shared:] = np.eye(waves)
    normals = chain.swapaxes(1, 2) @ normals @ chain
    gradients = np.einsum("sij,si->sj", chain, gradients)

    own = np.linalg.inv(normals[:, shared:, shared:] + prior.own_precisions)
    pulls = gradients[:, shared:] - np.einsum(
        "sij,sj->si", prior.own_precisions, prior.own_s(trial)
    )
    own_steps_s = np.einsum("sij,sj->si", own, pulls)
    coupling = normals[:, :shared, shared:]
    own_slopes = own @ coupling.swapaxes(1, 2)

    precision = np.zeros((shared, shared))
    precision[SOURCE, SOURCE] = prior.source.precision
    precision[stretches, stretches] = prior.stretch_precision
    diagonal = np.diag(normals[:, tensor, tensor].sum(axis=0))
    precision[tensor, tensor] = (
        _TENSOR_DAMPING * diagonal.sum() / max(tensor_count, 1) * np.eye(tensor_count)
    )
    prior_gradient = np.zeros(shared)
    prior_gradient[SOURCE] = prior.source.precision @ (prior.source.mean - trial.source)
    prior_gradient[stretches] = -prior.stretch_precision @ trial.stretches
    return Equations(
        normals[:, :shared, :shared] - coupling @ own_slopes,
        gradients[:, :shared] - np.einsum("sij,sj->si", coupling, own_steps_s),
        precision,
        prior_gradient,
        tensor_basis,
        prior.patterns_s,
        own_steps_s,
        own_slopes,
    )


def solve_step(equations: Equations, trial: Trial, bounds: Bounds, longest_km: float) -> np.ndarray:
    """Eliminate the stretches and the tensor, and take a bounded, damped step of the source."""
    normal = equations.normals.sum(axis=0) + equations.prior
    gradient = equations.gradients.sum(axis=0) + equations.prior_gradient
    others = slice(SOURCE.stop, None)
    inverse = np.linalg.pinv(normal[others, others], hermitian=True)
    coupling = normal[SOURCE, others] @ inverse
    move = solve_within(
        normal[SOURCE, SOURCE] - coupling @ normal[others, SOURCE],
        gradient[SOURCE] - coupling @ gradient[others],
        bounds.lower - trial.source,
        bounds.upper - trial.source,
        longest_km,
    )
    return np.append(move, inverse @ (gradient[others] - normal[others, SOURCE] @ move))


def moved(
    equations: Equations, kind: str, trial: Trial, step: np.ndarray, fraction: float = 1.0
) -> Trial:
    """Give a trial after a fraction of a step, with each station's shifts following it."""
    stretching = step[equations.stretches]
    later_s = (
        equations.own_steps_s - equations.own_slopes @ step + equations.patterns_s @ stretching
    )
    growth = equations.tensor_basis @ step[equations.tensor]
    return Trial(
        trial.source + fraction * step[SOURCE],
        constrained(kind, trial.tensor + fraction * growth),
        trial.shifts_s + fraction * later_s,
        trial.stretches + fraction * stretching,
    )


def descend(
    problem: Problem,
    weights: np.ndarray,
    kind: str,
    trial: Trial,
    bounds: Bounds,
    most_steps: int = _MOST_STEPS,
) -> tuple[Trial, list[Step]]:
    """Step to the nearest minimum of χ², and give the way there."""

    def along_step(trial: Trial) -> Callable[[float], Trial]:
        equations = linearise(problem, weights, kind, trial)
        longest_km = _LONGEST_STEP_WAVELENGTHS * problem.wavelength_km
        step = solve_step(equations, trial, bounds, longest_km)
        return partial(moved, equations, kind, trial, step)

    path = minimise(trial, partial(misfit, problem, weights), along_step, most_steps, _TOLERANCE)
    return path[-1][0], [Step(each.source, value, "waveform") for each, value in path]
