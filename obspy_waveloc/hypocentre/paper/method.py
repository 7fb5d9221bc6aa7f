"""The two methods of Wu, Chen, Huang and Yang, to the letter.

They compare true amplitudes and assume that the misfit can reach zero, so they suit synthetic
records only. Where noise keeps it from zero, the time shift gives its best iterate instead.
Only the direct wave is used: records and synthetics are windowed alike around it.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import DivergenceError, InputError
from ...settings import Settings
from ..bounded_step import Step
from ..paths import Paths
from ..solution import Fit, Solution
from .direct_waves import DirectWaves

_CURE = "Try another start, or method 'robust'."
_POOR_MISFIT = 0.4  # a synthetic of zeros has 0.5
# A channel is at its floor if no shift of its own could cut its misfit to this share, or if that
# shift is under this many periods: what two sound solvers differ by. Set on the paper's cases.
_FLOOR_SHARE, _FLOOR_PERIODS = 0.4, 0.02
_UNIFORM_PRECISION = 12  # of a uniform distribution of unit width
_ROUNDING_KM = 1e-3  # by which a start may lie outside the volume, through its projection
_PLASTIC = 1.2207440846  # x⁴ = x + 1: its powers are the steps that fill a box most evenly
_RESTART_DEPTH = 0.5  # of the volume's height, within which restarts lie, as most events do


def locate_as_in_the_paper(
    paths: Paths, start: np.ndarray, settings: Settings, *, time_shift: bool
) -> Solution:
    """Iterate from `start` (x, y, depth, origin time), and from other starts if that fails."""
    volume, waves = paths.volume, DirectWaves(paths)
    outside_km = np.abs(volume.clip(start[:3]) - start[:3])[paths.free]
    if outside_km.max() > _ROUNDING_KM and not paths.library.unbounded:
        raise InputError(f"The start lies outside the solved volume ({volume}). Move it inside.")
    history: list[Step] = []
    for attempt in range(settings.restarts + 1):
        try:
            solution = _iterate(waves, start, settings, time_shift, history)
        except DivergenceError:
            if attempt == settings.restarts:
                raise
        else:
            if not solution.rejections or attempt == settings.restarts:
                break
        # Multiples of these irrational steps fill a box evenly, however many are taken.
        shares = (0.5 + attempt * _PLASTIC ** -np.arange(1.0, 4.0)) % 1
        start = np.append(
            volume.lower_km + shares * volume.size_km * (1, 1, _RESTART_DEPTH), start[3]
        )
    return solution


def _iterate(
    waves: DirectWaves,
    start: np.ndarray,
    settings: Settings,
    time_shift: bool,
    history: list[Step],
) -> Solution:
    """Run the algorithm of the paper's section 3.3; without the shift, that of its section 2.

    Each step solves, by least squares over the chosen receivers r,

        (K_r^ξ · δξ + K_r^τ δτ) / χ_r = 1

    for the moves δξ (km) and δτ (s), with χ_r the misfit and K_r minus its gradient.
    """
    paths = waves.paths
    free, source = np.append(paths.free, True), _confine(paths, start)
    chosen, first = np.arange(len(waves)), len(history)
    for count in range(1, settings.max_steps + 1):
        if time_shift or np.isnan(source[3]):
            source[3] = np.nan_to_num(source[3])
            errors = waves.errors(source)
            subset = best_subset(errors.shifts_s, settings.subset_size)
            source[3] += errors.common_shift_s(subset)
            chosen = subset if time_shift else chosen
        misfits, kernels = waves.misfits_and_kernels(source, chosen)
        history.append(Step(source.copy(), float(misfits.mean()), "waveform"))
        step = np.zeros(4)
        normalised = kernels[:, free] / np.maximum(misfits, 1e-30)[:, None]
        step[free] = np.linalg.lstsq(normalised, np.ones(len(chosen)), rcond=None)[0]
        length_km = np.linalg.norm(step[:3])
        if not length_km <= settings.threshold_km:
            cause = (
                f"Step {count} was {length_km:.4g} km long, and the threshold is "
                f"{settings.threshold_km:g} km."
            )
            break
        source = _confine(paths, source + step)
        if length_km < settings.tolerance_km:
            return _solution(waves, source, chosen, settings, history)
    else:
        cause = f"After {settings.max_steps} steps it still moves by {length_km:.3g} km."
    if time_shift and (solution := _best_at_floor(waves, settings, history, first)):
        return solution
    raise DivergenceError(f"The iteration diverges. {cause} {_CURE}", history)


def _best_at_floor(
    waves: DirectWaves, settings: Settings, history: list[Step], first: int
) -> Solution | None:
    """Give the best iterate from `first` on, if it reached the floor that the records allow.

    The paper's step aims at a misfit of zero. Near a floor above zero the kernels vanish and the
    misfit does not, so the steps grow and the iterates circle.
    """
    rows, sources = np.arange(len(waves)), [step.source for step in history[first:]]
    errors = [waves.errors(source) for source in sources]
    misfits = np.array([each.at(np.zeros(1), rows)[:, 0] ** 2 / 2 for each in errors])
    best = int(misfits.mean(axis=1).argmin())
    shifts_s = errors[best].shifts_s
    floors = np.diag(errors[best].at(shifts_s, rows)) ** 2 / 2
    aligned = np.abs(shifts_s) < _FLOOR_PERIODS * errors[best].period_s
    aligned &= best < settings.max_steps - 1  # else the misfit may still be falling
    reached = (aligned | (floors > _FLOOR_SHARE * misfits[best])) & (misfits[best] < _POOR_MISFIT)
    if reached.sum() < max(len(rows) / 2, min(settings.subset_size, len(rows))):
        return None
    chosen = best_subset(shifts_s, settings.subset_size)
    solution = _solution(waves, sources[best], chosen, settings, history, shifts_s[reached])
    solution.notes.append(
        "The misfit reached the floor that noise or another solver sets, so the paper's steps "
        f"never became short enough. This is the best iterate: {best + 1} of {len(sources)}."
    )
    return solution


def _confine(paths: Paths, source: np.ndarray) -> np.ndarray:
    """Mirror a source above the surface to below it, and keep it where there are synthetics."""
    top_km = paths.volume.lower_km[2]
    point_km = np.append(source[:2], top_km + abs(source[2] - top_km))
    inside_km = paths.volume.clip(point_km)
    return np.append(np.where(paths.free & paths.library.unbounded, point_km, inside_km), source[3])


def best_subset(shifts_s: np.ndarray, size: int) -> np.ndarray:
    """Give the receivers whose shifts scatter least about their mean.

    The best subset is contiguous in sorted order, so this is exact.
    """
    order, size = np.argsort(shifts_s, kind="stable"), min(size, shifts_s.size)
    first = sliding_window_view(shifts_s[order], size).var(axis=1).argmin()
    return np.sort(order[first : first + size])


def _solution(
    waves: DirectWaves,
    source: np.ndarray,
    chosen: np.ndarray,
    settings: Settings,
    history: list[Step],
    scatter_s: np.ndarray | None = None,
) -> Solution:
    """Describe an iterate. Its errors follow from `scatter_s`, or the chosen channels' shifts."""
    paths = waves.paths
    misfit = float(waves.misfits_and_kernels(source, chosen)[0].mean())
    history.append(Step(source, misfit, "waveform"))
    own_s = waves.errors(source).shifts_s
    shifts_s = np.bincount(waves.rows, own_s) / np.bincount(waves.rows)
    used = np.isin(np.arange(len(paths)), waves.rows[chosen])
    (travel_s,), (kernels,) = paths.time_kernels(source[None, :3])
    least_s = settings.tolerance_km * np.linalg.norm(kernels[:, :3], axis=1).max()
    error_s = np.hypot(
        np.sqrt(np.mean((shifts_s[used] if scatter_s is None else scatter_s) ** 2)), least_s
    )
    fit = Fit(
        source,
        source[3] + travel_s,
        kernels,
        shifts_s,
        np.full(len(paths), error_s),
        used=used,
        weights=used / error_s**2,
        history=tuple(history),
    )
    rejections = []
    if misfit > _POOR_MISFIT:
        rejections.append(
            f"the iteration stopped where the synthetics do not fit (misfit {misfit:.2g})"
        )
    # What the records leave open is still confined to the volume.
    free, errors = np.append(paths.free, True), np.zeros((4, 4))
    prior = np.diag([_UNIFORM_PRECISION / paths.volume.size_km.max() ** 2] * 3 + [0])
    normal = ((kernels.T * fit.weights) @ kernels + prior)[np.ix_(free, free)]
    errors[np.ix_(free, free)] = np.linalg.pinv(normal, hermitian=True)
    note = f"The mean waveform misfit of {len(chosen)} channels is {misfit:.2g}."
    return Solution(fit, errors, [note], rejections, records=paths.records)
