"""Shift, select and step: fit trial origins to the candidate arrivals of all paths.

These are the paper's three moves. The candidates within a path's forecast give its *shift*, their
probability *selects* the receivers, and a Gauss-Newton *step* on the kernels follows.
"""

import numpy as np

from ..bounded_step import DEPTH, PLACE, TIME, Bounds, Step
from .constants import DECISIVE, MOST_STEPS, SETTLED, SWEEPS
from .mixture import Mixture
from .propagation import Trials, propagate


def optimise(
    mixture: Mixture,
    trials: Trials,
    bounds: Bounds,
    layers_km: tuple[np.ndarray, np.ndarray] | None = None,
    most_steps: int = MOST_STEPS,
) -> list[list[Step]]:
    """Move each trial to its nearest peak, in place, and give the history of each.

    A step is trusted for half the distance to the nearest sites. `layers_km` are the centres and
    widths of Gaussians that hold the trials' depths. A trial's score becomes the log of the
    likelihood, integrated over the unknowns that are free, in km and s, or averaged over its layer.
    The history's misfit is ``√(Σ ν² / Σ τ²)``: the RMS of the shifts ν / τ, weighted by τ².
    """
    paths = mixture.paths
    count = len(trials.sources)
    flat = bounds.free.copy()
    histories: list[list[Step]] = [[] for _ in range(count)]
    rows = np.arange(count)
    moves = np.zeros((count, 4))
    shares = np.ones(count)
    if layers_km:
        trials.sources[:, DEPTH] = layers_km[0].clip(bounds.lower[DEPTH], bounds.upper[DEPTH])
        flat[DEPTH] = False
    for number in range(1, most_steps + 1):
        sources, earlier = trials.sources[rows], trials.scores[rows]
        travel_s, kernels = paths.time_kernels(sources[:, PLACE])
        if number in (1, MOST_STEPS // 3):  # the later branches change slowly
            trials.branches_s[rows] = paths.branches_s(sources[:, PLACE])

        # A prior that moves with the trial damps its steps, and is flat where they end.
        trusted_km = paths.nearness_km(sources[:, PLACE]) / 2
        offsets, widths = np.zeros((2, *sources.shape))
        widths[:, PLACE] = trusted_km[:, None]
        widths[:, TIME] = travel_s.max(axis=1)
        if layers_km:
            offsets[:, DEPTH] = layers_km[0][rows] - sources[:, DEPTH]
            widths[:, DEPTH] = layers_km[1][rows]
        fit_linear(mixture, trials, rows, travel_s, kernels * bounds.free, offsets, widths, SWEEPS)
        scores = trials.scores[rows] + np.log(np.sqrt(2 * np.pi) * widths) @ flat
        trials.scores[rows] = scores
        for row, source in zip(rows.tolist(), sources, strict=True):
            precisions, gradients = trials.precisions[row], trials.gradients[row]
            misfit_s = (gradients @ gradients / (precisions @ precisions + 1e-30)) ** 0.5
            histories[row].append(Step(source, float(misfit_s), "shift"))
        if number == most_steps:
            break

        covariances = trials.covariances[rows]
        errors = np.sqrt(covariances.diagonal(axis1=1, axis2=2))
        move = bounds.confine(sources + trials.steps[rows], covariances) - sources
        # Across an interface the kernels jump, and full steps would swing to and fro.
        shares[rows[(move * moves[rows] / errors**2).sum(axis=1) < -SETTLED]] /= 2
        length_km = np.sqrt((move[:, PLACE] ** 2).sum(axis=1)) + 1e-30
        move *= np.minimum(shares[rows], trusted_km / length_km)[:, None]
        going = np.maximum(np.abs(move / errors).max(axis=1), np.abs(scores - earlier)) > SETTLED
        going &= (number == 1) | (scores > trials.scores.max() - DECISIVE)
        if not going.any():
            break
        rows, move = rows[going], move[going]
        moves[rows] = move
        trials.sources[rows] += move
    trials.covariances[:] *= np.outer(bounds.free, bounds.free)
    return histories


def fit_linear(
    mixture: Mixture,
    trials: Trials,
    rows: np.ndarray,
    travel_s: np.ndarray,
    kernels: np.ndarray,
    offsets: np.ndarray,
    widths: np.ndarray,
    sweeps: int,
) -> None:
    """Score some trials, in place, whose times are linear in four unknowns with Gaussian priors."""
    linear = np.ascontiguousarray(travel_s), np.ascontiguousarray(kernels), offsets, widths
    propagate(trials, rows, *linear, mixture.network, mixture.pool, mixture.error, sweeps)
