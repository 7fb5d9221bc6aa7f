"""Redraw the figures of Wu, Chen, Huang and Yang, and print our counts beside theirs."""

import argparse
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import numpy as np
from paper import cases, figures, trials

MAPS = (
    ("conventional", "narrow"),
    ("conventional", "wide"),
    ("time-shift", "wide"),
    ("safeguarded", "wide"),
    ("robust", "wide"),
)
NOISE_LEVELS = 0.0, 0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5
QUICK_NOISE_LEVELS = 0.0, 0.2, 0.5


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="few starts, and the slab at 1 Hz")
    parser.add_argument("-o", "--output", type=Path, default="output/paper", metavar="FOLDER")
    options, began = parser.parse_args(), time.monotonic()
    options.output.mkdir(parents=True, exist_ok=True)

    def save(name, figure):
        figure.savefig(options.output / f"{name}.png", dpi=90)

    save("time-shift", figures.time_shift_illustrations())
    save("models", figures.velocity_models())
    save("subduction", figures.subduction_histories(subduction(options.quick)))
    levels = QUICK_NOISE_LEVELS if options.quick else NOISE_LEVELS
    maps, sweep = many_starts(options.quick, levels)
    save("convergence", figures.convergence_maps(maps))
    save("noise", figures.noise_sweep(levels, {k: v.mean() for k, (_, v) in sweep.items()}))
    print_maps(maps)
    print_sweep(sweep, levels)
    print(f"\nFigures are in {options.output}. It took {time.monotonic() - began:.0f} s.")


def subduction(quick):
    """Try starts within 8 km of each run's own, and keep the nearest that converges to draw."""
    frequency_hz, shape = (1.0, (3, 3)) if quick else (2.0, (5, 5))
    print("| Subduction run | time-shift | safeguarded | robust |\n|---|---|---|---|", flush=True)
    patch_km = cases.Box((-10, 10), (-10, 10), shape, 0).starts_km()
    patch_km = patch_km[np.argsort(np.hypot(*patch_km.T), kind="stable")]
    tracks = {name: {} for name in cases.SUBDUCTION_RUNS}
    for name, (middle_km, source_km) in cases.SUBDUCTION_RUNS.items():
        stream, cells = cases.records("subduction", source_km, frequency_hz), []
        for method in trials.METHODS[1:]:
            runs = [
                trials.attempt("subduction", method, stream, at, frequency_hz)
                for at in middle_km + patch_km
            ]
            good = [run[0] for run in runs if trials.succeeded(*run, source_km)]
            tracks[name][method] = good[0] if good else runs[0][0]
            cells.append(count(len(good), len(runs)))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    return tracks


def many_starts(quick, levels):
    """Give the starts and outcomes of the convergence maps, and those of the noise sweep."""
    maps, sweep = {}, {}
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for name, case in cases.CASES.items():
            # One run here fills the cache of Green's functions for all the workers.
            trials.attempt(
                case.medium, "robust", cases.records(case.medium, case.source_km), (50, 10)
            )
            for method, kind in MAPS:
                starts_km = getattr(case, kind).starts_km((4, 3) if quick else None)
                maps[name, method, kind] = starts_km, trials.submit(pool, case, method, starts_km)
            for method in trials.METHODS:
                for level in levels:
                    shape = (20, 15) if (method, level) == ("robust", 0.2) else (8, 5)
                    box = case.narrow if method == "conventional" else case.wide
                    starts_km = box.starts_km((2, 1) if quick else shape)
                    futures = trials.submit(pool, case, method, starts_km, level)
                    sweep[name, method, level] = starts_km, futures
        batches = [future for _, futures in (*maps.values(), *sweep.values()) for future in futures]
        for done, _ in enumerate(as_completed(batches), start=1):
            if done % (len(batches) // 10) == 0:
                print(f"{done} of {len(batches)} batches of starts", file=sys.stderr)
    return [
        {
            key: (starts, np.concatenate([f.result() for f in futures]))
            for key, (starts, futures) in each.items()
        }
        for each in (maps, sweep)
    ]


def count(converged, total):
    return f"{converged}/{total} ({converged / total:.1%})"


def print_maps(maps):
    print("\n| Case | Method | Box | Converged here | In the paper |\n|---|---|---|---|---|")
    for (name, method, kind), (_, converged) in maps.items():
        box, paper = getattr(cases.CASES[name], kind), ""
        if (method, kind) in (("conventional", "narrow"), ("time-shift", "wide")):
            paper = count(box.converged_in_paper, np.prod(box.shape))
        print(
            f"| {name} | {method} | {kind} | {count(converged.sum(), converged.size)} | {paper} |"
        )
    print("\n| Case | Gain in area: narrow box | wide box | In the paper |\n|---|---|---|---|")
    for name, case in cases.CASES.items():
        narrow, wide, shifted = (
            maps[name, method, kind][1].mean() * getattr(case, kind).area_km2
            for method, kind in MAPS[:3]
        )
        paper = [
            b.area_km2 * b.converged_in_paper / np.prod(b.shape) for b in (case.wide, case.narrow)
        ]
        gains = [f"{shifted / area:.0f}" if area else "" for area in (narrow, wide)]
        print(f"| {name} | {gains[0]} | {gains[1]} | {paper[0] / paper[1]:.0f} |")


def print_sweep(sweep, levels):
    print(f"\n| Noise | {' | '.join(trials.METHODS)} |\n|---|---|---|---|---|")
    for level in levels:
        pooled = [
            np.concatenate([sweep[name, method, level][1] for name in cases.CASES])
            for method in trials.METHODS
        ]
        print(f"| {level:.0%} | {' | '.join(count(each.sum(), each.size) for each in pooled)} |")


if __name__ == "__main__":
    main()
