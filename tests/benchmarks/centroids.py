"""How often a centroid's stated errors hold the truth in a wrong model, and what noise gives.

usage: centroids.py FIRST_SEED COUNT [KIND...]
"""

import logging
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

import obspy_waveloc as wl
from fieldlike import FRAME
from networks import deviations
from obspy_waveloc.models import tensors
from ruptures import KINDS, layers, rupture, six_of

SOLVER = wl.ElasticSolver(layers())


def accepted(case):
    try:
        event = wl.CentroidLocator(SOLVER, case.inventory).locate(case.stream, initial=case.start)
    except wl.LocationError:
        return None
    return None if event.preferred_origin().evaluation_status == "rejected" else event


def outcome(kind, seed):
    """The misses of epicentre, depth, mechanism and Mw; each over its 68 % limit; and noise's fate."""
    logging.disable(logging.WARNING)
    case = rupture(kind, seed)
    false = accepted(rupture(kind, seed, loudness=0)) is not None
    if (event := accepted(case)) is None:
        return [*[np.nan] * 8, false]
    origin, magnitude = event.preferred_origin(), event.preferred_magnitude()
    miss_km = FRAME.position(origin) - case.centroid_km
    angle_deg = tensors.kagan_angle_deg(six_of(event), case.tensor)
    limit_deg = float(re.search(r"([\d.]+)°", event.focal_mechanisms[0].comments[0].text)[1])
    size = abs(magnitude.mag - tensors.moment_magnitude(case.tensor))
    misses = np.hypot(*miss_km[:2]), abs(miss_km[2]), angle_deg, size
    place = np.divide(deviations(origin, miss_km), [1.515, 1])
    return [*misses, *place, angle_deg / limit_deg, size / magnitude.mag_errors.uncertainty, false]


def report(name, rows):
    kept = rows[np.isfinite(rows[:, 0])]
    cells = [
        name,
        f"{len(kept)}/{len(rows)}",
        *(f"{each:.2g}" for each in np.median(kept[:, :4], axis=0)),
        ", ".join(f"{each:.0%}" for each in np.mean(kept[:, 4:8] <= 1, axis=0)),
        (kept[:, 4:8] > [4 / 1.515, 4, 4, 4]).any(axis=1).sum(),
        int(rows[:, 8].sum()),
    ]
    print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    kinds = sys.argv[3:] or list(KINDS)
    with ProcessPoolExecutor() as pool:
        rows = np.array(
            list(pool.map(outcome, *zip(*product(kinds, range(first, first + count)), strict=True)))
        )
    print(
        "| Network | Accepted | Epicentre, km | Depth, km | Kagan, ° | Mw | Inside 68 % | Over 4 σ | Noise accepted |"
    )
    for kind, own in zip(kinds, rows.reshape(len(kinds), count, -1), strict=True):
        report(kind, own)
    report("all", rows)
