"""The waveform misfit and its kernels, by reciprocity.

The paper's adjoint field is the residual sent back from the receiver. The receiver's Green's
function is that same field for an impulse, so the kernel is its gradient correlated with the
residual, and needs no solve.
"""

from dataclasses import replace

import numpy as np

from ..network.volumes import central_gradient, with_neighbours
from ..signal.records import Record
from ..solvers.protocol import GreenFunction, GreenLibrary
from .bounded_step import Bounds, Step, solve_within
from .paths import Paths
from .robust.constants import MOST_STEPS
from .solution import Fit, Solution

# These bound the work, and set no result.
_SETTLED = 1e-3  # a step's squared length, in standard deviations, that counts as none
_TICK = 1e-3  # of a period: the step of the derivative by origin time


def synthetic_and_derivatives(
    library: GreenLibrary, function: GreenFunction, source: np.ndarray, times_s: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Give a synthetic, and its derivatives by x, y, depth and origin time: shape (4, times)."""
    lags_s, tick_s = times_s - source[3], _TICK / library.frequency_hz
    step_km = library.volume.small_step_km
    around = function.waveform(with_neighbours(source[:3], step_km), lags_s)
    both = function.waveform(source[None, :3], np.append(lags_s - tick_s, lags_s + tick_s))
    later, earlier = both.reshape(2, -1)
    return around[0], np.vstack(
        [central_gradient(around, step_km), (later - earlier) / (2 * tick_s)]
    )


def arrival_window(paths: Paths, record: Record, arrival_s: float) -> slice:
    """Give the samples of a record that are compared with a synthetic."""
    return record.span(*np.add(arrival_s, paths.library.window_s))


def scaled_synthetics(paths: Paths, solution: Solution) -> list[Record]:
    """Give a synthetic for each of a solution's records, scaled to it."""
    # The scale is the least-squares one if they were correlated, and else matches the peaks.
    source, synthetics = solution.fit.source, []
    for record in solution.records:
        samples = np.zeros(record.samples.size)
        for phase in "PS":
            if function := paths.library.functions.get((record.receiver, phase)):
                arrival_s = source[3] + function.travel_time_s(source[None, :3])[0]
                span = arrival_window(paths, record, arrival_s)
                shape = function.waveform(source[None, :3], record.times_s() - source[3])[0]
                data, near = record.samples[span], shape[span]
                if near.any() and solution.measure == "waveforms":
                    samples += shape * (data @ near) / (near @ near)
                elif near.any():
                    samples += shape * np.abs(data).max() / np.abs(near).max()
        synthetics.append(replace(record, samples=samples))
    return synthetics


def minimise_misfit(paths: Paths, fit: Fit, bounds: Bounds) -> Fit:
    """Minimise the waveform misfit from where the shifts left off, by Gauss-Newton steps.

        χ = Σ w |d - a s|² / (2 Σ w |d|²)

    for records d and synthetics s. Each window's factor a = d·s / s·s is free, in sign and size.
    """
    windows = [
        (row, record, function, span)
        for row, record, function in paths.channels
        for span in [arrival_window(paths, record, fit.arrivals_s[row])]
        if fit.used[row] and span.stop - span.start > bounds.unknowns and record.valid[span].all()
    ]
    if not windows:
        return fit
    rows = np.concatenate([np.full(span.stop - span.start, row) for row, *_, span in windows])
    source, history, step = fit.source, list[Step](), np.zeros(4)
    for _ in range(MOST_STEPS):
        parts = [_linearise(paths, *window[1:], source + step) for window in windows]
        data, residuals, kernels = (np.concatenate(each) for each in zip(*parts, strict=True))
        if not history:
            # Divided by its slope, a path's waveform weighs as much as its shift did.
            slopes = np.bincount(rows, kernels[:, 3] ** 2, len(paths))
            weights = (fit.weights / np.maximum(slopes, 1e-300))[rows]
        misfit = float(weights @ residuals**2 / (2 * weights @ data**2))
        if history and misfit > history[-1].misfit:
            step = step / 2
        else:
            source = source + step
            history.append(Step(source, misfit, "waveform"))
            weighted = kernels.T * weights
            room = bounds.lower - source, bounds.upper - source
            step = solve_within(weighted @ kernels, weighted @ residuals, *room, bounds.size_km)
        if weights @ (kernels @ step) ** 2 < _SETTLED:
            break
    (travel_s,), (kernels,) = paths.time_kernels(source[None, :3])
    return replace(
        fit,
        source=source,
        arrivals_s=source[3] + travel_s,
        kernels=kernels,
        shifts_s=fit.shifts_s + fit.arrivals_s - source[3] - travel_s,
        history=fit.history + tuple(history),
    )


def _linearise(
    paths: Paths, record: Record, function: GreenFunction, span: slice, source: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Give a window's data, residual and Jacobian, with offset and amplitude projected out."""
    data = record.samples[span] - record.samples[span].mean()
    synthetic, derivatives = synthetic_and_derivatives(
        paths.library, function, source, record.times_s(span)
    )
    synthetic = synthetic - synthetic.mean()
    derivatives -= derivatives.mean(axis=1, keepdims=True)
    dual = synthetic / (synthetic @ synthetic or 1)
    derivatives -= np.outer(derivatives @ dual, synthetic)
    return data, data - (data @ dual) * synthetic, (data @ dual) * derivatives.T
