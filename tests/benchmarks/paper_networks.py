"""The scalar time shift under random networks that cover an area, and its ablation.

Each start is run three times on the same records: with the whole method, with the paper's step set
to zero, and without the fallback step.

usage: paper_networks.py FIRST_SEED COUNT [FACTOR]    FACTOR makes the locator's velocities wrong
"""

import logging
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
import obspy_waveloc as wl
from areal import ArealNetwork, in_counts
from fieldlike import FRAME, TIME
from networks import deviations
from obspy_waveloc.hypocentre.paper import method, safeguarded
from obspy_waveloc.hypocentre.paper.ablation import Ablation
from obspy_waveloc.hypocentre.paper.safeguarded import Variant

SOURCES = 5
STARTS = 3
NOISE_LEVELS = 0.0, 0.1, 0.2, 0.5
CONVERGED_KM = 0.2  # from the source; a tenth of the longest wavelength or less


class Run(NamedTuple):
    """The miss and the errors are NaN if the origin was not accepted."""

    miss_km: np.ndarray
    errors_off: tuple[float, float]  # of the epicentre and the depth, in stated errors
    steps: int


def attempt(locator, stream, start_km, source_km, variant):
    try:
        with (
            patch.object(
                safeguarded, "time_shift", partial(safeguarded.time_shift, variant=variant)
            ),
            patch.object(method, "ablate", return_value=Ablation(0, ())),  # only saves time
        ):
            location = locator.run(stream, initial=FRAME.origin(*start_km, TIME - 10))
        (origin,), history = location.event.origins, location.history
    except wl.LocationError as error:
        origin, history = None, error.history
    if origin is None or origin.evaluation_status == "rejected":
        return Run(np.full(3, np.nan), (np.nan, np.nan), len(history) - 1)
    miss_km = FRAME.position(origin) - source_km
    return Run(miss_km, deviations(origin, miss_km), len(history) - 1)


def print_row(*cells):
    print("|", " | ".join(map(str, cells)), "|")


def print_accuracy(runs):
    print_row("Noise", "Runs", "Accepted", "0.1 km", "0.2 km", "Inside 68 %", "Over 4 σ")
    for level in NOISE_LEVELS:
        misses_km, errors_off, _ = map(np.array, zip(*runs[level, Variant.WHOLE], strict=True))
        distances_km = np.linalg.norm(misses_km, axis=1)
        accepted = np.isfinite(distances_km)
        inside = np.mean(errors_off[accepted] < (1.515, 1), axis=0)
        print_row(
            f"{level:.0%}",
            accepted.size,
            *(f"{each.mean():.1%}" for each in (accepted, distances_km < 0.1, distances_km < 0.2)),
            f"{inside[0]:.0%}, {inside[1]:.0%}",
            np.sum(errors_off.max(axis=1) > 4),
        )


def print_ablation(runs):
    """Distances and steps are those of the starts from which the whole method converged too."""
    print_row(
        "Noise",
        "Variant",
        "Converged",
        "Accepted over 4 σ off",
        "From the whole method's result, m: median, 95 %",
        "Mean steps; the whole method's",
    )
    for (level, variant), own in runs.items():
        misses_km, errors_off, steps = map(np.array, zip(*own, strict=True))
        whole_km, _, whole_steps = map(np.array, zip(*runs[level, Variant.WHOLE], strict=True))
        converged = np.linalg.norm(misses_km, axis=1) < CONVERGED_KM
        both = converged & (np.linalg.norm(whole_km, axis=1) < CONVERGED_KM)
        compared = ["", ""]
        if both.any():
            apart_m = 1e3 * np.linalg.norm(misses_km - whole_km, axis=1)[both]
            compared = [
                f"{np.median(apart_m):.1f}, {np.quantile(apart_m, 0.95):.1f}",
                f"{steps[both].mean():.1f}; {whole_steps[both].mean():.1f}",
            ]
        print_row(
            f"{level:.0%}",
            variant.value,
            f"{converged.sum()}/{converged.size}",
            np.sum(errors_off.max(axis=1) > 4),
            *compared,
        )


def main(first, count, factor=1):
    logging.disable(logging.WARNING)
    runs = {(level, variant): [] for level in NOISE_LEVELS for variant in Variant}
    for network in map(ArealNetwork, range(int(first), int(first) + int(count))):
        model = wl.LayeredModel(network.model.depth, float(factor) * network.model.vp)
        solver = wl.FiniteDifferenceSolver(model, network.wavelet)
        locator = wl.WaveformLocator(solver, network.inventory, method="time-shift")
        for source_km in [network.point_km() for _ in range(SOURCES)]:
            exact = network.records(source_km)
            for level in NOISE_LEVELS * STARTS:
                stream = in_counts(exact, level, network.rng) if level else exact
                start_km = network.point_km()
                for variant in Variant:
                    runs[level, variant].append(
                        attempt(locator, stream, start_km, source_km, variant)
                    )
    print_accuracy(runs)
    print()
    print_ablation(runs)


if __name__ == "__main__":
    main(*sys.argv[1:])
