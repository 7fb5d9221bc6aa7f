"""The paper's figures, redrawn."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from . import cases
from .trials import CONVERGED_KM, METHODS

COLOURS = dict(zip(METHODS, ("#7570b3", "#d95f02", "#e7298a", "#1b9e77"), strict=True))
PLANE = {"xlabel": "x (km)", "ylabel": "Depth (km)"}


def time_shift_illustrations():
    """Section 3: a small move of the source, its large residual, and the shift that mends it."""
    true_km, trial_km = (50, 30), (52, 30.3)
    observed, synthetic = (cases.records("uniform", each) for each in (true_km, trial_km))
    times_s, d = observed[6].times(reftime=cases.ZERO), observed[6].data

    def delayed(shift_s):
        return np.interp(times_s - shift_s, times_s, synthetic[6].data)

    shifts_s = np.arange(-2, 2, 0.002)
    errors = [np.linalg.norm(d - delayed(each)) / np.linalg.norm(d) for each in shifts_s]
    best_s = shifts_s[np.argmin(errors)]
    figure = Figure((14, 9), layout="constrained")
    axes = figure.subplot_mosaic("abg;cdg;efg")
    axes["a"].scatter(
        cases.LINE_KM, np.zeros(20), marker="^", c=["m" if r == 6 else "C0" for r in range(20)]
    )
    axes["a"].plot(*true_km, "r*", label="true source")
    axes["a"].plot(*trial_km, "k*", label="trial source")
    axes["a"].set(**PLANE, ylim=(36, -3), title="Receivers; number 7 in magenta")
    axes["a"].legend()
    axes["b"].plot(shifts_s, errors)
    axes["b"].set(
        xlabel="Shift (s)", ylabel="Relative error", title=f"Receiver 7: least at {best_s:.3f} s"
    )
    for left, right, shift_s, name in ("c", "d", 0, "Unshifted"), ("e", "f", best_s, "Shifted"):
        s = delayed(shift_s)
        axes[left].plot(times_s, d, "r", label="record")
        axes[left].plot(times_s, s, "k--", label="synthetic")
        axes[left].legend()
        axes[right].plot(times_s, d - s, "m")
        share = np.linalg.norm(d - s) / np.linalg.norm(d)
        for key, title in (left, name), (right, f"Difference: {share:.0%} of the record"):
            axes[key].set(xlim=(14, 17), ylim=2 * d.max() * np.array([-1, 1]), title=title)
            axes[key].set(xlabel="Time (s)", ylabel="Amplitude (arbitrary unit)")
    for number, pair in enumerate(zip(observed, synthetic, strict=True), start=1):
        for trace, style in zip(pair, ("r:", "b-."), strict=True):
            axes["g"].plot(times_s, number + 0.7 * trace.data / pair[0].data.max(), style, lw=1)
    axes["g"].set(xlim=(13.5, 20), yticks=range(1, 21), xlabel="Time (s)", ylabel="Receiver")
    axes["g"].set_title("Records (red) and synthetics (blue)")
    return figure


def _draw_model(axes, medium, **colours):
    model = cases.model(medium)
    extent = 0, model.x[-1], model.depth[-1], 0
    image = axes.imshow(model.vp.T, extent=extent, **colours)
    line_km = cases.SUBDUCTION_LINE_KM if medium == "subduction" else cases.LINE_KM
    axes.plot(line_km, np.zeros(len(line_km)), "k^", clip_on=False)
    axes.set(**PLANE)
    return image


def velocity_models():
    figure = Figure((13, 6), layout="constrained")
    axes = figure.subplot_mosaic(
        [["two-layer deep", "subduction"], ["two-layer shallow", "subduction"]]
    )
    for medium, each in axes.items():
        figure.colorbar(_draw_model(each, medium, cmap="viridis"), label="km/s", shrink=0.8)
        each.set_title(medium, pad=10)
    for case in cases.CASES.values():
        if case.medium in axes:
            axes[case.medium].plot(*case.source_km, "r*", ms=12)
    return figure


def convergence_maps(maps):
    """One row a case; `maps` holds the starts and their outcomes by case, method and box."""
    figure = Figure((22, 12), layout="constrained")
    panels = figure.subplots(len(cases.CASES), len(maps) // len(cases.CASES)).flat
    for axes, ((name, method, kind), (starts_km, converged)) in zip(
        panels, maps.items(), strict=True
    ):
        case, size = cases.CASES[name], min(60, 12_000 / len(starts_km))
        axes.scatter(*starts_km[converged].T, size, COLOURS[method], linewidths=0)
        axes.scatter(*starts_km[~converged].T, size / 2, "0.75", marker="x", linewidths=0.5)
        axes.plot(*case.source_km, "k*", ms=12)
        box = getattr(case, kind)
        if (method, kind) == ("conventional", "wide"):
            corner_km, size_km = np.transpose(
                [(v[0], np.ptp(v)) for v in (case.narrow.x_km, case.narrow.depth_km)]
            )
            axes.add_patch(Rectangle(corner_km, *size_km, fill=False, lw=0.8))
        axes.set(**PLANE, xlim=box.x_km, ylim=box.depth_km[::-1])
        axes.set_title(f"{name}: {method}, {converged.sum()}/{converged.size}")
    figure.suptitle(f"Starts that converge to within {CONVERGED_KM} km (dots) or fail (crosses)")
    return figure


def subduction_histories(tracks):
    """`tracks` holds the iterates by run and method."""
    figure = Figure((15, 9), layout="constrained")
    panels = figure.subplots(2, len(cases.SUBDUCTION_RUNS), height_ratios=(2, 1)).T
    for (section, errors), (name, (_, source_km)) in zip(
        panels, cases.SUBDUCTION_RUNS.items(), strict=True
    ):
        _draw_model(section, "subduction", cmap="Greys", vmin=5, vmax=12)
        for method, track_km in tracks[name].items():
            section.plot(*track_km.T, ".-", color=COLOURS[method], label=method)
            misses_km = np.linalg.norm(track_km - source_km, axis=1)
            errors.semilogy(misses_km, ".-", color=COLOURS[method])
        section.plot(*tracks[name]["time-shift"][0], "ko", mfc="none", ms=10, label="start")
        section.plot(*source_km, "r*", ms=12, label="source")
        section.set_title(name, pad=10)
        section.legend(loc="lower left")
        errors.set(xlabel="Iteration", ylabel="Error (km)")
    return figure


def noise_sweep(levels, shares):
    """`shares` holds the share that converges by case, method and noise level."""
    figure = Figure((16, 4), layout="constrained")
    for axes, name in zip(
        figure.subplots(1, len(cases.CASES), sharey=True), cases.CASES, strict=True
    ):
        for method, style in zip(METHODS, ("s-", "^--", "d-.", "o-"), strict=True):
            values = [100 * shares[name, method, level] for level in levels]
            axes.plot(100 * np.array(levels), values, style, color=COLOURS[method], label=method)
        axes.set(title=name, xlabel="Noise (% of each record's peak)", ylim=(-3, 103))
    figure.axes[0].set_ylabel("Converged (%)")
    figure.axes[0].legend()
    return figure
