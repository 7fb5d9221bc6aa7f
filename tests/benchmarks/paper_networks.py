"""The time shift under random networks that cover an area, with and without noise.

usage: paper_networks.py FIRST_SEED COUNT [FACTOR]    FACTOR makes the locator's speeds wrong
"""

import logging
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
import obspy_waveloc as wl
from areal import ArealNetwork, in_counts
from fieldlike import FRAME, TIME
from networks import deviations

SOURCES, STARTS, NOISE_LEVELS = 5, 3, (0.0, 0.1, 0.2, 0.5)


def attempt(locator, stream, start_km, source_km):
    """Give the miss in km and in stated errors, infinite and NaN if not accepted, and the steps."""
    try:
        location = locator.run(stream, initial=FRAME.origin(*start_km, TIME - 10))
        (origin,), history = location.event.origins, location.history
    except wl.LocationError as error:
        origin, history = None, error.history
    steps = sum(each.stage == "waveform" for each in history), max(len(history) - 1, 0)
    if origin is None or origin.evaluation_status == "rejected":
        return np.inf, np.nan, np.nan, *steps
    miss_km = FRAME.position(origin) - source_km
    return np.linalg.norm(miss_km), *deviations(origin, miss_km), *steps


logging.disable(logging.WARNING)
first, count, factor = int(sys.argv[1]), int(sys.argv[2]), float([*sys.argv, 1][3])
rows = {level: [] for level in NOISE_LEVELS}
for network in map(ArealNetwork, range(first, first + count)):
    model = wl.LayeredModel(network.model.depth, factor * network.model.vp)
    solver = wl.FiniteDifferenceSolver(model, network.wavelet)
    locator = wl.WaveformLocator(solver, network.inventory, method="time-shift")
    for source_km in [network.point_km() for _ in range(SOURCES)]:
        exact = network.records(source_km)
        for level in NOISE_LEVELS * STARTS:
            stream = in_counts(exact, level, network.rng) if level else exact
            rows[level].append(attempt(locator, stream, network.point_km(), source_km))

print("| Noise | Runs | Accepted | 0.1 km | 0.2 km | Inside 68 % | Over 4 σ | The paper's steps |")
for level, each in rows.items():
    misses_km, epicentres, depths, own, steps = np.transpose(each)
    accepted = np.isfinite(misses_km)
    inside = np.mean(epicentres[accepted] < 1.515), np.mean(depths[accepted] < 1)
    print(
        f"| {level:.0%} | {accepted.size} | {accepted.mean():.1%} | {np.mean(misses_km < 0.1):.1%} | "
        f"{np.mean(misses_km < 0.2):.1%} | {inside[0]:.0%}, {inside[1]:.0%} | "
        f"{np.mean(np.fmax(epicentres, depths) > 4):.1%} | {own.sum() / steps.sum():.0%} |"
    )
